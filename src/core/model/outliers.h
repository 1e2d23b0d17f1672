/* Mends a fit's order and intervals where one bell curve describes an item badly. */
#ifndef RS_OUTLIERS_H
#define RS_OUTLIERS_H

#include "core/base/keyed_sort.h"
#include "core/judgments/ranked_item.h"
#include "core/model/fit.h"

/* `order` holds the view's items, keyed by minus their scores, and stays sorted. */
extern void rs_recall_strays(RsHost *host, const RsPairView *view, const RsFit *fit,
                             RsKeyed *order);

/*
 * With many flips, an order that is not settled leaves tails that no bell curve covers. Widens the
 * interval of each row, which is that of `order`, to hold 95% of the item's exact posterior.
 */
extern void rs_cover_tails(RsHost *host, const RsPairView *view, const RsFit *fit,
                           const RsKeyed *order, RsRankedItem *rows);

#endif
