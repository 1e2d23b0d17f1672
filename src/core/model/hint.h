/* An order that may be roughly right, as part of expectation propagation's prior. */
#ifndef RS_HINT_H
#define RS_HINT_H

#include "core/model/sites.h"

/* By number in the view, the standard score that the job's hint gives. NULL if it has none. */
extern float *rs_hinted_scores(const RsJob *job, const RsPairView *view);

/* Replaces the hint's message to each belief by that for this correlation. */
extern void rs_send_hint(RsSites *sites, const float *hinted, double correlation);

/*
 * Takes one step up the correlation's posterior, and sends the hint anew. Returns the
 * log-likelihood that it expects to gain.
 */
extern double rs_improve_hint(RsSites *sites, const float *hinted, double *correlation);

#endif
