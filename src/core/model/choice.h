/* The one place that chooses how judgments are fitted. */
#ifndef RS_CHOICE_H
#define RS_CHOICE_H

#include "core/model/fit.h"

/*
 * The fit for a result. Of the input's switches it reads `rough` and `sides_are_random`. Its
 * forecasts are empty where no pair can foretell another.
 */
extern RsFit rs_choose_fit(RsFitInput input);

/* A quicker choice, for the many fits by which questions are chosen. */
extern RsFit rs_choose_fit_for_asking(RsFitInput input);

/* Peak bytes of either. `votes` is the total weight of all pairs. */
extern double rs_chosen_fit_memory(double items, double plain_votes, double other_pairs,
                                   double votes);

#endif
