/* Simulated votes, taken through the same steps as those of a relation. */
#ifndef BALLOTS_H
#define BALLOTS_H

#include "core/base/random.h"
#include "core/ratings/ratings.h"

/* Of `a`, at this lead in log-odds. */
extern double win_chance(double lead);

/* Finishes the sums. Keys are below `keys`, and are their own canonical order. */
extern RsVoteGroups *grouped_votes(RsSumTable *sums, int32_t groups, int32_t keys);

typedef struct Rated
{
	RsVoteTable table;
	RsRatings ratings;
} Rated;

/* Of group 0. */
extern Rated rate_group(RsHost *host, RsVoteGroups *groups, const RsReliabilityTables *tables);
/* Finishes the sums, which are all in group 0. */
extern Rated rate_votes(RsSumTable *sums, int32_t keys, bool learns_judges);

/* How often intervals held the truth. */
typedef struct Coverage
{
	double held;
	double cases;
} Coverage;

extern void cover(Coverage *coverage, double truth, double low, double high);
extern double share_held(Coverage coverage);

/* Adds each item's centred strength and its true place. `strengths` is by key, in log-odds. */
extern void cover_items(const Rated *rated, const double *strengths, Coverage *ratings,
                        Coverage *ranks);
/* The mean number of places by which the items are off. */
extern double mean_dislocation(const Rated *rated, const double *strengths);

#endif
