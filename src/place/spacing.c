/*
 * List labelling, after Dietz and Sleator (1987). New rows divide their gap evenly. Where it is
 * used up, a window of neighbours doubles until it has more room for each rank than it has ranks,
 * and is spread out. So the rows that are moved for each new one grow only with the logarithm of
 * the table.
 *
 * A window on one side is tried first, so that a queue's workers still find rows that are not
 * locked.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/memutils.h"

#include "place/spacing.h"

/* The distinct ranks on one side of a place, nearest first. */
typedef struct Neighbours
{
	int64 *ranks;
	int64 count;
} Neighbours;

/* So many neighbours on each side move, and the ranks are then spaced like this. */
typedef struct Window
{
	int64 moved[2];
	Spacing spacing;
} Window;

static void
run(const char *query, int count, Oid *types, Datum *values)
{
	int status = SPI_execute_with_args(query, count, types, values, NULL, false, 0);

	if (status < 0)
		elog(ERROR, "could not space the ranks: %s", SPI_result_code_string(status));
}

static Neighbours
read_neighbours(const RankColumn *ranks, RsPlace place, bool behind, int64 limit)
{
	const char *rank = ranks->column.sql;
	const char *test = behind ? (place.behind ? ">" : ">=") : (place.behind ? "<=" : "<");
	Neighbours neighbours;

	run(psprintf(
	        "SELECT r.%s::pg_catalog.int8 FROM %s r WHERE r.%s OPERATOR(pg_catalog.%s) $1 GROUP BY r.%s ORDER BY r.%s %s LIMIT " INT64_FORMAT,
	        rank, ranks->relation_sql, rank, test, rank, rank, behind ? "ASC" : "DESC", limit),
	    1, (Oid[]){INT8OID}, (Datum[]){Int64GetDatum(place.rank)});
	neighbours = (Neighbours){RS_NEW(ranks->host, int64, SPI_processed), (int64) SPI_processed};
	for (int64 at = 0; at < neighbours.count; at++)
		neighbours.ranks[at] = DatumGetInt64(
		    SPI_getbinval(SPI_tuptable->vals[at], SPI_tuptable->tupdesc, 1, &(bool){false}));
	SPI_freetuptable(SPI_tuptable);
	return neighbours;
}

/* A step of 0 means that the window has too little room. `sides` are in front and behind. */
static Window
try_window(const RankColumn *ranks, const Neighbours sides[2], int64 in_front, int64 behind,
           int32 count)
{
	int bits = ranks->column.type.length * BITS_PER_BYTE;
	int64 greatest = PG_INT64_MAX >> (64 - bits);
	/* At an open end, ranks are this far apart: half of the bits are for the rows, and half for the
	 * gaps. */
	uint64 usual_step = UINT64CONST(1) << bits / 2;
	Window window = {{Min(in_front, sides[0].count), Min(behind, sides[1].count)}, {0, 0}};
	bool open[] = {window.moved[0] == sides[0].count, window.moved[1] == sides[1].count};
	int64 low = open[0] ? -greatest - 1 : sides[0].ranks[window.moved[0]];
	int64 high = open[1] ? greatest : sides[1].ranks[window.moved[1]];
	uint64 moved = window.moved[0] + window.moved[1];
	uint64 rows = moved + count;
	uint64 step;

	/* A whole table starts from 0 if that leaves it room. */
	if (open[0] && open[1] && (uint64) greatest / rows >= 4)
		low = 0;
	step = ((uint64) high - (uint64) low) / (rows + 1);
	/* Half of an open end is left for later rows. */
	if (open[0] || open[1])
		step = Min(step - step / 2, usual_step);
	if (step <= Min(moved, usual_step / 4) && !(open[0] && open[1]))
		return window;
	window.spacing = (Spacing){
	    (int64) (open[0] && !open[1] ? (uint64) high - rows * step : (uint64) low + step), step};
	return window;
}

static void
update_ranks(const RankColumn *ranks, Datum *from, Datum *to, int count)
{
	if (count > 0)
		run(psprintf(
		        "UPDATE %s r SET %s = m.new FROM ROWS FROM (pg_catalog.unnest($1), pg_catalog.unnest($2)) m (old, new) WHERE r.%s OPERATOR(pg_catalog.=) m.old",
		        ranks->relation_sql, ranks->column.sql, ranks->column.sql),
		    2, (Oid[]){INT8ARRAYOID, INT8ARRAYOID},
		    (Datum[]){PointerGetDatum(construct_array(from, count, INT8OID, sizeof(int64),
		                                              FLOAT8PASSBYVAL, TYPALIGN_DOUBLE)),
		              PointerGetDatum(construct_array(to, count, INT8OID, sizeof(int64),
		                                              FLOAT8PASSBYVAL, TYPALIGN_DOUBLE))});
}

