/* noisy_rank_assign(): writes the ranks that the stored judgments give to the rows that have none.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "input/row_types.h"
#include "keeper/turns.h"
#include "place/arrivals.h"
#include "place/spacing.h"
#include "server/views.h"

PG_FUNCTION_INFO_V1(rifflesort_noisy_rank_assign);

/* Tells this lock from the keeper's on the same catalog entry. */
#define ASSIGNING 1

/* Until the transaction ends. It holds up no reader, writer or collect. */
static void
take_turn(Oid relation)
{
	const List *holders = holders_of(relation);
	const ListCell *cell;

	foreach (cell, holders)
		LockDatabaseObject(RelationRelationId, lfirst_oid(cell), ASSIGNING, ExclusiveLock);
}

/*
 * In a table with no ranks every row has a place, but only those that met another have been judged.
 * And a search that another session has under way would be cut short by a rank.
 */
static void
leave_out_unready(const RsPlacementJob *job, RsPlacement *placements, RsPairs stored,
                  bool is_collecting)
{
	bool *has_met = RS_NEW_ZEROED(job->host, bool, job->count);

	for (size_t at = 0; at < stored.count; at++)
		if (stored.pairs[at].b < job->count &&
		    stored.pairs[at].a_wins + stored.pairs[at].b_wins > 0)
			has_met[stored.pairs[at].a] = has_met[stored.pairs[at].b] = true;
	for (int32 arrival = 0; arrival < job->count; arrival++)
	{
		RsPlacement *placement = &placements[arrival];

		if (placement->judgments == 0)
			placement->placed &= !is_collecting && (has_met[arrival] || job->count == 1);
		else
			placement->placed &= !is_collecting || placement->settled;
	}
}

/* Rows that land together are sorted last, and ranks would cut that short too. */
static void
leave_out_unsorted(const RsPlacementJob *job, RsPlacement *placements, RsPairs stored)
{
	Landing landing = landing_of(job, placements, stored);
	const int32 *starts = landing.groups.starts;
	RsPairs *rest = &landing.job.stored;

	for (int32 group = 0; group < landing.groups.count; group++)
	{
		RsGroups alone = {.count = 1, .starts = starts + group};
		bool wants_more = rs_ask_groups(&landing.job, alone).stop != RS_NOT_STOPPED;

		for (int32 at = starts[group]; at < starts[group + 1]; at++)
			placements[landing.arrivals[at]].placed = !wants_more;
		/* The job's pairs must begin with those of the group that it is asked about. */
		while (rest->count > 0 && rest->pairs->a < starts[group + 1])
			*rest = (RsPairs){rest->pairs + 1, rest->count - 1};
	}
}

/* The parameters are the key and the rank. A row may have been deleted, or given a rank, meanwhile.
 */
static SPIPlanPtr
prepare_update(const RankColumn *ranks, const Column *key)
{
	const char *is_row = column_equals(key, &key->type, "$1");

	if (is_row == NULL)
		ereport(ERROR,
		        (errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
		         errmsg("permission denied to compare the values of column \"%s\"", key->name),
		         errhint("It takes USAGE on the schema of the column's equality operator.")));
	return prepare_query(psprintf("UPDATE %s SET %s = $2 WHERE %s AND %s IS NULL",
	                              ranks->relation_sql, ranks->column.sql, is_row,
	                              ranks->column.sql),
	                     2, (Oid[]){key->type.oid, INT8OID}, 0);
}

/* From the back, so that the places still to come lie in front. Returns how many rows got a rank.
 */
static int64
write_ranks(const Roster *roster, const PlacingTarget *target, const Column *key,
            const Landing *landing, const RsPlacement *placements)
{
	RsHost *host = landing->job.host;
	const int32 *starts = landing->groups.starts;
	const int32 *order = rs_order_groups(&landing->job, landing->groups);
	RankColumn ranks = {host, relation_lock(target->relation),
	                    relation_column(target->relation, target->rank_column, "rank_column"),
	                    RS_NEW(host, RsPlace, landing->groups.count), landing->groups.count};
	SPIPlanPtr update;
	int64 written = 0;

	for (int32 group = 0; group < landing->groups.count; group++)
		ranks.places[group] = placements[landing->arrivals[starts[group]]].place;
	SPI_connect();
	update = prepare_update(&ranks, key);
	for (int32 group = landing->groups.count - 1; group >= 0; group--)
	{
		Spacing spacing = make_room(&ranks, starts[group + 1] - starts[group]);

		for (int32 at = starts[group]; at < starts[group + 1]; at++)
		{
			Datum values[] = {roster->own_keys[landing->arrivals[order[at]]],
			                  Int64GetDatum(spaced_rank(spacing, at - starts[group]))};
			int status = SPI_execute_plan(update, values, NULL, false, 0);

			if (status < 0)
				elog(ERROR, "could not write a rank: %s", SPI_result_code_string(status));
			written += (int64) SPI_processed;
		}
	}
	SPI_finish();
	return written;
}

/* noisy_rank_assign(ordered, judgments, rank_column, item_column, max_dislocation, error_rate) */
Datum
rifflesort_noisy_rank_assign(PG_FUNCTION_ARGS)
{
	PlacingTarget target =
	    placing_target(fcinfo->args[0], (Sources){.judgments = option_judgments(fcinfo->args[1])},
	                   fcinfo->args + 2);
	RsPlacementJob job = {.max_comparisons = RS_DEFAULT_CAP,
	                      .max_dislocation = option_max_dislocation(fcinfo->args[4]),
	                      .error_rate = option_error_rate(fcinfo->args[5], RS_METHOD_ADAPTIVE)};
	BackendHost *host = backend_host_begin();
	Column key = relation_column(target.relation, target.item_column, "item_column");
	List *held = row_types_hold(get_rel_type_id(target.relation));
	RsPlacement *placements;
	bool is_collecting;
	Roster *roster;
	Landing landing;
	int64 written;

	take_turn(target.relation);
	relation_lock(target.sources.judgments);
	is_collecting = turn_is_taken(target.sources.judgments);
	/* A snapshot of now shows the ranks that the call before this one wrote. */
	PushActiveSnapshot(GetTransactionSnapshot());
	/* It may show half of a collect that began after the first look, or ended before this one. */
	is_collecting |= turn_is_taken(target.sources.judgments);
	target.needs_keys = true;
	roster = read_arrivals(host, &target, &key);
	roster_serve(roster, &job);
	read_placing_judgments(roster, (JudgmentsUse){.may_scan_rows = true});
	roster_admit(roster, &job);
	placements = rs_place(&job).placements;
	PopActiveSnapshot();
	leave_out_unready(&job, placements, roster->stored, is_collecting);
	if (is_collecting)
		leave_out_unsorted(&job, placements, roster->stored);
	landing = landing_of(&job, placements, roster->stored);
	backend_host_keep_to_limit(host, rs_groups_memory(&landing.job, landing.groups));
	written = write_ranks(roster, &target, &key, &landing, placements);
	row_types_release(held);
	backend_host_end(host);
	PG_RETURN_INT64(written);
}
