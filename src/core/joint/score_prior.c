/*
 * Multiplies by the prior's precision matrix, without forming it unless the table is small.
 *
 * With M the Laplacian of the votes' weights and D its diagonal, the surpluses are M x / D. So the
 * second penalty's matrix is M D^-2 M, and a product with it is two passes over the pairs.
 */
#include "core/joint/score_prior.h"

#include "core/base/portable_math.h"
#include "core/judgments/disjoint_sets.h"

static inline double
votes_of(RsPair pair)
{
	return (double) pair.a_wins + pair.b_wins;
}

RsScorePrior
rs_score_prior_for(RsHost *host, int32_t items, RsPairs pairs)
{
	RsScorePrior prior = {.host = host,
	                      .items = items,
	                      .pairs = pairs,
	                      .ridges = RS_NEW(host, double, items),
	                      .per_vote = RS_NEW_ZEROED(host, double, items),
	                      .surplus_diagonal = RS_NEW(host, double, items)};

	for (size_t row = 0; row < pairs.count; row++)
	{
		prior.per_vote[pairs.pairs[row].a] += votes_of(pairs.pairs[row]);
		prior.per_vote[pairs.pairs[row].b] += votes_of(pairs.pairs[row]);
		rs_tick(host, 1);
	}
	for (int32_t item = 0; item < items; item++)
	{
		prior.ridges[item] = 1;
		prior.surplus_diagonal[item] = prior.per_vote[item] > 0;
		prior.per_vote[item] = prior.per_vote[item] > 0 ? 1 / prior.per_vote[item] : 0;
		rs_tick(host, 1);
	}
	/*
	 * If a pair has several rows, this falls a little short of the true diagonal. That costs only
	 * speed.
	 */
	for (size_t row = 0; row < pairs.count; row++)
	{
		RsPair pair = pairs.pairs[row];
		double share_of_a = votes_of(pair) * prior.per_vote[pair.a];
		double share_of_b = votes_of(pair) * prior.per_vote[pair.b];

		prior.surplus_diagonal[pair.a] += share_of_b * share_of_b;
		prior.surplus_diagonal[pair.b] += share_of_a * share_of_a;
		rs_tick(host, 1);
	}
	return prior;
}

void
rs_score_prior_release(RsScorePrior *prior)
{
	rs_release(prior->host, prior->ridges);
	rs_release(prior->host, prior->per_vote);
	rs_release(prior->host, prior->surplus_diagonal);
}

/*
 * What is left of the ridge gives the level of each component a deviation of `spread`, whatever its
 * size. A trend through the component then gets as much room, so it is hardly shrunk.
 */
void
rs_set_matching(RsScorePrior *prior, double matching, double spread)
{
	RsHost *host = prior->host;
	int32_t *sets = rs_sets_of_pairs(host, prior->items, prior->pairs);
	int32_t *sizes = RS_NEW_ZEROED(host, int32_t, prior->items);

	for (int32_t item = 0; item < prior->items; item++)
		sizes[sets[item]]++;
	for (int32_t item = 0; item < prior->items; item++)
	{
		prior->ridges[item] = rs_exp(-matching * rs_log(sizes[sets[item]] * spread * spread));
		rs_tick(host, 8);
	}
	prior->matching = matching;
	rs_release(host, sets);
	rs_release(host, sizes);
}

static inline void
add_flows(RsHost *host, RsPairs pairs, const double *weights, const double *restrict values,
          double *restrict sums, size_t width)
{
	for (size_t row = 0; row < pairs.count; row++)
	{
		double weight = weights != NULL ? weights[row] : votes_of(pairs.pairs[row]);
		double *restrict to_a = sums + pairs.pairs[row].a * width;
		double *restrict to_b = sums + pairs.pairs[row].b * width;
		const double *a = values + pairs.pairs[row].a * width;
		const double *b = values + pairs.pairs[row].b * width;
		size_t soon = pairs.pairs[rs_ahead(row, RS_PAIRS_AHEAD, pairs.count)].b * width;

		RS_PREFETCH(&values[soon]);
		RS_PREFETCH(&sums[soon]);
		for (size_t column = 0; column < width; column++)
		{
			double flow = weight * (a[column] - b[column]);

			to_a[column] += flow;
			to_b[column] -= flow;
		}
		rs_tick(host, 2);
	}
}

