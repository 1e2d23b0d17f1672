/*
 * Factors and solves the scores' precision matrix, and derives variances and traces from it.
 *
 * Elimination without subtraction, after Grassmann, Taksar and Heyman: a pivot is the sum of the
 * item's remaining links and its ridge. Plain Cholesky would lose a ridge of 1e-4 beside a weight
 * of 1e15, and fail. The surpluses' matrix has rows that sum to 0 as well, so it only adds links,
 * some of them negative.
 */
#include "core/joint/laplacian.h"

#include "core/base/portable_math.h"
#include "core/base/random.h"
#include "core/joint/conjugate_gradients.h"

#include <math.h>
#include <string.h>

/* The relative step in the ridge by which the log-determinant is differentiated. */
#define RIDGE_STEP 1e-4
#define PROBES ((size_t) 8)
/* Probes for the prior's share need only so many random signs in all, and a rough solution. */
#define SIGNS_FOR_SHARE 20000
#define SHARE_TOLERANCE 0.1

RsLaplacian
rs_laplacian_for(RsHost *host, int32_t items, RsPairs pairs, bool dense)
{
	RsLaplacian matrix = {.host = host,
	                      .items = items,
	                      .pairs = pairs,
	                      .prior = rs_score_prior_for(host, items, pairs),
	                      .is_dense = dense};

	matrix.eliminates = rs_plan_elimination(host, items, pairs, dense, &matrix.plan);
	matrix.weights = RS_NEW(host, double, pairs.count);
	matrix.diagonal = RS_NEW(host, double, items);
	if (matrix.eliminates)
	{
		matrix.shares = RS_NEW(host, double, matrix.plan.first[items]);
		matrix.pivots = RS_NEW(host, double, items);
	}
	return matrix;
}

void
rs_laplacian_release(RsLaplacian *matrix)
{
	rs_elimination_plan_release(matrix->host, &matrix->plan);
	rs_score_prior_release(&matrix->prior);
	rs_release(matrix->host, matrix->surplus_matrix);
	rs_release(matrix->host, matrix->weights);
	rs_release(matrix->host, matrix->diagonal);
	rs_release(matrix->host, matrix->shares);
	rs_release(matrix->host, matrix->pivots);
}

static inline void
add_multiple(double *restrict to, const double *restrict from, double factor, size_t count)
{
	for (size_t i = 0; i < count; i++)
		to[i] += factor * from[i];
}

/* Gives the item at the end of `link` its share of the links behind that one, up to `end`. */
static inline void
pass_links_on(RsLaplacian *matrix, uint32_t link, uint32_t end, double share)
{
	const RsEliminationPlan *plan = &matrix->plan;
	uint32_t to = plan->first[plan->later[link]];

	if (plan->first[plan->later[link] + 1] - to == end - link - 1)
		add_multiple(matrix->shares + to, matrix->shares + link + 1, share, end - link - 1);
	else
		for (uint32_t from = link + 1; from < end; from++)
		{
			while (plan->later[to] != plan->later[from])
				to++;
			matrix->shares[to] += share * matrix->shares[from];
		}
}

static void
link_by_surpluses(RsLaplacian *matrix)
{
	size_t items = matrix->items;

	if (matrix->surplus_matrix == NULL)
		matrix->surplus_matrix = rs_surplus_matrix(&matrix->prior);
	for (size_t item = 0; item < items; item++)
		add_multiple(matrix->shares + matrix->plan.first[item],
		             matrix->surplus_matrix + item * items + item + 1, -matrix->stiffness,
		             items - item - 1);
}

/* Until an item's turn, `shares` holds its links' weights and `pivots` its ridge. */
static void
eliminate(RsLaplacian *matrix)
{
	const RsEliminationPlan *plan = &matrix->plan;

	for (int32_t turn = 0; turn < matrix->items; turn++)
		matrix->pivots[turn] = matrix->ridge * matrix->prior.ridges[plan->item_at[turn]];
	if (matrix->is_dense && matrix->stiffness > 0)
		link_by_surpluses(matrix);
	for (int32_t turn = 0; turn < matrix->items; turn++)
	{
		uint32_t end = plan->first[turn + 1];
		size_t links = end - plan->first[turn];
		double ridge = matrix->pivots[turn];
		double pivot = ridge;

		for (uint32_t link = plan->first[turn]; link < end; link++)
			pivot += matrix->shares[link];
		/* A pivot falls below the item's own ridge only by rounding among negative links. */
		pivot = RS_MAX(pivot, matrix->ridge * matrix->prior.ridges[plan->item_at[turn]]);
		matrix->pivots[turn] = pivot;
		for (uint32_t link = plan->first[turn]; link < end; link++)
		{
			double share = matrix->shares[link] / pivot;

			matrix->shares[link] = share;
			matrix->pivots[plan->later[link]] += share * ridge;
			if (share != 0)
				pass_links_on(matrix, link, end, share);
		}
		rs_tick(matrix->host, 1 + links * links / 16);
	}
}

