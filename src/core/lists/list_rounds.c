/*
 * Asks in rounds: plan some lists from a fit of all the answers so far (list_plan.c), show each in
 * a random order, and break its answer into weighted pairs (judgments/lists.c).
 */
#include "core/lists/list_rounds.h"

#include <string.h>

#include "core/judgments/lists.h"
#include "core/judgments/tally.h"
#include "core/model/bradley_terry.h"

/* A small group has few orders, and so many shuffles all but surely find any that is left. */
#define MOST_SHUFFLES 64
/* For a top k, a batch takes at most this share of the lists that are left, so that later ones
 * can learn from it. */
#define ROUNDS_AHEAD 3

/* Leaves one record for each pair. */
static void
merge_pairs(RsListRounds *rounds)
{
	RsPair *pairs = rounds->pairs.pairs;
	size_t kept = 0;

	rs_sort_pairs(rounds->job->host, rounds->pairs, rounds->job->items);
	for (size_t at = 0; at < rounds->pairs.count; at++)
	{
		RsPair *last = &pairs[kept - (kept > 0)];
		RsPair pair = pairs[at];
		float weight = pair.a_wins + pair.b_wins;

		if (kept == 0 || last->a != pair.a || last->b != pair.b)
			pairs[kept++] = pair;
		else if (weight > 0)
		{
			last->a_wins += pair.a_wins;
			last->b_wins += pair.b_wins;
			last->side += (pair.side - last->side) * weight / (last->a_wins + last->b_wins);
		}
		rs_tick(rounds->job->host, 1);
	}
	rounds->pairs.count = kept;
}

static void
add_pair(void *context, const RsListPair *part)
{
	RsListRounds *rounds = context;
	RsPair pair = {.a_wins = (float) (part->weight * part->chance),
	               .b_wins = (float) (part->weight * (1 - part->chance)),
	               .side = (float) part->side};

	if (part->chance == RS_NO_ANSWER)
		pair = (RsPair){0};
	if (rounds->pairs.count == rounds->pair_room)
	{
		rounds->pair_room += rounds->pair_room / 4 + 64;
		rounds->pairs.pairs =
		    RS_RESIZE(rounds->job->host, rounds->pairs.pairs, RsPair, rounds->pair_room);
	}
	rounds->pairs.pairs[rounds->pairs.count++] = rs_pair_renumbered(pair, part->a, part->b);
	rs_tick(rounds->job->host, 1);
}

static void
absorb(RsAsker *asker, const RsQuestion *question)
{
	RsListRounds *rounds = (RsListRounds *) asker;
	const RsJob *job = rounds->job;
	const int32_t *answer = rs_places_of(question);
	double places[RS_MAX_QUESTION_SIZE];

	if (question->chance == RS_PASSED_OVER)
		return;
	if (question->chance == RS_NO_ANSWER)
		rs_index_add(job->host, &rounds->hashes,
		             rs_members_hash(question->items, question->size, job->lists.offset));
	for (int32_t at = 0; at < question->size; at++)
		places[at] = question->chance >= 0 && answer[at] > 0 ? (double) answer[at] : RS_UNPLACED;
	rs_break_list(job->host, (RsList){question->items, places, question->size}, add_pair, rounds);
}

static void
shuffle(RsRandom *random, int32_t *items, int32_t size)
{
	for (int32_t at = size - 1; at > 0; at--)
	{
		int32_t other = rs_random_below(random, at + 1);
		int32_t item = items[at];

		items[at] = items[other];
		items[other] = item;
	}
}

/* Adds the plan's next list in a new order, unless there is none or it has gone unanswered. */
static void
offer_next_list(RsListRounds *rounds, RsBatch *batch)
{
	const RsStoredLists *stored = &rounds->job->lists;
	int32_t *items = batch->questions[batch->count].items;
	int32_t size = rs_planned_list(&rounds->plan, rounds->next_list++, items);
	uint32_t hash = rs_members_hash(items, size, stored->offset);

	if (rs_index_has(&stored->hashes, hash) || rs_index_has(&rounds->hashes, hash))
		return;
	for (int shuffles = 0; shuffles < MOST_SHUFFLES; shuffles++)
	{
		shuffle(&rounds->random, items, size);
		hash = rs_showing_hash(items, size, stored->offset);
		if (!rs_index_has(&stored->hashes, hash) &&
		    rs_index_add(rounds->job->host, &rounds->hashes, hash))
		{
			batch->questions[batch->count++] = (RsQuestion){items, size, 0, RS_PASSED_OVER, 1};
			return;
		}
	}
}

