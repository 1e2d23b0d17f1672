/*
 * Chooses, one after another, the vote that most narrows the leads whose sign is in doubt.
 *
 * The "stake" of a lead is the doubt about its sign, divided by its variance. That doubt is highest
 * for a lead of about one deviation, which a few more votes could settle. Each vote is the one that
 * most lowers the sum of stake x variance, which is a greedy A-optimal design. With few items that
 * is worked out from the whole covariance (design.c).
 *
 * With many, or with few votes, the scores are taken as independent. The items whose variance
 * matters most then play the best of a few opponents drawn at random. Their nearest rivals would
 * look better, but a table of such votes is a long chain, whose ends are hardly known against each
 * other.
 */
#include "core/ratings/battles.h"

#include "core/base/keyed_sort.h"
#include "core/base/portable_math.h"
#include "core/joint/logistic.h"
#include "core/judgments/disjoint_sets.h"
#include "core/ratings/design.h"

/* Up to here, the whole covariance costs about as much as the fit. */
#define MOST_FOR_DESIGN 128
/*
 * With fewer votes for each item, the design would pair only items whose scores are close by luck.
 * The fit would take that for matched opponents and spread the scores further, and the next design
 * would build on that error.
 */
#define LEAST_VOTES_FOR_DESIGN 20
#define OPPONENTS_DRAWN 4
/* A sign counts as in doubt a little beyond where the fit says so, as the fit may yet move. */
#define CAUTION 1.5
/* Keeps a stake on leads that look settled, so that an arena never runs dry. */
#define LEAST_DOUBT 1e-9
/*
 * An item's stake is summed over so many of its nearest rivals, then over every second one, every
 * third, and so on. That keeps the sum cheap among many items.
 */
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
	int32_t *sets; /* of ranks that votes connect */
	int32_t components;
	RsNumberIndex had; /* hashes of the one judge's pairs */
	RsRandom random;
	RsDesign design;     /* by rank; of size 0 if it is not used */
	double *information; /* of a vote on each pair of the design, which would be slow to redo */
} Planner;

static double
covariance_of(const Planner *planner, const Contender *one, const Contender *other)
{
	const RsJointFit *fit = &planner->arena->ratings->fit;

	if (one == other)
		return one->fitted_variance;
	if (fit->covariance == NULL || one->rated_as == RS_UNRATED || other->rated_as == RS_UNRATED)
		return 0;
	return fit->covariance[(size_t) one->rated_as * fit->items + other->rated_as];
}

static double
stake_of_lead(const Planner *planner, const Contender *one, const Contender *other)
{
	double variance =
	    one->fitted_variance + other->fitted_variance - 2 * covariance_of(planner, one, other);
	double deviations;
	double doubt;

	variance = RS_MAX(variance, 1e-30);
	deviations = fabs(one->mean - other->mean) / sqrt(variance);
	doubt = (1 + deviations) * rs_normal_density(deviations / CAUTION);
	return (doubt * RS_MAX(one->in_top, other->in_top) + LEAST_DOUBT) / variance;
}

static double
information_of_vote(const Contender *one, const Contender *other)
{
	double odds = rs_upset_odds(one->mean - other->mean);

	return odds / ((1 + odds) * (1 + odds));
}

static double
worth_of(const Contender *one, const Contender *other, double information)
{
	return information / (1 + information * (one->variance + other->variance));
}

static double
need_of(const Contender *contender)
{
	return contender->variance * contender->variance * contender->stake /
	       (1 + TEDIUM * contender->showings);
}

static bool
are_apart(const Planner *planner, int32_t a, int32_t b)
{
	return planner->components > 1 && rs_set_of(planner->sets, a) != rs_set_of(planner->sets, b);
}

static void
join(Planner *planner, int32_t a, int32_t b)
{
	planner->components -= are_apart(planner, a, b);
	rs_sets_join(planner->sets, a, b);
}

static void
expect_votes(Planner *planner, int32_t a, int32_t b, double votes)
{
	Contender *one = &planner->by_rank[a];
	Contender *other = &planner->by_rank[b];
	double information = votes * information_of_vote(one, other);
	double worth = worth_of(one, other, information);

	if (planner->design.size > 0)
		rs_design_expect(&planner->design, a, b, information);
	one->variance -= worth * one->variance * one->variance;
	other->variance -= worth * other->variance * other->variance;
	join(planner, a, b);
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
			join(planner, rank, last_rank[component_of[item]] - 1);
		last_rank[component_of[item]] = rank + 1;
	}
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

static void
begin_design(Planner *planner)
{
	RsHost *host = planner->arena->host;
	size_t count = planner->arena->contenders;
	double *covariance = RS_NEW(host, double, count *count);
	double *stakes = RS_NEW_ZEROED(host, double, count *count);

	planner->information = RS_NEW(host, double, count *count);
	for (size_t a = 0; a < count; a++)
		for (size_t b = a; b < count; b++)
		{
			const Contender *one = &planner->by_rank[a];
			const Contender *other = &planner->by_rank[b];

			covariance[a * count + b] = covariance[b * count + a] =
			    covariance_of(planner, one, other);
			planner->information[a * count + b] = information_of_vote(one, other);
			if (a != b)
				stakes[a * count + b] = stakes[b * count + a] = stake_of_lead(planner, one, other);
		}
	planner->design = rs_design_for(host, (int32_t) count, covariance, stakes);
}

typedef struct Battle
{
	int32_t a; /* by rank, or -1 while none has been found */
	int32_t b;
	bool joins; /* two components, which comes before any gain */
	double gain;
} Battle;

