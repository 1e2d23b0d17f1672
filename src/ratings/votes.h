/* A judgments relation as the ratings read it: with its groups, judges and covariates. */
#ifndef RATINGS_VOTES_H
#define RATINGS_VOTES_H

#include "core/ratings/ratings.h"
#include "input/judgments_layout.h"
#include "ratings/labels.h"
#include "ratings/list_records.h"

/* The SQL arguments that decide the fit. Any but the first may be NULL. */
typedef struct FitArguments
{
	NullableDatum judgments;
	NullableDatum side_bias;
	NullableDatum covariates;
	NullableDatum judge_column;
	NullableDatum group_column;
	/* The rest are for callers that go on to read the votes, and may be left zero. */
	bool keeps_sums;
	bool counts_for_judges; /* fills in judge_records */
	const NameData *cluster_column;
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
	List *held_row_types;    /* of the labels */
	RsRecord *judge_records; /* by key: what each judge gave to column a */
	HTAB *list_records;      /* NULL unless the relation holds lists */
	bool keeps_sums;
	RsSumTable sums;
	RsSumTable by_cluster; /* the same votes with their clusters as groups, if there are any */
	RsSumTable under_way;  /* the rows that have no answer, each as a win, if the sums are kept */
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
/* By key, each item's number in the table, or -1. */
extern int32 *rated_items_by_key(const Votes *votes, const RatedGroup *rated);
extern void rated_group_release(Votes *votes, RatedGroup *rated);

#endif
