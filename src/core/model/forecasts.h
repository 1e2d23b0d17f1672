/* How well a fit foretells each pair from all the others. Fits are chosen by this. */
#ifndef RS_FORECASTS_H
#define RS_FORECASTS_H

#include "core/base/host.h"
#include "core/base/portable_math.h"

#include <math.h>

typedef struct RsForecasts
{
	/* The judgments' total weight, and the part that went to the favourite. */
	double weight;
	double weight_foretold;
	/* The same, counting each pair that has a majority once. */
	double majorities;
	double majorities_foretold;
	/* Of one vote drawn from each such pair, since a pair's repeats share its quirks. */
	double log_likelihood;
} RsForecasts;

/* Counts a pair whose `wins` were each given this chance. */
static inline void
rs_count_forecast(RsForecasts *forecasts, double chance, double wins, double losses)
{
	/* A pair that nothing else bears on is even, but for rounding. And nothing is certain. */
	const double rounding = 1e-7;
	double foretold = fabs(chance - 0.5) < rounding ? 0.5 : chance > 0.5;

	forecasts->weight += wins + losses;
	forecasts->weight_foretold += wins * foretold + losses * (1 - foretold);
	if (wins == losses)
		return;
	forecasts->majorities++;
	forecasts->majorities_foretold += wins > losses ? foretold : 1 - foretold;
	if (wins > 0)
		forecasts->log_likelihood += wins / RS_MAX(wins + losses, 1) * rs_log(chance + rounding);
	if (losses > 0)
		forecasts->log_likelihood +=
		    losses / RS_MAX(wins + losses, 1) * rs_log(1 - chance + rounding);
}

#endif
