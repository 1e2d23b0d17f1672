/* The posterior over gaps. Levels are integers, because products of small odds underflow. */
#include "core/model/gap_posterior.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Always asking at the median would make one item meet all the others. */
#define QUANTILE_JITTER 0.1
/* Up to here, a quadratic sort is the quicker one. */
#define MAX_FEW 512
/* Peaks further from the median than this do not pull the centre into the valley between. */
#define CENTRE_REACH 8

RsPosterior
rs_posterior_new(RsHost *host, int32_t max_length)
{
	return (RsPosterior){.host = host,
	                     .cut = RS_NEW(host, int32_t, max_length + 2),
	                     .level = RS_NEW(host, int32_t, max_length + 2),
	                     .mass = RS_NEW(host, double, max_length + 2),
	                     .moment = RS_NEW(host, double, max_length + 2)};
}

void
rs_posterior_release(RsPosterior *posterior)
{
	rs_release(posterior->host, posterior->cut);
	rs_release(posterior->host, posterior->level);
	rs_release(posterior->host, posterior->mass);
	rs_release(posterior->host, posterior->moment);
}

void
rs_posterior_assume(RsPosterior *posterior, double error_rate, double stray_distance)
{
	posterior->stray_distance = stray_distance;
	posterior->odds[0] = 1;
	/* The floor keeps clear of denormal numbers, which are slow. */
	for (int k = 1; k < RS_POSTERIOR_DEPTH; k++)
		posterior->odds[k] = RS_MAX(posterior->odds[k - 1] * error_rate / (1 - error_rate), 1e-100);
}

/* Counting the smaller ones is quadratic, but has no branch to mispredict and vectorises. */
static void
sort_few(RsMeeting *meetings, int32_t count)
{
	int32_t unsorted[MAX_FEW];

	memcpy(unsorted, meetings, count * sizeof(RsMeeting));
	for (int32_t i = 0; i < count; i += 2)
	{
		int32_t two[2] = {unsorted[i], unsorted[RS_MIN(i + 1, count - 1)]};
		int32_t smaller[2] = {0, 0};

		for (int32_t k = 0; k < count; k++)
		{
			smaller[0] += unsorted[k] < two[0];
			smaller[1] += unsorted[k] < two[1];
		}
		meetings[smaller[0]] = (RsMeeting) two[0];
		meetings[smaller[1]] = (RsMeeting) two[1];
	}
}

static int
compare_meetings(const void *one, const void *other)
{
	return (int) *(const RsMeeting *) one - (int) *(const RsMeeting *) other;
}

/* What passing the met position does to the level. */
static inline int32_t
rise_for(RsVerdict verdict)
{
	return (verdict == RS_OTHER_FIRST) - (verdict == RS_OTHER_SECOND);
}

void
rs_posterior_load(RsPosterior *posterior, int32_t length, RsMeeting *meetings, int32_t count)
{
	int32_t level = 0;
	int32_t top = 0;
	int32_t ties = 0;
	int32_t unanswered = 0;

	if (count <= MAX_FEW)
		sort_few(meetings, count);
	else
		qsort(meetings, count, sizeof(RsMeeting), compare_meetings);
	posterior->length = length;
	posterior->pieces = count + 1;
	posterior->cut[0] = -1;
	posterior->level[0] = 0;
	for (int32_t i = 0; i < count; i++)
	{
		RsVerdict verdict = rs_verdict_of(meetings[i]);

		level += rise_for(verdict);
		top = RS_MAX(top, level);
		ties += verdict == RS_TIED;
		unanswered += verdict == RS_UNANSWERED;
		posterior->cut[i + 1] = rs_other_of(meetings[i]);
		posterior->level[i + 1] = level;
	}
	posterior->cut[count + 1] = length;
	posterior->top = top;
	posterior->ties = ties;
	posterior->unanswered = unanswered;
}

