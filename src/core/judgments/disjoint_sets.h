/* Union-find. A set goes by its lowest member, so the order of the joins leaves no trace. */
#ifndef RS_DISJOINT_SETS_H
#define RS_DISJOINT_SETS_H

#include "core/judgments/pair_view.h"
#include "core/judgments/ranked_item.h"

/* Every item alone. */
extern int32_t *rs_sets_new(RsHost *host, int32_t items);
extern int32_t rs_set_of(int32_t *sets, int32_t item);
extern void rs_sets_join(int32_t *sets, int32_t a, int32_t b);

/* The groups that the pairs connect, answered or not. Each entry is its set's name. */
extern int32_t *rs_sets_of_pairs(RsHost *host, int32_t items, RsPairs pairs);

/* The groups that the view's judgments connect, or its ties alone. Each entry is its set's name. */
extern int32_t *rs_connected_sets(RsHost *host, const RsPairView *view, bool ties_only);

/* Numbers the rows' sets from 1, largest first and then by their best row. Returns how many. */
extern int32_t rs_number_components(RsHost *host, int32_t items, int32_t *sets, RsRankedItem *rows,
                                    int32_t ranked);

#endif
