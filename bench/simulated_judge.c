/*
 * A session's simulated judge of the items 1 to n, whose true order is a shuffle. On true ranks i
 * and j it errs with probability p + (1 - 2p) / (1 + exp(|i - j| / blur)), and stands by its
 * answer. A biased judge follows Bradley-Terry instead, and favours the item shown first.
 */
#include "postgres.h"

#include <math.h>

#include "fmgr.h"
#include "utils/memutils.h"

#include "pair_set.h"
#include "shuffle.h"

PG_MODULE_MAGIC;

PG_FUNCTION_INFO_V1(use_judge);
PG_FUNCTION_INFO_V1(bias_judge);
PG_FUNCTION_INFO_V1(judge);
PG_FUNCTION_INFO_V1(uncounted_judge);
PG_FUNCTION_INFO_V1(distinct_calls);
PG_FUNCTION_INFO_V1(true_rank);
PG_FUNCTION_INFO_V1(true_strength);

static struct
{
	MemoryContext memory;
	int32 items;
	double error_rate;
	double blur;
	uint64 seed;
	int32 *true_ranks;
	double *strengths; /* by true rank, if the judge is biased */
	double side_bias;
	PairSet asked;
} state;

/* use_judge(items, error_rate, blur, seed) also forgets the calls so far. */
Datum
use_judge(PG_FUNCTION_ARGS)
{
	/* Scrambled, so that a method which is given the same seed learns nothing from it. */
	RsRandom random = rs_random_from(rs_scramble(PG_GETARG_INT64(3)));
	MemoryContext previous;

	if (state.memory == NULL)
		state.memory = AllocSetContextCreate(TopMemoryContext, "judge", ALLOCSET_DEFAULT_SIZES);
	state.items = 0;
	state.strengths = NULL;
	MemoryContextReset(state.memory);
	previous = MemoryContextSwitchTo(state.memory);
	state.true_ranks = shuffled_items(PG_GETARG_INT32(0), &random);
	state.asked = pair_set_create();
	MemoryContextSwitchTo(previous);
	state.items = PG_GETARG_INT32(0);
	state.error_rate = PG_GETARG_FLOAT8(1);
	state.blur = PG_GETARG_FLOAT8(2);
	state.seed = rs_random_bits(&random);
	PG_RETURN_VOID();
}

static int
strongest_first(const void *x, const void *y)
{
	return (*(const double *) x < *(const double *) y) -
	       (*(const double *) x > *(const double *) y);
}

/* bias_judge(deviation, side_bias), both in log-odds, follows use_judge(). */
Datum
bias_judge(PG_FUNCTION_ARGS)
{
	RsRandom random = rs_random_from(state.seed);

	if (state.items == 0)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
		                errmsg("the judge has no items"), errhint("Call use_judge() first.")));
	state.strengths = MemoryContextAlloc(state.memory, state.items * sizeof(double));
	state.side_bias = PG_GETARG_FLOAT8(1);
	for (int32 at = 0; at < state.items; at++)
	{
		/* Normal, by Box and Muller. */
		double radius = sqrt(-2 * log(1 - rs_random_fraction(&random)));

		state.strengths[at] =
		    PG_GETARG_FLOAT8(0) * radius * cos(2 * M_PI * rs_random_fraction(&random));
	}
	qsort(state.strengths, state.items, sizeof(double), strongest_first);
	PG_RETURN_VOID();
}

static int32
rank_of(int32 item)
{
	if (item < 1 || item > state.items)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		                errmsg("the judge does not know item %d", item),
		                errhint("Call use_judge() first.")));
	return state.true_ranks[item - 1];
}

static double
strength_of(int32 item)
{
	return state.strengths == NULL ? 0 : state.strengths[rank_of(item) - 1];
}

static bool
verdict(int32 a, int32 b)
{
	int32 lead = rank_of(b) - rank_of(a);
	double chance = state.error_rate;

	if (state.strengths != NULL)
		return rs_fraction_of(rs_hash_pair(state.seed, a, b)) <
		       1 / (1 + exp(strength_of(b) - strength_of(a) - state.side_bias));
	if (state.blur > 0)
		chance += (1 - 2 * chance) / (1 + exp(abs(lead) / state.blur));
	return (lead > 0) != (rs_fraction_of(rs_hash_pair(state.seed, Min(a, b), Max(a, b))) < chance);
}

Datum
judge(PG_FUNCTION_ARGS)
{
	bool a_first = verdict(PG_GETARG_INT32(0), PG_GETARG_INT32(1));

	pair_set_add(&state.asked, PG_GETARG_INT32(0), PG_GETARG_INT32(1), a_first);
	PG_RETURN_BOOL(a_first);
}

/* For measuring time and memory, to which the set of pairs would add. */
Datum
uncounted_judge(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(verdict(PG_GETARG_INT32(0), PG_GETARG_INT32(1)));
}

Datum
distinct_calls(FunctionCallInfo fcinfo pg_attribute_unused())
{
	PG_RETURN_INT64(state.asked.count);
}

Datum
true_rank(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT32(rank_of(PG_GETARG_INT32(0)));
}

Datum
true_strength(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(strength_of(PG_GETARG_INT32(0)));
}