static double
prior_diagonal(const RsLaplacian *matrix, int32_t item)
{
	return matrix->ridge * matrix->prior.ridges[item] +
	       matrix->stiffness * matrix->prior.surplus_diagonal[item];
}

/* Sums the rows into their links, and the links into the diagonal, as they may be far fewer. */
static void
add_up_links(RsLaplacian *matrix)
{
	const RsEliminationPlan *plan = &matrix->plan;
	size_t rows = matrix->pairs.count;

	memset(matrix->shares, 0, plan->first[matrix->items] * sizeof(double));
	for (size_t start = 0; start < rows; start += RS_STEPS_PER_POLL)
	{
		for (size_t row = start; row < RS_MIN(start + RS_STEPS_PER_POLL, rows); row++)
			matrix->shares[plan->link_of[row]] += matrix->weights[row];
		rs_tick(matrix->host, RS_MIN(rows, RS_STEPS_PER_POLL));
	}
	for (int32_t turn = 0; turn < matrix->items; turn++)
		for (uint32_t link = plan->first[turn]; link < plan->first[turn + 1]; link++)
		{
			matrix->diagonal[plan->item_at[turn]] += matrix->shares[link];
			matrix->diagonal[plan->item_at[plan->later[link]]] += matrix->shares[link];
			rs_tick(matrix->host, 1);
		}
}

void
rs_laplacian_prepare(RsLaplacian *matrix, double ridge, double stiffness)
{
	matrix->ridge = ridge;
	matrix->stiffness = stiffness;
	for (int32_t item = 0; item < matrix->items; item++)
		matrix->diagonal[item] = prior_diagonal(matrix, item);
	if (matrix->eliminates)
	{
		add_up_links(matrix);
		eliminate(matrix);
		return;
	}
	for (size_t row = 0; row < matrix->pairs.count; row++)
	{
		matrix->diagonal[matrix->pairs.pairs[row].a] += matrix->weights[row];
		matrix->diagonal[matrix->pairs.pairs[row].b] += matrix->weights[row];
		rs_tick(matrix->host, 1);
	}
}

static inline void
substitute(const RsLaplacian *matrix, double *sides, size_t width)
{
	const RsEliminationPlan *plan = &matrix->plan;

	for (int32_t turn = 0; turn < matrix->items; turn++)
	{
		for (uint32_t link = plan->first[turn]; link < plan->first[turn + 1]; link++)
			add_multiple(sides + plan->item_at[plan->later[link]] * width,
			             sides + plan->item_at[turn] * width, matrix->shares[link], width);
		rs_tick(matrix->host, 1 + (plan->first[turn + 1] - plan->first[turn]) * (1 + width / 16));
	}
	for (int32_t turn = matrix->items - 1; turn >= 0; turn--)
	{
		double *own = sides + plan->item_at[turn] * width;
		double per_pivot = 1 / matrix->pivots[turn];

		for (size_t column = 0; column < width; column++)
			own[column] *= per_pivot;
		for (uint32_t link = plan->first[turn]; link < plan->first[turn + 1]; link++)
			add_multiple(own, sides + plan->item_at[plan->later[link]] * width,
			             matrix->shares[link], width);
		rs_tick(matrix->host, 1 + (plan->first[turn + 1] - plan->first[turn]) * (1 + width / 16));
	}
}

static void
multiply(const void *context, const double *vectors, double *products, size_t width)
{
	const RsLaplacian *matrix = context;

	memset(products, 0, matrix->items * width * sizeof(double));
	rs_add_prior_product(&matrix->prior, vectors, matrix->ridge, matrix->stiffness, products,
	                     width);
	rs_add_flows(matrix->host, matrix->pairs, matrix->weights, vectors, products, width);
}

