/* A seeded run of the adaptive method, with the judge's own record of what it was asked. */
#ifndef TRIAL_H
#define TRIAL_H

#include "core/ranking.h"
#include "harness.h"

typedef struct Trial Trial;

struct Trial
{
	TestHost memory;
	SimulatedJudge judge;
	/* Gives the answers. The default is the simulated judge's. */
	double (*answer)(const Trial *trial, int32_t shown_first, int32_t shown_second);
	RsJob job;
	RsPairs log; /* one entry per call, outside the host's count */
	size_t log_room;
	int64_t
	    calls_per_run; /* unless 0, the judge stops the job after this many, as a deadline would */
	int64_t waits;     /* batches that were sent */
	int32_t largest_batch;
	double *strength; /* by item, after trial_begin_biased() */
	double side_bias;
};

extern void trial_begin(Trial *trial, int32_t items, double error_rate, double blur, uint64_t seed);
/*
 * A Bradley-Terry judge: strengths are normal with a deviation of 3, and the item shown first gains
 * `side_bias`, both in log-odds. Each order of a pair has its own, lasting, answer.
 */
extern void trial_begin_biased(Trial *trial, int32_t items, double side_bias, uint64_t seed);
/* Gives such a job an input order, by a score that has this correlation with the strengths. */
extern void trial_give_hint(Trial *trial, double correlation);
/* Makes the judge one that takes batches. A size of 0 leaves it as it is. */
extern void trial_take_batches(Trial *trial, int32_t batch_size);
extern void trial_end(Trial *trial);

/* Asks the judge from outside a job, and logs the answer. */
extern void trial_ask(Trial *trial, int32_t shown_first, int32_t shown_second);
extern void trial_ask_random_pairs(Trial *trial, size_t count);
extern void trial_ask_all_pairs(Trial *trial);
/* Tallies the log into job.stored. Returns how many calls repeated a pair. */
extern size_t trial_store(Trial *trial);
/* Ranks the logged judgments, with no comparator. */
extern RsRanking trial_rank_stored(Trial *trial);

/* Averages over several trials. */
typedef struct Outcome
{
	double calls; /* per item */
	double mean;  /* dislocation */
	double max;
	double coverage;
	double top_found; /* of the true top_k */
	double waits;
	int runs;
} Outcome;

extern void outcome_add(Outcome *outcome, const Trial *trial, RsRanking ranking);
extern void check_coverage(Outcome outcome, const char *name);

/* Sorts with default options but for the cap, which is per item and may be RS_DEFAULT_CAP. */
extern Outcome sort_trials(int32_t items, double error_rate, double blur, double cap, int seeds);

#endif
