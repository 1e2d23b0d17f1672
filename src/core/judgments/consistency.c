/* A topological sort of the majorities that stays as close as it can to a given order. */
#include "core/judgments/consistency.h"

#include "core/judgments/disjoint_sets.h"

/* A loser trails its winner by at least about this share of the mean distance between keys. */
#define GAP_SHARE 0.02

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

/* Passes each component's mark on to its members, and returns how many items are marked. */
static int32_t
spread_marks(RsHost *host, const int32_t *component, int32_t items, bool *marked)
{
	int32_t count = 0;

	/* A component goes by its lowest member, whose mark is thus final. */
	for (int32_t item = 0; item < items; item++)
	{
		marked[item] = marked[component[item]];
		count += marked[item];
	}
	rs_tick(host, items);
	return count;
}

/* Marks the components that hold a cycle, and returns how many items lie in them. */
static int32_t
mark_cycles(RsHost *host, const Graph *graph, const int32_t *component, int32_t items, bool *cyclic)
{
	for (int32_t item = 0; item < items; item++)
		cyclic[item] = false;
	for (int32_t item = 0; item < items; item++)
		cyclic[component[item]] |= graph->unmet_winners[item] > 0;
	rs_tick(host, items);
	return spread_marks(host, component, items, cyclic);
}

/* Gives each tie group its members' mean key. */
static void
level_groups(RsHost *host, const int32_t *group, RsKeyed *order, int32_t items)
{
	double *mean = RS_NEW_ZEROED(host, double, items);
	int32_t *members = RS_NEW_ZEROED(host, int32_t, items);

	for (int32_t at = 0; at < items; at++)
	{
		int32_t own = group[order[at].item];

		mean[own] += (order[at].key - mean[own]) / ++members[own];
		rs_tick(host, 1);
	}
	for (int32_t at = 0; at < items; at++)
	{
		order[at].key = mean[group[order[at].item]];
		rs_tick(host, 1);
	}
	rs_release(host, mean);
	rs_release(host, members);
}

/* Moves keys back so that each item lies behind all that beat its group. */
typedef struct Pusher
{
	double direction; /* -1 turns the keys round, to move winners forward instead */
	double middle;    /* of the keys */
	double range;
	double gap;
	double *barrier; /* by group: the last key of those that it must follow */
} Pusher;

/* Items that are pushed against one barrier keep their order, within a gap or two of it. */
static double
pushed_key(const Pusher *pusher, int32_t group, double key)
{
	double own = pusher->direction * (key - pusher->middle);

	return RS_MAX(own, pusher->barrier[group] + pusher->gap * (1.5 + own / pusher->range));
}

static Pusher
push_groups(RsHost *host, const Graph *graph, const int32_t *group, const RsKeyed *order,
            int32_t items, double direction)
{
	double range = order[items - 1].key > order[0].key ? order[items - 1].key - order[0].key : 1;
	Pusher pusher = {direction, (order[0].key + order[items - 1].key) / 2, range,
	                 GAP_SHARE * range / items, RS_NEW(host, double, items)};
	double *last_key = RS_NEW(host, double, items); /* of each group's members */

	for (int32_t turn = 0; turn < items; turn++)
	{
		RsKeyed member = order[direction > 0 ? turn : items - 1 - turn];

		last_key[group[member.item]] = member.key;
		pusher.barrier[turn] = -INFINITY;
		rs_tick(host, 1);
	}
	for (int32_t turn = 0; turn < graph->sorted_count; turn++)
	{
		int32_t winner = graph->sorted[direction > 0 ? turn : graph->sorted_count - 1 - turn];

		for (size_t edge = graph->first_edge[winner]; edge < graph->first_edge[winner + 1]; edge++)
		{
			int32_t from = direction > 0 ? winner : graph->edges[edge];
			int32_t to = direction > 0 ? graph->edges[edge] : winner;

			pusher.barrier[to] =
			    RS_MAX(pusher.barrier[to], pushed_key(&pusher, from, last_key[from]));
		}
		rs_tick(host, 1 + 2 * (graph->first_edge[winner + 1] - graph->first_edge[winner]));
	}
	rs_release(host, last_key);
	return pusher;
}

/* Each key becomes the middle of the nearest obedient keys from above and from below. */
static void
move_keys(RsHost *host, const Graph *graph, const int32_t *group, const bool *exempt,
          RsKeyed *order, int32_t items)
{
	Pusher back = push_groups(host, graph, group, order, items, 1);
	Pusher forward = push_groups(host, graph, group, order, items, -1);

	for (int32_t at = 0; at < items; at++)
	{
		int32_t own = group[order[at].item];
		double key = order[at].key;
		double lateness = pushed_key(&back, own, key) - pushed_key(&forward, own, key);

		if (!exempt[order[at].item])
			order[at].key += lateness / 2 - (key - back.middle);
		rs_tick(host, 1);
	}
	rs_sort_keyed(host, order, items);
	rs_release(host, back.barrier);
	rs_release(host, forward.barrier);
}

/* Marks the components that hold a split pair too, and returns how many items are marked. */
static int32_t
mark_splits(RsHost *host, const RsPairView *view, const int32_t *component, bool *exempt)
{
	RsPair pair;

	for (size_t i = 0; i < view->pairs.count; i++)
	{
		if (rs_is_split(view->pairs.pairs[i]) && rs_view_pair(host, view, i, &pair))
			exempt[component[pair.a]] = true;
		rs_tick(host, 1);
	}
	return spread_marks(host, component, view->items, exempt);
}

static RsConsistency
obey(RsHost *host, const RsPairView *view, RsKeyed *order, bool keys_are_scores)
{
	int32_t items = view->items;
	int32_t *component = rs_connected_sets(host, view, false);
	int32_t *group = rs_connected_sets(host, view, true);
	bool *exempt = RS_NEW(host, bool, items);
	Graph graph = sorted_graph(host, view, group, order);
	int32_t exempted = mark_cycles(host, &graph, component, items, exempt);
	RsConsistency result = {
	    .consistent = exempted == 0, .unique = exempted == 0 && graph.unique, .tie_group = group};
	bool ties_dropped = false;

	/* Ties need not chain: a judge may tie 1 with 2 and 2 with 3, and still put 1 before 3. */
	for (int32_t item = 0; item < items; item++)
		if (exempt[item] && group[item] != item)
		{
			group[item] = item;
			ties_dropped = true;
		}
	if (ties_dropped)
	{
		release_graph(host, &graph);
		graph = sorted_graph(host, view, group, order);
		exempted = mark_cycles(host, &graph, component, items, exempt);
	}
	result.cycle = exempted > 0;
	if (keys_are_scores && exempted < items)
		exempted = mark_splits(host, view, component, exempt);
	result.unique &= exempted == 0;
	if (exempted < items)
	{
		if (!keys_are_scores)
		{
			level_groups(host, group, order, items);
			rs_sort_keyed(host, order, items);
		}
		move_keys(host, &graph, group, exempt, order, items);
	}
	release_graph(host, &graph);
	rs_release(host, component);
	rs_release(host, exempt);
	return result;
}

RsConsistency
rs_obey_judgments(RsHost *host, const RsPairView *view, RsKeyed *order)
{
	return obey(host, view, order, false);
}

RsConsistency
rs_obey_unsplit_votes(RsHost *host, const RsPairView *view, RsKeyed *order)
{
	return obey(host, view, order, true);
}
