/* Loading the library, and its configuration parameters. */
#include "postgres.h"

#include <limits.h>

#include "fmgr.h"
#include "utils/guc.h"

#include "core/judgments/question.h"
#include "server/cached_plans.h"
#include "server/settings.h"

PG_MODULE_MAGIC;

/* Every sort that fitted in the 1 GB of 0.1.0 must fit, and a pair now takes a quarter more. */
#define DEFAULT_MAX_MEMORY_KB (1280 * 1024)
/* This is also the least that work_mem can be set to. */
#define LEAST_MAX_MEMORY_KB 64
#define DEFAULT_PROGRESS_INTERVAL_MS 5000
/* As many requests as a model's endpoint commonly takes at once. */
#define DEFAULT_BATCH_SIZE 64
#define LARGEST_BATCH_SIZE 100000
#define DEFAULT_LIST_SIZE 10

int rifflesort_batch_size = DEFAULT_BATCH_SIZE;
int rifflesort_list_size = DEFAULT_LIST_SIZE;
int rifflesort_max_memory_kb = DEFAULT_MAX_MEMORY_KB;
int rifflesort_progress_interval_ms = DEFAULT_PROGRESS_INTERVAL_MS;

#if PG_VERSION_NUM < 160000
/* NOLINTNEXTLINE(bugprone-reserved-identifier): the server chose the name */
extern PGDLLEXPORT void _PG_init(void);
#endif

void
_PG_init(void)
{
	DefineCustomIntVariable(
	    "rifflesort.batch_size", "Sets the most pairs or lists in one call of a batch comparator.",
	    "A batch comparator takes two arrays and returns a set.", &rifflesort_batch_size,
	    DEFAULT_BATCH_SIZE, 1, LARGEST_BATCH_SIZE, PGC_USERSET, 0, NULL, NULL, NULL);
	DefineCustomIntVariable("rifflesort.list_size",
	                        "Sets the most items that a list comparator is shown in one list.",
	                        NULL, &rifflesort_list_size, DEFAULT_LIST_SIZE, 2, RS_MAX_QUESTION_SIZE,
	                        PGC_USERSET, 0, NULL, NULL, NULL);
	DefineCustomIntVariable(
	    "rifflesort.max_memory", "Sets the most memory that one job may need.",
	    "A job that could need more is refused before the first comparator call.",
	    &rifflesort_max_memory_kb, DEFAULT_MAX_MEMORY_KB, LEAST_MAX_MEMORY_KB, MAX_KILOBYTES,
	    PGC_USERSET, GUC_UNIT_KB, NULL, NULL, NULL);
	DefineCustomIntVariable(
	    "rifflesort.progress_interval", "Sets the time between the progress notices of a long job.",
	    "Zero turns them off.", &rifflesort_progress_interval_ms, DEFAULT_PROGRESS_INTERVAL_MS, 0,
	    INT_MAX, PGC_USERSET, GUC_UNIT_MS, NULL, NULL, NULL);
	MarkGUCPrefixReserved("rifflesort");
	watch_comparator_names();
}
