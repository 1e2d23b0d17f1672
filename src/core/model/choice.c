/*
 * Three models of a judge compete, and the one that best foretells each pair from the others wins.
 *
 * - Bradley-Terry with the full covariance (bradley_terry.c) suits crowds and matches. It is convex
 *   and cannot collapse, so it stands unless another does clearly better.
 * - Expectation propagation (fit.c) also knows judges that are sharp but flip some answers. It
 *   keeps one variance for each item, which is enough while pairs have a vote or two.
 * - The same on each pair's majority alone suits such a judge when it is asked many times.
 *
 * Lists always get Bradley-Terry. Their weights are worked out for it, and the pairs of one list
 * give each other away, so forecasts could not choose.
 */
#include "core/model/choice.h"

#include "core/model/bradley_terry.h"
#include "core/model/side_bias.h"

/* With fewer pairs that votes and majorities read differently, luck would make that choice. */
#define MIN_WEIGHTED_PAIRS 30
#define MIN_WEIGHTED_SHARE 0.05
/* Up to here a second fit, or a slower one, costs next to nothing. */
#define FEW_ITEMS 64
/* In log-likelihood: odds of 20 to 1. */
#define CLEARLY_BETTER 3.0
/* More is asked on a matched table. Its order hangs on a few far pairs, which forecasts hardly see.
 */
#define MATCHED_MARGIN 6.0

/* Two votes may be one question asked both ways round. */
static bool
is_deep(double pairs, double votes)
{
	return votes > 2 * pairs;
}

/* Independent votes would split some of these pairs. */
static bool
judge_repeats_itself(const RsCensus *census)
{
	return census->repeated >= MIN_WEIGHTED_PAIRS && census->split == 0;
}

static bool
is_sparse(double items, double pairs)
{
	return pairs <= 2 * items;
}

/*
 * One vote on each of many pairs is what expectation propagation is for, and it does that best.
 * With fewer pairs than items it cannot learn the judge, unless a sort gives it a start.
 */
static bool
may_suit_bradley_terry(RsTableSize size)
{
	double pairs = size.plain_votes + size.other_pairs;

	if (size.other_pairs == 0)
		return pairs < size.items && (size.items <= FEW_ITEMS || !size.has_start);
	return size.items <= FEW_ITEMS || is_sparse(size.items, pairs) || is_deep(pairs, size.votes);
}

/* Repeats and probabilities are read as they stand, or as one verdict on each pair. */
static RsFit
propagate(RsFitInput input, const RsCensus *census)
{
	RsFit by_votes;
	RsFit by_majorities;
	double misses;
	bool majorities_win;

	/* Deep pairs are sharp, which one variance for each item cannot express. */
	input.one_vote_per_pair = is_deep(census->pairs, census->votes);
	input.dissent = census->dissent;
	if (input.one_vote_per_pair)
	{
		by_majorities = rs_fit(&input);
		by_majorities.dissent = census->dissent;
		return by_majorities;
	}
	by_votes = rs_fit(&input);
	if (census->weighted < RS_MAX(MIN_WEIGHTED_PAIRS, MIN_WEIGHTED_SHARE * census->pairs))
		return by_votes;
	input.one_vote_per_pair = true;
	by_majorities = rs_fit(&input);

	/* The fits mostly miss the same pairs, so this margin is about two standard errors. */
	misses = by_votes.forecasts.majorities - by_votes.forecasts.majorities_foretold;
	majorities_win =
	    by_majorities.forecasts.majorities_foretold - by_votes.forecasts.majorities_foretold >
	    (judge_repeats_itself(census) ? -1 : 1) * sqrt(misses + 1);
	rs_fit_release(input.host, majorities_win ? &by_votes : &by_majorities);
	return majorities_win ? by_majorities : by_votes;
}

static bool
is_sound(const RsFit *fit, const RsFitInput *input)
{
	double sum = fit->model.noise + fit->model.flip;

	for (int32_t item = 0; item < input->view.items; item++)
		sum += fit->beliefs[item].mean + fit->local_variance[item];
	/* A small fit that has not settled by now is oscillating. A large one is merely slow. */
	return isfinite(sum) && !(input->in_step && fit->ran_out_of_passes);
}

/* The weight of the votes that go against the fit's order. Level items overrule half. */
static double
overruled_votes(const RsFit *fit, const RsFitInput *input)
{
	double overruled = 0;
	RsPair pair;

	for (size_t i = 0; i < input->view.pairs.count; i++)
		if (rs_view_pair(input->host, &input->view, i, &pair))
		{
			double lead = fit->beliefs[pair.a].mean - fit->beliefs[pair.b].mean;

			overruled += lead > 0   ? pair.b_wins
			             : lead < 0 ? pair.a_wins
			                        : (pair.a_wins + (double) pair.b_wins) / 2;
		}
	return overruled;
}

