/*
 * Plans the Gaussian elimination of a large matrix, or finds that it would cost too much.
 *
 * Symbolic Cholesky factorisation in reverse breadth-first order, after Cuthill and McKee.
 *
 * That order creates no new link in a tree (a star, a chain, a bracket) and few in a band (a
 * ladder, a sliding window). Those are the graphs on which conjugate gradients are slow. In a
 * well-mixed graph the links multiply at once, and planning stops early.
 */
#include "core/joint/elimination_plan.h"

#include "core/base/keyed_sort.h"

/*
 * A plan may cost so many multiplications for each row and item, which is about what a slow run of
 * conjugate gradients takes.
 */
#define WORK_PER_ROW 400.0
#define NONE (-1)

typedef struct Neighbours
{
	size_t *first; /* by item */
	int32_t *items;
} Neighbours;

static Neighbours
list_neighbours(RsHost *host, int32_t items, RsPairs pairs)
{
	Neighbours list = {RS_NEW_ZEROED(host, size_t, items + 1),
	                   RS_NEW(host, int32_t, 2 * pairs.count)};

	for (size_t row = 0; row < pairs.count; row++)
	{
		list.first[pairs.pairs[row].a]++;
		list.first[pairs.pairs[row].b]++;
		rs_tick(host, 2);
	}
	for (int32_t item = 0; item < items; item++)
		list.first[item + 1] += list.first[item];
	for (size_t row = 0; row < pairs.count; row++)
	{
		list.items[--list.first[pairs.pairs[row].a]] = pairs.pairs[row].b;
		list.items[--list.first[pairs.pairs[row].b]] = pairs.pairs[row].a;
		rs_tick(host, 2);
	}
	return list;
}

/* Gives the root's component the turns before `end`, the root last. Returns the first of them. */
static int32_t
order_component(RsHost *host, Neighbours list, int32_t root, int32_t end, int32_t *item_at,
                int32_t *turn_of)
{
	int32_t start = end - 1;

	item_at[start] = root;
	turn_of[root] = start;
	for (int32_t turn = start; turn >= start; turn--)
		for (size_t i = list.first[item_at[turn]]; i < list.first[item_at[turn] + 1]; i++)
		{
			if (turn_of[list.items[i]] == NONE)
			{
				item_at[--start] = list.items[i];
				turn_of[list.items[i]] = start;
			}
			rs_tick(host, 1);
		}
	return start;
}

static void
order_items(RsHost *host, Neighbours list, int32_t items, int32_t *item_at, int32_t *turn_of)
{
	int32_t end = items;

	for (int32_t item = 0; item < items; item++)
		turn_of[item] = NONE;
	for (int32_t item = 0; item < items; item++)
	{
		int32_t start;

		if (turn_of[item] != NONE)
			continue;
		/* A second search, from the far end of the first, has narrower levels. */
		start = order_component(host, list, item, end, item_at, turn_of);
		for (int32_t turn = start; turn < end; turn++)
			turn_of[item_at[turn]] = NONE;
		end = order_component(host, list, item_at[start], end, item_at, turn_of);
		rs_tick(host, 1);
	}
}

/* The links of one turn, while they are gathered. */
typedef struct Gathering
{
	int32_t turn;
	int32_t *seen_at; /* by turn */
	RsKeyed *links;
	uint32_t count;
} Gathering;

static inline void
gather(Gathering *gathering, int32_t other)
{
	if (other > gathering->turn && gathering->seen_at[other] != gathering->turn + 1)
	{
		gathering->seen_at[other] = gathering->turn + 1;
		gathering->links[gathering->count++] = (RsKeyed){other, other};
	}
}

/*
 * Finds the links of each turn, and returns false if they cost too much. An eliminated item passes
 * its links on to the earliest item that it was linked to, which is its parent in the elimination
 * tree.
 */
