/*
 * Where one item belongs in a sequence that is taken to be in order. Gap g lies in front of
 * position g. The posterior is constant between the positions that the item has met, and each
 * judgment that a gap would contradict costs it a factor p / (1 - p).
 */
#ifndef RS_GAP_POSTERIOR_H
#define RS_GAP_POSTERIOR_H

#include "core/base/host.h"
#include "core/base/random.h"
#include "core/judgments/meeting.h"

/* A gap with this many more contradictions than the best one counts as having no more. */
#define RS_POSTERIOR_DEPTH 128

typedef struct RsPosterior
{
	RsHost *host;
	double odds[RS_POSTERIOR_DEPTH]; /* powers of p / (1 - p) */
	double stray_distance;
	int32_t length;
	/* Piece k holds the gaps from cut[k] + 1 to cut[k + 1]; the two ends are cuts as well. */
	int32_t pieces;
	int32_t *cut;
	int32_t *level; /* judgments that the piece agrees with, less a constant */
	double *mass;   /* of the pieces before this one */
	double *moment; /* the same, with each gap weighted by its number */
	int32_t top;    /* the highest level, or a little more */
	int32_t ties;
	int32_t unanswered;
} RsPosterior;

typedef struct RsOutlook
{
	int32_t median;
	/* The expected distance that more questions could still undo, on either side of the median. */
	double risk_before;
	double risk_after;
	/* The chance of belonging more than stray_distance away. */
	double stray_before;
	double stray_after;
	bool met_everyone;
} RsOutlook;

extern RsPosterior rs_posterior_new(RsHost *host, int32_t max_length);
extern void rs_posterior_release(RsPosterior *posterior);
extern void rs_posterior_assume(RsPosterior *posterior, double error_rate, double stray_distance);

/* Starts afresh from meetings that name positions. Sorts them. */
extern void rs_posterior_load(RsPosterior *posterior, int32_t length, RsMeeting *meetings,
                              int32_t count);
extern void rs_posterior_add(RsPosterior *posterior, RsMeeting meeting);

/* Must come between a change and the functions below. */
extern RsOutlook rs_posterior_weigh(RsPosterior *posterior);

/* The best position to meet next, unless met_everyone. `lean` above 0 favours later ones. */
extern int32_t rs_posterior_next_position(const RsPosterior *posterior, double lean,
                                          RsRandom *random);

/* How much likelier the gaps before `front` are than they were before any judgment. */
extern double rs_posterior_support_for_front(const RsPosterior *posterior, int32_t front);

/* The gap that this share of the posterior lies before. */
extern int32_t rs_posterior_quantile(const RsPosterior *posterior, double share);

/* The expected distance from `gap`, less `reach`, over the gaps that lie further off than that. */
extern double rs_posterior_tail(const RsPosterior *posterior, int32_t gap, double reach);

/* The mean of the gaps within `reach` of `gap`, or `gap` if they have no weight. */
extern double rs_posterior_mean_near(const RsPosterior *posterior, int32_t gap, double reach);

/* The mean gap, leaving out far peaks, and the mean distance from the median. */
extern double rs_posterior_centre(const RsPosterior *posterior, int32_t median, double *doubt);

#endif