/* Solves what was eliminated, or else the diagonal alone. */
static void
precondition(const void *context, double *vectors, size_t width)
{
	const RsLaplacian *matrix = context;

	/* A constant width lets the compiler drop the inner loops. */
	if (matrix->eliminates && width == 1)
		substitute(matrix, vectors, 1);
	else if (matrix->eliminates)
		substitute(matrix, vectors, width);
	else
		for (size_t item = 0; item < (size_t) matrix->items; item++)
		{
			double per_diagonal = 1 / matrix->diagonal[item];

			for (size_t at = item * width; at < (item + 1) * width; at++)
				vectors[at] *= per_diagonal;
			rs_tick(matrix->host, 1);
		}
}

static bool
is_eliminated_whole(const RsLaplacian *matrix)
{
	return matrix->is_dense || (matrix->eliminates && matrix->stiffness == 0);
}

void
rs_laplacian_solve(const RsLaplacian *matrix, double *sides, int32_t width, double tolerance)
{
	RsSparseSystem system = {matrix->items, multiply, precondition, matrix};

	if (is_eliminated_whole(matrix))
		precondition(matrix, sides, width);
	else
		rs_conjugate_gradients(matrix->host, &system, sides, width, tolerance);
}

/*
 * Inverts the matrix by Takahashi's recurrence, from the last turn back. The last item's own doubt
 * moves all scores nearly alike and may dwarf the rest, so it is kept apart in `common`.
 */
static void
invert_by_turns(const RsLaplacian *matrix, double *inverse, double *common)
{
	const RsEliminationPlan *plan = &matrix->plan;
	size_t items = matrix->items;

	memset(inverse, 0, items * items * sizeof(double));
	common[items - 1] = 1 / sqrt(matrix->pivots[items - 1]);
	for (size_t turn = items - 1; turn-- > 0;)
	{
		double *row = inverse + turn * items;

		common[turn] = 0;
		row[turn] = 1 / matrix->pivots[turn];
		for (uint32_t link = plan->first[turn]; link < plan->first[turn + 1]; link++)
			if (matrix->shares[link] != 0)
				add_multiple(row + turn + 1, inverse + plan->later[link] * items + turn + 1,
				             matrix->shares[link], items - turn - 1);
		for (uint32_t link = plan->first[turn]; link < plan->first[turn + 1]; link++)
		{
			row[turn] += matrix->shares[link] * row[plan->later[link]];
			common[turn] += matrix->shares[link] * common[plan->later[link]];
		}
		for (size_t other = turn + 1; other < items; other++)
			inverse[other * items + turn] = row[other];
		rs_tick(matrix->host, items * (1 + (plan->first[turn + 1] - plan->first[turn]) / 16));
	}
}

void
rs_laplacian_add_covariance(const RsLaplacian *matrix, double weight, double *sums, size_t stride)
{
	size_t items = matrix->items;
	const int32_t *item_at = matrix->plan.item_at;
	double *inverse = RS_NEW(matrix->host, double, items *(items + 2));
	double *common = inverse + items * items;
	double *means = common + items; /* of each row */
	double mean = 0;
	double common_mean = 0;

	if (items > 0)
		invert_by_turns(matrix, inverse, common);
	memset(means, 0, items * sizeof(double));
	for (size_t i = 0; i < items; i++)
		add_multiple(means, inverse + i * items, 1 / (double) items, items);
	for (size_t i = 0; i < items; i++)
	{
		mean += means[i] / (double) items;
		common_mean += common[i] / (double) items;
	}
	for (size_t i = 0; i < items; i++)
		for (size_t k = 0; k < items; k++)
			sums[item_at[i] * stride + item_at[k]] +=
			    weight * (inverse[i * items + k] - (means[i] + means[k]) + mean +
			              (common[i] - common_mean) * (common[k] - common_mean));
	rs_release(matrix->host, inverse);
}

double
rs_laplacian_log_determinant(const RsLaplacian *matrix)
{
	double sum = 0;

	for (int32_t turn = 0; turn < matrix->items; turn++, rs_tick(matrix->host, 1))
		sum += rs_log(matrix->pivots[turn]);
	return sum;
}

