/* The judges that placing allows for, and what all searches together have learnt of them. */
#ifndef RS_JUDGE_GRID_H
#define RS_JUDGE_GRID_H

#include "core/base/host.h"

/* A layer holds the judges of one blur: so many pairs of an error rate and a side bias. */
#define RS_JUDGES 32
#define RS_MOST_LAYERS 32
/* Leads, in units of the blur, fall in so many bins. The middle one holds 0. */
#define RS_LEAD_BINS 25

/* Costs are in bits, since products of chances underflow. */
typedef struct RsJudgeCosts
{
	float of[RS_JUDGES];
} RsJudgeCosts;

typedef struct RsJudgeGrid
{
	int layers;
	double blur[RS_MOST_LAYERS];  /* in rows, rising. The first is what the roughness causes. */
	double borders[RS_LEAD_BINS]; /* where each bin ends */
	/* Of the item shown first losing [0] or winning [1], by the bin of its lead. */
	RsJudgeCosts answer[2][RS_LEAD_BINS];
	RsJudgeCosts prior;
	double layer_prior[RS_MOST_LAYERS];
	/* From 1 down to 0: how far a miss under that judge is worth more calls. */
	float worth_calls[RS_JUDGES];
	double pooled[RS_MOST_LAYERS][RS_JUDGES]; /* the cost of all searches' votes */
} RsJudgeGrid;

/* `roughness` is how far the rows may be from their true places, in rows; negative if unknown. */
extern RsJudgeGrid *rs_judge_grid(RsHost *host, double rows, double error_rate, double roughness,
                                  bool has_many_votes);

/* A search's cost under each judge, by layer, is its "evidence". Replaces `own` with `latest`. */
extern void rs_pool_evidence(RsJudgeGrid *grid, RsJudgeCosts *own, const RsJudgeCosts *latest);

/* By layer, the cost of each judge before a search's `own` votes, given those of all the others. */
extern void rs_judges_before(const RsJudgeGrid *grid, const RsJudgeCosts *own, RsJudgeCosts *costs);

#endif
