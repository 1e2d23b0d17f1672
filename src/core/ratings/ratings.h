/* Ratings on the Elo scale, with effects and reliabilities: three views of one joint fit. */
#ifndef RS_RATINGS_H
#define RS_RATINGS_H

#include "core/judgments/ranked_item.h"
#include "core/ratings/reliability.h"
#include "core/ratings/vote_table.h"

/* 400 / ln 10: a lead of 400 points is odds of ten to one. */
#define RS_POINTS_PER_LOG_ODDS 173.71779276130073

/* Deviations from the mean to the end of a 95% interval. */
#define RS_INTERVAL_DEVIATIONS 1.959963984540054

#define RS_NO_ANCHOR (-1)

typedef struct RsRatings
{
	int32_t anchor;     /* the item that has the anchor's key, or RS_NO_ANCHOR */
	RsRankedItem *rows; /* best first; `score` is in points above the anchor, or else the mean */
	double *margins;    /* by item: half the width of the score's 95% interval */
	int32_t components;
	RsEstimatedValue *effects;       /* in points per unit of the covariate as it was given */
	RsEstimatedValue *reliabilities; /* by judge, if they were learnt */
	RsJointFit fit;                  /* in log-odds */
	double dispersion;               /* by which the votes' weights were divided, for their ties */
} RsRatings;

/*
 * The table may be empty. Its votes and covariates are changed. If `tables` is NULL, all judges are
 * trusted.
 */
extern RsRatings rs_rate(RsHost *host, RsVoteTable *table, const RsReliabilityTables *tables,
                         int32_t anchor_key);
extern void rs_ratings_release(RsHost *host, RsRatings *ratings);

/* Peak bytes of making the table and rating it, if `freed` bytes are released in between. */
extern double rs_ratings_memory(RsVoteTableSize size, bool learns_judges, double freed);

/* The expected result, a tie counting as half, at a lead of so many points. */
extern double rs_win_probability(double lead);

#endif
