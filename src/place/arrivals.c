/* A search tells only in front of which row an arrival belongs. Those that land together need a
 * sort. */
#include "postgres.h"

#include "utils/lsyscache.h"

#include "core/judgments/tally.h"
#include "place/arrivals.h"

static void
add_arrival(void *context, int64 rank pg_attribute_unused(), Datum item)
{
	Roster *roster = context;
	int32 known = roster->new_count;
	int32 number = roster_add_new(roster, item);

	if (number < known)
		ereport(
		    ERROR,
		    (errcode(ERRCODE_UNIQUE_VIOLATION),
		     errmsg("more than one row of \"%s\" has the item %s",
		            get_rel_name(roster->rows->relation),
		            value_describe(&roster->setup->key,
		                           value_set_member(roster->keys, roster->key_of_item[number]))),
		     errhint("Name a unique column with item_column => '...'.")));
}

Roster *
read_arrivals(BackendHost *host, const PlacingTarget *target, const Column *key)
{
	ValueType row_type = value_type(get_rel_type_id(target->relation), InvalidOid);
	Oid comparator = target->sources.comparator;
	bool whole_rows = OidIsValid(comparator) && comparator_accepts(comparator, row_type.oid);
	PlacingSetup *setup = placing_setup_create(target, whole_rows ? &row_type : &key->type);
	Roster *roster = roster_create(host, setup, &setup->rows);

	ordered_rows_visit_unranked(&setup->rows, add_arrival, roster);
	if (roster->new_count > 0)
		placing_setup_open_rows(setup, false);
	return roster;
}

typedef struct Landed
{
	RsPlace place;
	uint64 hash;
	int32 arrival;
} Landed;

static int
compare_places(RsPlace one, RsPlace other)
{
	return one.rank != other.rank ? (one.rank < other.rank ? -1 : 1) : one.behind - other.behind;
}

static int
compare_landed(const void *one, const void *other, void *context pg_attribute_unused())
{
	const Landed *first = one;
	const Landed *second = other;
	int by_place = compare_places(first->place, second->place);

	return by_place != 0 ? by_place : (first->hash > second->hash) - (first->hash < second->hash);
}

static RsPairs
pairs_among(RsHost *host, RsPairs stored, const int32 *number_of, int32 arrivals, int32 landed)
{
	RsPairs among = {RS_NEW(host, RsPair, stored.count), 0};

	for (size_t at = 0; at < stored.count; at++)
	{
		RsPair pair = stored.pairs[at];

		if (pair.b < arrivals && number_of[pair.a] >= 0 && number_of[pair.b] >= 0)
			among.pairs[among.count++] =
			    rs_pair_renumbered(pair, number_of[pair.a], number_of[pair.b]);
		rs_tick(host, 1);
	}
	rs_sort_pairs(host, among, landed);
	return among;
}

Landing
landing_of(const RsPlacementJob *job, const RsPlacement *placements, RsPairs stored)
{
	RsHost *host = job->host;
	Landed *landed = RS_NEW(host, Landed, job->count);
	int32 *number_of = RS_NEW(host, int32, job->count);
	int32 *starts = RS_NEW(host, int32, job->count + 1);
	Landing landing = {
	    .job = default_job(), .arrivals = RS_NEW(host, int32, job->count), .groups.starts = starts};
	int32 count = 0;

	for (int32 arrival = 0; arrival < job->count; arrival++)
	{
		number_of[arrival] = -1;
		if (placements[arrival].placed)
			landed[count++] =
			    (Landed){placements[arrival].place,
			             rs_hash_pair(job->seed, job->items[arrival].hash, 0), arrival};
		rs_tick(host, 1);
	}
	qsort_interruptible(landed, count, sizeof(Landed), compare_landed, NULL);
	for (int32 at = 0; at < count; at++)
	{
		if (at == 0 || compare_places(landed[at].place, landed[at - 1].place) != 0)
			starts[landing.groups.count++] = at;
		landing.arrivals[at] = landed[at].arrival;
		number_of[landed[at].arrival] = at;
		rs_tick(host, 1);
	}
	starts[landing.groups.count] = count;
	landing.job.host = host;
	landing.job.items = count;
	landing.job.stored = pairs_among(host, stored, number_of, job->count, count);
	landing.job.both_orders = job->both_orders;
	landing.job.error_rate = job->error_rate;
	landing.job.seed = job->seed;
	rs_release(host, landed);
	rs_release(host, number_of);
	return landing;
}
