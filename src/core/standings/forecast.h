/* How many pairs a job will ask about, for its progress and for rifflesort_estimate. */
#ifndef RS_FORECAST_H
#define RS_FORECAST_H

#include "core/standings/standings.h"

/* For a whole order from the paper's judge, with no cap. At least 2 items. */
extern double rs_pairs_to_sort(int64_t items, double error_rate);

/* Sets standings->expected_pairs by what the last fit says of the judge. */
extern void rs_forecast(RsStandings *standings);

/* Rounds die down slowly, so this raises the forecast to suit a coming round of this size. */
extern void rs_expect_round(RsStandings *standings, size_t pairs);

/* Tells the host what share of the expected calls have been made, if so many more are allowed. */
extern void rs_report_progress(RsStandings *standings, int64_t allowed);

#endif
