/* Union-find with path halving. */
#include "core/judgments/disjoint_sets.h"

#include "core/base/keyed_sort.h"

int32_t *
rs_sets_new(RsHost *host, int32_t items)
{
	int32_t *sets = RS_NEW(host, int32_t, items);

	for (int32_t item = 0; item < items; item++)
		sets[item] = item;
	rs_tick(host, items);
	return sets;
}

int32_t
rs_set_of(int32_t *sets, int32_t item)
{
	for (; sets[item] != item; item = sets[item])
		sets[item] = sets[sets[item]];
	return item;
}

void
rs_sets_join(int32_t *sets, int32_t a, int32_t b)
{
	a = rs_set_of(sets, a);
	b = rs_set_of(sets, b);
	sets[RS_MAX(a, b)] = RS_MIN(a, b);
}

int32_t *
rs_sets_of_pairs(RsHost *host, int32_t items, RsPairs pairs)
{
	int32_t *sets = rs_sets_new(host, items);

	for (size_t row = 0; row < pairs.count; row++)
	{
		rs_sets_join(sets, pairs.pairs[row].a, pairs.pairs[row].b);
		rs_tick(host, 1);
	}
	for (int32_t item = 0; item < items; item++)
	{
		sets[item] = rs_set_of(sets, item);
		rs_tick(host, 1);
	}
	return sets;
}

int32_t *
rs_connected_sets(RsHost *host, const RsPairView *view, bool ties_only)
{
	int32_t *sets = rs_sets_new(host, view->items);
	RsPair pair;

	for (size_t i = 0; i < view->pairs.count; i++)
	{
		if (ties_only && view->pairs.pairs[i].a_wins != view->pairs.pairs[i].b_wins)
		{
			rs_tick(host, 1);
			continue;
		}
		RS_PREFETCH(&sets[rs_view_ahead(view, i)]);
		if (rs_view_pair(host, view, i, &pair))
			rs_sets_join(sets, pair.a, pair.b);
	}
	for (int32_t item = 0; item < view->items; item++)
	{
		sets[item] = sets[sets[item]];
		rs_tick(host, 1);
	}
	return sets;
}

int32_t
rs_number_components(RsHost *host, int32_t items, int32_t *sets, RsRankedItem *rows, int32_t ranked)
{
	int32_t *slot_of = RS_NEW_ZEROED(host, int32_t, items); /* by set, from 1 */
	RsKeyed *by_size = RS_NEW(host, RsKeyed, ranked);
	int32_t components = 0;

	for (int32_t at = 0; at < ranked; at++)
	{
		int32_t set = rs_set_of(sets, rows[at].item);

		if (slot_of[set] == 0)
		{
			by_size[components] = (RsKeyed){0, set};
			slot_of[set] = ++components;
		}
		by_size[slot_of[set] - 1].key--;
		rs_tick(host, 2);
	}
	rs_sort_keyed(host, by_size, components);
	for (int32_t i = 0; i < components; i++)
		slot_of[by_size[i].item] = i + 1;
	for (int32_t at = 0; at < ranked; at++)
	{
		rows[at].component = slot_of[rs_set_of(sets, rows[at].item)];
		rs_tick(host, 2);
	}
	rs_release(host, slot_of);
	rs_release(host, by_size);
	return components;
}
