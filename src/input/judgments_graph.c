/*
 * A whole judgments relation in adjacency form. Each pair is listed under the one of its two items
 * that has fewer pairs, so an item that every group shares does not make every group slow.
 */
#include "postgres.h"

#include "core/judgments/tally.h"
#include "input/judgments_graph.h"

#define NO_PAIR (-1)
/* A node's mark is its number among the keys searched for, or NOT_IN_SET if only spelt like one. */
#define UNMARKED (-2)

static void
list_pairs_under_nodes(RsHost *host, JudgmentsGraph *graph)
{
	RsPairs pairs = graph->stored.pairs;
	int32 *degrees = RS_NEW_ZEROED(host, int32, graph->nodes.count);

	for (size_t at = 0; at < pairs.count; at++)
	{
		degrees[pairs.pairs[at].a]++;
		degrees[pairs.pairs[at].b]++;
		rs_tick(host, 1);
	}
	for (size_t at = 0; at < pairs.count; at++)
	{
		RsPair pair = pairs.pairs[at];
		int32 node = degrees[pair.a] <= degrees[pair.b] ? pair.a : pair.b;

		graph->next_pair[at] = graph->first_pair[node];
		graph->first_pair[node] = (int32) at;
		rs_tick(host, 2);
	}
	rs_release(host, degrees);
}

JudgmentsGraph *
judgments_graph_read(Oid relation, const ValueType *key)
{
	BackendHost *host = backend_host_begin();
	JudgmentsGraph *graph = palloc0(sizeof(JudgmentsGraph));
	const Items *nodes = &graph->nodes;

	graph->layout = judgments_layout(relation);
	graph->match = judgments_match_type(&graph->layout, key);
	graph->stored = stored_judgments_all(host, &graph->layout, &graph->match, 0, &graph->nodes);
	backend_host_admit(host,
	                   ((double) graph->stored.pairs.count + 4.0 * nodes->count) * sizeof(int32));
	graph->first_pair = RS_NEW(&host->core, int32, nodes->count);
	graph->next_pair = RS_NEW(&host->core, int32, graph->stored.pairs.count);
	graph->marks = RS_NEW(&host->core, int32, nodes->count);
	graph->marked = RS_NEW(&host->core, int32, nodes->count);
	for (int32 node = 0; node < nodes->count; node++)
	{
		graph->first_pair[node] = NO_PAIR;
		graph->marks[node] = UNMARKED;
		rs_tick(&host->core, 1);
	}
	list_pairs_under_nodes(&host->core, graph);
	if (type_has_spellings(&graph->match))
		graph->spellings = spellings_of(host, nodes->keys, &graph->match);
	MemoryContextSwitchTo(host->caller_memory);
	return graph;
}

/* Marks the node that has this number in the graph's keys. Returns false if it had a mark. */
static bool
mark_node(JudgmentsGraph *graph, int32 number, int32 mark)
{
	int32 node = graph->nodes.item_of_key[number];
	bool is_new = graph->marks[node] == UNMARKED;

	if (is_new)
		graph->marked[graph->marked_count++] = node;
	graph->marks[node] = Max(graph->marks[node], mark);
	return is_new;
}

/* Marks the items, and all that is spelt like them. Returns whether any item is a node. */
static bool
mark_items(JudgmentsGraph *graph, BackendHost *host, const Items *items)
{
	bool any_is_mentioned = false;

	for (int32 key = 0; key < items->count; key++)
	{
		Datum value = value_set_member(items->keys, key);
		int32 alike =
		    graph->spellings != NULL ? spellings_find(graph->spellings, value) : NOT_IN_SET;
		int32 exact = value_set_find(graph->nodes.keys, value);

		while (alike != NOT_IN_SET && mark_node(graph, alike, NOT_IN_SET))
			alike = spellings_next(graph->spellings, alike);
		if (exact != NOT_IN_SET)
			mark_node(graph, exact, key);
		any_is_mentioned |= exact != NOT_IN_SET;
		scratch_next(host);
	}
	return any_is_mentioned;
}

/*
 * Counts the pairs between the items. Unless `found` is NULL, it also writes them there, and notes
 * the other pairs between marked nodes as misspelt.
 */
static size_t
gather_pairs(const JudgmentsGraph *graph, BackendHost *host, const Items *items, RsPair *found,
             Misspelt *misspelt)
{
	const NullableDatum *values = graph->nodes.elements.values;
	size_t count = 0;

	for (int32 listed = 0; listed < graph->marked_count; listed++)
		for (int32 at = graph->first_pair[graph->marked[listed]]; at != NO_PAIR;
		     at = graph->next_pair[at])
		{
			RsPair pair = graph->stored.pairs.pairs[at];
			int32 keys[] = {graph->marks[pair.a], graph->marks[pair.b]};
			int32 worse = Min(keys[0], keys[1]);

			if (found != NULL && worse >= 0)
				found[count] = rs_pair_renumbered(pair, items->item_of_key[keys[0]],
				                                  items->item_of_key[keys[1]]);
			if (found != NULL && worse == NOT_IN_SET && pair.a_wins + pair.b_wins > 0)
			{
				note_if_misspelt(misspelt, (Datum[]){values[pair.a].value, values[pair.b].value},
				                 keys, pair.a_wins + pair.b_wins);
				scratch_next(host);
			}
			count += worse >= 0;
			rs_tick(&host->core, 1);
		}
	return count;
}

StoredJudgments
judgments_graph_among(JudgmentsGraph *graph, BackendHost *host, const Items *items)
{
	const StoredJudgments *all = &graph->stored;
	Misspelt misspelt = {.host = host, .items = items->keys, .type = &graph->match};
	MemoryContext previous = scratch_begin();
	bool any_is_mentioned = mark_items(graph, host, items);
	RsPairs among = {.count = gather_pairs(graph, host, items, NULL, NULL)};

	among.pairs = RS_NEW(&host->core, RsPair, among.count);
	gather_pairs(graph, host, items, among.pairs, &misspelt);
	scratch_end(previous);
	while (graph->marked_count > 0)
	{
		graph->marks[graph->marked[--graph->marked_count]] = UNMARKED;
		rs_tick(&host->core, 1);
	}
	rs_sort_pairs(&host->core, among, items->count);
	report_misspelt_judgments(&graph->layout, &misspelt);
	if (misspelt.judgments > 0)
		graph->spellings = NULL;
	return (StoredJudgments){.pairs = among,
	                         .unrelated = all->has_rows &&
	                                      misses_the_items(items->count, among, any_is_mentioned),
	                         .lists.any_is_long = all->lists.any_is_long,
	                         .only_ties = all->only_ties && among.count > 0};
}
