/* What the core's tests share: TAP output, a host on malloc, and a simulated judge. */
#ifndef HARNESS_H
#define HARNESS_H

#include "core/judgments/job.h"

/* Prints one TAP line. */
extern void check(bool passed, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Prints the TAP plan and returns main()'s exit status. */
extern int finish_checks(void);

/* Owns its blocks as a memory context does, and counts their bytes. */
typedef struct TestHost
{
	RsHost host;
	struct TestBlock *blocks;
	size_t bytes;
	size_t peak_bytes;
	int64_t polls;
} TestHost;

extern void test_host_init(TestHost *test);
extern void test_host_free(TestHost *test);

/*
 * A persistent judge. On true ranks i and j it errs with probability
 * p + (1 - 2p) / (1 + exp(|i - j| / blur)). Item numbers say nothing about ranks.
 */
typedef struct SimulatedJudge
{
	int32_t items;
	double error_rate;
	double blur;
	uint64_t seed;
	int32_t *true_rank; /* by item, from 0 */
	int64_t calls;
} SimulatedJudge;

extern SimulatedJudge simulated_judge(RsHost *host, int32_t items, double error_rate, double blur,
                                      uint64_t seed);
/* Does not count as a call. */
extern bool simulated_precedes(const SimulatedJudge *judge, int32_t x, int32_t y);
/* An RsComparator.compare whose context is the judge. */
extern void simulated_compare(void *context, RsQuestion *questions, int32_t count);
/* A job with default options that asks this judge. */
extern RsJob simulated_job(RsHost *host, SimulatedJudge *judge);

typedef struct Dislocation
{
	double mean;
	int32_t max;
} Dislocation;

/* Of sequence[0, judge->items). */
extern Dislocation dislocation_of(const SimulatedJudge *judge, const int32_t *sequence);

#endif
