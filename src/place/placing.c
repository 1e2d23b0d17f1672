/*
 * noisy_rank(), noisy_rank_interval() and noisy_search(): placing one new item among rows that are
 * already in order, with a few dozen questions and without sorting again.
 *
 * The search itself is in core/place. This folder gives it what it needs from the server: checked
 * types and a judge (setup.c), rows by rank (rows.c, probe.c), a number for each item that it meets
 * (roster.c), and the item's stored judgments (judgments.c).
 */
#include "postgres.h"

#include "access/relation.h"
#include "catalog/pg_type.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "input/published_failures.h"
#include "input/row_types.h"
#include "input/stored_judgments.h"
#include "place/judgments.h"
#include "server/result_rows.h"
#include "server/snapshots.h"

PG_FUNCTION_INFO_V1(rifflesort_noisy_rank);
PG_FUNCTION_INFO_V1(rifflesort_noisy_rank_interval);
PG_FUNCTION_INFO_V1(rifflesort_noisy_search);

/* max_comparisons, max_dislocation, method, error_rate, seed */
static RsPlacementJob
search_options(const NullableDatum *arguments)
{
	RsPlacementJob job = {.max_comparisons = option_max_comparisons(arguments[0])};

	job.max_dislocation =
	    option_integer(arguments[1], "max_dislocation", 0, RS_UNKNOWN_DISLOCATION);
	job.method = option_method(arguments[2]);
	if (job.method == RS_METHOD_DERANDOMIZED)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		                errmsg("method '%s' cannot place a single item", method_name(job.method)),
		                errhint("The methods of a search are 'adaptive' and 'paper'.")));
	job.error_rate = option_error_rate(arguments[3], job.method);
	job.seed = option_seed(arguments[4]);
	return job;
}

static void
require_success(const Roster *roster, const RsPlacementJob *job, RsOutcome outcome)
{
	if (outcome.failure == RS_PAIR_MISSING)
		refuse_missing_pair("NoisySearch", roster_describe(roster, outcome.a),
		                    roster_describe(roster, outcome.b), roster->setup->layout.name);
	if (outcome.failure == RS_CAP_REACHED)
		refuse_to_pass_cap("NoisySearch", job->max_comparisons);
}

/* Of anonymous rows, only the values say which row types they contain. */
static List *
hold_row_types_of_arguments(FunctionCallInfo fcinfo, const PlacingTarget *target, BackendHost *host)
{
	Elements item = {.type = value_type(get_fn_expr_argtype(fcinfo->flinfo, 0), InvalidOid),
	                 .values = fcinfo->args,
	                 .count = 1};
	List *held = row_types_hold_elements(host, &item);
	Elements array;

	if (item.type.oid != RECORDOID || OidIsValid(target->relation))
		return held;
	array = elements_of_array(host, fcinfo->args[1], &item.type);
	return list_concat(held, row_types_hold_elements(host, &array));
}

static RsPlacement
search(FunctionCallInfo fcinfo, BackendHost *host, PlacingSetup *setup, RsPlacementJob *job)
{
	List *held =
	    list_concat(row_types_hold(setup->shown.oid), row_types_hold(setup->rows.type.oid));
	OrderedRows rows;
	Roster *roster;
	RsPlacement placement;

	if (OidIsValid(setup->rows.relation))
	{
		placing_setup_open_rows(setup, job->max_comparisons);
		rows = setup->rows;
	}
	else
		rows = ordered_array(host, fcinfo->args[1], &setup->rows.type);
	push_snapshot_for(rows.loaded ? NIL : probe_relations(rows.forward));
	roster = roster_create(host, setup, &rows, PG_GETARG_DATUM(0));
	roster_serve(roster, job);
	read_judgments_of_item(roster, job);
	backend_host_admit(host, rs_place_memory(job));
	placement = rs_place(job);
	require_success(roster, job, placement.outcome);
	PopActiveSnapshot();
	row_types_release(held);
	return placement;
}

/* Argument 0 is the item, and argument 1 the array if the target has no relation. */
static RsPlacement
place(FunctionCallInfo fcinfo, const PlacingTarget *target, RsPlacementJob *job)
{
	BackendHost *host = backend_host_begin();
	List *held = hold_row_types_of_arguments(fcinfo, target, host);
	PlacingSetup *setup = placing_setup_take(fcinfo, target);
	RsPlacement placement = {.placed = false};

	if (!PG_ARGISNULL(0))
		placement = search(fcinfo, host, setup, job);
	placing_setup_keep(fcinfo, setup);
	row_types_release(held);
	backend_host_end(host);
	return placement;
}

static const char *
column_name(NullableDatum argument, const char *if_null)
{
	return argument.isnull ? if_null : NameStr(*DatumGetName(argument.value));
}

/* (item, ordered, comparator, judgments, rank_column, item_column, <search options>) */
static RsPlacement
place_in_relation(FunctionCallInfo fcinfo, RsPlacementJob *job)
{
	PlacingTarget target = {
	    .relation = DatumGetObjectId(option_required(fcinfo->args[1], "ordered")),
	    .rank_column = column_name(fcinfo->args[4], "rank"),
	    .item_column = column_name(fcinfo->args[5], "item"),
	};
	Relation ordered;
	RsPlacement placement;

	target.sources = option_sources(fcinfo->args[2], fcinfo->args[3]);
	*job = search_options(fcinfo->args + 6);
	relation_lock(target.relation);
	/* While it is open, a comparator cannot alter or truncate it under the search. */
	ordered = relation_open(target.relation, NoLock);
	placement = place(fcinfo, &target, job);
	relation_close(ordered, NoLock);
	return placement;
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

static Datum
return_rank(FunctionCallInfo fcinfo, RsPlacement placement)
{
	NullableDatum rank = rank_field(&placement);

	fcinfo->isnull = rank.isnull;
	return rank.value;
}

Datum
rifflesort_noisy_rank(PG_FUNCTION_ARGS)
{
	RsPlacementJob job;

	return return_rank(fcinfo, place_in_relation(fcinfo, &job));
}

Datum
rifflesort_noisy_rank_interval(PG_FUNCTION_ARGS)
{
	RsPlacementJob job;
	RsPlacement placement = place_in_relation(fcinfo, &job);
	bool has_interval = placement.placed && job.method == RS_METHOD_ADAPTIVE;
	NullableDatum row[] = {rank_field(&placement), bound_field(has_interval, placement.low),
	                       bound_field(has_interval, placement.high),
	                       field(Int64GetDatum(judgment_count(placement.judgments)))};

	begin_rows(fcinfo);
	return_row(fcinfo, row, lengthof(row));
	return (Datum) 0;
}

/* noisy_search(item, ordered, comparator, judgments, <search options>) */
Datum
rifflesort_noisy_search(PG_FUNCTION_ARGS)
{
	PlacingTarget target = {.sources = option_sources(fcinfo->args[2], fcinfo->args[3])};
	RsPlacementJob job = search_options(fcinfo->args + 4);

	return return_rank(fcinfo, place(fcinfo, &target, &job));
}
