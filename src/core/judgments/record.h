/* The wins, ties and losses of an item against one opponent or many. */
#ifndef RS_RECORD_H
#define RS_RECORD_H

#include "core/judgments/job.h"

/* By weight. A vote between 0 and 1, other than a tie, is part win and part loss. */
typedef struct RsRecord
{
	double wins;
	double ties;
	double losses;
} RsRecord;

/* The record of one vote, all zeros if it has no answer. Weights are capped, to keep their sums
 * finite. */
static inline RsRecord
rs_record_of(double chance, double weight)
{
	const double heaviest = 1e280;

	if (chance == RS_NO_ANSWER)
		return (RsRecord){0};
	weight = RS_MIN(weight, heaviest);
	return chance == 0.5 ? (RsRecord){.ties = weight}
	                     : (RsRecord){.wins = weight * chance, .losses = weight * (1 - chance)};
}

/*
 * The same votes as the other item sees them, if `turned`. That cannot be predicted, so this picks
 * by an index and not by a branch.
 */
static inline RsRecord
rs_record_turned(RsRecord record, bool turned)
{
	const double sides[] = {record.wins, record.losses};

	return (RsRecord){sides[turned], record.ties, sides[!turned]};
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

/* Scaled to a weight that a float can hold. A lighter one would round to zero, or "no answer". */
static inline RsRecord
rs_record_within_limits(RsRecord record)
{
	const double lightest = 1e-15;
	double weight = rs_record_weight(record);
	double allowed = RS_CLAMP(weight, lightest, RS_MAX_PAIR_WEIGHT);

	if (allowed == weight || weight == 0)
		return record;
	return (RsRecord){record.wins / weight * allowed, record.ties / weight * allowed,
	                  record.losses / weight * allowed};
}

#endif