static void
offer_planned_lists(RsListRounds *rounds, RsBatch *batch)
{
	while (rounds->next_list < rounds->plan.lists && !rs_batch_is_full(batch))
		offer_next_list(rounds, batch);
}

/*
 * Returns whether it added any. The contenders for a top k may all have been shown together
 * already, and then the circle is widened.
 */
static bool
offer_new_lists(RsListRounds *rounds, RsBatch *batch, int32_t wanted)
{
	int32_t before = batch->count;

	do
	{
		rs_cut_lists(&rounds->plan, &rounds->random, wanted);
		rounds->next_list = 0;
		offer_planned_lists(rounds, batch);
		wanted = 2 * rounds->plan.lists;
	} while (batch->count == before && !rs_batch_is_full(batch) &&
	         rounds->plan.chosen < rounds->plan.open_count);
	return batch->count > before;
}

static void
propose(RsAsker *asker, RsBatch *batch)
{
	RsListRounds *rounds = (RsListRounds *) asker;
	int32_t before = batch->count;

	if (batch->judge_is_useless)
		return;
	offer_planned_lists(rounds, batch);
	if (batch->count > before)
		return;
	merge_pairs(rounds);
	rs_survey_items(&rounds->plan, rounds->pairs);
	rounds->wanted_more = batch->left == 0 && rounds->plan.open_count > 0;
	offer_new_lists(rounds, batch,
	                (int32_t) RS_MIN(rounds->batch_size, batch->left / ROUNDS_AHEAD));
	rs_report(rounds->job->host, RS_PHASE_ASKING,
	          rounds->hashes.count / (rounds->hashes.count + (double) batch->left + 1));
}

RsListRounds
rs_list_rounds(const RsJob *job, int32_t batch_size)
{
	RsListRounds rounds = {
	    .asker = {propose, absorb},
	    .job = job,
	    /* Rounds that share a seed must not share their draws. */
	    .random = rs_random_from(rs_hash_pair(job->seed, job->stored.count, job->lists.showings)),
	    .batch_size = batch_size,
	    .pairs = {RS_NEW(job->host, RsPair, job->stored.count), job->stored.count},
	    .pair_room = job->stored.count,
	    .hashes = rs_index_create(job->host),
	    .plan = rs_list_plan_for(job)};

	if (job->stored.count > 0)
		memcpy(rounds.pairs.pairs, job->stored.pairs, job->stored.count * sizeof(RsPair));
	return rounds;
}

RsPairs
rs_list_rounds_finish(RsListRounds *rounds)
{
	merge_pairs(rounds);
	rs_list_plan_release(&rounds->plan);
	rs_release(rounds->job->host, rounds->hashes.slots);
	return rounds->pairs;
}

RsBatch
rs_next_lists(const RsJob *job, int32_t limit)
{
	RsListRounds rounds = rs_list_rounds(job, limit);
	RsBatch batch = rs_batch_of_lists(job->host, limit, job->comparator.list_size);

	rs_survey_items(&rounds.plan, rounds.pairs);
	while (!rs_batch_is_full(&batch) && offer_new_lists(&rounds, &batch, limit - batch.count))
		rs_tick(job->host, 1);
	rs_release(job->host, rs_list_rounds_finish(&rounds).pairs);
	return batch;
}

double
rs_list_rounds_memory(const RsJob *job, double lists)
{
	double items = job->items;
	double size = RS_MIN(job->comparator.list_size, items);
	double per_round = items * size / 2;
	double pairs = RS_MIN((double) job->stored.count + lists * size * (size - 1) / 2,
	                      items * (items - 1) / 2 + per_round);

	/* The pairs are held with room to grow, and a copy while they are sorted. */
	return pairs * 2 * sizeof(RsPair) + lists * 4 * sizeof(RsIndexSlot) +
	       items * (2 * sizeof(RsKeyed) + sizeof(RsListCandidate)) +
	       rs_bradley_terry_memory(items, pairs);
}
