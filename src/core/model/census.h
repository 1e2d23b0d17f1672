/* What kind of table the judgments are, counted without fitting anything. */
#ifndef RS_CENSUS_H
#define RS_CENSUS_H

#include "core/judgments/pair_view.h"

typedef struct RsCensus
{
	double pairs; /* that have an answer */
	double votes;
	double whole_pairs; /* as `pairs`, but one with less than a vote counts as that much */
	double weighted;    /* pairs that hold anything but one plain vote or one tie */
	double repeated;    /* pairs with two votes or more */
	double split;       /* repeated pairs with a majority and a minority */
	double dissent; /* the minority's share of a pair's votes, on average over the pairs not tied */
	/* Pairs on which one item was shown first more often, and how far their votes lean its way. */
	double sided;
	double lean;
	double lean_variance; /* were there no bias */
} RsCensus;

extern RsCensus rs_take_census(RsHost *host, RsPairs pairs);

/* Whether no two items are joined by two routes, so that no pair can foretell another. */
extern bool rs_is_forest(RsHost *host, const RsPairView *view, const RsCensus *census);

/* Whether a few games lead from any item to the whole field, which rules out matched opponents. */
extern bool rs_is_well_mixed(RsHost *host, const RsPairView *view);

#endif
