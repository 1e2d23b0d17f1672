/*
 * The search must weigh every gap between rows, but may read only a few rows: it does not even know
 * how many there are, and ranks may skip or repeat. So it keeps a map of the ranks that it has
 * stopped at, and estimates the rows between two stops from the spacing of the ranks beside them.
 *
 * Rows that share a rank have no order among themselves. They are all listed, and asked about in
 * the order of a hash, so that physical order has no say.
 */
#include "core/place/map.h"

#include <stdlib.h>
#include <string.h>

/* One row past the one wanted shows whether its rank repeats, and where the next rank is. */
#define ROWS_PER_SEEK 2
/* A single gap is too noisy a measure of irregular spacing; the mean of four will do. */
#define ROWS_PER_SEEK_AMONG_GAPS 5
/* So many answers tell a rank that holds the item from a neighbour on which the judge slipped. */
#define FAIR_SAMPLE 16
/* Means of four random gaps differ this much about once in a hundred times. */
#define UNEVEN_RATIO 8
/* More than any table holds, and few enough that sums of such counts stay exact to a row. */
#define MOST_ROWS_PER_STRETCH 0x1p44

/* Exact over the whole range of int64_t, for low <= high. */
static uint64_t
distance(int64_t low, int64_t high)
{
	return (uint64_t) high - (uint64_t) low;
}

uint64_t
rs_map_span(const RsMap *map)
{
	return distance(map->stops[0].rank, map->stops[map->stop_count - 1].rank);
}

RsStop *
rs_map_stop_at(RsMap *map, int64_t rank)
{
	size_t at = map->stop_count;

	while (at > 0 && map->stops[at - 1].rank > rank)
		at--;
	if (at > 0 && map->stops[at - 1].rank == rank)
		return &map->stops[at - 1];
	if (map->stop_count == map->stop_room)
	{
		map->stop_room = map->stop_room + map->stop_room / 4 + 8;
		map->stops = RS_RESIZE(map->host, map->stops, RsStop, map->stop_room);
	}
	memmove(map->stops + at + 1, map->stops + at, (map->stop_count++ - at) * sizeof(RsStop));
	map->stops[at] = (RsStop){.rank = rank, .alone_from = rank, .alone_to = rank};
	return &map->stops[at];
}

static int
compare_hashes(const void *one, const void *other)
{
	const RsRow *first = one;
	const RsRow *second = other;

	if (first->hash != second->hash)
		return first->hash < second->hash ? -1 : 1;
	return (first->item > second->item) - (first->item < second->item);
}

static int
compare_items(const void *one, const void *other)
{
	int32_t difference = ((const RsRow *) one)->item - ((const RsRow *) other)->item;

	return difference != 0 ? difference : compare_hashes(one, other);
}

/* Each item is listed once, or its one answer would count as several votes. Reorders `rows`. */
static void
list_witnesses(RsMap *map, RsStop *stop, RsRow *rows, int count)
{
	RsRow *listed;
	int distinct = 0;

	if (map->witness_count + count > map->witness_room)
	{
		map->witness_room = map->witness_room + map->witness_room / 4 + count + 8;
		map->witnesses = RS_RESIZE(map->host, map->witnesses, RsRow, map->witness_room);
	}
	listed = map->witnesses + map->witness_count;
	qsort(rows, count, sizeof(RsRow), compare_items);
	for (int at = 0; at < count; at++)
	{
		if (at == 0 || rows[at].item != rows[at - 1].item)
			listed[distinct++] = rows[at];
		stop->own |= rows[at].item == map->own_item;
	}
	qsort(listed, distinct, sizeof(RsRow), compare_hashes);
	stop->listed = true;
	stop->shared = distinct > 1;
	stop->first_witness = stop->next_witness = (int32_t) map->witness_count;
	map->witness_count += distinct;
	stop->witnesses_end = (int32_t) map->witness_count;
	map->most_sharing = RS_MAX(map->most_sharing, distinct);
}