/* The index of the first of these ascending ranks that is not below `rank`. */
static int64
first_from(const int64 *ranks, int64 count, int64 rank)
{
	int64 first = 0;

	for (int64 end = count; first < end;)
		if (ranks[(first + end) / 2] < rank)
			first = (first + end) / 2 + 1;
		else
			end = (first + end) / 2;
	return first;
}

/*
 * A UNIQUE constraint is checked row by row, so no rank may be taken before it is vacated. Ranks
 * that fall therefore move from the front, those that rise from the back, and a statement ends
 * before a move that needs one of its own.
 */
static void
move_ranks(const RankColumn *ranks, const int64 *old, const int64 *new, int64 count, bool rising)
{
	enum
	{
		MOST_MOVES = 10000
	};
	Datum *from = palloc(MOST_MOVES * sizeof(Datum));
	Datum *to = palloc(MOST_MOVES * sizeof(Datum));
	int64 first_turn = 0;
	int moves = 0;

	for (int64 turn = 0; turn < count; turn++)
	{
		int64 at = rising ? count - 1 - turn : turn;
		int64 holder = first_from(old, count, new[at]);
		bool is_held = holder < count && old[holder] == new[at] &&
		               (rising ? count - 1 - holder : holder) >= first_turn;

		if (new[at] == old[at] || (new[at] > old[at]) != rising)
			continue;
		if (is_held || moves == MOST_MOVES)
		{
			update_ranks(ranks, from, to, moves);
			first_turn = turn;
			moves = 0;
		}
		from[moves] = Int64GetDatum(old[at]);
		to[moves++] = Int64GetDatum(new[at]);
	}
	update_ranks(ranks, from, to, moves);
	pfree(from);
	pfree(to);
}

static void
spread_out(RankColumn *ranks, const Neighbours sides[2], Window window, int32 count)
{
	int64 in_front = window.moved[0];
	int64 moved = in_front + window.moved[1];
	int64 *old = RS_NEW(ranks->host, int64, 2 * moved);
	int64 *new = old + moved;

	for (int64 at = 0; at < moved; at++)
	{
		old[at] = at < in_front ? sides[0].ranks[in_front - 1 - at] : sides[1].ranks[at - in_front];
		new[at] = spaced_rank(window.spacing, at < in_front ? at : at + count);
	}
	move_ranks(ranks, old, new, moved, false);
	move_ranks(ranks, old, new, moved, true);
	/* A place whose row has been deleted may lie between the first row's old rank and its new. */
	for (int32 at = ranks->place_count - 1;
	     at >= 0 && ranks->places[at].rank >= Min(old[0], new[0]); at--)
		ranks->places[at].rank =
		    new[Min(first_from(old, moved, ranks->places[at].rank), moved - 1)];
	rs_release(ranks->host, old);
}

Spacing
make_room(RankColumn *ranks, int32 count)
{
	RsPlace place = ranks->places[--ranks->place_count];
	Window window = {0};
	int64 first;

	for (int64 reach = 0; window.spacing.step == 0; reach = Max(2 * reach, 1))
	{
		Neighbours sides[] = {read_neighbours(ranks, place, false, reach + 1),
		                      read_neighbours(ranks, place, true, reach + 1)};
		const int64 shapes[][2] = {{0, reach}, {reach, 0}, {reach, reach}};

		for (size_t shape = 0; shape < lengthof(shapes) && window.spacing.step == 0; shape++)
			window = try_window(ranks, sides, shapes[shape][0], shapes[shape][1], count);
		if (window.spacing.step == 0 && Max(sides[0].count, sides[1].count) <= reach)
			ereport(ERROR, (errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
			                errmsg("rank column \"%s\" has too few values for all the rows",
			                       ranks->column.name),
			                errhint("Change its type to integer or bigint.")));
		if (window.spacing.step > 0 && window.moved[0] + window.moved[1] > 0)
			spread_out(ranks, sides, window, count);
		rs_release(ranks->host, sides[0].ranks);
		rs_release(ranks->host, sides[1].ranks);
	}
	first = spaced_rank(window.spacing, window.moved[0]);
	/* The places to come stay in front of these rows, even if the rows between have been deleted.
	 */
	for (int32 at = ranks->place_count - 1; at >= 0 && ranks->places[at].rank > first; at--)
		ranks->places[at].rank = first;
	return (Spacing){first, window.spacing.step};
}
