/*
 * Chooses the pairs of one round, as greedy Bayesian experimental design does (Glickman and Jensen,
 * "Adaptive paired comparison design", 2005): a pair is worth the doubt that its answer is expected
 * to remove from two scores, each weighted by what is at stake in it (stakes.c).
 *
 * Only close pairs are worth much, so each item proposes just its neighbours, in an order drawn
 * from the fit. The best proposals are taken, with a limit for each item, because two answers about
 * one item tell less than twice as much. Bell curves cannot finish a sharp judge's order, so in the
 * end each item proposes the next steps of its own search (search.c) instead.
 */
#include "core/adaptive/pairing.h"

#include "core/base/number_index.h"
#include "core/adaptive/proof.h"
#include "core/standings/goal.h"
#include "core/adaptive/stakes.h"
#include "core/base/portable_math.h"
#include "core/model/probit.h"

#include <math.h>

/* A call is worth making if it is expected to undo this much dislocation. */
#define MIN_GAIN 0.02
/* Scores are drawn with this share of their deviations: enough to vary the pairings. */
#define DRAW_SPREAD 0.15
/* How many pairs an item may have beyond its share of a round. */
#define MAX_EXTRA_TURNS 2
/* Once the mean doubt is this small, the searches take over. */
#define DOUBT_FOR_SEARCHES 3

typedef struct Proposal
{
	int32_t a; /* a < b */
	int32_t b;
} Proposal;

typedef struct Proposals
{
	Proposal *pairs;
	RsKeyed *by_value; /* the key is minus the value */
	size_t count;
} Proposals;

static void
propose(Proposals *proposals, int32_t item, int32_t other, double value)
{
	proposals->pairs[proposals->count] = (Proposal){RS_MIN(item, other), RS_MAX(item, other)};
	proposals->by_value[proposals->count] = (RsKeyed){-value, (int32_t) proposals->count};
	proposals->count++;
}

/* The share of each score's variance, per unit of that variance, that an answer would remove. */
static double
information_in(const RsStandings *standings, int32_t item, int32_t other)
{
	RsBelief one = standings->beliefs[item];
	RsBelief two = standings->beliefs[other];
	double spread = one.variance + two.variance + standings->model.noise * standings->model.noise;
	double advantage = standings->model.side_bias * standings->model.noise *
	                   (rs_is_shown_first(standings->job->seed, item, other) ? 1 : -1);
	RsProbit probit = rs_probit((float) (-fabs(one.mean - two.mean + advantage) / sqrt(spread)),
	                            (float) standings->model.flip);
	double by_one_vote = probit.slope * probit.slope * probit.chance / (1 - probit.chance) / spread;
	/* Judges outside the database are likely to vote on this pair as often as on the others. */
	double votes = standings->job->comparator.compare == NULL ? standings->votes_per_pair : 1;

	return votes * by_one_vote / (1 + (votes - 1) * by_one_vote * (one.variance + two.variance));
}

/* Doubt goes with the deviation, so it falls by half the share that the variance does. */
static void
propose_if_worthwhile(const RsStandings *standings, const RsStake *stakes, int32_t item,
                      int32_t other, double discount, Proposals *proposals)
{
	double information = information_in(standings, item, other) / 2;
	double own_share = information * standings->beliefs[item].variance;
	double other_share = information * standings->beliefs[other].variance;

	if (own_share * stakes[item].doubt + other_share * stakes[other].doubt > MIN_GAIN)
		propose(proposals, item, other,
		        discount * (own_share * stakes[item].loss + other_share * stakes[other].loss));
}

/* Draws a score for each item, and pairs it with the next ones that it has not met. */
static void
propose_neighbours(RsStandings *standings, const RsStake *stakes, int32_t each,
                   Proposals *proposals)
{
	RsHost *host = standings->host;
	int32_t length = standings->length;
	RsKeyed *drawn = RS_NEW(host, RsKeyed, length);
	int32_t *met_by = RS_NEW_ZEROED(host, int32_t, standings->job->items);

	for (int32_t at = 0; at < length; at++)
	{
		RsBelief belief = standings->beliefs[standings->sequence[at]];
		/* Two uniform draws make a bell that is good enough, with a variance of 1/6. */
		double noise = rs_random_fraction(&standings->random);

		noise -= rs_random_fraction(&standings->random);
		drawn[at] = (RsKeyed){DRAW_SPREAD * noise * sqrt(6 * belief.variance) - belief.mean,
		                      standings->sequence[at]};
		rs_tick(host, 2);
	}
	rs_sort_keyed(host, drawn, length);
	for (int32_t at = 0; at < length; at++)
	{
		int32_t item = drawn[at].item;
		int32_t found = 0;

		for (int32_t i = rs_meetings_of(&standings->evidence, item) - 1; i >= 0; i--)
			met_by[rs_other_of(standings->evidence.meetings[i])] = at + 1;
		for (int32_t next = at + 1; next < length && found < each; next++)
		{
			rs_tick(host, 4);
			/* Among equals, nearer neighbours go first, so that every item gets its turn. */
			if (met_by[drawn[next].item] != at + 1)
				propose_if_worthwhile(standings, stakes, item, drawn[next].item, 1 - 1e-6 * ++found,
				                      proposals);
		}
	}
	rs_release(host, drawn);
	rs_release(host, met_by);
}

