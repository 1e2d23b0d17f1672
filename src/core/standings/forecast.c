/* Curves drawn through the adaptive method's measured calls. */
#include "core/standings/forecast.h"

#include "core/standings/top_k.h"
#include "core/base/portable_math.h"
#include "core/paper/lower_bounds.h"

#include <math.h>

/*
 * With a blurry judge, an item's doubt after m answers is about blur / sqrt(m), and one more undoes
 * 1 / m of it. So rounds end after a number of pairs per item that grows as blur to the power 2/3.
 */
#define PAIRS_PER_BLUR 3.0
#define LEAST_BLUR 3
/* What the answers must tell to turn an item away from the top k. */
#define BITS_PER_TRIAL 2.2
/* A round and all after it hold about this many times its pairs. */
#define ROUNDS_TO_DIE_DOWN 5
/* A job that outlasts its forecast is taken to have this share of its calls still to make. */
#define LEAST_SHARE_LEFT 0.03

static double
bits_per_answer(double error_rate)
{
	return RS_MAX(rs_bits_per_answer(error_rate), 1e-9);
}

double
rs_pairs_to_sort(int64_t items, double error_rate)
{
	double n = (double) items;
	double all_pairs = n * (n - 1) / 2;
	double bits = rs_min_comparisons(items, 0);
	/* The checks cost an error-free judge a fixed amount, and any other a share of the search. */
	double noisy = RS_MIN(error_rate / 0.04, 1);
	double checks = (1 - noisy) * 1.15 * n + noisy * 0.18 * bits;
	double wanted = (bits + checks) / bits_per_answer(error_rate);

	/* Just under the smaller of the two. */
	return wanted * all_pairs / sqrt(wanted * wanted + all_pairs * all_pairs);
}

/* Until then, doubt passes for blur, and a job would expect to put most items in order. */
static bool
has_found_front(const RsStandings *standings)
{
	int32_t front = RS_MIN(standings->job->top_k, standings->length);
	double doubt = rs_mean_doubt_of_first(standings, front);

	return doubt < rs_shortlist_size(standings->job, standings->job->items, 0) / 4.0;
}

/* A sort counts blur before the standings are sure of it: it had better end early than late. */
static double
likely_blur(const RsStandings *standings)
{
	double blur = standings->model.noise * rs_ranks_per_score(standings->fitted);

	if (standings->job->top_k > 0)
		return has_found_front(standings) ? standings->blur : 0;
	return blur > RS_MAX(rs_mean_doubt(standings), LEAST_BLUR) ? blur : standings->blur;
}

/* As if no judgment were stored. */
static double
pairs_for_job(const RsStandings *standings)
{
	double items = standings->job->items;
	double blur = likely_blur(standings);
	int32_t ordered = RS_MAX(rs_shortlist_size(standings->job, standings->job->items, blur), 2);
	/* The contradictions that a blurry judge causes are no flips. */
	double error_rate = blur > 0 ? standings->model.flip : standings->error_rate;
	double pairs = rs_pairs_to_sort(ordered, error_rate);

	if (blur > 0)
	{
		/* It spans more positions once all items are in. */
		blur *= RS_MAX((double) ordered / RS_MAX(standings->fitted, 1), 1);
		pairs += ordered * PAIRS_PER_BLUR * rs_exp(rs_log(blur) * 2 / 3);
		pairs = RS_MIN(pairs, ordered * (ordered - 1.0) / 2);
	}
	return pairs + RS_MAX(items - ordered, 0) * BITS_PER_TRIAL / bits_per_answer(error_rate);
}

void
rs_forecast(RsStandings *standings)
{
	const RsJob *job = standings->job;
	double per_item = pairs_for_job(standings) / RS_MAX(job->items, 1);
	double pairs = 0;

	for (int32_t item = 0; item < job->items; item++)
		pairs += standings->paid_for[item] ? 0 : per_item;
	rs_tick(job->host, job->items);
	for (size_t i = 0; i < job->stored.count; i++)
	{
		RsPair pair = job->stored.pairs[i];

		pairs -= (!standings->paid_for[pair.a] + !standings->paid_for[pair.b]) / 2.0;
		rs_tick(job->host, 1);
	}
	standings->expected_pairs = pairs;
}

void
rs_expect_round(RsStandings *standings, size_t pairs)
{
	standings->expected_pairs =
	    RS_MAX(standings->expected_pairs, standings->asked + ROUNDS_TO_DIE_DOWN * (double) pairs);
}

void
rs_report_progress(RsStandings *standings, int64_t allowed)
{
	double asked = standings->asked;
	double left = RS_MAX(standings->expected_pairs - asked, LEAST_SHARE_LEFT * asked + 1);
	double step = asked - standings->pairs_at_report;

	/* There is no forecast before the first fit. */
	if (standings->fitted == 0)
		return;
	left = RS_MIN(left, (double) allowed);
	/* When the forecast grows, the share does not fall back: it climbs more slowly. */
	standings->share_done += (1 - standings->share_done) * step / RS_MAX(step + left, 1);
	standings->share_done = RS_MAX(standings->share_done, asked / RS_MAX(asked + left, 1));
	standings->pairs_at_report = asked;
	rs_report(standings->host, RS_PHASE_ASKING, standings->share_done);
}
