/* The posterior search, which stands in for the paper's NoisySearch and, in sweeps, BasketSort. */
#ifndef RS_SEARCH_H
#define RS_SEARCH_H

#include "core/judgments/judge.h"
#include "core/standings/goal.h"
#include "core/standings/top_k.h"

/* The search for one item's place among the other ordered items. */
typedef struct RsSearch
{
	int32_t item; /* RS_LEFT_OUT: there is nothing to search for */
	RsGoal goal;
	RsTrial trial; /* that the item must win first. All zeros means none. */
	int32_t asked; /* questions so far, without those of the trial */
	double gap; /* the result: from 0 to the number of others, or past that if the trial is lost */
} RsSearch;

typedef struct RsSearches
{
	int32_t count;
	RsSearch (*begin)(void *context, int32_t number);
	void (*end)(void *context, int32_t number, const RsSearch *search);
	void *context;
} RsSearches;

/* Runs as many side by side as fill the judge's batches. Sets their doubts, and moves no item. */
extern void rs_run_searches(RsStandings *standings, RsJudge *judge, RsSearches searches);

/* Searches for each ordered item among the rest, then moves them all. Returns how many calls. */
extern int64_t rs_sweep(RsStandings *standings, RsJudge *judge, RsGoal goal);

#endif
