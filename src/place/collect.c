/*
 * noisy_rank_collect: searches for the rows that have no rank, and then sorts those that land
 * together, with a comparator whose answers the keeper stores. It changes no row of the ordered
 * table.
 */
#include "postgres.h"

#include "utils/snapmgr.h"

#include "keeper/keeper.h"
#include "place/arrivals.h"

PG_FUNCTION_INFO_V1(rifflesort_noisy_rank_collect);

typedef struct Collection
{
	Keeper *keeper;
	Roster *roster;
	RsPlacementJob job;
	RsComparator kept;
	const int32 *arrivals; /* NULL, or the roster's number of each item that the core asks about */
	RsPlacing told;        /* what the user is to hear of all the passes */
} Collection;

static RsPairs
read_answers(void *context)
{
	Collection *collection = context;

	read_placing_judgments(collection->roster, (JudgmentsUse){true, true});
	/* The roster's arrays move as it grows. */
	collection->keeper->items.shown = collection->roster->shown;
	collection->keeper->items.keys = collection->roster->own_keys;
	return collection->roster->stored;
}

static int32
item_of(void *context, Datum key)
{
	const Roster *roster = ((Collection *) context)->roster;
	int32 item = roster_find(roster, key);

	return item != NOT_IN_SET && roster->is_read[item] ? item : -1;
}

/* The rows' keys are met one by one, so the table cannot be checked against them beforehand. */
static void
check_keys(Collection *collection, const RsBatch *batch)
{
	MemoryContext previous = scratch_begin();
	Datum *keys = palloc((size_t) 2 * batch->count * sizeof(Datum));

	for (int32 at = 0; at < 2 * batch->count; at++)
		keys[at] = collection->keeper->items.keys[batch->questions[at / 2].items[at % 2]];
	PushActiveSnapshot(GetTransactionSnapshot());
	answer_table_check_keys(&collection->keeper->table, collection->roster->host, keys,
	                        2 * batch->count);
	PopActiveSnapshot();
	scratch_end(previous);
}

static void
compare(void *context, RsQuestion *questions, int32_t count)
{
	Collection *collection = context;
	const int32 *arrivals = collection->arrivals;
	RsBatch batch = rs_batch_new(collection->job.host, count);

	collection->keeper->items.shown = collection->roster->shown;
	collection->keeper->items.keys = collection->roster->own_keys;
	for (const RsQuestion *question = questions; question < questions + count; question++)
		rs_batch_add_pair(&batch, arrivals ? arrivals[question->items[0]] : question->items[0],
		                  arrivals ? arrivals[question->items[1]] : question->items[1], 0);
	check_keys(collection, &batch);
	collection->kept.compare(collection->kept.context, batch.questions, count);
	for (int32 at = 0; at < count; at++)
		questions[at].chance = batch.questions[at].chance;
	rs_release(collection->job.host, batch.questions);
}

static int64_t
calls_allowed(void *collection)
{
	return keeper_calls_allowed(((Collection *) collection)->keeper);
}

/* Notes a pass, and says whether one more, starting from the table, might find more to ask. */
static bool
end_pass(Collection *collection, RsCallCounts counts, RsStopReason stop, bool one_sided)
{
	RsPlacing *told = &collection->told;

	keeper_read_new_answers(collection->keeper);
	collection->keeper->host->earlier_calls = collection->keeper->host->calls;
	told->counts.calls += counts.calls;
	told->counts.answered += counts.answered;
	told->counts.ties += counts.ties;
	told->counts.since_answer = counts.calls > 0 ? counts.since_answer : told->counts.since_answer;
	told->stop = Max(told->stop, stop);
	told->one_sided |= one_sided;
	return counts.answered > 0 && counts.passed_over == 0 && stop != RS_STOPPED_BY_SILENCE &&
	       !collection->keeper->out_of_time && !one_sided;
}

static void
search_until_settled(Collection *collection)
{
	RsPlacing placing;

	do
	{
		collection->told.stop = RS_NOT_STOPPED;
		placing = rs_place(&collection->job);
		rs_release(collection->job.host, placing.placements);
	} while (end_pass(collection, placing.counts, placing.stop, placing.one_sided));
}

