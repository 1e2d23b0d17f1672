/* Sums of weights in result rows. */
#ifndef RATINGS_FIGURES_H
#define RATINGS_FIGURES_H

#include <math.h>

#include "server/result_rows.h"

/*
 * Rounded to nine digits, which hides the last bits that the order of the rows can change, and
 * makes ten times 0.1 come to 1. Whole numbers stay as they are.
 */
static inline NullableDatum
sum_field(double sum)
{
	const double least_with_nine_digits = 1e8;
	const double largest_exact_power_of_ten = 1e22;
	double scale = 1;

	if (sum == rint(sum))
		return figure_field(sum + 0.0);
	while (sum * scale < least_with_nine_digits && scale < largest_exact_power_of_ten)
		scale *= 10;
	return figure_field(sum * scale < 1 ? (float) sum : rint(sum * scale) / scale);
}

#endif
