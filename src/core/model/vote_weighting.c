/* Chooses between counting every vote and counting each pair's majority once. */
#include "core/model/vote_weighting.h"

#include <math.h>

/* With fewer pairs that the two readings take differently, the choice would be made by luck. */
#define MIN_TELLING_PAIRS 30
#define MIN_TELLING_SHARE 0.05

typedef struct Census
{
	double pairs;
	double telling;
	double repeated;
	double split; /* of the repeated pairs */
} Census;

static Census
take_census(const RsFitInput *input)
{
	Census census = {0};

	for (size_t i = 0; i < input->view.pairs.count; i++)
	{
		RsPair pair = input->view.pairs.pairs[i];
		bool single_tie = pair.a_wins == 0.5F && pair.b_wins == 0.5F;
		bool repeated = pair.a_wins + pair.b_wins >= 2;

		census.pairs++;
		rs_tick(input->host, 1);
		if (rs_is_plain_vote(pair) || single_tie || pair.a_wins + pair.b_wins == 0)
			continue;
		census.telling++;
		census.repeated += repeated;
		census.split += repeated && pair.a_wins * pair.b_wins > 0 && pair.a_wins != pair.b_wins;
	}
	return census;
}

RsFit
rs_fit_best_reading(RsFitInput input)
{
	Census census = take_census(&input);
	RsFit by_votes;
	RsFit by_majorities;
	double misses;
	bool judge_repeats_itself;
	bool majorities_win;

	input.one_vote_per_pair = false;
	by_votes = rs_fit(&input);
	if (census.telling < RS_MAX(MIN_TELLING_PAIRS, MIN_TELLING_SHARE * census.pairs))
		return by_votes;
	input.one_vote_per_pair = true;
	by_majorities = rs_fit(&input);

	/* The fits mostly miss the same pairs, so this margin is about two standard errors. */
	misses = by_votes.majorities - by_votes.majorities_foretold;
	judge_repeats_itself = census.repeated >= MIN_TELLING_PAIRS && census.split == 0;
	majorities_win = by_majorities.majorities_foretold - by_votes.majorities_foretold >
	                 (judge_repeats_itself ? -1 : 1) * sqrt(misses + 1);
	rs_fit_release(input.host, majorities_win ? &by_votes : &by_majorities);
	return majorities_win ? by_majorities : by_votes;
}
