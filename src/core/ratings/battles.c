/*
 * Chooses, one after another, the vote that most narrows the leads whose sign is in doubt.
 *
 * The "stake" of a lead is the chance that its sign is wrong, divided by its variance, and an
 * item's stake is the sum over its leads. A vote between a and b lowers the sum of stake x variance
 * by
 *
 *     worth x (v[a]^2 stake[a] + v[b]^2 stake[b] + 2 v[a] v[b] stake(a, b))
 *
 * where v is a score's variance, and `worth` is the vote's information less what is known already.
 * That is a greedy A-optimal design which takes the scores as independent, so that its cost for a
 * vote grows only with the logarithm of the items.
 */
#include "core/ratings/battles.h"

#include "core/base/keyed_sort.h"
#include "core/base/portable_math.h"
#include "core/joint/logistic.h"
#include "core/judgments/disjoint_sets.h"

/* A sign counts as in doubt a little beyond where the fit says so, as the fit may yet move. */
#define CAUTION 1.5
/* Keeps a stake on leads that look settled, so that an arena never runs dry. */
#define LEAST_DOUBT 1e-9
/* An item looks at each of its nearest rivals, then at every second one, every third, and so on. */
#define NEAREST_RIVALS 4
/* The items are put in order of need again after this share of them have been served. */
#define SHARE_PER_PASS 0.125
/* For one judge, each showing of an item lowers its need by this share. */
#define TEDIUM 0.05

typedef struct Contender
{
	int32_t number; /* in the arena */
	int32_t rated_as;
	double mean;
	double fitted_variance;
	double variance; /* once the votes under way, and those chosen, are in */
	double in_top;   /* the chance of being in the top k */
	double stake;
	double showings; /* to the one judge */
	bool has_met_all;
} Contender;

typedef struct Planner
{
	const RsArena *arena;
	Contender *by_rank;
	int32_t *rank_of;
	int32_t *sets;     /* of ranks that votes connect */
	RsNumberIndex had; /* hashes of the one judge's pairs */
	RsRandom random;
} Planner;

static double
stake_of_lead(const Planner *planner, const Contender *one, const Contender *other)
{
	const RsJointFit *fit = &planner->arena->ratings->fit;
	bool is_exact =
	    fit->covariance != NULL && one->rated_as != RS_UNRATED && other->rated_as != RS_UNRATED;
	double variance = is_exact ? rs_joint_lead_variance(fit, one->rated_as, other->rated_as)
	                           : one->fitted_variance + other->fitted_variance;
	double doubt;

	variance = RS_MAX(variance, 1e-30);
	doubt = rs_normal_cdf(-fabs(one->mean - other->mean) / (CAUTION * sqrt(variance)));
	return (doubt * RS_MAX(one->in_top, other->in_top) + LEAST_DOUBT) / variance;
}

static double
worth_of_votes(const Contender *one, const Contender *other, double votes)
{
	double odds = rs_upset_odds(one->mean - other->mean);
	double information = votes * odds / ((1 + odds) * (1 + odds));

	return information / (1 + information * (one->variance + other->variance));
}

static double
need_of(const Contender *contender)
{
	return contender->variance * contender->variance * contender->stake /
	       (1 + TEDIUM * contender->showings);
}

static void
expect_votes(Planner *planner, int32_t a, int32_t b, double votes)
{
	Contender *one = &planner->by_rank[a];
	Contender *other = &planner->by_rank[b];
	double worth = worth_of_votes(one, other, votes);

	one->variance -= worth * one->variance * one->variance;
	other->variance -= worth * other->variance * other->variance;
	rs_sets_join(planner->sets, a, b);
}

static uint32_t
hash_of(int32_t a, int32_t b)
{
	return (uint32_t) rs_hash_pair(0, RS_MIN(a, b), RS_MAX(a, b));
}

static void
note_judged(Planner *planner, int32_t a, int32_t b)
{
	rs_index_add(planner->arena->host, &planner->had, hash_of(a, b));
	planner->by_rank[a].showings++;
	planner->by_rank[b].showings++;
}

