/* Our elementary functions, against the C library's. */
#include "harness.h"

#include "core/base/portable_math.h"
#include "core/model/probit.h"

#include <math.h>

static void
track(double *worst, double ours, double theirs)
{
	double error = fabs(ours - theirs) / RS_MAX(fabs(theirs), 1e-300);

	*worst = error <= *worst ? *worst : error;
}

int
main(void)
{
	double exp_error = 0;
	double log_error = 0;
	double cdf_error = 0;
	double quantile_error = 0;
	double probit_error = 0;

	for (int step = -999; step < 1000; step += 2)
	{
		double z = step / 125.0;
		double cdf = erfc(-z / sqrt(2)) / 2;

		track(&exp_error, rs_exp(80 * z), exp(80 * z));
		track(&log_error, rs_log(exp(80 * z)), 80 * z);
		track(&cdf_error, rs_normal_cdf(z), cdf);
		if (z < 5)
			track(&quantile_error, rs_normal_quantile(cdf), z);
		track(&probit_error, rs_probit((float) z, 1e-5F).chance, 1e-5 + (1 - 2e-5) * cdf);
	}
	check(exp_error < 1e-12, "exp is off by at most %.0e of its value", exp_error);
	check(log_error < 1e-12, "log is off by at most %.0e", log_error);
	check(cdf_error < 1e-9, "the normal distribution is off by at most %.0e", cdf_error);
	check(quantile_error < 1e-6, "its quantile is off by at most %.0e", quantile_error);
	check(probit_error < 2e-3, "the fit's quick form of it is off by at most %.0e", probit_error);
	return finish_checks();
}
