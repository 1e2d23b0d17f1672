/* From the judge's gate to the evidence, one pair or one batch at a time. */
#include "core/adaptive/asking.h"

#include "core/adaptive/forecast.h"
#include "core/base/portable_math.h"

#include <math.h>
#include <string.h>

/* A batch that comes back empty is an error. This is the chance of it that we allow. */
#define EMPTY_BATCH_CHANCE 1e-4
#define MAX_SAFE_BATCH 32

bool
rs_takes_batches(const RsStandings *standings)
{
	RsComparator comparator = standings->judge.comparator;

	return comparator.compare_batch != NULL &&
	       comparator.batch_size >> standings->judge.both_orders > 1;
}

/* Returns the verdict as `item`, which is one of the two, sees it. */
static RsVerdict
record(RsStandings *standings, int32_t item, RsQuestion question, RsPairAnswer result)
{
	bool first = item == question.shown_first;
	RsPair pair = {.a = item, .b = first ? question.shown_second : question.shown_first};

	if (result.chance >= 0)
	{
		pair.a_wins = (float) (first ? result.chance : 1 - result.chance);
		pair.b_wins = (float) (first ? 1 - result.chance : result.chance);
		pair.side = first ? result.side : -result.side;
	}
	return rs_evidence_add(&standings->evidence, pair);
}

bool
rs_ask_pair(RsStandings *standings, int32_t item, int32_t other, RsVerdict *verdict)
{
	RsQuestion question = rs_as_shown(standings->judge.seed, item, other);
	RsPairAnswer result;

	RS_PREFETCH(&standings->evidence.next_slot[other]);
	RS_PREFETCH(&standings->judge.answers[other]);
	result = rs_judge_ask_pair(&standings->judge, question);
	if (result.chance == RS_STOP_ASKING)
	{
		standings->wanted_more = true;
		return false;
	}
	*verdict = record(standings, item, question, result);
	return true;
}

static void
ask_batch(RsStandings *standings, const RsQuestion *questions, int32_t count)
{
	RsPairAnswer *results = RS_NEW(standings->host, RsPairAnswer, count);

	rs_report_progress(standings);
	rs_judge_ask_batch(&standings->judge, standings->host, questions, count, results);
	for (int32_t i = 0; i < count; i++)
		if (results[i].chance == RS_STOP_ASKING)
			standings->wanted_more = true;
		else if (results[i].chance != RS_PASSED_OVER ||
		         rs_evidence_pass_over(&standings->evidence, questions[i]) >= RS_MAX_TRIES)
			record(standings, questions[i].shown_first, questions[i], results[i]);
	rs_release(standings->host, results);
}

/* How many new pairs a batch needs, for a judge that passes some over to answer one at least. */
static int32_t
safe_batch_size(const RsJudge *judge)
{
	double passed_over = (double) judge->counts.passed_over;

	if (passed_over == 0)
		return 0;
	return (int32_t) RS_MIN(
	    ceil(rs_log(EMPTY_BATCH_CHANCE) / rs_log((passed_over + 1) / ((double) judge->calls + 2))),
	    MAX_SAFE_BATCH);
}

static bool
is_among(RsQuestion pair, const RsQuestion *questions, int32_t count)
{
	for (int32_t i = 0; i < count; i++)
		if (questions[i].shown_first == pair.shown_first &&
		    questions[i].shown_second == pair.shown_second)
			return true;
	return false;
}

/* Appends up to `wanted` pairs that were never sent, nearest first. Returns the new count. */
static int32_t
add_new_pairs(RsStandings *standings, RsQuestion *batch, int32_t count, int32_t wanted)
{
	int32_t items = standings->job->items;
	int32_t end = count + wanted;

	for (int32_t distance = 1; distance < items && count < end; distance++)
		for (int32_t at = 0; at + distance < items && count < end; at++)
		{
			RsQuestion pair = rs_as_shown(standings->judge.seed, standings->sequence[at],
			                              standings->sequence[at + distance]);
			RsVerdict verdict;

			if (!rs_find_meeting(&standings->evidence, pair.shown_first, pair.shown_second,
			                     &verdict) &&
			    !rs_was_passed_over(&standings->evidence, pair) && !is_among(pair, batch, count))
				batch[count++] = pair;
		}
	return count;
}

/* Fills the batch up to a safe size. If it could hold no new pair, its pairs are given up. */
static void
ask_last_batch(RsStandings *standings, const RsQuestion *questions, int32_t count, int32_t room)
{
	int32_t safe = safe_batch_size(&standings->judge);
	int32_t new_pairs = 0;
	RsQuestion *batch;
	int32_t size;

	for (int32_t i = 0; i < count && new_pairs < safe; i++)
		new_pairs += !rs_was_passed_over(&standings->evidence, questions[i]);
	if (new_pairs == safe)
	{
		ask_batch(standings, questions, count);
		return;
	}
	batch = RS_NEW(standings->host, RsQuestion, count + safe);
	memcpy(batch, questions, count * sizeof(RsQuestion));
	size = add_new_pairs(standings, batch, count, RS_MIN(safe - new_pairs, room - count));
	if (new_pairs > 0 || size > count || count >= safe)
		ask_batch(standings, batch, size);
	else
		for (int32_t i = 0; i < count; i++)
			record(standings, batch[i].shown_first, batch[i], (RsPairAnswer){RS_NO_ANSWER, 0});
	rs_release(standings->host, batch);
}

void
rs_ask_pairs(RsStandings *standings, const RsQuestion *questions, size_t count)
{
	RsJudge *judge = &standings->judge;

	while (count > 0 && !rs_judge_is_useless(judge))
	{
		size_t room = (size_t) rs_judge_batch_room(judge);
		size_t batches;
		size_t size;

		if (room == 0 || rs_judge_pairs_left(judge) < safe_batch_size(judge))
		{
			standings->wanted_more = true;
			return;
		}
		/* Equal slices take no more waits, and leave no batch of one or two for the end. */
		batches = (count + room - 1) / room;
		size = (count + batches - 1) / batches;
		if (batches > 1)
			ask_batch(standings, questions, (int32_t) size);
		else
			ask_last_batch(standings, questions, (int32_t) size, (int32_t) room);
		questions += size;
		count -= size;
	}
}
