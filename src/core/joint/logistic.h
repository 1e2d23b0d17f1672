/* The logistic curve to double precision, without branches or calls so that loops vectorise. */
#ifndef RS_LOGISTIC_H
#define RS_LOGISTIC_H

#include <math.h>
#include <stdint.h>
#include <string.h>

/* Longer odds count as these, whose square a double can still hold. */
#define RS_LONGEST_LOG_ODDS 300.0

/* The variance of the normal curve that rises as steeply as the logistic one, which is 8 / pi. */
#define RS_LOGISTIC_VARIANCE 2.546

/* exp(-|lead|): the underdog's odds. */
static inline double
rs_upset_odds(double lead)
{
	/* Adding this rounds to a whole number, which then stands in the low bits. */
	const double rounder = 0x1.8p52;
	double x = fabs(lead) < RS_LONGEST_LOG_ODDS ? -fabs(lead) : -RS_LONGEST_LOG_ODDS;
	double doublings = x * 1.4426950408889634 + rounder;
	double r = x - (doublings - rounder) * 0.6931471805599453;
	double r2 = r * r;
	/* The (6, 6) Pade approximant of exp(r) is (even + odd) / (even - odd). */
	double even = 1 + r2 * (5.0 / 44 + r2 * (1.0 / 792 + r2 * (1.0 / 665280)));
	double odd = r * (0.5 + r2 * (1.0 / 66 + r2 * (1.0 / 15840)));
	uint64_t bits;
	double power;

	memcpy(&bits, &doublings, sizeof(bits));
	bits = (bits + 1023) << 52;
	memcpy(&power, &bits, sizeof(power));
	return power * (even + odd) / (even - odd);
}

/* ln(1 + odds), for odds from 0 to 1. Up to 4 it is still good to nine digits. */
static inline double
rs_log_one_plus(double odds)
{
	/* It is 4 artanh(t), with t under 0.172 for the square root of 1 + odds. */
	double root = 1 + sqrt(1 + odds);
	double t = odds / (root * root);
	double s = t * t;
	double tail = 1.0 / 11 + s * (1.0 / 13 + s * (1.0 / 15 + s * (1.0 / 17 + s * (1.0 / 19))));

	return 4 * t * (1 + s * (1.0 / 3 + s * (1.0 / 5 + s * (1.0 / 7 + s * (1.0 / 9 + s * tail)))));
}

/* The logarithm of a positive number that is not denormal. */
static inline double
rs_positive_log(double number)
{
	const uint64_t fraction_bits = (UINT64_C(1) << 52) - 1;
	uint64_t bits;
	uint64_t parts[2];
	double mantissa;
	double exponent;

	/* The exponent goes into the low bits of 2^52, as a conversion would not vectorise. */
	memcpy(&bits, &number, sizeof(bits));
	parts[0] = (bits & fraction_bits) | UINT64_C(1023) << 52;
	parts[1] = bits >> 52 | UINT64_C(1075) << 52;
	memcpy(&mantissa, &parts[0], sizeof(mantissa));
	memcpy(&exponent, &parts[1], sizeof(exponent));
	return (exponent - (0x1p52 + 1023)) * 0.6931471805599453 + rs_log_one_plus(mantissa - 1);
}

/* The chance of winning with this lead in log-odds, given rs_upset_odds(lead). */
static inline double
rs_win_chance(double lead, double upset_odds)
{
	return (lead < 0 ? upset_odds : 1) / (1 + upset_odds);
}

/* The log-likelihood of so many wins and losses with this lead, given the same. */
static inline double
rs_log_likelihood(double lead, double upset_odds, double wins, double losses)
{
	double upsets = lead < 0 ? wins : losses;

	return -(wins + losses) * rs_log_one_plus(upset_odds) - upsets * fabs(lead);
}

#endif
