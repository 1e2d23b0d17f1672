/* Rows go in blocks: gathered, worked on in loops that vectorise, and scattered. */
#include "core/joint/likelihood.h"

#include "core/base/portable_math.h"
#include "core/joint/logistic.h"

#define BLOCK_ROWS 128

typedef struct Block
{
	size_t count;
	double lead[BLOCK_ROWS];
	double wins[BLOCK_ROWS];
	double losses[BLOCK_ROWS];
	double result[BLOCK_ROWS];
} Block;

static inline void
gather(const RsJointProblem *problem, const double *point, size_t start, Block *block)
{
	const RsPair *pairs = problem->votes.pairs + start;
	size_t effects = problem->effects;

	block->count = RS_MIN(problem->votes.count - start, BLOCK_ROWS);
	for (size_t i = 0; i < block->count; i++)
	{
		block->lead[i] = point[pairs[i].a] - point[pairs[i].b];
		block->wins[i] = pairs[i].a_wins;
		block->losses[i] = pairs[i].b_wins;
	}
	for (size_t effect = 0; effect < effects; effect++)
		for (size_t i = 0; i < block->count; i++)
			block->lead[i] += point[problem->items + effect] *
			                  problem->covariates[(start + i) * effects + effect];
	rs_tick(problem->host, block->count * (1 + effects));
}

/* What a judge of this reliability makes of a chance, without losing a tiny one to rounding. */
static inline double
as_judged(double chance, double other_chance, double reliability)
{
	return 0.5 * ((1 + reliability) * chance + (1 - reliability) * other_chance);
}

static void
judged_log_likelihoods(Block *block, const float *reliabilities)
{
	for (size_t i = 0; i < block->count; i++)
	{
		double odds = rs_upset_odds(block->lead[i]);
		double p = rs_win_chance(block->lead[i], odds);
		double q = rs_win_chance(-block->lead[i], odds);

		block->result[i] = 0;
		if (block->wins[i] > 0)
			block->result[i] += block->wins[i] * rs_log(as_judged(p, q, reliabilities[i]));
		if (block->losses[i] > 0)
			block->result[i] += block->losses[i] * rs_log(as_judged(q, p, reliabilities[i]));
	}
}

double
rs_votes_log_likelihood(const RsJointProblem *problem, const double *point)
{
	Block block;
	double total = 0;

	for (size_t start = 0; start < problem->votes.count; start += BLOCK_ROWS)
	{
		double sum = 0;

		gather(problem, point, start, &block);
		if (problem->reliabilities != NULL)
			judged_log_likelihoods(&block, problem->reliabilities + start);
		else
			for (size_t i = 0; i < block.count; i++)
				block.result[i] = rs_log_likelihood(block.lead[i], block.wins[i], block.losses[i]);
		for (size_t i = 0; i < block.count; i++)
			sum += block.result[i];
		total += sum;
	}
	return total;
}

static void
plain_slopes(Block *block, double *restrict information)
{
	for (size_t i = 0; i < block->count; i++)
	{
		double odds = rs_upset_odds(block->lead[i]);
		double favourite = 1 / (1 + odds);
		double underdog = odds * favourite;
		double p = block->lead[i] < 0 ? underdog : favourite;
		double q = block->lead[i] < 0 ? favourite : underdog;

		block->result[i] = block->wins[i] * q - block->losses[i] * p;
		information[i] = (block->wins[i] + block->losses[i]) * (p * q);
	}
}

static void
judged_slopes(Block *block, const float *reliabilities, double *restrict information)
{
	for (size_t i = 0; i < block->count; i++)
	{
		double odds = rs_upset_odds(block->lead[i]);
		double p = rs_win_chance(block->lead[i], odds);
		double q = rs_win_chance(-block->lead[i], odds);
		double per_win = reliabilities[i] * (p * q) / as_judged(p, q, reliabilities[i]);
		double per_loss = reliabilities[i] * (p * q) / as_judged(q, p, reliabilities[i]);

		block->result[i] = block->wins[i] * per_win - block->losses[i] * per_loss;
		information[i] = (block->wins[i] + block->losses[i]) * per_win * per_loss;
	}
}

void
rs_votes_slopes(const RsJointProblem *problem, const double *point, double *gradient,
                double *information)
{
	size_t effects = problem->effects;
	Block block;

	memset(gradient, 0, (problem->items + effects) * sizeof(double));
	for (size_t start = 0; start < problem->votes.count; start += BLOCK_ROWS)
	{
		const RsPair *pairs = problem->votes.pairs + start;

		gather(problem, point, start, &block);
		if (problem->reliabilities != NULL)
			judged_slopes(&block, problem->reliabilities + start, information + start);
		else
			plain_slopes(&block, information + start);
		for (size_t i = 0; i < block.count; i++)
		{
			gradient[pairs[i].a] += block.result[i];
			gradient[pairs[i].b] -= block.result[i];
		}
		for (size_t effect = 0; effect < effects; effect++)
		{
			double sum = 0;

			for (size_t i = 0; i < block.count; i++)
				sum += block.result[i] * problem->covariates[(start + i) * effects + effect];
			gradient[problem->items + effect] += sum;
		}
	}
}

double
rs_votes_flattening(const RsJointProblem *problem, const double *point, const double *step,
                    const double *information, const double *variances)
{
	Block block;
	double sum = 0;

	for (size_t start = 0; start < problem->votes.count; start += BLOCK_ROWS)
	{
		const RsPair *pairs = problem->votes.pairs + start;

		gather(problem, point, start, &block);
		for (size_t i = 0; i < block.count; i++)
			block.result[i] = 2 * rs_win_chance(block.lead[i], rs_upset_odds(block.lead[i])) - 1;
		for (size_t i = 0; i < block.count; i++)
		{
			double variance = variances[pairs[i].a] + variances[pairs[i].b];
			double leverage = RS_MIN(information[start + i] * variance, 1);

			/* Doubt about the lead smooths the curve, as a probit of this variance would. */
			sum += leverage * block.result[i] * (step[pairs[i].a] - step[pairs[i].b]) /
			       (1 + variance / RS_LOGISTIC_VARIANCE);
		}
	}
	return sum;
}

double
rs_longest_lead(const RsJointProblem *problem, const double *step)
{
	Block block;
	double longest = 0;

	for (size_t start = 0; start < problem->votes.count; start += BLOCK_ROWS)
	{
		gather(problem, step, start, &block);
		for (size_t i = 0; i < block.count; i++)
			longest = RS_MAX(longest, fabs(block.lead[i]));
	}
	return longest;
}