static bool
find_links(RsHost *host, Neighbours list, const int32_t *turn_of, RsEliminationPlan *plan)
{
	int32_t items = plan->items;
	size_t room = RS_MIN((size_t) items * RS_LINKS_PER_ITEM, UINT32_MAX);
	double work_left = WORK_PER_ROW * ((double) list.first[items] / 2 + items);
	Gathering gathering = {0, RS_NEW_ZEROED(host, int32_t, items), RS_NEW(host, RsKeyed, items), 0};
	/* These list the children of each turn in that tree. Turns count from 1, and 0 ends a list. */
	int32_t *last_to_leave = RS_NEW_ZEROED(host, int32_t, items);
	int32_t *left_before = RS_NEW(host, int32_t, items);

	plan->later = RS_NEW(host, int32_t, room);
	for (; gathering.turn < items; gathering.turn++)
	{
		int32_t turn = gathering.turn;
		int32_t item = plan->item_at[turn];

		gathering.count = 0;
		for (size_t i = list.first[item]; i < list.first[item + 1]; i++)
			gather(&gathering, turn_of[list.items[i]]);
		for (int32_t gone = last_to_leave[turn]; gone > 0; gone = left_before[gone - 1])
			for (uint32_t link = plan->first[gone - 1]; link < plan->first[gone]; link++)
				gather(&gathering, plan->later[link]);
		rs_tick(host, 1 + gathering.count + list.first[item + 1] - list.first[item]);
		work_left -= (double) gathering.count * gathering.count / 2;
		if (work_left < 0 || gathering.count > room - plan->first[turn])
			break;
		rs_sort_keyed(host, gathering.links, gathering.count);
		for (uint32_t i = 0; i < gathering.count; i++)
			plan->later[plan->first[turn] + i] = gathering.links[i].item;
		plan->first[turn + 1] = plan->first[turn] + gathering.count;
		if (gathering.count > 0)
		{
			left_before[turn] = last_to_leave[gathering.links[0].item];
			last_to_leave[gathering.links[0].item] = turn + 1;
		}
	}
	rs_release(host, gathering.seen_at);
	rs_release(host, gathering.links);
	rs_release(host, last_to_leave);
	rs_release(host, left_before);
	return gathering.turn == items;
}

static uint32_t
link_between(const RsEliminationPlan *plan, int32_t turn, int32_t other)
{
	uint32_t link = plan->first[turn];

	for (uint32_t span = plan->first[turn + 1] - link; span > 1; span -= span / 2)
		link += (plan->later[link + span / 2] <= other) * (span / 2);
	return link;
}

static bool
plan_sparse(RsHost *host, RsPairs pairs, RsEliminationPlan *plan)
{
	Neighbours list = list_neighbours(host, plan->items, pairs);
	int32_t *turn_of = RS_NEW(host, int32_t, plan->items);
	bool affordable;

	order_items(host, list, plan->items, plan->item_at, turn_of);
	affordable = find_links(host, list, turn_of, plan);
	rs_release(host, list.first);
	rs_release(host, list.items);
	if (affordable)
	{
		plan->later = RS_RESIZE(host, plan->later, int32_t, plan->first[plan->items]);
		plan->link_of = RS_NEW(host, uint32_t, pairs.count);
		for (size_t row = 0; row < pairs.count; row++)
		{
			int32_t a = turn_of[pairs.pairs[row].a];
			int32_t b = turn_of[pairs.pairs[row].b];

			plan->link_of[row] = link_between(plan, RS_MIN(a, b), RS_MAX(a, b));
			rs_tick(host, 4);
		}
	}
	else
		rs_elimination_plan_release(host, plan);
	rs_release(host, turn_of);
	return affordable;
}

static void
plan_dense(RsHost *host, RsPairs pairs, RsEliminationPlan *plan)
{
	uint32_t links = 0;

	plan->later = RS_NEW(host, int32_t, (size_t) plan->items * (plan->items - 1) / 2);
	plan->link_of = RS_NEW(host, uint32_t, pairs.count);
	for (int32_t turn = 0; turn < plan->items; turn++)
	{
		plan->item_at[turn] = turn;
		for (int32_t other = turn + 1; other < plan->items; other++)
			plan->later[links++] = other;
		plan->first[turn + 1] = links;
	}
	for (size_t row = 0; row < pairs.count; row++)
	{
		int32_t low = RS_MIN(pairs.pairs[row].a, pairs.pairs[row].b);
		int32_t high = RS_MAX(pairs.pairs[row].a, pairs.pairs[row].b);

		plan->link_of[row] = plan->first[low] + (high - low - 1);
		rs_tick(host, 1);
	}
}

bool
rs_plan_elimination(RsHost *host, int32_t items, RsPairs pairs, bool dense, RsEliminationPlan *plan)
{
	*plan = (RsEliminationPlan){.items = items,
	                            .item_at = RS_NEW(host, int32_t, items),
	                            .first = RS_NEW_ZEROED(host, uint32_t, items + 1)};
	if (!dense)
		return plan_sparse(host, pairs, plan);
	plan_dense(host, pairs, plan);
	return true;
}

void
rs_elimination_plan_release(RsHost *host, RsEliminationPlan *plan)
{
	rs_release(host, plan->item_at);
	rs_release(host, plan->first);
	rs_release(host, plan->later);
	rs_release(host, plan->link_of);
	*plan = (RsEliminationPlan){0};
}