/* Learns from rows[0, count), which follow the stop's own rows in the direction of a seek. */
static void
note_neighbours(RsMap *map, RsStop *stop, const RsRow *rows, int count)
{
	int64_t farthest = rows[count - 1].rank;
	int ranks = 1;

	if (rows[0].rank > stop->rank)
		stop->alone_to = rows[0].rank - 1;
	else
		stop->alone_from = rows[0].rank + 1;
	for (int at = 1; at < count; at++)
		ranks += rows[at].rank != rows[at - 1].rank;
	stop->spacing =
	    (double) distance(RS_MIN(stop->rank, farthest), RS_MAX(stop->rank, farthest)) / ranks;
	map->gaps_seen |= stop->spacing > 1;
	if (map->least_spacing == 0 || stop->spacing < map->least_spacing)
		map->least_spacing = stop->spacing;
}

static int
rows_per_rank(const RsMap *map)
{
	return map->rows.rows_per_rank != NULL ? map->rows.rows_per_rank(map->rows.context)
	                                       : RS_ROWS_PER_RANK;
}

/* Reads on until the first rank's rows end, or are too many. Returns how many rows were read. */
static int
seek_whole_rank(const RsMap *map, int64_t from, bool backward, RsRow rows[RS_ROWS_PER_RANK],
                bool *is_crowded)
{
	int limit = map->gaps_seen ? ROWS_PER_SEEK_AMONG_GAPS : ROWS_PER_SEEK;

	for (;;)
	{
		int count = map->rows.seek(map->rows.context, from, backward, limit, rows);

		*is_crowded = count == limit && rows[count - 1].rank == rows[0].rank;
		if (!*is_crowded || limit >= rows_per_rank(map))
			return count;
		limit = limit < RS_USUAL_SEEK ? RS_USUAL_SEEK : RS_MIN(4 * limit, rows_per_rank(map));
	}
}

/* Stops at the rank nearest to `from` on the way to `to`, both included. NULL if there is none. */
static RsStop *
visit(RsMap *map, int64_t from, int64_t to, bool backward)
{
	RsRow rows[2 * RS_ROWS_PER_RANK];
	bool is_crowded;
	int count = seek_whole_rank(map, from, backward, rows, &is_crowded);
	int sharing = 1;
	RsStop *stop;

	if (count == 0 || rows[0].rank < RS_MIN(from, to) || rows[0].rank > RS_MAX(from, to))
		return NULL;
	while (sharing < count && rows[sharing].rank == rows[0].rank)
		sharing++;

	stop = rs_map_stop_at(map, rows[0].rank);
	stop->alone_from = RS_MIN(stop->alone_from, from);
	stop->alone_to = RS_MAX(stop->alone_to, from);
	if (sharing < count)
		note_neighbours(map, stop, rows + sharing, count - sharing);
	if (stop->listed)
		return stop;
	/* A table is often written in order, so one end of a crowded rank is no fair sample. */
	if (is_crowded)
		sharing += map->rows.seek(map->rows.context, stop->rank, !backward, count, rows + sharing);
	list_witnesses(map, stop, rows, sharing);
	return stop;
}

RsMap
rs_map_of(RsHost *host, RsRowSource rows, int32_t own_item)
{
	RsMap map = {.host = host, .rows = rows, .own_item = own_item};

	if (visit(&map, INT64_MIN, INT64_MAX, false) != NULL)
		visit(&map, INT64_MAX, INT64_MIN, true);
	return map;
}

void
rs_map_release(RsMap *map)
{
	rs_release(map->host, map->stops);
	rs_release(map->host, map->witnesses);
}

RsStop *
rs_map_stop_from(RsMap *map, int64_t rank)
{
	for (RsStop *stop = map->stops; stop < map->stops + map->stop_count; stop++)
		if (stop->listed && stop->alone_from <= rank && rank <= stop->rank)
			return stop;
	return visit(map, rank, INT64_MAX, false);
}

