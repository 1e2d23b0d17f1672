/* The votes of one group, in the form that the joint fit takes and in a canonical order. */
#ifndef RS_VOTE_TABLE_H
#define RS_VOTE_TABLE_H

#include "core/judgments/job.h"
#include "core/ratings/vote_sums.h"

/* The items or the judges of a group, numbered from 0 within it. */
typedef struct RsNumberedKeys
{
	int32_t count;
	int32_t *keys; /* by number, as RsVoteKey has them */
} RsNumberedKeys;

typedef struct RsVoteTable
{
	RsNumberedKeys items;    /* those that have an answered vote */
	RsNumberedKeys unjudged; /* the other items */
	RsNumberedKeys judges;
	RsPairs votes;      /* a tie is half a win each; `side` is not set */
	int32_t *first_row; /* judge j cast the votes from first_row[j] up to first_row[j + 1] */
	int32_t effects;
	float *covariates; /* `effects` for each row, divided by their units */
	double *units;     /* by effect: the geometric mean of the covariate where it is not zero */
	RsRecord *records; /* by item */
	RsRecord total;    /* of `votes` */
} RsVoteTable;

/* An order of all items or all judges that does not depend on how the votes arrived. */
typedef struct RsCanonicalOrder
{
	int32_t count;
	const int32_t *place_of_key;
} RsCanonicalOrder;

typedef struct RsVoteGroups RsVoteGroups;

/* Borrows the sums, which are finished, and the orders. It lasts as long as the host's memory. */
extern RsVoteGroups *rs_vote_groups(const RsSumTable *sums, int32_t count, RsCanonicalOrder items,
                                    RsCanonicalOrder judges);

/* How much one group holds. The items include the unjudged. */
typedef struct RsVoteTableSize
{
	double items;
	double judges;
	double rows;
	double effects;
} RsVoteTableSize;

extern RsVoteTableSize rs_vote_table_size(RsVoteGroups *groups, int32_t group);

/* The table is the same as if the group's votes had been the only ones. */
extern RsVoteTable rs_vote_table(RsVoteGroups *groups, int32_t group);
extern void rs_vote_table_release(RsHost *host, RsVoteTable *table);

#endif
