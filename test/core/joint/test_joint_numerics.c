/* The joint fit's arithmetic, against the C library and against plain, slow methods. */
#include "core/joint/joint_fit.h"
#include "core/joint/laplacian.h"
#include "core/joint/likelihood.h"
#include "harness.h"
#include "joint/random_votes.h"

static double
worse(double error, double value, double truth)
{
	return fmax(error, fabs(value - truth) / fmax(fabs(truth), 1e-300));
}

static void
test_logistic(void)
{
	double error = 0;

	for (int step = -2900; step <= 2900; step++)
	{
		double x = step / 10.0 + 0.01;

		error = worse(error, rs_upset_odds(x), exp(-fabs(x)));
		error = worse(error, rs_log_one_plus(exp(-fabs(x))), log1p(exp(-fabs(x))));
		error = worse(error, rs_positive_log(exp(x)), x);
	}
	check(error < 1e-12, "exponentials and logarithms are off by %.0e", error);
}

/* One win, by the midpoint rule. */
static double
averaged_log_likelihood(double lead, double variance)
{
	double sum = 0;

	for (int step = -600; step < 600; step++)
	{
		double z = (step + 0.5) / 100;

		sum -= log1p(exp(-lead - z * sqrt(variance))) * exp(-z * z / 2) / sqrt(2 * M_PI) / 100;
	}
	return sum;
}

static void
test_likelihood(RsHost *host)
{
	const double nudge = 1e-4;
	float reliability = 0.6F;
	RsJointProblem plain = {.host = host, .items = 2, .votes = {&(RsPair){0, 1, 1, 0, 0}, 1}};
	RsJointProblem judged = plain;
	double average_error = 0;
	double slope_error = 0;

	judged.reliabilities = &reliability;
	for (int step = 0; step < 60; step++)
	{
		double lead = (step % 12) - 5.7;
		float doubts[2] = {(float) (step % 5) / 2, 0};
		double gradient[2];
		double information;
		double values[3];

		for (int kind = 0; kind < 2; kind++)
		{
			const RsJointProblem *problem = kind == 0 ? &judged : &plain;

			for (int at = 0; at < 3; at++)
				values[at] =
				    rs_votes_log_likelihood(problem, (double[]){lead, (1 - at) * nudge}, doubts);
			rs_votes_slopes(problem, (double[]){lead, 0}, doubts, gradient, &information);
			slope_error = worse(slope_error, gradient[0], (values[2] - values[0]) / (2 * nudge));
		}
		slope_error = worse(slope_error, information,
		                    (2 * values[1] - values[0] - values[2]) / (nudge * nudge));
		average_error =
		    fmax(average_error, fabs(values[1] - averaged_log_likelihood(lead, doubts[0])));
	}
	check(average_error < 0.02, "the average over doubt is off by %.3f", average_error);
	check(slope_error < 1e-3, "its derivatives are off by %.0e", slope_error);
}

static RsLaplacian
matrix_of(RsHost *host, const League *league, bool must_eliminate, double ridge)
{
	RsLaplacian matrix = rs_laplacian_for(host, league->items, league->votes, must_eliminate);

	for (size_t row = 0; row < league->votes.count; row++)
		matrix.weights[row] = 0.1 + rs_fraction_of(rs_scramble(row));
	rs_laplacian_prepare(&matrix, ridge, 0);
	return matrix;
}

/* How far the matrix times a column of the centred covariance is from that of the identity,
 * centred. */
static double
residual_of(const RsLaplacian *matrix, const double *column, int32_t number)
{
	double *image = RS_NEW(matrix->host, double, matrix->items);
	double most = 0;

	for (int32_t item = 0; item < matrix->items; item++)
		image[item] = matrix->ridge * column[item] - (item == number) + 1.0 / matrix->items;
	for (size_t row = 0; row < matrix->pairs.count; row++)
	{
		RsPair pair = matrix->pairs.pairs[row];
		double flow = matrix->weights[row] * (column[pair.a] - column[pair.b]);

		image[pair.a] += flow;
		image[pair.b] -= flow;
	}
	for (int32_t item = 0; item < matrix->items; item++)
		most = fmax(most, fabs(image[item]));
	return most;
}

static double
residual_of_solving(const RsLaplacian *matrix)
{
	double *column = RS_NEW(matrix->host, double, matrix->items);

	for (int32_t item = 0; item < matrix->items; item++)
		column[item] = (item == 7) - 1.0 / matrix->items;
	rs_laplacian_solve(matrix, column, 1, 1e-10);
	return residual_of(matrix, column, 7);
}

