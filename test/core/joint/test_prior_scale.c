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
		findings.held += (fabs(error) <= 1.96 * sqrt(fit.variance[item])) / (double) items;
	}
	findings.scale = fit.scale;
	findings.spread = sqrt(findings.spread) / deviation;
	test_host_free(&test);
	return findings;
}

static void
test_random_pairs(int32_t votes_per_item, double deviation)
{
	Findings found = fit_random_votes(3000, votes_per_item, deviation, 0);

	check(fabs(found.scale / deviation - 1) < 0.15 && found.held >= 0.9,
	      "%d votes for each item, spread by %g: the scale is %.2f, and %.1f%% are held",
	      votes_per_item, deviation, found.scale, 100 * found.held);
}

/* All leads are small, and the prior alone would take them for noise. */
static void
test_matching_by_skill(int32_t items, double window)
{
	Findings found = fit_random_votes(items, 80, 1.5, window);

	check(fabs(found.spread - 1) < 0.25,
	      "%d items matched within %g%%: the scores spread %.2f as far", items, 100 * window,
	      found.spread);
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