void
rs_map_list(RsMap *map, RsStop *stop)
{
	if (!stop->listed)
		visit(map, stop->rank, stop->rank, false);
	stop->listed = true; /* even if a comparator has removed its rows meanwhile */
}

/* How many ranks of a stretch are unexplored. They begin behind the previous stop's alone_to. */
static uint64_t
unexplored_width(const RsMap *map, size_t cell)
{
	const RsStop *next = &map->stops[cell / 2];

	if (cell == 0 || cell == rs_last_cell(map) || next[-1].alone_to >= next->alone_from)
		return 0;
	return distance(next[-1].alone_to, next->alone_from) - 1;
}

static int64_t
unexplored_rank(const RsMap *map, size_t cell, double share)
{
	uint64_t last = unexplored_width(map, cell) - 1;
	double offset = share * ((double) last + 1);

	return (int64_t) ((uint64_t) map->stops[cell / 2 - 1].alone_to + 1 +
	                  (offset < (double) last ? RS_MIN((uint64_t) offset, last) : last));
}

bool
rs_map_is_uneven(const RsMap *map, size_t cell)
{
	double left = map->stops[cell / 2 - 1].spacing;
	double right = map->stops[cell / 2].spacing;

	return left > 0 && right > 0 && RS_MAX(left, right) > UNEVEN_RATIO * RS_MIN(left, right);
}

bool
rs_borders_a_void(const RsStop *stop)
{
	return stop->spacing > 0 && (double) distance(stop->alone_from, stop->alone_to) >
	                                UNEVEN_RATIO * UNEVEN_RATIO * stop->spacing;
}

/* In doubt the denser guess: a stretch that weighs too much is soon explored, a light one not. */
static double
stretch_spacing(const RsMap *map, size_t cell)
{
	double left = map->stops[cell / 2 - 1].spacing;
	double right = map->stops[cell / 2].spacing;

	if (left == 0 && right == 0)
		return RS_MAX(map->least_spacing, 1);
	if (left == 0 || right == 0)
		return left + right;
	return rs_map_is_uneven(map, cell) ? RS_MIN(left, right) : (left + right) / 2;
}

double
rs_map_unasked(const RsMap *map, size_t cell)
{
	double ranks;

	if (rs_is_stop(cell))
	{
		const RsStop *stop = &map->stops[cell / 2];

		return rs_has_witness(stop) && stop->next_witness - stop->first_witness < FAIR_SAMPLE;
	}
	ranks = (double) unexplored_width(map, cell);
	if (ranks == 0)
		return 0;
	ranks /= stretch_spacing(map, cell);
	return RS_CLAMP(ranks, 1, MOST_ROWS_PER_STRETCH);
}

RsStop *
rs_map_explore(RsMap *map, size_t cell, double share)
{
	int64_t first = unexplored_rank(map, cell, 0);
	int64_t target = unexplored_rank(map, cell, share);
	RsStop *stop = visit(map, target, unexplored_rank(map, cell, 1), false);

	if (stop != NULL)
		return stop;
	map->stops[cell / 2].alone_from = target;
	if (target > first)
		stop = visit(map, target - 1, first, true);
	if (stop == NULL)
		map->stops[cell / 2].alone_from = first;
	return stop;
}

RsPlace
rs_map_place(const RsMap *map, size_t cell, double share)
{
	RsRow row;

	if (cell == rs_last_cell(map))
		return (RsPlace){map->stops[map->stop_count - 1].rank, true};
	if (!rs_is_stop(cell) && unexplored_width(map, cell) > 0)
	{
		/* With n rows a stretch has n + 1 gaps, and the last lies in front of the next stop. */
		double ranks = rs_map_unasked(map, cell);
		double among_rows = share * (ranks + 1) / ranks;

		if (among_rows < 1 &&
		    map->rows.seek(map->rows.context, unexplored_rank(map, cell, among_rows), false, 1,
		                   &row))
			return (RsPlace){row.rank, false};
	}
	return (RsPlace){map->stops[cell / 2].rank, false};
}