static void
test_matrix(RsHost *host, const char *name, League league, double ridge)
{
	size_t items = league.items;
	RsLaplacian exact = matrix_of(host, &league, true, ridge);
	RsLaplacian cheap = matrix_of(host, &league, false, ridge);
	double *covariance = RS_NEW_ZEROED(host, double, items *items);
	double residual = fmax(residual_of_solving(&exact), residual_of_solving(&cheap));
	double trace = 0;
	double error;

	rs_laplacian_add_covariance(&exact, 1, covariance, items);
	for (size_t item = 0; item < items; item++)
	{
		residual = fmax(residual, residual_of(&exact, covariance + item * items, (int32_t) item));
		trace += covariance[item * items + item];
	}
	check(residual < 1e-8, "%s: solutions and the covariance leave %.0e", name, residual);
	error = worse(0, rs_laplacian_prior_share(&exact), 1 + ridge * trace);
	check(error < 1e-3, "%s: the prior's share is off by %.0e", name, error);
	if (ridge < 1e-3)
	{
		error = worse(0, rs_laplacian_total_variance(&exact, 0), trace);
		/* Probes are for large tables, where their luck averages out. */
		if (items > 100)
			error = worse(error, rs_laplacian_total_variance(&cheap, 0.01), trace);
		check(error < 0.05, "%s: the total variance is off by %.0e", name, error);
	}
}

/* A fit of many rows starts from its first ones, which here say the opposite of the rest. */
static void
test_misleading_start(RsHost *host, float weight)
{
	const size_t rows = 4000;
	RsPair *votes = RS_NEW(host, RsPair, rows);
	RsJointProblem problem = {.host = host, .items = 3, .votes = {votes, rows}};
	RsJointFit fits[2];
	double error = 0;

	for (int mixed = 0; mixed < 2; mixed++)
	{
		for (size_t row = 0; row < rows; row++)
		{
			bool won = mixed ? row / 2 % 4 == 0 : row < rows / 4;

			votes[row] = (RsPair){0, 1 + row % 2, won ? weight : 0, won ? 0 : weight, 0};
		}
		fits[mixed] = rs_joint_fit(&problem);
	}
	for (int item = 0; item < 3; item++)
		error = fmax(error, fabs(fits[0].mean[item] - fits[1].mean[item]));
	/* Past 2^53 votes, rounding shifts all scores alike, and the fit may warn of it. */
	check(error < 1e-3 && (!host->fit_gave_up || weight * rows > 0x1p53),
	      "a misleading start at weight %.0e leaves %.0e", weight, error);
}

/* With few votes the evidence is flat, so any bias in a refit would add up. */
static void
test_refits(RsHost *host, RsRandom *random)
{
	const int tables = 20;
	double drift = 0;

	for (int table = 0; table < tables; table++)
	{
		League league = random_votes(host, random, 200, 1, 1, 0);
		RsJointProblem problem = {
		    .host = host, .items = league.items, .votes = league.votes, .rough = true};
		RsJointFit fit = rs_joint_fit(&problem);
		double first_scale = fit.scale;

		problem.start = &fit;
		for (int refit = 0; refit < 10; refit++)
			fit = rs_joint_fit(&problem);
		drift += log(fit.scale / first_scale) / tables;
	}
	check(fabs(drift) < 0.1, "refits of the same votes move the scale by %.1f%%", 100 * drift);
}

int
main(void)
{
	RsRandom random = rs_random_from(1);
	TestHost test;
	RsHost *host = &test.host;

	test_host_init(&test);
	test_logistic();
	test_likelihood(host);
	test_misleading_start(host, 1);
	test_misleading_start(host, 1e7F);
	test_misleading_start(host, RS_MAX_PAIR_WEIGHT);
	test_matrix(host, "a small table", random_votes(host, &random, 12, 20, 1, 0), 1e-6);
	test_matrix(host, "several components", random_votes(host, &random, 80, 1, 1, 0), 0.5);
	test_matrix(host, "a band", random_votes(host, &random, 300, 10, 1, 0.01), 1e-6);
	test_matrix(host, "a well-mixed table", random_votes(host, &random, 500, 8, 1, 0), 1e-6);
	test_refits(host, &random);
	test_host_free(&test);
	return finish_checks();
}
