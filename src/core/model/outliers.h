/*
 * The fit gives each item one bell curve, where its exact posterior may have several peaks. Now and
 * then the curve slips off the main peak, onto a plateau far away; and between two peaks of about
 * one height it picks one, where the middle would halve the worst case. This mends both.
 */
#ifndef RS_OUTLIERS_H
#define RS_OUTLIERS_H

#include "core/base/keyed_sort.h"
#include "core/judgments/ranked_item.h"
#include "core/model/fit.h"

/* `order` holds the view's items, keyed by minus their scores, and stays sorted. */
extern void rs_recall_strays(RsHost *host, const RsPairView *view, RsFit *fit, RsKeyed *order);

/*
 * With many flips, an order that is not settled leaves tails that no bell curve covers. Widens the
 * interval of each row, which is that of `order`, to hold 95% of the item's exact posterior.
 */
extern void rs_cover_tails(RsHost *host, const RsPairView *view, const RsFit *fit,
                           const RsKeyed *order, RsRankedItem *rows);

#endif