void
rs_add_flows(RsHost *host, RsPairs pairs, const double *weights, const double *values, double *sums,
             size_t width)
{
	/* A constant width lets the compiler drop the inner loop. */
	if (width == 1)
		add_flows(host, pairs, weights, values, sums, 1);
	else
		add_flows(host, pairs, weights, values, sums, width);
}

static void
divide_by_votes(const RsScorePrior *prior, double *values, double factor, size_t width)
{
	for (size_t item = 0; item < (size_t) prior->items; item++)
	{
		for (size_t column = 0; column < width; column++)
			values[item * width + column] *= factor * prior->per_vote[item];
		rs_tick(prior->host, 1);
	}
}

/* The surpluses times `factor`. The caller releases them. */
static double *
surpluses_of(const RsScorePrior *prior, const double *scores, double factor, size_t width)
{
	double *surpluses = RS_NEW_ZEROED(prior->host, double, prior->items *width);

	rs_add_flows(prior->host, prior->pairs, NULL, scores, surpluses, width);
	divide_by_votes(prior, surpluses, factor, width);
	return surpluses;
}

void
rs_add_surplus_noise(const RsScorePrior *prior, double *noise, double *sums, size_t width)
{
	divide_by_votes(prior, noise, 1, width);
	rs_add_flows(prior->host, prior->pairs, NULL, noise, sums, width);
}

void
rs_add_prior_product(const RsScorePrior *prior, const double *scores, double ridge,
                     double stiffness, double *sums, size_t width)
{
	double *surpluses;

	for (size_t item = 0; item < (size_t) prior->items; item++, rs_tick(prior->host, 1))
		for (size_t at = item * width; at < (item + 1) * width; at++)
			sums[at] += ridge * prior->ridges[item] * scores[at];
	if (stiffness == 0)
		return;
	surpluses = surpluses_of(prior, scores, stiffness, width);
	rs_add_surplus_noise(prior, surpluses, sums, width);
	rs_release(prior->host, surpluses);
}

double *
rs_surplus_matrix(const RsScorePrior *prior)
{
	size_t items = prior->items;
	double *shares = RS_NEW_ZEROED(prior->host, double, items *items);
	double *matrix = RS_NEW_ZEROED(prior->host, double, items *items);

	for (size_t row = 0; row < prior->pairs.count; row++)
	{
		RsPair pair = prior->pairs.pairs[row];

		shares[pair.a * items + pair.b] -= votes_of(pair) * prior->per_vote[pair.a];
		shares[pair.b * items + pair.a] -= votes_of(pair) * prior->per_vote[pair.b];
		rs_tick(prior->host, 1);
	}
	for (size_t item = 0; item < items; item++)
	{
		double *own = shares + item * items;

		own[item] = prior->per_vote[item] > 0;
		for (size_t one = 0; one < items; one++)
			for (size_t other = 0; own[one] != 0 && other < items; other++)
				matrix[one * items + other] += own[one] * own[other];
		rs_tick(prior->host, items * items / 16);
	}
	rs_release(prior->host, shares);
	return matrix;
}

double
rs_prior_squares(const RsScorePrior *prior, const double *scores)
{
	double *surpluses = prior->matching > 0 ? surpluses_of(prior, scores, 1, 1) : NULL;
	double squares = 0;

	for (int32_t item = 0; item < prior->items; item++)
		squares += prior->ridges[item] * scores[item] * scores[item] +
		           (surpluses != NULL ? prior->matching * surpluses[item] * surpluses[item] : 0);
	rs_release(prior->host, surpluses);
	return squares;
}
