/*
 * Collapses votes that have the same group, judge, pair and covariates into one sum. It is to
 * ratings what the tally is to the sorts, which need nothing but the pair.
 */
#ifndef RS_VOTE_SUMS_H
#define RS_VOTE_SUMS_H

#include <string.h>

#include "core/base/random.h"
#include "core/judgments/record.h"
#include "core/judgments/sum_table.h"

/* Groups, judges and items are each numbered from 0. */
typedef struct RsVoteKey
{
	int32_t group;
	int32_t judge;
	int32_t a;
	int32_t b;
} RsVoteKey;

typedef struct RsVoteSum
{
	RsRecord record; /* of `a`; all zeros if no vote had an answer */
	RsVoteKey key;   /* a < b */
	double covariates[];
} RsVoteSum;

/* Makes a table of RsVoteSum entries that have so many covariates. */
extern RsSumTable rs_vote_sums_create(RsHost *host, int32_t effects);

/*
 * Adds a vote on two different items. `chance` is that of `a` winning, or RS_NO_ANSWER; `weight` is
 * positive; the covariates are finite and favour `a`. Returns false when full, at about 2^31 sums.
 */
extern bool rs_vote_sums_add(RsSumTable *sums, RsVoteKey key, const double *covariates,
                             double chance, double weight);

static inline int32_t
rs_effects_in(const RsSumTable *sums)
{
	return (int32_t) ((sums->stride - sizeof(RsVoteSum)) / sizeof(double));
}

/*
 * The covariate as the other item sees it, if `turned`. Adding zero turns a negative zero into a
 * plain one, so that equal covariates have equal bytes.
 */
static inline double
rs_covariate_turned(double covariate, bool turned)
{
	return covariate * (1 - 2 * turned) + 0.0;
}

/* The hash is the same whichever way round the vote is given. */
static inline uint64_t
rs_hash_vote(uint64_t seed, int32_t a, int32_t b, const double *covariates, int32_t effects)
{
	uint64_t hash = rs_scramble(seed ^ ((uint64_t) RS_MIN(a, b) << 32 | (uint64_t) RS_MAX(a, b)));

	for (int32_t effect = 0; effect < effects; effect++)
	{
		double covariate = rs_covariate_turned(covariates[effect], a > b);
		uint64_t bits;

		memcpy(&bits, &covariate, sizeof(bits));
		hash = rs_scramble(hash ^ bits);
	}
	return hash;
}

static inline bool
rs_sum_is_answered(const RsVoteSum *sum)
{
	return rs_record_weight(sum->record) > 0;
}

#endif
