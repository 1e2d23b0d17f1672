/* Turns the items and the judge of a call into a job for the core. */
#ifndef JOB_INPUT_H
#define JOB_INPUT_H

#include "input/comparator.h"
#include "input/options.h"
#include "input/stored_judgments.h"

typedef struct JobInput
{
	BackendHost *host;
	RsJob job;
	bool in_input_order; /* the items keep their order rather than being shuffled */
	ComparatorContext context;
	Column group; /* of a relation whose items are in groups; otherwise it has no number */
	int32 top_k;  /* as it was asked for; job.top_k becomes 0 if it covers all the items */
	Items items;
	Comparator *comparator; /* or NULL */
	Datum *compared;        /* what it is shown, by item; not set by job_input_from_judgments() */
	double batch_bytes;     /* of the arguments of a batch comparator, at most */
	JudgmentsLayout layout; /* its relation is InvalidOid when there is none */
	ValueType match;        /* of the layout and the keys */
	StoredJudgments stored;
} JobInput;

/*
 * Begins a host, which holds the result. backend_host_end(input->host) frees everything. Set
 * `in_input_order`, `context` and `group` next, if they are wanted.
 */
extern JobInput *job_input_begin(RsJob options);

/* Each of these checks the sources, reads everything, and leaves input->job ready to run. */

/* The array is argument 0 of the call. */
extern void job_input_from_array(JobInput *input, Sources sources, FunctionCallInfo fcinfo);
/* The elements are whole rows. */
extern void job_input_from_relation(JobInput *input, Sources sources, Oid relation,
                                    NullableDatum key);
/* The items are all that the relation mentions. */
extern void job_input_from_judgments(JobInput *input, Oid judgments);

/* The steps of the above, for a caller that gets its elements or its pairs another way. */
extern void job_input_set_judge(JobInput *input, Sources sources, const ValueType *compared,
                                const ValueType *key);
extern void job_input_set_elements(JobInput *input, const Elements *elements);
extern void job_input_read_judgments(JobInput *input);
extern void job_input_set_stored(JobInput *input, StoredJudgments stored);
/*
 * Reads the relation but not the judgments. Lock it and hold its row type first. The elements are
 * whole rows if `wants_rows` or if the comparator takes rows, and else keys.
 */
extern void job_input_read_relation(JobInput *input, Sources sources, Oid relation,
                                    NullableDatum key, bool wants_rows);

/* Refuses the job if it would not fit. `core_bytes` includes the stored pairs. */
extern void job_input_admit(JobInput *input, double core_bytes);

/* The item's key, for a message. */
extern char *job_input_describe(const JobInput *input, int32 item);

#endif
