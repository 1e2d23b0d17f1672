/*
 * A whole judgments relation in adjacency form. Each pair is listed under the one of its two items
 * that has fewer pairs, so an item that every group shares does not make every group slow.
 */
#include "postgres.h"

#include "core/base/keyed_sort.h"
#include "core/judgments/tally.h"
#include "input/judgments_graph.h"
#include "input/spellings.h"

struct JudgmentsGraph
{
	ValueSet *keys;
	int32 *node_of_key;
	RsPair *pairs;       /* between nodes */
	size_t *starts;      /* node i lists pairs[starts[i], starts[i + 1]) */
	int32 *item_of_node; /* plus one; all zeros between calls */
	bool has_rows;
	bool has_long_lists;
	bool only_ties;
	Spellings *spellings; /* of `keys`; NULL if they have none, or once the NOTICE is sent */
	ValueType match;
	JudgmentsLayout layout;
};

/* Returns each item's number as a node: its place by number of pairs. */
static int32 *
number_by_degree(RsHost *host, RsPairs pairs, int32 items)
{
	RsKeyed *by_degree = RS_NEW_ZEROED(host, RsKeyed, items);
	int32 *nodes = RS_NEW(host, int32, items);

	for (size_t at = 0; at < pairs.count; at++)
	{
		by_degree[pairs.pairs[at].a].key++;
		by_degree[pairs.pairs[at].b].key++;
		rs_tick(host, 1);
	}
	for (int32 item = 0; item < items; item++)
		by_degree[item].item = item;
	rs_sort_keyed(host, by_degree, items);
	for (int32 node = 0; node < items; node++)
	{
		nodes[by_degree[node].item] = node;
		rs_tick(host, 1);
	}
	rs_release(host, by_degree);
	return nodes;
}

static void
arrange(RsHost *host, JudgmentsGraph *graph, RsPairs pairs, const Items *items)
{
	int32 *nodes = number_by_degree(host, pairs, items->count);

	graph->starts = RS_NEW_ZEROED(host, size_t, items->count + 1);
	for (size_t at = 0; at < pairs.count; at++)
	{
		RsPair *pair = &pairs.pairs[at];

		*pair = rs_pair_renumbered(*pair, nodes[pair->a], nodes[pair->b]);
		graph->starts[pair->a + 1]++;
		rs_tick(host, 2);
	}
	rs_sort_pairs(host, pairs, items->count);
	graph->pairs = pairs.pairs;
	graph->node_of_key = items->item_of_key;
	for (int32 number = 0; number < items->count; number++)
	{
		graph->starts[number + 1] += graph->starts[number];
		graph->node_of_key[number] = nodes[graph->node_of_key[number]];
		rs_tick(host, 1);
	}
	rs_release(host, nodes);
}

JudgmentsGraph *
judgments_graph_read(const JudgmentsLayout *layout, const ValueType *match)
{
	BackendHost *host = backend_host_begin();
	JudgmentsGraph *graph = palloc(sizeof(JudgmentsGraph));
	Items items;
	StoredJudgments stored = stored_judgments_all(host, layout, match, 0, &items);

	rs_release(&host->core, stored.judgments_of);
	backend_host_admit(host, (double) stored.pairs.count * sizeof(RsPair));
	arrange(&host->core, graph, stored.pairs, &items);
	graph->keys = items.keys;
	graph->item_of_node = RS_NEW_ZEROED(&host->core, int32, items.count);
	graph->has_rows = stored.has_rows;
	graph->only_ties = stored.only_ties;
	graph->has_long_lists = stored.lists.any_is_long;
	graph->spellings = type_has_spellings(match) ? spellings_of(host, items.keys, match) : NULL;
	graph->match = *match;
	graph->layout = *layout;
	MemoryContextSwitchTo(host->caller_memory);
	return graph;
}

/* Marks the nodes of the items, and lists them in `nodes`. Returns how many there are. */
static int32
mark_nodes(JudgmentsGraph *graph, BackendHost *host, const Items *items, int32 *nodes)
{
	MemoryContext previous = scratch_begin();
	int32 count = 0;

	for (int32 key = 0; key < items->count; key++)
	{
		int32 found = value_set_find(graph->keys, value_set_member(items->keys, key));

		if (found != NOT_IN_SET)
		{
			nodes[count++] = graph->node_of_key[found];
			graph->item_of_node[graph->node_of_key[found]] = items->item_of_key[key] + 1;
		}
		scratch_next(host);
	}
	scratch_end(previous);
	return count;
}

