/*
 * Checks the arguments that several SQL functions share. Each takes fcinfo->args[n], and gives the
 * default for NULL.
 */
#ifndef OPTIONS_H
#define OPTIONS_H

#include "core/judgments/job.h"

/* A function that needs an error rate takes this one when it is given none. */
#define USUAL_ERROR_RATE 0.1

/* The judge of a call. Either may be InvalidOid. */
typedef struct Sources
{
	Oid comparator;
	Oid judgments;
} Sources;

/* Refuses a call that has neither. */
extern Sources option_sources(NullableDatum comparator, NullableDatum judgments);

/* For an argument that has no default. */
extern Datum option_required(NullableDatum argument, const char *name);

/* The same for a regclass or a regproc, and for the one named judgments. */
extern Oid option_object(NullableDatum argument, const char *name);
extern Oid option_judgments(NullableDatum argument);

/* An integer that is `least` or more, or else `if_null`. */
extern int32 option_integer(NullableDatum argument, const char *name, int32 least, int32 if_null);

/* From 0 up to but not including 0.5, or else `if_null`. */
extern double option_probability_of_error(NullableDatum argument, const char *name, double if_null);

extern int64 option_max_comparisons(NullableDatum argument); /* or RS_DEFAULT_CAP */
extern int32 option_top_k(NullableDatum argument);           /* or 0 */
extern bool option_both_orders(NullableDatum argument);
extern RsMethod option_method(NullableDatum argument);
/* RS_UNKNOWN_ERROR_RATE for NULL, whatever the method. */
extern double option_error_rate(NullableDatum argument, RsMethod method);
extern uint64 option_seed(NullableDatum argument);

extern const char *method_name(RsMethod method);

/* A job with every option at its default, and no host, items or judge yet. */
extern RsJob default_job(void);

/* Sets the three from consecutive arguments: method, error_rate, seed. */
extern void option_method_rate_and_seed(RsJob *job, const NullableDatum *arguments);

#endif