static void
line_up(Planner *planner)
{
	const RsArena *arena = planner->arena;
	const RsJointFit *fit = &arena->ratings->fit;
	double unknown = fit->items > 0 ? fit->scale * fit->scale : 1;
	RsKeyed *order = RS_NEW(arena->host, RsKeyed, arena->contenders);

	for (int32_t number = 0; number < arena->contenders; number++)
	{
		int32_t item = arena->rated_as[number];

		order[number] = (RsKeyed){item == RS_UNRATED ? 0 : -fit->mean[item], number};
	}
	rs_sort_keyed(arena->host, order, arena->contenders);
	for (int32_t rank = 0; rank < arena->contenders; rank++)
	{
		int32_t item = arena->rated_as[order[rank].item];
		double variance = item == RS_UNRATED ? unknown : RS_MAX(fit->variance[item], 1e-30);
		double above_cut = arena->top_k > 0 ? order[arena->top_k - 1].key - order[rank].key : 0;

		planner->rank_of[order[rank].item] = rank;
		planner->by_rank[rank] =
		    (Contender){.number = order[rank].item,
		                .rated_as = item,
		                .mean = -order[rank].key,
		                .fitted_variance = variance,
		                .variance = variance,
		                .in_top = rs_normal_cdf(above_cut / (CAUTION * sqrt(variance)))};
		rs_tick(arena->host, 8);
	}
	rs_release(arena->host, order);
}

static void
join_components(Planner *planner)
{
	const RsRatings *ratings = planner->arena->ratings;
	RsHost *host = planner->arena->host;
	int32_t *component_of = RS_NEW(host, int32_t, ratings->fit.items);
	int32_t *last_rank = RS_NEW_ZEROED(host, int32_t, ratings->components + 1);

	for (int32_t place = 0; place < ratings->fit.items; place++)
		component_of[ratings->rows[place].item] = ratings->rows[place].component;
	for (int32_t rank = 0; rank < planner->arena->contenders; rank++)
	{
		int32_t item = planner->by_rank[rank].rated_as;

		if (item == RS_UNRATED)
			continue;
		if (last_rank[component_of[item]] > 0)
			rs_sets_join(planner->sets, rank, last_rank[component_of[item]] - 1);
		last_rank[component_of[item]] = rank + 1;
	}
	rs_release(host, component_of);
	rs_release(host, last_rank);
}

static int32_t
span_after(int32_t passed)
{
	return 1 + passed / NEAREST_RIVALS;
}

static void
add_up_stakes(Planner *planner)
{
	int32_t count = planner->arena->contenders;

	for (int32_t rank = 0; rank < count; rank++)
		for (int32_t passed = 0; rank + 1 + passed < count; passed += span_after(passed))
		{
			Contender *one = &planner->by_rank[rank];
			Contender *other = &planner->by_rank[rank + 1 + passed];
			double stake = span_after(passed) * stake_of_lead(planner, one, other);

			one->stake += stake;
			other->stake += stake;
			rs_tick(planner->arena->host, 8);
		}
}

typedef struct Opponent
{
	int32_t rank; /* or -1 */
	bool joins;   /* two components, which comes before any gain */
	double gain;
} Opponent;

static void
consider(Planner *planner, int32_t rank, int32_t rival, Opponent *best)
{
	const Contender *one = &planner->by_rank[rank];
	const Contender *other;
	Opponent next = {.rank = rival};

	if (rival < 0 || rival >= planner->arena->contenders || rival == rank ||
	    rs_index_has(&planner->had, hash_of(rank, rival)))
		return;
	other = &planner->by_rank[rival];
	next.joins = rs_set_of(planner->sets, rank) != rs_set_of(planner->sets, rival);
	next.gain = worth_of_votes(one, other, 1) *
	            (need_of(one) + need_of(other) +
	             2 * one->variance * other->variance * stake_of_lead(planner, one, other));
	if (best->rank < 0 || (next.joins != best->joins ? next.joins : next.gain > best->gain))
		*best = next;
	rs_tick(planner->arena->host, 8);
}

