/* rifflesort_ratings() and rifflesort_win_probability(): a leaderboard on the Elo scale. */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"

#include "input/judgments_scan.h"
#include "ratings/figures.h"
#include "ratings/votes.h"

PG_FUNCTION_INFO_V1(rifflesort_ratings);
PG_FUNCTION_INFO_V1(rifflesort_win_probability);

#define USUAL_ANCHOR_RATING 1000

enum
{
	COLUMN_GROUP_KEY,
	COLUMN_RANK,
	COLUMN_ITEM,
	COLUMN_RATING,
	COLUMN_RATING_LOW,
	COLUMN_RATING_HIGH,
	COLUMN_RANK_LOW,
	COLUMN_RANK_HIGH,
	COLUMN_WINS,
	COLUMN_TIES,
	COLUMN_LOSSES,
	COLUMN_COMPONENT,
	COLUMNS
};

typedef struct Anchor
{
	text *name; /* NULL: the mean is anchored */
	int32 key;  /* or RS_NO_ANCHOR */
	double rating;
} Anchor;

typedef struct Leaderboard
{
	FunctionCallInfo fcinfo;
	Votes *votes;
	Anchor anchor;
	int64 anchored_groups;
	int64 unanchored_groups;
	int32 most_components;
} Leaderboard;

static double
option_anchor_rating(NullableDatum argument)
{
	double rating = argument.isnull ? USUAL_ANCHOR_RATING : DatumGetFloat8(argument.value);

	if (!isfinite(rating))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		                errmsg("anchor_rating is out of range: %g", rating),
		                errhint("It must be a finite number.")));
	return rating;
}

static char *
describe_anchor(const Leaderboard *board)
{
	ValueType text_type = value_type(TEXTOID, InvalidOid);

	return value_describe(&text_type, PointerGetDatum(board->anchor.name));
}

static void
refuse_anchor(const Leaderboard *board)
{
	ereport(ERROR,
	        (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
	         errmsg("anchor \"%s\" is not among the rated items of \"%s\"", describe_anchor(board),
	                board->votes->layout.name),
	         errhint("Spell it as the item column does, or leave it out to anchor the mean.")));
}

static void
fill_in_rating(NullableDatum *row, const RatedGroup *rated, int32 place, double rating)
{
	const RsRankedItem *ranked = &rated->ratings.rows[place];
	double margin = rated->ratings.margins[ranked->item];

	row[COLUMN_RANK] = field(Int64GetDatum(place + 1));
	row[COLUMN_RATING] = figure_field(rating);
	row[COLUMN_RATING_LOW] = figure_field(rating - margin);
	row[COLUMN_RATING_HIGH] = figure_field(rating + margin);
	row[COLUMN_RANK_LOW] = field(Int64GetDatum(ranked->low + 1));
	row[COLUMN_RANK_HIGH] = field(Int64GetDatum(ranked->high + 1));
	row[COLUMN_COMPONENT] = field(Int32GetDatum(ranked->component));
}

static void
return_item(const Leaderboard *board, NullableDatum *row, int32 key, RsRecord record)
{
	row[COLUMN_ITEM] = labels_text(&board->votes->items, key);
	row[COLUMN_WINS] = sum_field(record.wins);
	row[COLUMN_TIES] = sum_field(record.ties);
	row[COLUMN_LOSSES] = sum_field(record.losses);
	return_row(board->fcinfo, row, COLUMNS);
	scratch_next(board->votes->host);
}

static void
return_group(Leaderboard *board, int32 group)
{
	RatedGroup rated = votes_rate(board->votes, group, board->anchor.key);
	const RsVoteTable *table = &rated.table;
	NullableDatum row[COLUMNS];

	if (rated.ratings.anchor != RS_NO_ANCHOR)
		board->anchored_groups++;
	else if (board->anchor.name != NULL && table->items.count > 0)
		board->unanchored_groups++;
	row[COLUMN_GROUP_KEY] = labels_text(&board->votes->groups, group);
	for (int32 place = 0; place < table->items.count; place++)
	{
		const RsRankedItem *ranked = &rated.ratings.rows[place];

		fill_in_rating(row, &rated, place, board->anchor.rating + ranked->score);
		return_item(board, row, table->items.keys[ranked->item], table->records[ranked->item]);
	}
	for (int column = COLUMN_RANK; column < COLUMNS; column++)
		row[column] = NULL_FIELD;
	for (int32 item = 0; item < table->unjudged.count; item++)
		return_item(board, row, table->unjudged.keys[item], (RsRecord){0});
	board->most_components = Max(board->most_components, rated.ratings.components);
	rated_group_release(board->votes, &rated);
}

static void
comment_on(const Leaderboard *board)
{
	if (board->anchor.name != NULL && board->anchored_groups == 0)
		refuse_anchor(board);
	if (board->unanchored_groups > 0)
		ereport(NOTICE,
		        (errmsg_plural("%lld group lacks the anchor \"%s\", and is centred on its mean",
		                       "%lld groups lack the anchor \"%s\", and are centred on their means",
		                       (unsigned long) board->unanchored_groups,
		                       (long long) board->unanchored_groups, describe_anchor(board))));
	if (board->most_components > 1)
		report_components(board->most_components);
}

/*
 * rifflesort_ratings(judgments, side_bias, covariates, judge_column, group_column, anchor,
 *                    anchor_rating)
 */
Datum
rifflesort_ratings(PG_FUNCTION_ARGS)
{
	const NullableDatum *arguments = fcinfo->args;
	Leaderboard board = {
	    .fcinfo = fcinfo,
	    .anchor = {.key = RS_NO_ANCHOR, .rating = option_anchor_rating(arguments[6])}};
	const int32 *groups;
	int32 group_count;
	MemoryContext previous;

	begin_rows(fcinfo);
	board.votes = votes_read(&(FitArguments){.judgments = arguments[0],
	                                         .side_bias = optional_argument(fcinfo, 1),
	                                         .covariates = optional_argument(fcinfo, 2),
	                                         .judge_column = optional_argument(fcinfo, 3),
	                                         .group_column = optional_argument(fcinfo, 4)});
	if (!arguments[5].isnull)
	{
		board.anchor.name = DatumGetTextP(arguments[5].value);
		board.anchor.key =
		    labels_find_text(&board.votes->items, PointerGetDatum(board.anchor.name));
		if (board.anchor.key == NOT_IN_SET)
			refuse_anchor(&board);
	}
	groups = labels_sorted(&board.votes->groups);
	group_count = labels_count(&board.votes->groups);
	previous = scratch_begin();
	for (int32 at = 0; at < group_count; at++)
	{
		rs_report(&board.votes->host->core, RS_PHASE_FITTING, (double) at / group_count);
		return_group(&board, groups[at]);
	}
	scratch_end(previous);
	comment_on(&board);
	votes_end(board.votes);
	return (Datum) 0;
}

/* rifflesort_win_probability(rating, opponent) */
Datum
rifflesort_win_probability(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(rs_win_probability(PG_GETARG_FLOAT8(0) - PG_GETARG_FLOAT8(1)));
}
