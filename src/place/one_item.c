/* noisy_rank(), noisy_rank_interval() and noisy_search(): one new item's place, without sorting
 * again. */
#include "postgres.h"

#include "access/relation.h"
#include "catalog/pg_type.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "input/items.h"
#include "input/judge_messages.h"
#include "input/row_types.h"
#include "place/placing.h"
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

	job.max_dislocation = option_max_dislocation(arguments[1]);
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
	RsPlacing placing;

	if (OidIsValid(setup->rows.relation))
	{
		placing_setup_open_rows(setup,
		                        OidIsValid(setup->layout.relation) &&
		                            (setup->comparator == NULL || job->max_comparisons == 0));
		rows = setup->rows;
	}
	else
		rows = ordered_array(host, fcinfo->args[1], &setup->rows.type);
	push_snapshot_for(rows.loaded ? NIL : probe_relations(rows.forward));
	roster = roster_create(host, setup, &rows);
	roster_add_new(roster, PG_GETARG_DATUM(0));
	roster_serve(roster, job);
	read_placing_judgments(roster, (JudgmentsUse){0});
	roster_admit(roster, job);
	placing = rs_place(job);
	require_success(roster, job, placing.outcome);
	comment_on_placing(&placing);
	PopActiveSnapshot();
	row_types_release(held);
	return placing.placements[0];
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

/* (item, ordered, comparator, judgments, rank_column, item_column, <search options>) */
static RsPlacement
place_in_relation(FunctionCallInfo fcinfo, RsPlacementJob *job)
{
	PlacingTarget target = placing_target(fcinfo->args[1], (Sources){0}, fcinfo->args + 4);
	Relation ordered;
	RsPlacement placement;

	target.sources = option_sources(fcinfo->args[2], fcinfo->args[3]);
	*job = search_options(fcinfo->args + 6);
	/* While it is open, a comparator cannot alter or truncate it under the search. */
	ordered = relation_open(target.relation, NoLock);
	placement = place(fcinfo, &target, job);
	relation_close(ordered, NoLock);
	return placement;
}

static Datum
return_rank(FunctionCallInfo fcinfo, RsPlacement placement)
{
	NullableDatum fields[PLACEMENT_FIELDS];

	fill_in_placement(fields, &placement, false);
	fcinfo->isnull = fields[0].isnull;
	return fields[0].value;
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
	NullableDatum row[PLACEMENT_FIELDS];

	fill_in_placement(row, &placement, job.method == RS_METHOD_ADAPTIVE);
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
