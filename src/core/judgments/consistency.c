/* A topological sort of the majorities that stays as close as it can to a given order. */
#include "core/judgments/consistency.h"

#include "core/judgments/disjoint_sets.h"

/* An edge leads from a winner's group to a loser's. A group goes by the number of one member. */
typedef struct Graph
{
	size_t *first_edge;
	int32_t *edges;
	size_t *unmet_winners; /* edges into the group that the sort has not passed yet */
	int32_t *sorted;       /* a topological order of all groups that no cycle leads to */
	int32_t sorted_count;
	bool unique;
} Graph;

static bool
read_edge(RsHost *host, const RsPairView *view, const int32_t *group, size_t index, int32_t *winner,
          int32_t *loser)
{
	RsPair pair;

	RS_PREFETCH(&group[rs_view_ahead(view, index)]);
	if (!rs_view_pair(host, view, index, &pair) || pair.a_wins == pair.b_wins)
		return false;
	*winner = group[pair.a_wins > pair.b_wins ? pair.a : pair.b];
	*loser = group[pair.a] ^ group[pair.b] ^ *winner;
	return true;
}

static void
sort_topologically(RsHost *host, Graph *graph, const int32_t *group, const RsKeyed *order,
                   int32_t items)
{
	for (int32_t at = 0; at < items; at++)
	{
		int32_t item = order[at].item;

		if (group[item] == item && graph->unmet_winners[item] == 0)
			graph->sorted[graph->sorted_count++] = item;
		rs_tick(host, 1);
	}
	for (int32_t next = 0; next < graph->sorted_count; next++)
	{
		int32_t winner = graph->sorted[next];

		graph->unique &= graph->sorted_count == next + 1;
		for (size_t edge = graph->first_edge[winner]; edge < graph->first_edge[winner + 1]; edge++)
			if (--graph->unmet_winners[graph->edges[edge]] == 0)
				graph->sorted[graph->sorted_count++] = graph->edges[edge];
		rs_tick(host, 1 + graph->first_edge[winner + 1] - graph->first_edge[winner]);
	}
}

static Graph
sorted_graph(RsHost *host, const RsPairView *view, const int32_t *group, const RsKeyed *order)
{
	Graph graph = {.first_edge = RS_NEW_ZEROED(host, size_t, view->items + 1),
	               .edges = RS_NEW(host, int32_t, view->pairs.count),
	               .unmet_winners = RS_NEW_ZEROED(host, size_t, view->items),
	               .sorted = RS_NEW(host, int32_t, view->items),
	               .unique = true};
	int32_t winner;
	int32_t loser;

	for (size_t i = 0; i < view->pairs.count; i++)
	{
		RS_PREFETCH(&graph.first_edge[rs_view_ahead(view, i)]);
		RS_PREFETCH(&graph.unmet_winners[rs_view_ahead(view, i)]);
		if (!read_edge(host, view, group, i, &winner, &loser))
			continue;
		graph.first_edge[winner]++;
		graph.unmet_winners[loser]++;
	}
	for (int32_t item = 0; item < view->items; item++)
		graph.first_edge[item + 1] += graph.first_edge[item];
	for (size_t i = 0; i < view->pairs.count; i++)
	{
		RS_PREFETCH(&graph.first_edge[rs_view_ahead(view, i)]);
		if (read_edge(host, view, group, i, &winner, &loser))
			graph.edges[--graph.first_edge[winner]] = loser;
	}
	sort_topologically(host, &graph, group, order, view->items);
	return graph;
}

static void
release_graph(RsHost *host, Graph *graph)
{
	rs_release(host, graph->first_edge);
	rs_release(host, graph->edges);
	rs_release(host, graph->unmet_winners);
	rs_release(host, graph->sorted);
}

/* Marks the components that hold a cycle, and returns how many items lie in them. */
static int32_t
mark_cycles(RsHost *host, const Graph *graph, const int32_t *component, int32_t items, bool *cyclic)
{
	int32_t count = 0;

	for (int32_t item = 0; item < items; item++)
		cyclic[item] = false;
	for (int32_t item = 0; item < items; item++)
		cyclic[component[item]] |= graph->unmet_winners[item] > 0;
	rs_tick(host, items);
	/* A component goes by its lowest member, whose mark is thus final. */
	for (int32_t item = 0; item < items; item++)
	{
		cyclic[item] = cyclic[component[item]];
		count += cyclic[item];
	}
	rs_tick(host, items);
	return count;
}