static int32_t
choose_opponent(Planner *planner, int32_t rank)
{
	int32_t count = planner->arena->contenders;
	Opponent best = {.rank = -1};

	for (int32_t passed = 0; passed < count; passed += span_after(passed))
	{
		int32_t distance = 1 + passed + rs_random_below(&planner->random, span_after(passed));

		consider(planner, rank, rank - distance, &best);
		consider(planner, rank, rank + distance, &best);
	}
	/* The judge has had all of those. */
	for (int32_t rival = 0; best.rank < 0 && rival < count; rival++)
		consider(planner, rank, rival, &best);
	return best.rank;
}

/* Serves the items of most need. Returns false if none is left that could be served. */
static bool
add_battles(Planner *planner, RsKeyed *by_need, RsBatch *battles)
{
	const RsArena *arena = planner->arena;
	int32_t count = 0;

	for (int32_t rank = 0; rank < arena->contenders; rank++)
		if (!planner->by_rank[rank].has_met_all)
			by_need[count++] = (RsKeyed){-need_of(&planner->by_rank[rank]), rank};
	rs_sort_keyed(arena->host, by_need, count);
	for (int32_t at = 0; at < count * SHARE_PER_PASS && !rs_batch_is_full(battles); at++)
	{
		int32_t rank = by_need[at].item;
		int32_t rival;

		/* It has just been chosen as another's opponent. */
		if (at > 0 && need_of(&planner->by_rank[rank]) < -by_need[at].key)
			continue;
		rival = choose_opponent(planner, rank);
		planner->by_rank[rank].has_met_all = rival < 0;
		if (rival < 0)
			continue;
		rs_batch_add_shuffled(battles, rs_random_bits(&planner->random),
		                      planner->by_rank[rank].number, planner->by_rank[rival].number, 0);
		expect_votes(planner, rank, rival, 1);
		if (arena->for_one_judge)
			note_judged(planner, rank, rival);
	}
	return count > 0;
}

RsBatch
rs_next_battles(const RsArena *arena, int32_t count)
{
	RsHost *host = arena->host;
	Planner planner = {.arena = arena,
	                   .by_rank = RS_NEW(host, Contender, arena->contenders),
	                   .rank_of = RS_NEW(host, int32_t, arena->contenders),
	                   .sets = rs_sets_new(host, arena->contenders),
	                   .had = rs_index_create(host),
	                   .random = rs_random_from(arena->seed)};
	RsKeyed *by_need = RS_NEW(host, RsKeyed, arena->contenders);
	RsBatch battles = rs_batch_new(host, count);

	line_up(&planner);
	join_components(&planner);
	add_up_stakes(&planner);
	for (size_t at = 0; at < arena->under_way.count; at++)
	{
		RsPair pair = arena->under_way.pairs[at];

		expect_votes(&planner, planner.rank_of[pair.a], planner.rank_of[pair.b], pair.a_wins);
	}
	for (size_t at = 0; at < arena->judged.count; at++)
		note_judged(&planner, planner.rank_of[arena->judged.pairs[at].a],
		            planner.rank_of[arena->judged.pairs[at].b]);
	while (!rs_batch_is_full(&battles) && add_battles(&planner, by_need, &battles))
		rs_tick(host, arena->contenders);
	rs_release(host, by_need);
	rs_release(host, planner.by_rank);
	rs_release(host, planner.rank_of);
	rs_release(host, planner.sets);
	rs_release(host, planner.had.slots);
	return battles;
}

double
rs_next_battles_memory(double contenders, double count)
{
	return contenders * (sizeof(Contender) + 3 * sizeof(RsKeyed)) +
	       count * (sizeof(RsQuestion) + 2 * sizeof(int32_t) + 2 * sizeof(RsIndexSlot));
}
