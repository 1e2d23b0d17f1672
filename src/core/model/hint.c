/*
 * Learns what an input order is worth. Each place in it stands for a standard normal score h, and
 * an item's own score has the prior N(r h, 1 - r^2) in place of N(0, 1). The correlation r is found
 * by empirical Bayes: by Fisher's identity, the slope of the answers' likelihood in r is the mean,
 * under the beliefs, of the slope of that prior. So a useless order ends near r = 0 and is ignored,
 * and a reversed one is read backwards.
 */
#include "core/model/hint.h"

#include "core/base/portable_math.h"

#include <math.h>

/* The correlation is learnt as Fisher's z = artanh(r), in which each further 9 is one step. */
#define PRIOR_DEVIATION 1.5
#define MAX_Z 4.5
#define MAX_STEP 1.0
/* The doubt at the ends is stretched no further, so that they keep their say. */
#define MAX_STRETCHED_VARIANCE 0.03

static double
z_of(double correlation)
{
	return rs_log((1 + correlation) / (1 - correlation)) / 2;
}

float *
rs_hinted_scores(const RsJob *job, const RsPairView *view)
{
	float *hinted;

	if (job->hint == NULL)
		return NULL;
	hinted = RS_NEW(job->host, float, view->items);
	for (int32_t item = 0; item < job->items; item++)
	{
		if (view->number_of[item] != RS_LEFT_OUT)
			hinted[view->number_of[item]] =
			    (float) -rs_normal_quantile((job->hint[item] + 0.5) / job->items);
		rs_tick(job->host, 16);
	}
	return hinted;
}

/*
 * Scores lie far apart at the ends of the order, where 1 - r^2 would come to almost no ranks. But
 * an input that is a few ranks off is usually so at its ends too, so they get as many ranks of
 * doubt.
 */
static double
variance_at(double hinted, double unexplained)
{
	double stretch = RS_MEAN_NORMAL_DENSITY / rs_normal_density(hinted);

	return RS_MAX(unexplained, RS_MIN(unexplained * stretch * stretch, MAX_STRETCHED_VARIANCE));
}

void
rs_send_hint(RsSites *sites, const float *hinted, double correlation)
{
	for (int32_t item = 0; item < sites->items; item++)
	{
		double precision = 1 / variance_at(hinted[item], 1 - correlation * correlation);
		RsNatural new = {precision - 1, precision * correlation * hinted[item]};

		sites->beliefs[item].precision += new.precision - sites->hints[item].precision;
		sites->beliefs[item].shift += new.shift - sites->hints[item].shift;
		sites->hints[item] = new;
		rs_tick(sites->host, 4);
	}
}

double
rs_improve_hint(RsSites *sites, const float *hinted, double *correlation)
{
	double r = *correlation;
	double unexplained = 1 - r * r;
	double z = z_of(r);
	double bend = 0;
	double slope = 0;
	double step;

	for (int32_t item = 0; item < sites->items; item++)
	{
		RsNatural belief = sites->beliefs[item];
		double precision = RS_MAX(belief.precision, 1);
		double h = hinted[item];
		double surprise = belief.shift / precision - r * h;
		double variance = 1 / (1 + sites->hints[item].precision);
		/* The share of the prior's variance that the answers have removed. */
		double known = RS_MAX(1 - 1 / precision / variance, 0);

		slope +=
		    surprise * h / variance + r * (known - surprise * surprise / variance) / unexplained;
		bend += known * (h * h / variance + 2 * known * r * r / (unexplained * unexplained));
		rs_tick(sites->host, 2);
	}
	slope = slope * unexplained + (z_of(RS_USUAL_HINT) - z) / (PRIOR_DEVIATION * PRIOR_DEVIATION);
	bend = bend * unexplained * unexplained + 1 / (PRIOR_DEVIATION * PRIOR_DEVIATION);
	step = RS_CLAMP(z + RS_CLAMP(slope / bend, -MAX_STEP, MAX_STEP), -MAX_Z, MAX_Z) - z;
	*correlation = 1 - 2 / (rs_exp(2 * (z + step)) + 1);
	rs_send_hint(sites, hinted, *correlation);
	return slope * step;
}
