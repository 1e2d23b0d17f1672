/* noisy_ranks() and noisy_rank_next_pairs(): the searches for an array of new items, side by side.
 */
#include "postgres.h"

#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "input/items.h"
#include "input/row_types.h"
#include "place/placing.h"
#include "server/result_rows.h"
#include "server/snapshots.h"

PG_FUNCTION_INFO_V1(rifflesort_noisy_ranks);
PG_FUNCTION_INFO_V1(rifflesort_noisy_rank_next_pairs);

typedef struct Placing
{
	BackendHost *host;
	Elements elements;
	int32 *item_of; /* by element; NOT_IN_SET for a NULL */
	Roster *roster;
	RsPlacementJob job;
	List *held; /* of Relation */
} Placing;

static void
number_elements(Placing *placing)
{
	MemoryContext previous = scratch_begin();

	placing->item_of = RS_NEW(&placing->host->core, int32, placing->elements.count);
	for (int32 at = 0; at < placing->elements.count; at++)
	{
		NullableDatum element = placing->elements.values[at];

		placing->item_of[at] =
		    element.isnull ? NOT_IN_SET : roster_add_new(placing->roster, element.value);
		scratch_next(placing->host);
	}
	scratch_end(previous);
}

/* The items and the relation are arguments 0 and 1, and `options` begin with rank_column. */
static void
begin_placing(Placing *placing, FunctionCallInfo fcinfo, Sources sources,
              const NullableDatum *options, bool count_as_calls)
{
	PlacingTarget target = placing_target(fcinfo->args[1], sources, options);
	ValueType type = element_type_of_argument(fcinfo, 0);
	PlacingSetup *setup;

	placing->job = placing_options(options + 2);
	begin_rows(fcinfo);
	placing->host = backend_host_begin();
	placing->elements = elements_of_array(placing->host, fcinfo->args[0], &type);
	placing->held = list_concat(row_types_hold_elements(placing->host, &placing->elements),
	                            row_types_hold(get_rel_type_id(target.relation)));
	target.needs_keys = count_as_calls;
	setup = placing_setup_create(&target, &type);
	placing_setup_open_rows(setup, false);
	push_snapshot_for(setup->rows.loaded ? NIL : probe_relations(setup->rows.forward));
	placing->roster = roster_create(placing->host, setup, &setup->rows);
	number_elements(placing);
	roster_serve(placing->roster, &placing->job);
	read_placing_judgments(placing->roster, (JudgmentsUse){true, count_as_calls});
	roster_admit(placing->roster, &placing->job);
}

static void
end_placing(Placing *placing)
{
	PopActiveSnapshot();
	row_types_release(placing->held);
	backend_host_end(placing->host);
}

/* noisy_ranks(items, ordered, comparator, judgments, <options>) */
Datum
rifflesort_noisy_ranks(PG_FUNCTION_ARGS)
{
	Placing placing;
	RsPlacing result;
	MemoryContext previous;

	begin_placing(&placing, fcinfo, option_sources(fcinfo->args[2], fcinfo->args[3]),
	              fcinfo->args + 4, false);
	result = rs_place(&placing.job);
	comment_on_placing(&result);
	previous = scratch_begin();
	for (int32 at = 0; at < placing.elements.count; at++)
	{
		int32 item = placing.item_of[at];
		NullableDatum row[1 + PLACEMENT_FIELDS] = {placing.elements.values[at]};

		fill_in_placement(row + 1,
		                  item == NOT_IN_SET ? &(RsPlacement){0} : &result.placements[item], true);
		return_row(fcinfo, row, lengthof(row));
		scratch_next(placing.host);
	}
	scratch_end(previous);
	end_placing(&placing);
	return (Datum) 0;
}

/* noisy_rank_next_pairs(items, ordered, judgments, <options>) */
Datum
rifflesort_noisy_rank_next_pairs(PG_FUNCTION_ARGS)
{
	Placing placing;
	RsBatch next;
	const Roster *roster;
	Cast to_element[2]; /* one for each column, since a cast's result lasts until its next */
	MemoryContext previous;

	begin_placing(&placing, fcinfo, (Sources){.judgments = option_judgments(fcinfo->args[2])},
	              fcinfo->args + 3, true);
	roster = placing.roster;
	next = rs_next_placing_pairs(&placing.job);
	for (int side = 0; side < 2; side++)
		to_element[side] = cast_between(&roster->setup->shown, &placing.elements.type);
	previous = scratch_begin();
	for (int32 at = 0; at < next.count; at++)
		for (int turn = 0; turn <= (int) placing.job.both_orders; turn++)
		{
			const int32 *items = next.questions[at].items;
			NullableDatum row[] = {
			    field(cast_apply(&to_element[0], roster->shown[items[turn]])),
			    field(cast_apply(&to_element[1], roster->shown[items[1 - turn]]))};

			return_row(fcinfo, row, lengthof(row));
			scratch_next(placing.host);
		}
	scratch_end(previous);
	end_placing(&placing);
	return (Datum) 0;
}