void
rs_posterior_add(RsPosterior *posterior, RsMeeting meeting)
{
	int32_t rise = rise_for(rs_verdict_of(meeting));
	int32_t k = posterior->pieces++;

	posterior->ties += rs_verdict_of(meeting) == RS_TIED;
	posterior->unanswered += rs_verdict_of(meeting) == RS_UNANSWERED;
	posterior->top += rise > 0;
	posterior->cut[k + 1] = posterior->length;
	for (; posterior->cut[k - 1] > rs_other_of(meeting); k--)
	{
		posterior->cut[k] = posterior->cut[k - 1];
		posterior->level[k] = posterior->level[k - 1] + rise;
	}
	posterior->cut[k] = rs_other_of(meeting);
	posterior->level[k] = posterior->level[k - 1] + rise;
}

static inline double
mass_of(const RsPosterior *posterior, int32_t piece)
{
	return posterior->mass[piece + 1] - posterior->mass[piece];
}

/* A gap, its piece, and on either side the nearest position not yet met, with its piece. */
typedef struct Spot
{
	int32_t gap;
	int32_t piece;
	int32_t unmet_before; /* -1 if there is none */
	int32_t unmet_after;  /* length if there is none */
	int32_t piece_before;
	int32_t piece_after;
} Spot;

static inline Spot
spot_at(const RsPosterior *posterior, double quantile)
{
	const int32_t *cut = posterior->cut;
	double wanted = quantile * posterior->mass[posterior->pieces];
	int32_t piece = 0;
	int32_t width;
	int32_t gap;
	Spot spot;

	for (int32_t span = posterior->pieces; span > 1; span -= span / 2)
		piece += (posterior->mass[piece + span / 2] <= wanted) * (span / 2);
	width = cut[piece + 1] - cut[piece];
	gap = (int32_t) (width * (wanted - posterior->mass[piece]) / mass_of(posterior, piece));
	gap = cut[piece] + 1 + RS_MIN(gap, width - 1);
	spot = (Spot){gap, piece, gap - 1, gap, piece, piece};
	for (; spot.piece_before > 0 && cut[spot.piece_before] == spot.unmet_before;
	     spot.piece_before--)
		spot.unmet_before--;
	for (;
	     spot.piece_after + 1 < posterior->pieces && cut[spot.piece_after + 1] == spot.unmet_after;
	     spot.piece_after++)
		spot.unmet_after++;
	return spot;
}

static inline double
middle_of(const RsPosterior *posterior, int32_t piece)
{
	return (posterior->cut[piece] + 1 + posterior->cut[piece + 1]) * 0.5;
}

/* From a gap to the piece's gaps: exact from outside the piece, and roughly from inside. */
static inline double
mean_distance(const RsPosterior *posterior, int32_t piece, int32_t gap)
{
	return RS_MAX(fabs(middle_of(posterior, piece) - gap),
	              (posterior->cut[piece + 1] - posterior->cut[piece] - 1) * 0.25);
}

static inline void
sum_up(RsPosterior *posterior)
{
	const int32_t *cut = posterior->cut;
	int32_t top = posterior->top;
	int32_t true_top = 0;
	double mass = 0;
	double moment = 0;

	for (int32_t k = 0; k < posterior->pieces; k++)
	{
		double own = posterior->odds[RS_MIN(top - posterior->level[k], RS_POSTERIOR_DEPTH - 1)] *
		             (cut[k + 1] - cut[k]);

		posterior->mass[k] = mass;
		posterior->moment[k] = moment;
		true_top = RS_MAX(true_top, posterior->level[k]);
		mass += own;
		moment += own * middle_of(posterior, k);
	}
	posterior->top = true_top;
	posterior->mass[posterior->pieces] = mass;
	posterior->moment[posterior->pieces] = moment;
	rs_tick(posterior->host, posterior->pieces);
}

