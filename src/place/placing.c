/*
 * The searches themselves are in core/place. This folder gives them what they need from the server:
 * checked types and a judge (setup.c), rows by rank (rows.c, probe.c), a number for each item that
 * they meet (roster.c), and the stored judgments (judgments.c).
 */
#include "postgres.h"

#include "input/judge_messages.h"
#include "input/stored_judgments.h"
#include "place/placing.h"
#include "server/result_rows.h"

static const char *
column_name(NullableDatum argument, const char *if_null)
{
	return argument.isnull ? if_null : NameStr(*DatumGetName(argument.value));
}

PlacingTarget
placing_target(NullableDatum ordered, Sources sources, const NullableDatum *columns)
{
	PlacingTarget target = {.relation = DatumGetObjectId(option_required(ordered, "ordered")),
	                        .rank_column = column_name(columns[0], "rank"),
	                        .item_column = column_name(columns[1], "item"),
	                        .sources = sources};

	relation_lock(target.relation);
	return target;
}

int64
option_max_dislocation(NullableDatum argument)
{
	return option_integer(argument, "max_dislocation", 0, RS_UNKNOWN_DISLOCATION);
}

RsPlacementJob
placing_options(const NullableDatum *arguments)
{
	return (RsPlacementJob){.max_comparisons = option_max_comparisons(arguments[0]),
	                        .max_dislocation = option_max_dislocation(arguments[1]),
	                        .error_rate = option_error_rate(arguments[2], RS_METHOD_ADAPTIVE),
	                        .both_orders = option_both_orders(arguments[3]),
	                        .seed = option_seed(arguments[4])};
}

static NullableDatum
rank_field(const RsPlacement *placement)
{
	if (!placement->placed)
		return NULL_FIELD;
	if (placement->place.behind && placement->place.rank == PG_INT64_MAX)
		ereport(ERROR, (errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
		                errmsg("the item belongs behind rank %lld, which is the highest bigint",
		                       (long long) PG_INT64_MAX),
		                errhint("Renumber the rows to leave room at the end.")));
	return field(Int64GetDatum(placement->place.rank + placement->place.behind));
}

static NullableDatum
bound_field(bool known, RsPlace bound)
{
	if (!known)
		return NULL_FIELD;
	return field(Int64GetDatum(bound.rank + (bound.behind && bound.rank < PG_INT64_MAX)));
}

void
fill_in_placement(NullableDatum *fields, const RsPlacement *placement, bool has_interval)
{
	fields[0] = rank_field(placement);
	fields[1] = bound_field(placement->placed && has_interval, placement->low);
	fields[2] = bound_field(placement->placed && has_interval, placement->high);
	fields[3] = field(Int64GetDatum(judgment_count(placement->judgments)));
}

void
comment_on_placing(const RsPlacing *placing)
{
	if (placing->stop == RS_STOPPED_BY_SILENCE ||
	    (placing->counts.calls > 0 && placing->counts.answered == 0))
		warn_of_silence(placing->counts.since_answer);
	if (placing->one_sided)
		warn_of_chance();
	else if (gave_only_ties(placing->counts))
		warn_of_ties();
}
