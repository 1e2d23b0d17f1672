/* The joint fit learns how widely the strengths are spread, and its intervals hold them. */
#include "core/joint/joint_fit.h"
#include "harness.h"
#include "joint/random_votes.h"

#include <math.h>

typedef struct Findings
{
	double scale;
	double spread; /* of the scores, over that of the strengths */
	double held;
	double error;  /* the root mean square, in deviations of the strengths */
	double margin; /* the same of the deviations that the fit states */
	double matching;
} Findings;

static Findings
fit_random_votes(int32_t items, int32_t votes_per_item, double deviation, double window)
{
	RsRandom random = rs_random_from(rs_hash_pair(items, votes_per_item, 0));
	TestHost test;
	League league;
	RsJointFit fit;
	Findings findings = {0};
	double mean = 0;

	test_host_init(&test);
	league = random_votes(&test.host, &random, items, votes_per_item, deviation, window);
	fit =
	    rs_joint_fit(&(RsJointProblem){.host = &test.host, .items = items, .votes = league.votes});
	for (int32_t item = 0; item < items; item++)
		mean += league.strength[item] / items;
	for (int32_t item = 0; item < items; item++)
	{
		double error = fit.mean[item] - (league.strength[item] - mean);

		findings.spread += fit.mean[item] * fit.mean[item] / items;
		findings.error += error * error / items;
		findings.margin += fit.variance[item] / items;
		findings.held += (fabs(error) <= 1.96 * sqrt(fit.variance[item])) / (double) items;
	}
	findings.scale = fit.scale;
	findings.matching = fit.matching.weight;
	findings.error = sqrt(findings.error) / deviation;
	findings.margin = sqrt(findings.margin) / deviation;
	findings.spread = sqrt(findings.spread) / deviation;
	test_host_free(&test);
	return findings;
}

static void
test_random_pairs(int32_t votes_per_item, double deviation)
{
	Findings found = fit_random_votes(3000, votes_per_item, deviation, 0);

	/* The scale has a floor, so that one item can stand out from a level field. */
	check(fabs(found.scale / fmax(deviation, 0.5) - 1) < 0.15 && found.matching == 0,
	      "%d votes for each item, spread by %g: the scale is %.2f, with a matching of %.2f",
	      votes_per_item, deviation, found.scale, found.matching);
	check(found.held >= 0.9 && found.margin < 1.3 * found.error,
	      "%.1f%% are held, by margins of %.2f for errors of %.2f", 100 * found.held, found.margin,
	      found.error);
}

/* All leads are small, and the plain prior would take them for noise. */
static void
test_matching_by_skill(int32_t items, double window)
{
	Findings found = fit_random_votes(items, 80, 1.5, window);

	check(fabs(found.spread - 1) < 0.25 && found.matching > 0.9,
	      "%d items matched within %g%%: the scores spread %.2f as far, with a matching of %.2f",
	      items, 100 * window, found.spread, found.matching);
	check(found.held >= 0.85 && found.margin < 0.25, "%.1f%% are held, by margins of %.2f",
	      100 * found.held, found.margin);
}

int
main(void)
{
	test_random_pairs(3, 1);
	test_random_pairs(3, 2);
	test_random_pairs(20, 0.3);
	test_random_pairs(20, 1.5);
	test_random_pairs(20, 3);
	test_random_pairs(20, 5);
	test_matching_by_skill(200, 0.05);
	test_matching_by_skill(3000, 0.02);
	return finish_checks();
}