#define NO_BATTLE ((Battle){.a = -1})

static inline void
consider(Planner *planner, int32_t a, int32_t b, Battle *best)
{
	const Contender *one = &planner->by_rank[a];
	const Contender *other = &planner->by_rank[b];
	size_t size = planner->design.size;
	double information =
	    size > 0 ? planner->information[a * size + b] : information_of_vote(one, other);
	Battle next = {a, b, are_apart(planner, a, b), 0};

	next.gain = size > 0 ? rs_design_gain(&planner->design, a, b, information) /
	                           (1 + TEDIUM * (one->showings + other->showings) / 2)
	                     : worth_of(one, other, information) * (need_of(one) + need_of(other));
	if ((best->a < 0 || (next.joins != best->joins ? next.joins : next.gain > best->gain)) &&
	    a != b && !rs_index_has(&planner->had, hash_of(a, b)))
		*best = next;
}

static void
add_battle(Planner *planner, Battle battle, RsBatch *battles)
{
	rs_batch_add_shuffled(battles, rs_random_bits(&planner->random),
	                      planner->by_rank[battle.a].number, planner->by_rank[battle.b].number, 0);
	expect_votes(planner, battle.a, battle.b, 1);
	if (planner->arena->for_one_judge)
		note_judged(planner, battle.a, battle.b);
}

/* Returns false if the judge has had every pair. */
static bool
add_best_battle(Planner *planner, RsBatch *battles)
{
	Battle best = NO_BATTLE;

	for (int32_t a = 0; a < planner->arena->contenders; a++)
		for (int32_t b = a + 1; b < planner->arena->contenders; b++)
			consider(planner, a, b, &best);
	if (best.a >= 0)
		add_battle(planner, best, battles);
	return best.a >= 0;
}

/*
 * Finds the best of a few opponents. One is drawn from the first `needy` of `by_need`, because with
 * a top k few of the others are worth meeting.
 */
static Battle
battle_for(Planner *planner, int32_t rank, const RsKeyed *by_need, int32_t needy)
{
	int32_t count = planner->arena->contenders;
	Battle best = NO_BATTLE;

	consider(planner, rank, by_need[rs_random_below(&planner->random, needy)].item, &best);
	for (int drawn = 1; drawn < OPPONENTS_DRAWN; drawn++)
		consider(planner, rank, rs_random_below(&planner->random, count), &best);
	/* If the judge has had all of those pairs, any other opponent will do. */
	for (int32_t rival = 0; best.a < 0 && rival < count; rival++)
	{
		consider(planner, rank, rival, &best);
		rs_tick(planner->arena->host, 1);
	}
	return best;
}

/* Serves the items of most need. Returns false if the judge has had every pair. */
static bool
add_battles_by_need(Planner *planner, RsBatch *battles)
{
	const RsArena *arena = planner->arena;
	RsKeyed *by_need = RS_NEW(arena->host, RsKeyed, arena->contenders);
	int32_t count = 0;
	int32_t needy;

	for (int32_t rank = 0; rank < arena->contenders; rank++)
		if (!planner->by_rank[rank].has_met_all)
			by_need[count++] = (RsKeyed){-need_of(&planner->by_rank[rank]), rank};
	rs_sort_keyed(arena->host, by_need, count);
	needy = (int32_t) ceil(count * SHARE_PER_PASS);
	/* The pass ends early if the first item, though served, still needs far more than the next. */
	for (int32_t at = 0;
	     at < needy && !rs_batch_is_full(battles) &&
	     (at == 0 || need_of(&planner->by_rank[by_need[0].item]) <= -2 * by_need[at].key);
	     at++)
	{
		Battle battle = battle_for(planner, by_need[at].item, by_need, needy);

		planner->by_rank[by_need[at].item].has_met_all = battle.a < 0;
		if (battle.a >= 0)
			add_battle(planner, battle, battles);
	}
	rs_release(arena->host, by_need);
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
	                   .components = arena->contenders,
	                   .had = rs_index_create(host),
	                   .random = rs_random_from(arena->seed)};
	bool uses_design = arena->contenders <= MOST_FOR_DESIGN &&
	                   arena->votes > LEAST_VOTES_FOR_DESIGN * (double) arena->ratings->fit.items;
	RsBatch battles = rs_batch_new(host, count);

	line_up(&planner);
	join_components(&planner);
	if (uses_design)
		begin_design(&planner);
	else
		add_up_stakes(&planner);
	for (size_t at = 0; at < arena->under_way.count; at++)
	{
		RsPair pair = arena->under_way.pairs[at];

		expect_votes(&planner, planner.rank_of[pair.a], planner.rank_of[pair.b], pair.a_wins);
	}
	for (size_t at = 0; at < arena->judged.count; at++)
		note_judged(&planner, planner.rank_of[arena->judged.pairs[at].a],
		            planner.rank_of[arena->judged.pairs[at].b]);
	while (!rs_batch_is_full(&battles) &&
	       (uses_design ? add_best_battle : add_battles_by_need)(&planner, &battles))
		rs_tick(host, arena->contenders);
	return battles;
}

double
rs_next_battles_memory(double contenders, double count)
{
	double few = contenders <= MOST_FOR_DESIGN ? contenders : 0;

	return 4 * few * few * sizeof(double) + contenders * (sizeof(Contender) + 3 * sizeof(RsKeyed)) +
	       count * (sizeof(RsQuestion) + 2 * sizeof(int32_t) + 2 * sizeof(RsIndexSlot));
}
