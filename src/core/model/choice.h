/* The one place that chooses how judgments are fitted. */
#ifndef RS_CHOICE_H
#define RS_CHOICE_H

#include "core/model/census.h"
#include "core/model/fit.h"

/* The fit for a result. Of the input's switches it reads `rough`, `from_lists` and
 * `sides_are_random`. */
extern RsFit rs_choose_fit(RsFitInput input);

/* A quicker choice, for the many fits by which questions are chosen. */
extern RsFit rs_choose_fit_for_asking(RsFitInput input);

/* What the choice of fit and its memory go by. */
typedef struct RsTableSize
{
	double items;
	double plain_votes;
	double other_pairs;
	double votes; /* the total weight */
	bool has_start;
	bool from_lists;
} RsTableSize;

static inline RsTableSize
rs_table_size(double items, const RsCensus *census, bool has_start)
{
	return (RsTableSize){
	    items, census->pairs - census->weighted, census->weighted, census->votes, has_start, false};
}

/* Peak bytes of either fit. */
extern double rs_chosen_fit_memory(RsTableSize size);

#endif
