/* What must hold for any job, however odd its judge, options and stored judgments. */
#include "trial.h"

#include "core/base/random.h"
#include "core/judgments/pair_view.h"

#include <math.h>

#define JOBS 700

typedef struct Faults
{
	int not_a_permutation;
	int bad_row;
	int over_budget;
	int miscounted;
	int asked_twice;
	int disobeyed;
	int not_repeatable;
	int bad_next_pairs;
	int bad_summary;
} Faults;

/* The judge's seed picks one of several manners. Some never contradict the true order. */
static double
odd_answer(const Trial *trial, int32_t first, int32_t second)
{
	double luck = rs_fraction_of(rs_hash_pair(trial->judge.seed, first, second));
	double verdict = simulated_precedes(&trial->judge, first, second);
	const int32_t *rank = trial->judge.true_rank;

	switch (trial->judge.seed % 10)
	{
		case 0:
			return luck < 0.3 ? RS_NO_ANSWER : verdict;
		case 1:
			return rank[first] / 3 == rank[second] / 3 ? 0.5 : verdict;
		case 2:
			return 0.5 + (verdict - 0.5) * luck;
		case 4:
			return trial->judge.error_rate > 0 ? luck : verdict;
		case 5:
			return trial->judge.error_rate > 0 ? (double) (trial->judge.seed / 10 % 3) / 2
			                                   : verdict;
		default:
			return verdict;
	}
}

static double
pick(RsRandom *random, double first, double second, double third)
{
	int32_t which = rs_random_below(random, 4);

	return which <= 1 ? first : which == 2 ? second : third;
}

static void
begin_odd_job(Trial *trial, int seed)
{
	RsRandom random = rs_random_from(seed);
	int32_t items = rs_random_below(&random, (int32_t) pick(&random, 12, 60, 200));
	bool errs = rs_random_below(&random, 2);
	double error_rate = errs ? pick(&random, 0.1, 0.01, 0.5) : 0;

	trial_begin(trial, items, error_rate, errs ? pick(&random, 0, 3, 100) : 0, seed);
	trial->answer = odd_answer;
	trial->calls_per_run = trial->judge.seed % 10 == 3 ? 100 : 0;
	trial_ask_random_pairs(trial,
	                       rs_random_below(&random, (int32_t) pick(&random, 1, 2, 20) * items + 1));
	if (rs_random_below(&random, 3) == 0)
		trial->log.count = 0;
	for (size_t i = 0; seed % 5 == 0 && i < trial->log.count; i++)
	{
		float weight = (float) pick(&random, 1, seed % 2 ? 1e-30 : 3, seed % 3 ? 1e6 : 1e13);

		trial->log.pairs[i].a_wins *= weight;
		trial->log.pairs[i].b_wins *= weight;
	}
	trial_store(trial);
	if (rs_random_below(&random, 3) == 0)
		trial->job.max_comparisons = rs_random_below(&random, 12 * items + 2);
	if (rs_random_below(&random, 4) == 0)
		trial->job.top_k = 1 + rs_random_below(&random, (int32_t) pick(&random, 3, 20, 400));
	trial->job.both_orders = rs_random_below(&random, 5) == 0;
	if (seed % 3 == 1)
		trial_take_batches(trial, (int32_t) pick(&random, 64, 1 + seed % 4, 100000));
	if (seed % 11 == 1)
		trial_give_hint(trial, pick(&random, 0.8, 0, -1));
	trial->job.error_rate = pick(&random, RS_UNKNOWN_ERROR_RATE, seed % 2 ? 0 : 0.1, 0.499);
}

/* Returns each item's row. */
static int32_t *
check_rows(Trial *trial, RsRanking ranking, Faults *faults)
{
	int32_t items = trial->job.items;
	int32_t *row_of = RS_NEW_ZEROED(&trial->memory.host, int32_t, items);
	int32_t *seen = RS_NEW_ZEROED(&trial->memory.host, int32_t, items);

	for (int32_t at = 0; at < items; at++)
	{
		RsRankedItem row = ranking.rows[at];

		faults->not_a_permutation += seen[row.item]++;
		row_of[row.item] = at;
		if (at < ranking.ranked)
			faults->bad_row +=
			    !(0 <= row.low && row.low <= at && at <= row.high && row.high < ranking.ranked &&
			      isfinite(row.score) && (at == 0 || row.score <= ranking.rows[at - 1].score) &&
			      1 <= row.component && row.component <= ranking.components);
	}
	return row_of;
}

