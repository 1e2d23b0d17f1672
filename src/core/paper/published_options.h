/* How the published algorithms read a job's options. */
#ifndef RS_PUBLISHED_OPTIONS_H
#define RS_PUBLISHED_OPTIONS_H

#include "core/judgments/job.h"

/* What they take the error rate to be when the job does not say. */
#define RS_ASSUMED_ERROR_RATE 0.1

/* The job's error rate, or the assumed one. */
static inline double
rs_published_error_rate(const RsJob *job)
{
	return job->error_rate == RS_UNKNOWN_ERROR_RATE ? RS_ASSUMED_ERROR_RATE : job->error_rate;
}

/* BasketSort is no RsMethod, and must not get the default method's cap from a job that names it. */
static inline RsJob
rs_as_published(const RsJob *job)
{
	RsJob published = *job;

	published.method = RS_METHOD_PAPER;
	return published;
}

#endif
