/* Reads the rows of a judgments relation, checked and in one form for all shapes. */
#ifndef JUDGMENTS_SCAN_H
#define JUDGMENTS_SCAN_H

#include "input/list_rows.h"

typedef struct Judgment
{
	const ListRow *list; /* in a relation of lists, it stands for `a`, `b` and `chance` */
	Datum a;             /* of the match type, never NULL, good until the next row */
	Datum b;
	double chance;        /* that `a` comes first, or RS_NO_ANSWER */
	double weight;        /* positive: rows of weight 0 are left out */
	int64 rows;           /* that it stands for: a shard may have added up equal ones */
	const Datum *further; /* of the scan's further columns, in order, good until the next row */
	const bool *further_is_null;
} Judgment;

typedef struct JudgmentsScan
{
	const JudgmentsLayout *layout;
	const ValueType *match;
	const char *condition;      /* SQL for WHERE, or NULL for every row */
	ParamListInfo parameters;   /* of the condition, or NULL */
	const List *further;        /* more Columns to read, or NIL */
	bool further_has_spellings; /* equal values of theirs may differ in a way that matters */
	/* Runs in a context that is reset after the row. Returns false if `a` and `b` are one item. */
	bool (*visit)(void *context, const Judgment *judgment);
	void *context;
} JudgmentsScan;

/* Returns how many rows were skipped for a NULL item or the same item twice. */
extern int64 judgments_scan(const JudgmentsScan *scan);

/* Sends the NOTICE, if there are any. */
extern void report_skipped_rows(const JudgmentsLayout *layout, int64 skipped);
/* Sends the NOTICE that there are several. */
extern void report_components(int32 components);

#endif