/* Each group's key becomes the middle of the nearest obedient keys from above and from below. */
static void
move_keys(RsHost *host, const Graph *graph, const int32_t *group, const bool *cyclic,
          RsKeyed *order, int32_t items)
{
	double *pushed_back = RS_NEW_ZEROED(host, double, items);
	double *pulled_forward = RS_NEW_ZEROED(host, double, items);
	int32_t *members = RS_NEW_ZEROED(host, int32_t, items);
	int32_t *turn = RS_NEW_ZEROED(host, int32_t, items);
	double *new_key = pushed_back;

	for (int32_t at = 0; at < items; at++)
	{
		int32_t own = group[order[at].item];

		pushed_back[own] += (order[at].key - pushed_back[own]) / ++members[own];
		pulled_forward[own] = pushed_back[own];
		rs_tick(host, 1);
	}
	for (int32_t next = 0; next < graph->sorted_count; next++)
	{
		int32_t early = graph->sorted[next];
		int32_t late = graph->sorted[graph->sorted_count - 1 - next];

		turn[early] = next;
		for (size_t edge = graph->first_edge[early]; edge < graph->first_edge[early + 1]; edge++)
			pushed_back[graph->edges[edge]] =
			    RS_MAX(pushed_back[graph->edges[edge]], pushed_back[early]);
		for (size_t edge = graph->first_edge[late]; edge < graph->first_edge[late + 1]; edge++)
			pulled_forward[late] = RS_MIN(pulled_forward[late], pulled_forward[graph->edges[edge]]);
		rs_tick(host, 1 + 2 * (graph->first_edge[early + 1] - graph->first_edge[early]));
	}
	/* Equal keys go by their turn in the topological order, so sort by that first. */
	for (int32_t at = 0; at < items; at++)
	{
		int32_t item = order[at].item;

		if (cyclic[item])
			new_key[item] = order[at].key;
		else if (group[item] == item)
			new_key[item] = (pushed_back[item] + pulled_forward[item]) / 2;
		order[at].key = cyclic[item] ? 0 : turn[group[item]];
		rs_tick(host, 1);
	}
	rs_sort_keyed(host, order, items);
	for (int32_t at = 0; at < items; at++)
	{
		order[at].key = new_key[group[order[at].item]];
		rs_tick(host, 1);
	}
	rs_sort_keyed(host, order, items);
	rs_release(host, pushed_back);
	rs_release(host, pulled_forward);
	rs_release(host, members);
	rs_release(host, turn);
}

RsConsistency
rs_obey_judgments(RsHost *host, const RsPairView *view, RsKeyed *order)
{
	int32_t items = view->items;
	int32_t *component = rs_connected_sets(host, view, false);
	int32_t *group = rs_connected_sets(host, view, true);
	bool *cyclic = RS_NEW(host, bool, items);
	Graph graph = sorted_graph(host, view, group, order);
	int32_t contradicted = mark_cycles(host, &graph, component, items, cyclic);
	RsConsistency result = {.consistent = contradicted == 0,
	                        .unique = contradicted == 0 && graph.unique,
	                        .tie_group = group};
	bool ties_dropped = false;

	/* Ties need not chain: a judge may tie 1 with 2 and 2 with 3, and still put 1 before 3. */
	for (int32_t item = 0; item < items; item++)
		if (cyclic[item] && group[item] != item)
		{
			group[item] = item;
			ties_dropped = true;
		}
	if (ties_dropped)
	{
		release_graph(host, &graph);
		graph = sorted_graph(host, view, group, order);
		contradicted = mark_cycles(host, &graph, component, items, cyclic);
	}
	result.cycle = contradicted > 0;
	if (contradicted < items)
		move_keys(host, &graph, group, cyclic, order, items);
	release_graph(host, &graph);
	rs_release(host, component);
	rs_release(host, cyclic);
	return result;
}