double *
rs_laplacian_local_variances(const RsLaplacian *matrix)
{
	double *variances = RS_NEW_ZEROED(matrix->host, double, matrix->items);

	for (size_t row = 0; row < matrix->pairs.count; row++)
	{
		RsPair pair = matrix->pairs.pairs[row];
		double weight = matrix->weights[row];

		variances[pair.a] += weight * (1 - weight / matrix->diagonal[pair.b]);
		variances[pair.b] += weight * (1 - weight / matrix->diagonal[pair.a]);
		rs_tick(matrix->host, 1);
	}
	for (int32_t item = 0; item < matrix->items; item++)
		variances[item] = 1 / (prior_diagonal(matrix, item) + variances[item]);
	return variances;
}

/* Hutchinson's estimate of the trace, from vectors of random signs. */
static double
prior_share_by_probes(const RsLaplacian *matrix)
{
	size_t width = RS_CLAMP((size_t) SIGNS_FOR_SHARE / matrix->items, 1, PROBES);
	size_t size = matrix->items * width;
	double *signs = RS_NEW_ZEROED(matrix->host, double, 2 * size);
	double *images = signs + size;
	double sum = 0;

	for (size_t at = 0; at < size; at++)
	{
		signs[at] = rs_scramble(at) >> 63 ? 1 : -1;
		rs_tick(matrix->host, 1);
	}
	rs_add_prior_product(&matrix->prior, signs, matrix->ridge, matrix->stiffness, images, width);
	rs_laplacian_solve(matrix, images, (int32_t) width, SHARE_TOLERANCE);
	for (size_t at = 0; at < size; at++)
		sum += signs[at] * images[at];
	rs_release(matrix->host, signs);
	return sum / (double) width;
}

double
rs_laplacian_prior_share(RsLaplacian *matrix)
{
	double *variances;
	double sum = 0;

	if (is_eliminated_whole(matrix))
	{
		double before = rs_laplacian_log_determinant(matrix);

		rs_laplacian_prepare(matrix, matrix->ridge * (1 + RIDGE_STEP),
		                     matrix->stiffness * (1 + RIDGE_STEP));
		return (rs_laplacian_log_determinant(matrix) - before) / rs_log(1 + RIDGE_STEP);
	}
	if (matrix->stiffness > 0)
		return prior_share_by_probes(matrix);
	/* In a well-mixed graph, the local variances are close to the true ones. */
	variances = rs_laplacian_local_variances(matrix);
	for (int32_t item = 0; item < matrix->items; item++)
		sum += variances[item];
	rs_release(matrix->host, variances);
	return matrix->ridge * sum;
}

/*
 * The trace of the inverse is the slope of the log-determinant in the ridge. The level of each
 * component adds the logarithm of the ridge to that determinant, which a second difference cancels.
 */
static double
total_variance_by_determinants(RsLaplacian *matrix)
{
	const double rounding = 1e-13;
	double ridge = matrix->ridge;
	double first = rs_laplacian_log_determinant(matrix);
	double difference = first;

	rs_laplacian_prepare(matrix, 2 * ridge, matrix->stiffness);
	difference -= 2 * rs_laplacian_log_determinant(matrix);
	rs_laplacian_prepare(matrix, 4 * ridge, matrix->stiffness);
	difference += rs_laplacian_log_determinant(matrix);
	return (fabs(difference) + rounding * (fabs(first) + matrix->items)) / ridge;
}

/* Hutchinson's estimate: the mean square of the solutions for noise like that of the votes. */
static double
total_variance_by_probes(const RsLaplacian *matrix, double tolerance)
{
	size_t size = (size_t) matrix->items * PROBES;
	double *probes = RS_NEW_ZEROED(matrix->host, double, size);
	double sum = 0;

	for (size_t row = 0; row < matrix->pairs.count; row++)
	{
		RsPair pair = matrix->pairs.pairs[row];
		uint64_t signs = rs_scramble(row);

		for (size_t probe = 0; probe < PROBES; probe++)
		{
			double noise = sqrt(matrix->weights[row]) * (signs >> probe & 1 ? 1 : -1);

			probes[pair.a * PROBES + probe] += noise;
			probes[pair.b * PROBES + probe] -= noise;
		}
		rs_tick(matrix->host, 2);
	}
	rs_laplacian_solve(matrix, probes, PROBES, tolerance);
	for (size_t at = 0; at < size; at++)
		sum += probes[at] * probes[at];
	rs_release(matrix->host, probes);
	return sum / PROBES;
}

double
rs_laplacian_total_variance(RsLaplacian *matrix, double tolerance)
{
	return matrix->is_dense ? total_variance_by_determinants(matrix)
	                        : total_variance_by_probes(matrix, tolerance);
}
