#include "trial.h"

#include "core/base/keyed_sort.h"
#include "core/base/portable_math.h"
#include "core/base/random.h"

#include <math.h>
#include <stdlib.h>

#define STRENGTH_DEVIATION 3

static double
simulated_answer(const Trial *trial, int32_t shown_first, int32_t shown_second)
{
	return simulated_precedes(&trial->judge, shown_first, shown_second);
}

static double
answer_and_log(Trial *trial, int32_t shown_first, int32_t shown_second)
{
	double answer = trial->answer(trial, shown_first, shown_second);
	float for_first = answer < 0 ? 0 : (float) answer;
	float for_second = answer < 0 ? 0 : (float) (1 - answer);

	if (answer == RS_PASSED_OVER)
		return answer;
	if (trial->log.count == trial->log_room)
	{
		RsPair *pairs;

		trial->log_room = 2 * trial->log_room + 64;
		pairs = realloc(trial->log.pairs, trial->log_room * sizeof(RsPair));
		if (pairs == NULL)
			abort();
		trial->log.pairs = pairs;
	}
	trial->log.pairs[trial->log.count++] =
	    shown_first < shown_second ? (RsPair){shown_first, shown_second, for_first, for_second, 1}
	                               : (RsPair){shown_second, shown_first, for_second, for_first, -1};
	return answer;
}

static void
answer_batch(void *context, RsQuestion *questions, int32_t count)
{
	Trial *trial = context;

	trial->waits++;
	trial->largest_batch = RS_MAX(trial->largest_batch, count);
	for (RsQuestion *question = questions; question < questions + count; question++)
		question->chance = answer_and_log(trial, question->items[0], question->items[1]);
}

static int64_t
calls_allowed(void *context)
{
	const Trial *trial = context;

	if (trial->calls_per_run == 0)
		return INT64_MAX;
	return RS_MAX(trial->calls_per_run - (int64_t) (trial->log.count - trial->job.stored.count), 0);
}

void
trial_begin(Trial *trial, int32_t items, double error_rate, double blur, uint64_t seed)
{
	*trial = (Trial){.answer = simulated_answer};
	test_host_init(&trial->memory);
	trial->judge = simulated_judge(&trial->memory.host, items, error_rate, blur, seed);
	trial->job = simulated_job(&trial->memory.host, &trial->judge);
	trial->job.comparator = (RsComparator){answer_batch, calls_allowed, trial, 1, 0};
}

static double
biased_answer(const Trial *trial, int32_t first, int32_t second)
{
	double lead = trial->strength[first] - trial->strength[second] + trial->side_bias;

	return rs_fraction_of(rs_hash_pair(trial->judge.seed, first, second)) < 1 / (1 + exp(-lead));
}

static double
normal_draw(RsRandom *random)
{
	return rs_normal_quantile(RS_MAX(rs_random_fraction(random), 1e-12));
}

/* By item, its place when the highest score comes first. */
static int32_t *
places_by(RsHost *host, const double *scores, int32_t items)
{
	RsKeyed *order = RS_NEW(host, RsKeyed, items);
	int32_t *places = RS_NEW(host, int32_t, items);

	for (int32_t item = 0; item < items; item++)
		order[item] = (RsKeyed){-scores[item], item};
	rs_sort_keyed(host, order, items);
	for (int32_t at = 0; at < items; at++)
		places[order[at].item] = at;
	rs_release(host, order);
	return places;
}

void
trial_begin_biased(Trial *trial, int32_t items, double side_bias, uint64_t seed)
{
	RsRandom random = rs_random_from(rs_hash_pair(seed, 1, 0));

	trial_begin(trial, items, 0, 0, seed);
	trial->answer = biased_answer;
	trial->side_bias = side_bias;
	trial->strength = RS_NEW(&trial->memory.host, double, items);
	for (int32_t item = 0; item < items; item++)
		trial->strength[item] = STRENGTH_DEVIATION * normal_draw(&random);
	trial->judge.true_rank = places_by(&trial->memory.host, trial->strength, items);
}

void
trial_give_hint(Trial *trial, double correlation)
{
	RsRandom random = rs_random_from(rs_hash_pair(trial->judge.seed, 2, 0));
	int32_t items = trial->judge.items;
	double *scores = RS_NEW(&trial->memory.host, double, items);

	for (int32_t item = 0; item < items; item++)
	{
		double truth = trial->strength != NULL
		                   ? trial->strength[item] / STRENGTH_DEVIATION
		                   : -rs_normal_quantile((trial->judge.true_rank[item] + 0.5) / items);

		scores[item] =
		    correlation * truth + sqrt(1 - correlation * correlation) * normal_draw(&random);
	}
	trial->job.hint = places_by(&trial->memory.host, scores, items);
	rs_release(&trial->memory.host, scores);
}

