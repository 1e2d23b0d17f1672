/*
 * Computes the Bradley-Terry log-likelihood of the votes, and its first two derivatives.
 *
 * An item with few votes has a skewed posterior, whose mode is nearer the middle than its mean. A
 * fit that went by the mode would learn too narrow a prior, and its intervals would miss. So, as in
 * Gaussian variational inference, each row's log-likelihood is averaged over the doubt about its
 * lead. With Gauss-Hermite's three points that has a closed form: at a variance v, each vote loses
 *
 *     ln(1 + k p q) / 6,  where k = 2 cosh(sqrt(3 v)) - 2, and p and q are the two items' chances.
 *
 * Rows go in blocks: gathered, worked on in loops that vectorise, and scattered.
 */
#include "core/joint/likelihood.h"

typedef struct Block
{
	size_t count;
	double lead[RS_BLOCK_ROWS];
	double odds[RS_BLOCK_ROWS]; /* of an upset */
	double wins[RS_BLOCK_ROWS];
	double losses[RS_BLOCK_ROWS];
	double reliability[RS_BLOCK_ROWS];
	double doubt[RS_BLOCK_ROWS];
	double result[RS_BLOCK_ROWS];
} Block;

size_t
rs_block_leads(const RsJointProblem *problem, const double *point, size_t start,
               double *restrict leads)
{
	const RsPair *pairs = problem->votes.pairs + start;
	size_t effects = problem->effects;
	size_t count = RS_MIN(problem->votes.count - start, RS_BLOCK_ROWS);

	for (size_t i = 0; i < count; i++)
		leads[i] = point[pairs[i].a] - point[pairs[i].b];
	for (size_t effect = 0; effect < effects; effect++)
		for (size_t i = 0; i < count; i++)
			leads[i] += point[problem->items + effect] *
			            problem->covariates[(start + i) * effects + effect];
	rs_tick(problem->host, count * (2 + effects));
	return count;
}

static inline void
gather(const RsJointProblem *problem, const double *point, const float *doubts, size_t start,
       Block *block)
{
	const RsPair *pairs = problem->votes.pairs + start;

	block->count = rs_block_leads(problem, point, start, block->lead);
	for (size_t i = 0; i < block->count; i++)
		block->odds[i] = rs_upset_odds(block->lead[i]);
	for (size_t i = 0; i < block->count; i++)
	{
		block->wins[i] = pairs[i].a_wins;
		block->losses[i] = pairs[i].b_wins;
		block->reliability[i] =
		    problem->reliabilities != NULL ? problem->reliabilities[start + i] : 1;
		block->doubt[i] = rs_lead_doubt(doubts, pairs[i]);
	}
}

typedef struct Chances
{
	double p; /* of `a` */
	double q;
} Chances;

static inline Chances
chances_at(const Block *block, size_t i)
{
	double lead = block->lead[i];
	double odds = block->odds[i];
	double favourite = 1 / (1 + odds);
	double underdog = odds * favourite;

	return (Chances){lead < 0 ? underdog : favourite, lead < 0 ? favourite : underdog};
}

/*
 * Returns the k p q of the opening comment. The series for k is good to 1%, and its error is
 * harmless, because any k gives a concave likelihood.
 */
static inline double
blurring(Chances chances, double doubt)
{
	return doubt * (3 + doubt * (0.75 + doubt * 0.075)) * (chances.p * chances.q);
}

static inline double
loss_to_doubt(Chances chances, double doubt)
{
	return rs_log_one_plus(blurring(chances, doubt)) * (1.0 / 6);
}

typedef struct Derivatives
{
	double first;
	double second;
} Derivatives;

static inline Derivatives
derivatives_of_loss(Chances chances, double doubt)
{
	double blur = blurring(chances, doubt);
	double share = blur / (1 + blur);
	double first = share * (chances.q - chances.p);
	double second = share * (1 - 6 * chances.p * chances.q) - first * first;

	return (Derivatives){first * (1.0 / 6), second * (1.0 / 6)};
}

/*
 * The chance that a judge of this reliability picks an item. This form keeps a tiny chance from
 * being lost to rounding.
 */
static inline double
as_judged(double chance, double other_chance, double reliability)
{
	return 0.5 * ((1 + reliability) * chance + (1 - reliability) * other_chance);
}

/* Unlike the judged form below, this keeps its precision where a heavy pair is nearly certain. */
static void
plain_log_likelihoods(Block *block)
{
	for (size_t i = 0; i < block->count; i++)
		block->result[i] =
		    rs_log_likelihood(block->lead[i], block->odds[i], block->wins[i], block->losses[i]) -
		    (block->wins[i] + block->losses[i]) *
		        loss_to_doubt(chances_at(block, i), block->doubt[i]);
}

/* Doubt costs in proportion to a vote's information, which goes by its reliability squared. */
static void
judged_log_likelihoods(Block *block)
{
	for (size_t i = 0; i < block->count; i++)
	{
		double r = block->reliability[i];
		Chances at = chances_at(block, i);

		block->result[i] =
		    block->wins[i] * rs_positive_log(as_judged(at.p, at.q, r)) +
		    block->losses[i] * rs_positive_log(as_judged(at.q, at.p, r)) -
		    (block->wins[i] + block->losses[i]) * r * r * loss_to_doubt(at, block->doubt[i]);
	}
}

double
rs_votes_log_likelihood(const RsJointProblem *problem, const double *point, const float *doubts)
{
	Block block;
	double total = 0;

	for (size_t start = 0; start < problem->votes.count; start += RS_BLOCK_ROWS)
	{
		double sum = 0;

		gather(problem, point, doubts, start, &block);
		if (problem->reliabilities != NULL)
			judged_log_likelihoods(&block);
		else
			plain_log_likelihoods(&block);
		for (size_t i = 0; i < block.count; i++)
			sum += block.result[i];
		total += sum;
	}
	return total;
}

/* At a reliability of 1, `sway` is exactly 1, and these are the plain model's derivatives. */
static void
find_slopes(Block *block, double *restrict information)
{
	for (size_t i = 0; i < block->count; i++)
	{
		double r = block->reliability[i];
		double votes = block->wins[i] + block->losses[i];
		Chances at = chances_at(block, i);
		Chances judged = {as_judged(at.p, at.q, r), as_judged(at.q, at.p, r)};
		Derivatives loss = derivatives_of_loss(at, block->doubt[i]);
		double sway = r * (at.p * at.q) / (judged.p * judged.q);

		block->result[i] = sway * (block->wins[i] * judged.q - block->losses[i] * judged.p) -
		                   votes * r * r * loss.first;
		information[i] = votes * r * (sway * (at.p * at.q) + r * loss.second);
	}
}

void
rs_votes_slopes(const RsJointProblem *problem, const double *point, const float *doubts,
                double *gradient, double *information)
{
	size_t effects = problem->effects;
	Block block;

	memset(gradient, 0, (problem->items + effects) * sizeof(double));
	for (size_t start = 0; start < problem->votes.count; start += RS_BLOCK_ROWS)
	{
		const RsPair *pairs = problem->votes.pairs + start;

		gather(problem, point, doubts, start, &block);
		find_slopes(&block, information + start);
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
