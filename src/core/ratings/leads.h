/* Whether one item is really better than another. */
#ifndef RS_LEADS_H
#define RS_LEADS_H

#include "core/ratings/ratings.h"

/* How an item's results scatter about what the fit expects. */
typedef struct RsScatter
{
	double ratio;   /* of their variance to that of independent wins and losses */
	double freedom; /* the degrees of freedom with which that is known */
} RsScatter;

/*
 * By item of the table. `sums` are the votes that it was made from, and `item_of_key` numbers their
 * items. If `clustered`, their groups are clusters. The caller releases the result. The table's
 * votes may be sorted, for rs_lead() to find pairs among them.
 */
extern RsScatter *rs_measure_scatter(RsVoteTable *table, const RsRatings *ratings,
                                     const RsSumTable *sums, const int32_t *item_of_key,
                                     bool clustered);

typedef struct RsLead
{
	RsEstimatedValue points;
	double chance; /* that it is above 0 */
} RsLead;

/* Of item `a` over item `b`. */
extern RsLead rs_lead(const RsVoteTable *table, const RsRatings *ratings, const RsScatter *scatter,
                      int32_t a, int32_t b);

#endif
