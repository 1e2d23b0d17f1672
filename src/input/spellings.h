/* Text items that differ only in letter case or surrounding spaces, and the notices about them. */
#ifndef SPELLINGS_H
#define SPELLINGS_H

#include "input/judgments_layout.h"
#include "server/value_set.h"

/* An index of a set's members that ignores those differences. */
typedef struct Spellings Spellings;

extern bool type_has_spellings(const ValueType *type);

/* For a type that has spellings. The set must gain no members while the index is in use. */
extern Spellings *spellings_of(BackendHost *host, const ValueSet *set, const ValueType *type);

/* The number of a member that is spelt like `value`, or NOT_IN_SET. May leave garbage. */
extern int32 spellings_find(const Spellings *spellings, Datum value);
/* The next such member after one that was found, or NOT_IN_SET. */
extern int32 spellings_next(const Spellings *spellings, int32 member);

/* Few enough to read in one line. */
#define MOST_EXAMPLES 5

/* Judgments that were dropped, but would have matched with another spelling. */
typedef struct Misspelt
{
	BackendHost *host;
	const ValueSet *items;
	const ValueType *type; /* one that has spellings */
	/* The rest start as zeros. */
	Spellings *spellings;          /* of the items, from the first judgment that needs them */
	double judgments;              /* by weight */
	char *examples[MOST_EXAMPLES]; /* the first in byte order, whatever the order of the rows */
} Misspelt;

/*
 * For an answered judgment that was dropped. `numbers` are those of its keys among the items, so
 * one at least is NOT_IN_SET. May leave garbage.
 */
extern void note_if_misspelt(Misspelt *misspelt, const Datum keys[2], const int32 numbers[2],
                             double weight);
/* Sends the NOTICE, if there are any. */
extern void report_misspelt_judgments(const JudgmentsLayout *layout, const Misspelt *misspelt);

/*
 * For all the items of a relation, of any type. Sends NOTICEs of those that are spelt alike, of an
 * empty one, and of those that come from a header row.
 */
extern void report_suspect_items(const JudgmentsLayout *layout, const ValueSet *items,
                                 const ValueType *type);

#endif
