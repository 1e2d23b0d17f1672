/* What must hold for any small table of votes, whatever its shape and its weights. */
#include "harness.h"
#include "model/leagues.h"

#include "core/judgments/tally.h"

#include <math.h>

#define TABLES 1200
#define MAX_ITEMS 24
/* Scores have a deviation of 1, and expectation propagation works in floats. */
#define TOLERANCE 1e-3

typedef enum Shape
{
	STAR,
	CHAIN,
	CLIQUE,
	BRIDGE,
	NEWCOMERS,
	SCATTERED,
	SHAPES
} Shape;

/* Its last item has the same record as its first. */
typedef struct Table
{
	RsHost *host;
	int32_t items;
	RsPairs votes;
} Table;

typedef struct Faults
{
	int not_finite;
	int twins_differ;
	int not_reversed;
	int rows_differ;
	int numbering_matters;
} Faults;

static bool
have_met(Shape shape, int32_t a, int32_t b, int32_t items, RsRandom *random)
{
	int32_t half = items / 2;

	switch (shape)
	{
		case STAR:
			return b == items - 1;
		case CHAIN:
			return b == a + 1;
		case CLIQUE:
			return true;
		case BRIDGE:
			return (a < half) == (b < half) || (b == a + 1);
		case NEWCOMERS:
			return b <= half || a == b % (half + 1);
		default:
			return rs_random_below(random, 3) == 0;
	}
}

static RsPair
play(int32_t a, int32_t b, double lead, int votes, double tie_rate, RsRandom *random)
{
	RsPair pair = {a, b, 0, 0, 0};

	for (int vote = 0; vote < votes; vote++)
	{
		bool a_won = rs_random_fraction(random) < 1 / (1 + exp(-lead));
		float result = rs_random_fraction(random) < tie_rate ? 0.5F : (float) a_won;

		pair.a_wins += result;
		pair.b_wins += 1 - result;
	}
	return pair;
}

static Table
random_table(RsHost *host, RsRandom *random, bool weighted)
{
	static const int DEPTHS[] = {1, 1, 3, 20, 300};
	Shape shape = (Shape) rs_random_below(random, SHAPES);
	int32_t items = 2 + rs_random_below(random, 1 + rs_random_below(random, MAX_ITEMS - 2));
	int depth = DEPTHS[rs_random_below(random, 5)];
	double spread = pow(10, 3 * rs_random_fraction(random) - 2);
	double tie_rate = rs_random_below(random, 3) == 0 ? 0.3 : 0;
	bool one_weight = rs_random_below(random, 2);
	double weight = pow(10, 15 * rs_random_fraction(random) - 6);
	double strength[MAX_ITEMS] = {0};
	RsPairs votes = {RS_NEW(host, RsPair, (size_t) items * items), 0};

	for (int32_t item = 0; item < items; item++)
		strength[item] = spread * random_normal(random);
	for (int32_t a = 0; a < items; a++)
		for (int32_t b = a + 1; b < items; b++)
		{
			int count = shape == NEWCOMERS && b > items / 2 ? 1 : depth;
			RsPair pair = play(a, b, strength[a] - strength[b], count, tie_rate, random);

			if (!have_met(shape, a, b, items, random))
				continue;
			weight = one_weight ? weight : pow(10, 15 * rs_random_fraction(random) - 6);
			pair.a_wins *= weighted ? (float) weight : 1;
			pair.b_wins *= weighted ? (float) weight : 1;
			votes.pairs[votes.count++] = pair;
			if (a == 0)
				votes.pairs[votes.count++] = rs_pair_renumbered(pair, items, b);
		}
	rs_sort_pairs(host, votes, items + 1);
	return (Table){host, items + 1, votes};
}

/* By item, and 0 for one that has no vote. */
static double *
scores_of(Table table, RsPairs votes)
{
	RsJob job = stored_job(table.host, table.items, votes);
	RsRanking ranking = rs_rank(&job);
	double *scores = RS_NEW_ZEROED(table.host, double, table.items);

	for (int32_t at = 0; at < ranking.ranked; at++)
		scores[ranking.rows[at].item] = ranking.rows[at].score;
	return scores;
}

static RsPairs
reversed(Table table)
{
	RsPairs copy = {RS_NEW(table.host, RsPair, table.votes.count), table.votes.count};

	for (size_t i = 0; i < copy.count; i++)
	{
		RsPair pair = table.votes.pairs[i];

		copy.pairs[i] = (RsPair){pair.a, pair.b, pair.b_wins, pair.a_wins, 0};
	}
	return copy;
}

/* Each half of a win becomes a row of its own, with the winner first. */
static RsPairs
tallied_from_rows(Table table)
{
	RsTally *tally = rs_tally_create(table.host);

	for (size_t i = 0; i < table.votes.count; i++)
	{
		RsPair pair = table.votes.pairs[i];
		int halves = (int) (2 * pair.a_wins);

		for (int row = 0; row < (int) (2 * (pair.a_wins + pair.b_wins)); row++)
			rs_tally_add(tally, row < halves ? pair.a : pair.b, row < halves ? pair.b : pair.a, 1,
			             0.5, 1);
	}
	return rs_tally_finish(tally, NULL, table.items);
}

static void
check_table(Table table, bool weighted, RsRandom *random, Faults *faults)
{
	int32_t *numbering = random_numbering(table.host, random, table.items);
	double *scores = scores_of(table, table.votes);
	double *opposite = scores_of(table, reversed(table));
	double *by_rows = weighted ? scores : scores_of(table, tallied_from_rows(table));
	double *shuffled =
	    scores_of(table, renumbered_votes(table.host, table.votes, numbering, table.items));

	faults->twins_differ += scores[0] != scores[table.items - 1];
	for (int32_t item = 0; item < table.items; item++)
	{
		faults->not_finite += !isfinite(scores[item]);
		faults->not_reversed += fabs(scores[item] + opposite[item]) > TOLERANCE;
		faults->rows_differ += scores[item] != by_rows[item];
		faults->numbering_matters += fabs(scores[item] - shuffled[numbering[item]]) > TOLERANCE;
		for (int32_t other = 0; other < table.items; other++)
			faults->numbering_matters += scores[item] > scores[other] &&
			                             shuffled[numbering[item]] < shuffled[numbering[other]];
	}
}

int
main(void)
{
	Faults faults = {0};

	for (int seed = 0; seed < TABLES; seed++)
	{
		RsRandom random = rs_random_from(seed);
		bool weighted = seed % 3 == 0;
		TestHost memory;

		test_host_init(&memory);
		check_table(random_table(&memory.host, &random, weighted), weighted, &random, &faults);
		test_host_free(&memory);
	}
	check(faults.not_finite == 0, "scores are finite (%d faults)", faults.not_finite);
	check(faults.twins_differ == 0, "identical records get equal scores (%d)", faults.twins_differ);
	check(faults.not_reversed == 0, "swapping winners and losers reverses the scores (%d)",
	      faults.not_reversed);
	check(faults.rows_differ == 0, "rows and weights that say the same give the same (%d)",
	      faults.rows_differ);
	check(faults.numbering_matters == 0, "the numbering only orders items that are level (%d)",
	      faults.numbering_matters);
	return finish_checks();
}