/* Each question counts against two items, and none of them may have less left than this allows. */
static int64
cap_of_group(const Collection *collection, const Landing *landing, int32 group)
{
	const int32 *starts = landing->groups.starts;
	int32 size = starts[group + 1] - starts[group];
	int64 least = PG_INT32_MAX;
	int64 spent_within = 0;

	if (collection->job.max_comparisons != RS_DEFAULT_CAP)
	{
		for (int32 at = starts[group]; at < starts[group + 1]; at++)
			least = Min(least, collection->job.max_comparisons -
			                       collection->job.items[landing->arrivals[at]].calls_spent);
		return Max(least, 0) * size / 2;
	}
	/* Only a group that is a whole table comes near the default cap. Its rows met no others. */
	for (int32 at = starts[group]; at < starts[group + 1]; at++)
		spent_within += collection->job.items[landing->arrivals[at]].calls_spent -
		                (int64) collection->job.items[landing->arrivals[at]].located_count *
		                    (1 + collection->job.both_orders);
	return Max((int64) rs_default_cap(size) - Max(spent_within, 0) / 2, 0);
}

/* The groups are those that noisy_rank_assign will find, from the stored answers alone. */
static void
sort_until_settled(Collection *collection)
{
	RsHost *host = collection->job.host;
	RsPlacementJob stored_only = collection->job;
	const RsPlacement *placements;
	RsGroupsOutcome outcome;

	stored_only.comparator = (RsComparator){0};
	placements = rs_place(&stored_only).placements;
	do
	{
		Landing landing = landing_of(&collection->job, placements, collection->roster->stored);
		int64_t *caps = RS_NEW(host, int64_t, landing.groups.count);

		for (int32 group = 0; group < landing.groups.count; group++)
			caps[group] = cap_of_group(collection, &landing, group);
		landing.groups.caps = caps;
		landing.job.comparator = collection->job.comparator;
		collection->arrivals = landing.arrivals;
		backend_host_keep_to_limit(collection->keeper->host,
		                           rs_groups_memory(&landing.job, landing.groups));
		outcome = rs_ask_groups(&landing.job, landing.groups);
		rs_release(host, landing.job.stored.pairs);
		rs_release(host, caps);
	} while (end_pass(collection, outcome.counts, outcome.stop, outcome.one_sided));
}

static void
collect(Collection *collection, const PlacingTarget *target, const Column *key)
{
	Keeper *keeper = collection->keeper;
	Roster *roster;

	transactions_begin_step(&keeper->transactions, GetTransactionSnapshot());
	roster = collection->roster = read_arrivals(keeper->host, target, key);
	transactions_end_step(&keeper->transactions);
	if (roster->new_count == 0)
		return;
	roster->takes_snapshots = keeper->reads_between_calls = true;
	roster_serve(roster, &collection->job);
	collection->keeper->items.shown_type = roster->setup->shown;
	collection->kept =
	    kept_comparator(keeper, collection->job.comparator, collection->job.both_orders);
	collection->job.comparator =
	    (RsComparator){compare, calls_allowed, collection, collection->kept.batch_size, 0};
	keeper_read_answers(keeper, (AnswerReader){read_answers, item_of, collection});
	roster_admit(roster, &collection->job);
	keeper_complete_half_pairs(keeper);
	search_until_settled(collection);
	if (!keeper->out_of_time && collection->told.stop != RS_STOPPED_BY_SILENCE &&
	    !collection->told.one_sided)
		sort_until_settled(collection);
}

/* noisy_rank_collect(ordered, comparator, judgments, max_duration, <options>) */
Datum
rifflesort_noisy_rank_collect(PG_FUNCTION_ARGS)
{
	Sources sources = {
	    .comparator = DatumGetObjectId(option_required(fcinfo->args[1], "comparator")),
	    .judgments = DatumGetObjectId(option_required(fcinfo->args[2], "judgments"))};
	Collection collection = {.job = placing_options(fcinfo->args + 6)};
	BackendHost *host = backend_host_begin();
	Keeper *keeper =
	    keeper_begin(fcinfo, "noisy_rank_collect", host, sources.comparator, fcinfo->args[3]);
	PlacingTarget target = placing_target(fcinfo->args[0], sources, fcinfo->args + 4);
	Column key = relation_column(target.relation, target.item_column, "item_column");

	collection.keeper = keeper;
	keeper->cap_counts_stored = target.needs_keys = true;
	if (keeper_take_turn(keeper, target.relation, &key, sources.judgments))
		collect(&collection, &target, &key);
	comment_on_placing(&collection.told);
	keeper_end(keeper, collection.told.stop, collection.job.max_comparisons != RS_DEFAULT_CAP,
	           collection.told.one_sided ? "found no order in the answers"
	                                     : "settled the new rows");
	backend_host_end(host);
	PG_RETURN_VOID();
}
