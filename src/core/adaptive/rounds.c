/* Proposes pairs, puts a value on each, and takes the best without letting any item crowd them. */
#include "core/adaptive/rounds.h"

#include "core/adaptive/search.h"
#include "core/adaptive/top_k.h"
#include "core/base/portable_math.h"
#include "core/model/probit.h"

#include <math.h>

/* A call is worth making if it is expected to undo this much dislocation. */
#define MIN_GAIN 0.02
/* Scores are drawn with this share of their deviations: enough to vary the pairings. */
#define DRAW_SPREAD 0.5
/* How many pairs an item may have beyond its share of a round. */
#define MAX_EXTRA_TURNS 2
/* Once the mean doubt is this small, the searches see strays that the fit's bell curves hide. */
#define DOUBT_FOR_SEARCHES 3

typedef struct Proposals
{
	RsQuestion *pairs;
	RsKeyed *by_value; /* the key is minus the value */
	size_t count;
} Proposals;

static void
propose(Proposals *proposals, int32_t item, int32_t other, double value)
{
	proposals->pairs[proposals->count] = (RsQuestion){RS_MIN(item, other), RS_MAX(item, other)};
	proposals->by_value[proposals->count] = (RsKeyed){-value, (int32_t) proposals->count};
	proposals->count++;
}

/* The dislocation that an answer is expected to undo, by the variance that it would remove. */
static double
expected_gain(const RsStandings *standings, int32_t item, int32_t other)
{
	RsBelief one = standings->beliefs[item];
	RsBelief two = standings->beliefs[other];
	double spread = one.variance + two.variance + standings->model.noise * standings->model.noise;
	RsProbit probit = rs_probit((float) (-fabs(one.mean - two.mean) / sqrt(spread)),
	                            (float) standings->model.flip);
	double information = probit.slope * probit.slope * probit.chance / (1 - probit.chance);

	return information / (2 * spread) *
	       (one.variance * standings->doubt[item] + two.variance * standings->doubt[other]);
}

/* Grows with the chance that the item's score is above the bar. */
static double
promise(RsBelief belief, double bar)
{
	return rs_normal_density(RS_MAX(bar - belief.mean, 0) / sqrt(belief.variance));
}

/* Draws a score for each item, and pairs it with the next ones that it has not met. */
static void
propose_neighbours(RsStandings *standings, int32_t each, Proposals *proposals)
{
	RsHost *host = standings->host;
	int32_t length = standings->length;
	RsKeyed *drawn = RS_NEW(host, RsKeyed, length);
	int32_t *met_by = RS_NEW_ZEROED(host, int32_t, standings->job->items);
	/* With top_k and a wide field, the likeliest winners play on, as in a knockout. */
	bool knockout = rs_field_is_wide(standings);
	double bar =
	    knockout ? -rs_normal_quantile((double) standings->job->top_k / standings->job->items) : 0;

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
			int32_t other = drawn[next].item;
			double value;

			rs_tick(host, 4);
			if (met_by[other] == at + 1)
				continue;
			found++;
			value = expected_gain(standings, item, other);
			if (value <= MIN_GAIN)
				continue;
			if (knockout)
				value = promise(standings->beliefs[item], bar) *
				        promise(standings->beliefs[other], bar);
			/* Among equals, nearer neighbours go first, so that every item gets its turn. */
			propose(proposals, item, other, value * (1 - 1e-6 * found));
		}
	}
	rs_release(host, drawn);
	rs_release(host, met_by);
}

/* Each item proposes the next questions of its own search. */
static void
propose_search_steps(RsStandings *standings, int32_t each, RsGoal goal, Proposals *proposals)
{
	RsPosterior *posterior = &standings->posterior;

	for (int32_t at = 0; at < standings->length; at++)
	{
		int32_t item = standings->sequence[at];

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
			rs_posterior_add(posterior, rs_meeting(position, RS_UNANSWERED));
			posterior->unanswered--;
		}
	}
}

/* False if the pair is in the set already. `slots` is a power of two. */
static bool
add_to_set(uint64_t *set, size_t slots, RsQuestion pair)
{
	uint64_t key = (uint64_t) pair.shown_first << 32 | (uint64_t) pair.shown_second;
	size_t slot = rs_scramble(key) & (slots - 1);

	for (; set[slot] != 0; slot = (slot + 1) & (slots - 1))
		if (set[slot] == key)
			return false;
	set[slot] = key;
	return true;
}

static size_t
take_best(RsStandings *standings, Proposals *proposals, size_t limit, int32_t fair_share,
          RsQuestion *questions)
{
	RsHost *host = standings->host;
	size_t slots = (size_t) 1 << rs_ceil_log2(limit + limit / 2 + 1);
	uint64_t *taken = RS_NEW_ZEROED(host, uint64_t, slots);
	int32_t *turns = RS_NEW_ZEROED(host, int32_t, standings->job->items);
	size_t count = 0;

	rs_sort_keyed(host, proposals->by_value, proposals->count);
	/* No item gets more than its share while others still have a pair to offer. */
	for (int32_t most = fair_share; most <= fair_share + MAX_EXTRA_TURNS; most++)
		for (size_t i = 0; i < proposals->count && count < limit; i++)
		{
			RsQuestion pair = proposals->pairs[proposals->by_value[i].item];

			rs_tick(host, 2);
			if (turns[pair.shown_first] >= most || turns[pair.shown_second] >= most ||
			    !add_to_set(taken, slots, pair))
				continue;
			turns[pair.shown_first]++;
			turns[pair.shown_second]++;
			questions[count++] =
			    rs_as_shown(standings->job->seed, pair.shown_first, pair.shown_second);
		}
	rs_release(host, taken);
	rs_release(host, turns);
	return count;
}

size_t
rs_plan_round(RsStandings *standings, size_t limit, RsQuestion **questions)
{
	RsHost *host = standings->host;
	size_t length = standings->length;
	/* Proposals are numbered in 32 bits. */
	size_t most = RS_MIN(RS_MIN(limit, length * (length - 1) / 2), RS_MAX_ITEMS);
	int32_t fair_share = (int32_t) (length == 0 ? 0 : (2 * most + length - 1) / length);
	int32_t each = fair_share + MAX_EXTRA_TURNS;
	Proposals proposals = {RS_NEW(host, RsQuestion, length * each),
	                       RS_NEW(host, RsKeyed, length * each), 0};
	size_t count;

	if (standings->blur == 0 && rs_mean_doubt(standings) < DOUBT_FOR_SEARCHES &&
	    standings->evidence.list.count > length)
		propose_search_steps(standings, each, rs_final_goal(standings), &proposals);
	else
		propose_neighbours(standings, each, &proposals);
	*questions = RS_NEW(host, RsQuestion, most);
	count = take_best(standings, &proposals, most, fair_share, *questions);
	rs_release(host, proposals.pairs);
	rs_release(host, proposals.by_value);
	return count;
}

double
rs_plan_round_memory(double items, double limit)
{
	double most = RS_MIN(limit, items * (items - 1) / 2);

	return (2 * most + 3 * items) * (sizeof(RsQuestion) + 2 * sizeof(RsKeyed)) +
	       most * (sizeof(RsQuestion) + 3 * sizeof(uint64_t));
}
