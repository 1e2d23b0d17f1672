/*
 * rifflesort_collect: the ordinary sort, with a comparator whose answers the keeper stores. The
 * judgments table is its only state, so any call can be cut short, and the next carries on without
 * paying for a pair twice.
 */
#include "postgres.h"

#include "collect/collection.h"
#include "sort/sorting.h"

PG_FUNCTION_INFO_V1(rifflesort_collect);

/*
 * Whether a sort that starts from the table might find more to ask. A judge that answers at random,
 * not at all about some item, or leaves pairs out, would only be asked on until the cap.
 */
static bool
is_worth_another_sort(const RsRanking *last)
{
	return last->counts.calls > 0 && last->stop == RS_NOT_STOPPED && !last->no_better_than_chance &&
	       last->components == 1 && last->counts.passed_over == 0;
}

/*
 * A sort that starts from the table fits it afresh, and may find a few more pairs worth asking.
 * Doing that here, until it finds none, makes a repeated CALL free. All the sorts share one cap, so
 * the memory that the first was admitted with covers them.
 */
static RsRanking
sort_until_settled(Collection *collection)
{
	JobInput *input = collection->input;
	/* The closing notice tells of these. */
	SentMessages sent = {.components = true, .cap = true};
	RsRanking ranking = sort_items(input, &sent);

	keeper_read_new_answers(collection->keeper);
	while (is_worth_another_sort(&ranking) &&
	       keeper_calls_allowed(collection->keeper) > input->job.both_orders)
	{
		rs_release(input->job.host, ranking.rows);
		input->host->earlier_calls = input->host->calls;
		rs_report(input->job.host, RS_PHASE_ASKING, 0);
		ranking = rs_rank(&input->job);
		comment_on_ranking(&input->job, &ranking, &sent);
		keeper_read_new_answers(collection->keeper);
	}
	return ranking;
}

static const char *
outcome_of(const RsJob *job, const RsRanking *last)
{
	if (last->no_better_than_chance)
		return "found no order in the answers";
	if (last->components > 1)
		return psprintf("left the rows in %d components that no answer connects", last->components);
	return job->top_k > 0 ? psprintf("settled the top %d", job->top_k) : "settled the order";
}

/* rifflesort_collect(source, comparator, judgments, <options>) */
Datum
rifflesort_collect(PG_FUNCTION_ARGS)
{
	Collection *collection = collection_begin(fcinfo, "rifflesort_collect", &fcinfo->args[1]);
	RsJob *job = &collection->input->job;
	RsRanking last = {0};

	if (collection_take_turn(collection))
	{
		collection_read_source(collection);
		if (job->top_k >= job->items)
			job->top_k = 0;
		collection_start(collection, rs_cap_of(job));
		last = sort_until_settled(collection);
	}
	collection_end(collection, last.stop, outcome_of(job, &last));
	PG_RETURN_VOID();
}
