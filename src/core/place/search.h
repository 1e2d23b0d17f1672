/* The search for one new item's place, as an asker with one question out at a time. */
#ifndef RS_PLACE_SEARCH_H
#define RS_PLACE_SEARCH_H

#include "core/judgments/asker.h"
#include "core/place/belief.h"
#include "core/place/replies.h"

/* What the searches of one job share. The first of them sets all but `job` and `searches`. */
typedef struct RsSearchCommons
{
	const RsPlacementJob *job;
	struct RsPlaceSearch *searches; /* as job->items */
	RsJudgeGrid *grid;
	RsPlaceBelief *belief;
	int32_t ended;    /* searches that have asked their last */
	int64_t answers;  /* to all searches so far */
	int bits;         /* that it takes to number the rows */
	double roughness; /* max_dislocation in rows; negative if unknown */
	double tolerance; /* the risk at which a search settles */
} RsSearchCommons;

typedef struct RsPlaceSearch
{
	RsAsker asker;
	RsSearchCommons *commons;
	const RsNewItem *item;
	RsMap map;
	RsReplies replies;
	RsBeliefState state;
	RsRow asked;       /* about in the latest question */
	int32_t questions; /* so far, stored ones too */
	int32_t new_questions;
	int32_t next_update; /* the number of questions at which all judges are next considered */
	int32_t far_questions;
	int32_t rounds;
	int surveys_left; /* seeks that may be made just to learn the spacing */
	int fruitless;    /* the latest questions, in a row, that brought no vote */
	bool settled;
	bool wanted_more; /* a cap refused a question */
} RsPlaceSearch;

/* Reads the ends of the table, and takes in the item's stored judgments. */
extern RsPlaceSearch rs_search_for(RsSearchCommons *commons, int32_t number);
extern void rs_search_release(RsPlaceSearch *search);

/* The result, under all that the searches have learnt of the judge so far. */
extern RsPlacement rs_search_conclude(RsPlaceSearch *search);

#endif
