/* A judgments relation as the ratings read it: with its groups, judges and covariates. */
#ifndef RATINGS_VOTES_H
#define RATINGS_VOTES_H

#include "core/ratings/ratings.h"
#include "input/judgments_layout.h"
#include "ratings/labels.h"
#include "ratings/list_records.h"

#define NOT_GIVEN ((Datum) 0)

/* For an array or a name, which is never zero, or for a boolean that is false by default. */
static inline Datum
optional_argument(FunctionCallInfo fcinfo, int number)
{
	return PG_ARGISNULL(number) ? NOT_GIVEN : PG_GETARG_DATUM(number);
}

/* A second way to add up the votes, for a caller that needs more than the fit. */
typedef enum ExtraSums
{
	NO_EXTRA_SUMS,
	SUMS_BY_JUDGE,   /* one for each judge, with the record of column a */
	SUMS_BY_CLUSTER, /* with the clusters in place of the groups */
	SUMS_UNDER_WAY   /* of the rows that have no answer, each as a win */
} ExtraSums;

/* The SQL arguments that decide the fit, and what else to keep. All but the first may be zero. */
typedef struct FitArguments
{
	NullableDatum judgments;
	Datum side_bias;
	Datum covariates;
	Datum judge_column;
	Datum group_column;
	Datum cluster_column;
	bool keeps_sums; /* the caller reads them after the fit */
	ExtraSums extra;
	const ValueType *item_type; /* of items that are to be matched with the votes */
} FitArguments;

typedef struct Votes
{
	BackendHost *host;
	JudgmentsLayout layout;
	bool side_bias;
	List *covariates; /* Columns. Their effects follow that of the side. */
	Labels items;
	Labels judges;
	Labels groups;
	Labels clusters;
	List *held_row_types; /* of the labels */
	HTAB *list_records;   /* NULL unless the relation holds lists */
	bool keeps_sums;
	RsSumTable sums;
	RsSumTable extra;
	RsVoteGroups *by_group;
	RsReliabilityTables *reliability_tables; /* NULL without a judge column */
} Votes;

/*
 * Begins a job, checks the arguments, reads the relation, and refuses it if the largest group does
 * not fit rifflesort.max_memory.
 */
extern Votes *votes_read(const FitArguments *arguments);
extern void votes_end(Votes *votes);

typedef struct RatedGroup
{
	RsVoteTable table;
	RsRatings ratings;
} RatedGroup;

/* Once for each group. Without a group column, all votes are in group 0. */
extern RatedGroup votes_rate(Votes *votes, int32 group, int32 anchor_key);
extern void rated_group_release(Votes *votes, RatedGroup *rated);

#endif