void
trial_take_batches(Trial *trial, int32_t batch_size)
{
	trial->job.comparator.batch_size = RS_MAX(batch_size, 1);
}

void
trial_end(Trial *trial)
{
	test_host_free(&trial->memory);
	free(trial->log.pairs);
}

void
trial_ask(Trial *trial, int32_t shown_first, int32_t shown_second)
{
	answer_and_log(trial, shown_first, shown_second);
}

void
trial_ask_random_pairs(Trial *trial, size_t count)
{
	RsRandom random = rs_random_from(trial->job.seed + trial->log.count);
	int32_t items = trial->judge.items;

	for (size_t i = 0; i < count && items > 1; i++)
	{
		int32_t a = rs_random_below(&random, items);

		trial_ask(trial, a, (a + 1 + rs_random_below(&random, items - 1)) % items);
	}
}

void
trial_ask_all_pairs(Trial *trial)
{
	for (int32_t a = 0; a < trial->judge.items; a++)
		for (int32_t b = a + 1; b < trial->judge.items; b++)
			trial_ask(trial, a, b);
}

static int
compare_pairs(const void *x, const void *y)
{
	const RsPair *one = x;
	const RsPair *other = y;

	return one->a != other->a ? one->a - other->a : one->b - other->b;
}

size_t
trial_store(Trial *trial)
{
	RsPair *pairs =
	    RS_RESIZE(&trial->memory.host, trial->job.stored.pairs, RsPair, trial->log.count);
	size_t count = 0;

	for (size_t i = 0; i < trial->log.count; i++)
		pairs[i] = trial->log.pairs[i];
	qsort(pairs, trial->log.count, sizeof(RsPair), compare_pairs);
	for (size_t i = 0; i < trial->log.count; i++)
		if (count > 0 && compare_pairs(&pairs[i], &pairs[count - 1]) == 0)
		{
			float before = pairs[count - 1].a_wins + pairs[count - 1].b_wins;
			float more = pairs[i].a_wins + pairs[i].b_wins;

			if (more > 0)
				pairs[count - 1].side +=
				    (pairs[i].side - pairs[count - 1].side) * more / (before + more);
			pairs[count - 1].a_wins += pairs[i].a_wins;
			pairs[count - 1].b_wins += pairs[i].b_wins;
		}
		else
			pairs[count++] = pairs[i];
	trial->job.stored = (RsPairs){pairs, count};
	return trial->log.count - count;
}

RsRanking
trial_rank_stored(Trial *trial)
{
	RsJob job;

	trial_store(trial);
	job = trial->job;
	job.comparator.compare = NULL;
	return rs_rank(&job);
}

void
outcome_add(Outcome *outcome, const Trial *trial, RsRanking ranking)
{
	int32_t rows = trial->job.top_k > 0 ? trial->job.top_k : trial->judge.items;
	Outcome run = {.calls = (double) trial->log.count / trial->judge.items};
	double share = 1.0 / ++outcome->runs;

	for (int32_t at = 0; at < rows; at++)
	{
		int32_t truth = trial->judge.true_rank[ranking.rows[at].item];

		run.mean += abs(truth - at) / (double) rows;
		run.max = RS_MAX(run.max, abs(truth - at));
		run.coverage +=
		    (ranking.rows[at].low <= truth && truth <= ranking.rows[at].high) / (double) rows;
		run.top_found += truth < rows;
	}
	outcome->calls += share * (run.calls - outcome->calls);
	outcome->waits += share * ((double) trial->waits - outcome->waits);
	outcome->mean += share * (run.mean - outcome->mean);
	outcome->max += share * (run.max - outcome->max);
	outcome->coverage += share * (run.coverage - outcome->coverage);
	outcome->top_found += share * (run.top_found - outcome->top_found);
}

void
check_coverage(Outcome outcome, const char *name)
{
	check(outcome.coverage >= 0.9 && outcome.coverage <= 0.995,
	      "%s: intervals hold %.1f%% of true ranks (90 to 99.5)", name, 100 * outcome.coverage);
}

Outcome
sort_trials(int32_t items, double error_rate, double blur, double cap, int seeds)
{
	Outcome outcome = {0};

	for (int seed = 1; seed <= seeds; seed++)
	{
		Trial trial;

		trial_begin(&trial, items, error_rate, blur, seed);
		if (cap != RS_DEFAULT_CAP)
			trial.job.max_comparisons = (int64_t) (cap * items);
		outcome_add(&outcome, &trial, rs_rank(&trial.job));
		trial_end(&trial);
	}
	return outcome;
}
