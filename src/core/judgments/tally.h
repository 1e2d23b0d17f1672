/* Collapses judgments, in any order and with any repeats, into one record per pair. */
#ifndef RS_TALLY_H
#define RS_TALLY_H

#include "core/judgments/job.h"

typedef struct RsTally RsTally;

extern RsTally *rs_tally_create(RsHost *host);

/*
 * Adds a judgment of two different items, `a` shown first. `chance` is that of `a` coming first, or
 * RS_NO_ANSWER; `weight` is positive; `side` is 1 but for the pairs of a list (lists.h). Returns
 * false when the tally is full, at about 2^31 pairs.
 */
extern bool rs_tally_add(RsTally *tally, int32_t a, int32_t b, double chance, double weight,
                         double side);

/*
 * Frees the tally and returns its pairs. If `renumbered` is not NULL, item i becomes
 * renumbered[i]. Either way, all numbers are below `items`.
 */
extern RsPairs rs_tally_finish(RsTally *tally, const int32_t *renumbered, int32_t items);

/* The same pair between the items `a` and `b`, turned if need be so that the lower is first. */
static inline RsPair
rs_pair_renumbered(RsPair pair, int32_t a, int32_t b)
{
	return a < b ? (RsPair){a, b, pair.a_wins, pair.b_wins, pair.side}
	             : (RsPair){b, a, pair.b_wins, pair.a_wins, -pair.side};
}

/* Among sorted pairs, that of the two items in either order, or NULL. */
extern const RsPair *rs_find_pair(RsPairs pairs, int32_t one, int32_t other);

/* Sorts by (a, b), in time linear in pairs and items. Borrows as much memory again. */
extern void rs_sort_pairs(RsHost *host, RsPairs pairs, int32_t items);

#endif