/* Counts the pairs between marked nodes, and writes them to `found` unless that is NULL. */
static size_t
gather_pairs(const JudgmentsGraph *graph, RsHost *host, const int32 *nodes, int32 node_count,
             RsPair *found)
{
	size_t count = 0;

	for (int32 listed = 0; listed < node_count; listed++)
		for (size_t at = graph->starts[nodes[listed]]; at < graph->starts[nodes[listed] + 1]; at++)
		{
			RsPair pair = graph->pairs[at];

			rs_tick(host, 1);
			if (graph->item_of_node[pair.b] == 0)
				continue;
			if (found != NULL)
				found[count] = rs_pair_renumbered(pair, graph->item_of_node[pair.a] - 1,
				                                  graph->item_of_node[pair.b] - 1);
			count++;
		}
	return count;
}

/* A node that is one of the items, or is spelt like one. */
typedef struct Lookalike
{
	int32 key;   /* in the graph */
	int32 meant; /* the key among the items */
	bool exact;
} Lookalike;

/* Marks the nodes of all lookalikes, each by its place in the list plus one. */
static List *
mark_lookalikes(JudgmentsGraph *graph, BackendHost *host, const Items *items)
{
	List *marked = NIL;

	for (int32 meant = 0; meant < items->count; meant++)
	{
		for (int32 key = spellings_find(graph->spellings, value_set_member(items->keys, meant));
		     key != NOT_IN_SET && graph->item_of_node[graph->node_of_key[key]] == 0;
		     key = spellings_next(graph->spellings, key))
		{
			Lookalike *lookalike = palloc(sizeof(Lookalike));

			*lookalike = (Lookalike){
			    key, meant,
			    value_set_find(items->keys, value_set_member(graph->keys, key)) != NOT_IN_SET};
			marked = lappend(marked, lookalike);
			graph->item_of_node[graph->node_of_key[key]] = list_length(marked);
		}
		rs_tick(&host->core, 1);
	}
	return marked;
}

static void
note_if_misspelt(const JudgmentsGraph *graph, BackendHost *host, const Items *items,
                 const Lookalike *const ends[2], double weight, Misspelt *misspelt)
{
	if ((ends[0]->exact && ends[1]->exact) || ends[0]->meant == ends[1]->meant || weight == 0)
		return;
	misspelt->judgments += weight;
	for (int side = 0; side < 2; side++)
		if (!ends[side]->exact)
			misspelt_add_example(misspelt, host, &graph->match,
			                     value_set_member(graph->keys, ends[side]->key),
			                     value_set_member(items->keys, ends[side]->meant));
}

static void
report_misspelt(JudgmentsGraph *graph, BackendHost *host, const Items *items)
{
	MemoryContext previous = scratch_begin();
	const List *marked = mark_lookalikes(graph, host, items);
	Misspelt misspelt = {0};
	const ListCell *cell;

	foreach (cell, marked)
	{
		const Lookalike *lookalike = lfirst(cell);
		int32 node = graph->node_of_key[lookalike->key];

		for (size_t at = graph->starts[node]; at < graph->starts[node + 1]; at++)
		{
			RsPair pair = graph->pairs[at];
			int32 mark = graph->item_of_node[pair.b];

			if (mark > 0)
				note_if_misspelt(graph, host, items,
				                 (const Lookalike *[]){lookalike, list_nth(marked, mark - 1)},
				                 pair.a_wins + pair.b_wins, &misspelt);
			rs_tick(&host->core, 1);
		}
	}
	foreach (cell, marked)
		graph->item_of_node[graph->node_of_key[((const Lookalike *) lfirst(cell))->key]] = 0;
	report_misspelt_judgments(&graph->layout, &misspelt);
	if (misspelt.judgments > 0)
		graph->spellings = NULL;
	scratch_end(previous);
}

StoredJudgments
judgments_graph_among(JudgmentsGraph *graph, BackendHost *host, const Items *items)
{
	int32 *nodes = RS_NEW(&host->core, int32, items->count);
	int32 node_count = mark_nodes(graph, host, items, nodes);
	RsPairs among = {.count = gather_pairs(graph, &host->core, nodes, node_count, NULL)};

	among.pairs = RS_NEW(&host->core, RsPair, among.count);
	gather_pairs(graph, &host->core, nodes, node_count, among.pairs);
	for (int32 listed = 0; listed < node_count; listed++)
	{
		graph->item_of_node[nodes[listed]] = 0;
		rs_tick(&host->core, 1);
	}
	rs_release(&host->core, nodes);
	rs_sort_pairs(&host->core, among, items->count);
	if (graph->spellings != NULL)
		report_misspelt(graph, host, items);
	return (StoredJudgments){.pairs = among,
	                         .has_rows = graph->has_rows,
	                         .unrelated = graph->has_rows &&
	                                      misses_the_items(items->count, among, node_count > 0),
	                         .lists.any_is_long = graph->has_long_lists,
	                         .only_ties = graph->only_ties && among.count > 0};
}