/* Each item proposes the next questions of its own search. */
static void
propose_search_steps(RsStandings *standings, const RsStake *stakes, int32_t each,
                     Proposals *proposals)
{
	RsPosterior *posterior = &standings->posterior;
	RsGoal goal = rs_final_goal(standings);

	for (int32_t at = 0; at < standings->length; at++)
	{
		int32_t item = standings->sequence[at];

		if (stakes[item].doubt == 0)
			continue;
		rs_standings_load(standings, item);
		for (int32_t step = 0; step < each; step++)
		{
			double lean;
			double shortfall = rs_shortfall(standings, rs_posterior_weigh(posterior), goal, &lean);
			int32_t position;

			/* Each answer is likely to halve the shortfall. */
			shortfall = ldexp(shortfall, -step);
			if (shortfall <= 1)
				break;
			position = rs_posterior_next_position(posterior, lean, &standings->random);
			propose(proposals, item, rs_standings_other_at(standings, item, position), shortfall);
			rs_standings_expect_answer(standings, position);
		}
	}
}

static RsBatch
take_best(RsStandings *standings, Proposals *proposals, size_t limit, int32_t fair_share)
{
	RsHost *host = standings->host;
	RsBatch round = rs_batch_new(host, (int32_t) RS_MIN(limit, proposals->count));
	RsNumberIndex taken = rs_index_create(host);
	int32_t *turns = RS_NEW_ZEROED(host, int32_t, standings->job->items);

	rs_sort_keyed(host, proposals->by_value, proposals->count);
	/* No item gets more than its share while others still have a pair to offer. */
	for (int32_t most = fair_share; most <= fair_share + MAX_EXTRA_TURNS; most++)
		for (size_t i = 0; i < proposals->count && !rs_batch_is_full(&round); i++)
		{
			Proposal pair = proposals->pairs[proposals->by_value[i].item];

			rs_tick(host, 2);
			if (turns[pair.a] >= most || turns[pair.b] >= most ||
			    !rs_index_add(host, &taken, (uint32_t) rs_hash_pair(0, pair.a, pair.b)))
				continue;
			turns[pair.a]++;
			turns[pair.b]++;
			rs_batch_add_shuffled(&round, standings->job->seed, pair.a, pair.b, 0);
		}
	rs_release(host, taken.slots);
	rs_release(host, turns);
	return round;
}

/* The last resort, once no item wants a question for itself. */
static void
propose_proof(RsStandings *standings, Proposals *proposals)
{
	RsBatch proof = rs_pairs_for_proof(standings, standings->job->top_k);

	for (int32_t at = 0; at < proof.count; at++)
		propose(proposals, proof.questions[at].items[0], proof.questions[at].items[1], 1);
	rs_release(standings->host, proof.questions);
}

static bool
is_nearly_settled(const RsStandings *standings)
{
	/* With top_k, the stakes must still say whose questions come first. */
	return rs_judge_is_sharp(standings) && standings->job->top_k == 0 &&
	       standings->evidence.list.count > (size_t) standings->length &&
	       rs_mean_doubt(standings) < DOUBT_FOR_SEARCHES;
}

RsBatch
rs_plan_round(RsStandings *standings, size_t limit)
{
	RsHost *host = standings->host;
	size_t length = standings->length;
	/* Proposals are numbered in 32 bits. */
	size_t most = RS_MIN(RS_MIN(limit, length * (length - 1) / 2), RS_MAX_ITEMS);
	int32_t fair_share = (int32_t) (length == 0 ? 0 : (2 * most + length - 1) / length);
	int32_t each = fair_share + MAX_EXTRA_TURNS;
	bool nearly_settled = is_nearly_settled(standings);
	RsStake *stakes = rs_weigh_stakes(standings, nearly_settled);
	Proposals proposals = {RS_NEW(host, Proposal, length * each),
	                       RS_NEW(host, RsKeyed, length * each), 0};
	RsBatch round;

	if (!nearly_settled)
		propose_neighbours(standings, stakes, each, &proposals);
	if (rs_judge_is_sharp(standings) && proposals.count == 0)
		propose_search_steps(standings, stakes, each, &proposals);
	if (proposals.count == 0)
		propose_proof(standings, &proposals);
	rs_release(host, stakes);
	round = take_best(standings, &proposals, most, fair_share);
	rs_release(host, proposals.pairs);
	rs_release(host, proposals.by_value);
	return round;
}

double
rs_plan_round_memory(double items, double limit)
{
	double most = RS_MIN(limit, items * (items - 1) / 2);

	return (2 * most + 3 * items) * (sizeof(Proposal) + 2 * sizeof(RsKeyed)) +
	       items * (sizeof(RsStake) + sizeof(RsBelief)) +
	       most * (sizeof(RsQuestion) + 3 * sizeof(uint64_t));
}
