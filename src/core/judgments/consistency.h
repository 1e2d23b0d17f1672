/*
 * Judgments that do not contradict each other are all obeyed. The fit alone cannot promise that:
 * it weighs each judgment against the others.
 */
#ifndef RS_CONSISTENCY_H
#define RS_CONSISTENCY_H

#include "core/base/keyed_sort.h"
#include "core/judgments/pair_view.h"

typedef struct RsConsistency
{
	/* Some wins form a cycle, ties aside. */
	bool cycle;
	/* No cycle anywhere, even with tied items taken as equal. */
	bool consistent;
	/* And every two neighbours are tied or have met, so that no other order would do. */
	bool unique;
	/* By item: equal for the items that were taken as equal. The caller releases it. */
	int32_t *tie_group;
} RsConsistency;

/*
 * `order` holds the view's items, sorted by key. In each connected group whose majorities have no
 * cycle, keys are moved just enough for every majority to be obeyed, and `order` is sorted again.
 * Tied items get one key, unless that would make a cycle.
 */
extern RsConsistency rs_obey_judgments(RsHost *host, const RsPairView *view, RsKeyed *order);

/*
 * The same for keys that are scores, which stay equal or different as they were. A group with a
 * split pair is left alone, and is not `unique`: its voters err, so a majority of one is no law.
 */
extern RsConsistency rs_obey_unsplit_votes(RsHost *host, const RsPairView *view, RsKeyed *order);

#endif