RsOutlook
rs_posterior_weigh(RsPosterior *posterior)
{
	const double *mass = posterior->mass;
	const double *moment = posterior->moment;
	int32_t end = posterior->pieces;
	Spot median;
	int32_t low;
	int32_t high;
	double own_risk;
	double per_mass;
	RsOutlook outlook;

	sum_up(posterior);
	median = spot_at(posterior, 0.5);
	per_mass = 1 / mass[end];
	own_risk =
	    mass_of(posterior, median.piece) * mean_distance(posterior, median.piece, median.gap);
	/* Among positions that have all been met no question can help: pieces [low, high) are out. */
	low = median.unmet_before < 0 ? 0 : RS_MIN(median.piece_before + 1, median.piece);
	high = median.unmet_after >= posterior->length ? end
	                                               : RS_MAX(median.piece_after, median.piece + 1);
	outlook = (RsOutlook){
	    .median = median.gap,
	    .risk_before = (median.gap * mass[low] - moment[low] + own_risk / 2) * per_mass,
	    .risk_after =
	        (moment[end] - moment[high] - median.gap * (mass[end] - mass[high]) + own_risk / 2) *
	        per_mass,
	    .met_everyone = end > posterior->length,
	};
	while (low > 0 && middle_of(posterior, low - 1) >= median.gap - posterior->stray_distance)
		low--;
	while (high < end && middle_of(posterior, high) <= median.gap + posterior->stray_distance)
		high++;
	outlook.stray_before = mass[low] * per_mass;
	outlook.stray_after = (mass[end] - mass[high]) * per_mass;
	return outlook;
}

int32_t
rs_posterior_next_position(const RsPosterior *posterior, double lean, RsRandom *random)
{
	uint64_t bits = rs_random_bits(random);
	Spot spot = spot_at(posterior, 0.5 + QUANTILE_JITTER * (2 * rs_fraction_of(bits) - 1));
	int32_t skipped_before = spot.gap - 1 - spot.unmet_before;
	int32_t skipped_after = spot.unmet_after - spot.gap;

	if (spot.unmet_before < 0)
		return spot.unmet_after;
	if (spot.unmet_after >= posterior->length)
		return spot.unmet_before;
	if (skipped_before > 0 && skipped_after > 0)
		return lean > 0 ? spot.unmet_after : spot.unmet_before;
	if (skipped_before == skipped_after)
		return bits & 1 ? spot.unmet_after : spot.unmet_before;
	return skipped_after < skipped_before ? spot.unmet_after : spot.unmet_before;
}

double
rs_posterior_support_for_front(const RsPosterior *posterior, int32_t front)
{
	const int32_t *cut = posterior->cut;
	double mass = 0;

	for (int32_t k = 0; k < posterior->pieces && cut[k] + 1 < front; k++)
		mass += mass_of(posterior, k) * (RS_MIN(cut[k + 1], front - 1) - cut[k]) /
		        (cut[k + 1] - cut[k]);
	return mass / posterior->mass[posterior->pieces] * (posterior->length + 1) / front;
}

int32_t
rs_posterior_quantile(const RsPosterior *posterior, double share)
{
	return spot_at(posterior, share).gap;
}

double
rs_posterior_tail(const RsPosterior *posterior, int32_t gap, double reach)
{
	double sum = 0;

	for (int32_t k = 0; k < posterior->pieces; k++)
		sum += mass_of(posterior, k) * RS_MAX(fabs(middle_of(posterior, k) - gap) - reach, 0);
	return sum / posterior->mass[posterior->pieces];
}

double
rs_posterior_mean_near(const RsPosterior *posterior, int32_t gap, double reach)
{
	double mass = 0;
	double sum = 0;

	for (int32_t k = 0; k < posterior->pieces; k++)
		if (fabs(middle_of(posterior, k) - gap) < reach)
		{
			mass += mass_of(posterior, k);
			sum += mass_of(posterior, k) * middle_of(posterior, k);
		}
	return mass > 0 ? sum / mass : gap;
}

double
rs_posterior_centre(const RsPosterior *posterior, int32_t median, double *doubt)
{
	const double *mass = posterior->mass;
	const double *moment = posterior->moment;
	int32_t end = posterior->pieces;
	int32_t piece = spot_at(posterior, 0.5).piece;
	int32_t low = piece;
	int32_t high = piece + 1;

	*doubt = (median * mass[low] - moment[low] + moment[end] - moment[high] -
	          median * (mass[end] - mass[high]) +
	          mass_of(posterior, piece) * mean_distance(posterior, piece, median)) /
	         mass[end];
	while (low > 0 && middle_of(posterior, low - 1) > median - CENTRE_REACH)
		low--;
	while (high < end && middle_of(posterior, high) < median + CENTRE_REACH)
		high++;
	return RS_CLAMP((moment[high] - moment[low]) / (mass[high] - mass[low]), 0, posterior->length);
}