/* Forecasts weigh all pairs alike, so they alone could let one vote outweigh thousands. */
static bool
beats(const RsFit *fit, const RsFit *rival, const RsFitInput *input, double matching)
{
	double margin = CLEARLY_BETTER + MATCHED_MARGIN * matching;

	return fit->forecasts.log_likelihood > rival->forecasts.log_likelihood + margin &&
	       overruled_votes(fit, input) <= overruled_votes(rival, input);
}

static bool
is_contest(const RsFitInput *input, const RsCensus *census)
{
	int32_t items = input->view.items;
	/* Bradley-Terry has no use for advice, and takes every repeat for new evidence. */
	bool has_advice = input->error_rate > 0 || input->hinted != NULL;
	bool only_echoes = judge_repeats_itself(census) && !is_sparse(items, census->pairs);

	return (is_deep(census->pairs, census->votes) || !(has_advice || only_echoes)) &&
	       may_suit_bradley_terry(rs_table_size(items, census, input->start != NULL));
}

/* The pairs of a sort, which gives a start, came from its own answers, and suit the plain prior. */
static bool
may_be_matched(const RsFitInput *input, const RsCensus *census)
{
	RsHost *host = input->host;

	if (input->start != NULL || rs_is_well_mixed(host, &input->view))
		return false;
	/* Few tables get here, so the forecast of memory leaves it out. A job that asks is not refused.
	 */
	if (!input->rough && host->admit != NULL)
		host->admit(host->context, rs_bradley_terry_memory(input->view.items, census->pairs));
	return true;
}

/* Expectation propagation knows only the plain prior, so a matched table is always a contest. */
static bool
propagation_stands(const RsFit *fit, RsFitInput input, const RsCensus *census, RsJointFit *joint)
{
	bool contested = is_contest(&input, census);
	RsFit rival;
	bool stands;

	if (!contested && !may_be_matched(&input, census))
		return true;
	input.rough = true;
	rival = rs_fit_bradley_terry(&input, joint);
	stands = (!contested && joint->matching.weight == 0) ||
	         beats(fit, &rival, &input, joint->matching.weight);
	rs_fit_release(input.host, &rival);
	return stands;
}

static RsFit
choose(RsFitInput input, const RsCensus *census)
{
	RsJointFit joint = {0};
	RsFit fit = {0};
	bool chosen = false;

	input.wants_forecasts = true;
	input.in_step = !input.rough && input.start == NULL && input.view.items <= FEW_ITEMS;
	/* In a forest there are no forecasts to hold a contest by. */
	if (!input.from_lists &&
	    (!is_contest(&input, census) || !rs_is_forest(input.host, &input.view, census)))
	{
		fit = propagate(input, census);
		chosen = is_sound(&fit, &input) && propagation_stands(&fit, input, census, &joint);
	}
	if (!chosen)
	{
		rs_fit_release(input.host, &fit);
		fit = rs_fit_bradley_terry(&input, &joint);
	}
	rs_joint_release(input.host, &joint);
	return fit;
}

static RsCensus
survey(RsFitInput *input)
{
	RsCensus census = rs_take_census(input->host, input->view.pairs);

	input->learns_side_bias =
	    (input->from_lists && input->sides_are_random) ||
	    rs_shows_side_bias(input->host, &input->view, &census, input->sides_are_random);
	return census;
}

RsFit
rs_choose_fit(RsFitInput input)
{
	RsCensus census = survey(&input);

	return choose(input, &census);
}

RsFit
rs_choose_fit_for_asking(RsFitInput input)
{
	RsCensus census = survey(&input);

	if (is_deep(census.pairs, census.votes))
		return choose(input, &census);
	/* The searches go by majorities. */
	input.one_vote_per_pair = true;
	return rs_fit(&input);
}

double
rs_chosen_fit_memory(RsTableSize size)
{
	double other_reading = size.items * (sizeof(RsBelief) + sizeof(double));
	double bytes = other_reading + rs_fit_memory(size.items, size.plain_votes, size.other_pairs);

	if (!size.from_lists && !may_suit_bradley_terry(size))
		return bytes;
	return RS_MAX(bytes, rs_bradley_terry_memory(size.items, size.plain_votes + size.other_pairs));
}
