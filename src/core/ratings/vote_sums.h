/*
 * Collapses votes that have the same group, judge, pair and covariates into one sum. It is to
 * ratings what the tally is to the sorts, which need nothing but the pair.
 */
#ifndef RS_VOTE_SUMS_H
#define RS_VOTE_SUMS_H

#include <string.h>

#include "core/base/number_index.h"

/* Groups, judges and items are each numbered from 0. */
typedef struct RsVoteKey
{
	int32_t group;
	int32_t judge;
	int32_t a;
	int32_t b;
} RsVoteKey;

/* By weight. A vote between 0 and 1, other than a tie, is part win and part loss. */
typedef struct RsRecord
{
	double wins;
	double ties;
	double losses;
} RsRecord;

typedef struct RsVoteSum
{
	RsVoteKey key;   /* a < b */
	RsRecord record; /* of `a`; all zeros if no vote had an answer */
	double covariates[];
} RsVoteSum;

/* Votes wait, so many at a time, for their slots of the index to reach the cache. */
#define RS_WAITING_VOTES 32

typedef struct RsVoteSums
{
	RsHost *host;
	int32_t effects; /* covariates in each sum */
	size_t stride;   /* bytes from one sum to the next */
	size_t count;
	size_t capacity;
	char *bytes; /* the sums, and then the votes that wait */
	RsNumberIndex index;
	int32_t waiting;
	uint32_t hashes[RS_WAITING_VOTES];
} RsVoteSums;

extern RsVoteSums rs_vote_sums_create(RsHost *host, int32_t effects);

/*
 * Adds a vote on two different items. `chance` is that of `a` winning, or RS_NO_ANSWER; `weight` is
 * positive; the covariates are finite and favour `a`. Returns false when full, at about 2^31 sums.
 */
extern bool rs_vote_sums_add(RsVoteSums *sums, RsVoteKey key, const double *covariates,
                             double chance, double weight);

/* After the last vote, and before the sums are read. */
extern void rs_vote_sums_finish(RsVoteSums *sums);

static inline RsVoteSum *
rs_vote_sum(const RsVoteSums *sums, size_t index)
{
	return (RsVoteSum *) (sums->bytes + index * sums->stride);
}

/* For hashing a covariate. */
static inline uint64_t
rs_bits_of(double number)
{
	uint64_t bits;

	memcpy(&bits, &number, sizeof(bits));
	return bits;
}

/* The record of one vote that has an answer. Weights are capped, to keep their sums finite. */
static inline RsRecord
rs_record_of(double chance, double weight)
{
	const double heaviest = 1e280;

	weight = RS_MIN(weight, heaviest);
	return chance == 0.5 ? (RsRecord){.ties = weight}
	                     : (RsRecord){.wins = weight * chance, .losses = weight * (1 - chance)};
}

/* The same votes as the other item sees them. */
static inline RsRecord
rs_record_turned(RsRecord record)
{
	return (RsRecord){record.losses, record.ties, record.wins};
}

static inline void
rs_record_add(RsRecord *total, RsRecord more)
{
	total->wins += more.wins;
	total->ties += more.ties;
	total->losses += more.losses;
}

static inline double
rs_record_weight(RsRecord record)
{
	return record.wins + record.losses + record.ties;
}

#endif