static void
check_ranking(Trial *trial, RsRanking ranking, Faults *faults)
{
	int32_t *row_of = check_rows(trial, ranking, faults);
	double votes = 0;
	bool binding = trial->judge.error_rate == 0;

	/* A hint may stand against a judge whom the cap left under two votes for each item. */
	for (size_t i = 0; i < trial->log.count; i++)
		votes += (trial->log.pairs[i].a_wins + trial->log.pairs[i].b_wins) /
		         (1 + trial->job.both_orders);
	binding &=
	    trial->job.hint == NULL || ranking.stop == RS_NOT_STOPPED || votes >= 2 * trial->job.items;
	for (size_t i = 0; i < trial->job.stored.count; i++)
		binding &= !rs_is_split(trial->job.stored.pairs[i]);
	for (size_t i = 0; binding && i < trial->log.count; i++)
	{
		RsPair pair = trial->log.pairs[i];

		faults->disobeyed += pair.a_wins != pair.b_wins &&
		                     (pair.a_wins > pair.b_wins) != (row_of[pair.a] < row_of[pair.b]);
	}
}

static void
check_sort(Trial *trial, Faults *faults)
{
	size_t logged = trial->log.count;
	size_t stored = trial->job.stored.count;
	RsRanking first = rs_rank(&trial->job);
	RsRanking ranking;
	size_t calls;
	size_t pairs;

	trial->log.count = logged;
	ranking = rs_rank(&trial->job);
	for (int32_t at = 0; at < trial->job.items; at++)
		faults->not_repeatable += first.rows[at].item != ranking.rows[at].item ||
		                          first.rows[at].score != ranking.rows[at].score;
	calls = trial->log.count - logged;
	faults->over_budget += (int64_t) calls > rs_cap_of(&trial->job);
	faults->miscounted += (int64_t) calls != ranking.counts.calls;
	check_ranking(trial, ranking, faults);
	trial_store(trial);
	pairs = trial->job.both_orders ? (calls + 1) / 2 : calls;
	faults->asked_twice += trial->job.stored.count != stored + pairs;
}

static void
check_next_pairs(Trial *trial, size_t limit, Faults *faults)
{
	size_t stored = trial->job.stored.count;
	size_t logged = trial->log.count;
	RsBatch round = rs_next_pairs(&trial->job, limit);

	for (int32_t i = 0; i < round.count; i++)
	{
		const int32_t *items = round.questions[i].items;

		faults->bad_next_pairs += items[0] == items[1];
		trial_ask(trial, items[0], items[1]);
	}
	trial_store(trial);
	faults->bad_next_pairs += (size_t) round.count > limit ||
	                          trial->job.stored.count - stored != trial->log.count - logged;
}

static void
check_summary(Trial *trial, Faults *faults)
{
	RsJudgeSummary summary = rs_summarize(&trial->job, 0);

	faults->bad_summary += !(
	    (isnan(summary.error_rate) ? isnan(summary.accuracy)
	                               : summary.error_rate >= 0 && summary.error_rate < 0.5) &&
	    isfinite(summary.blur) && summary.blur >= 0 && summary.components <= trial->job.items / 2);
}

int
main(void)
{
	Faults faults = {0};

	for (int seed = 0; seed < JOBS; seed++)
	{
		Trial trial;

		begin_odd_job(&trial, seed);
		check_ranking(&trial, trial_rank_stored(&trial), &faults);
		check_summary(&trial, &faults);
		check_next_pairs(&trial, seed % 7 == 0 ? 100000 : seed % 50, &faults);
		check_sort(&trial, &faults);
		trial_end(&trial);
	}
	check(faults.not_a_permutation == 0, "every item comes out once (%d faults)",
	      faults.not_a_permutation);
	check(faults.bad_row == 0, "intervals hold their rank, and finite scores never rise (%d)",
	      faults.bad_row);
	check(faults.over_budget == 0, "the cap holds (%d)", faults.over_budget);
	check(faults.miscounted == 0, "the calls reported are the calls made (%d)", faults.miscounted);
	check(faults.asked_twice == 0, "no pair is asked twice, or asked if stored (%d)",
	      faults.asked_twice);
	check(faults.disobeyed == 0, "consistent judgments are obeyed (%d)", faults.disobeyed);
	check(faults.not_repeatable == 0, "a job gives the same rows every time (%d)",
	      faults.not_repeatable);
	check(faults.bad_next_pairs == 0, "next pairs are new, distinct and few enough (%d)",
	      faults.bad_next_pairs);
	check(faults.bad_summary == 0, "the summary is in range (%d)", faults.bad_summary);
	return finish_checks();
}
