/*
 * rifflesort_collect: the ordinary sort, with a comparator whose answers the keeper stores. The
 * judgments table is its only state, so any call can be cut short, and the next carries on without
 * paying for a pair twice. rifflesort_collect_groups does that for each group of a relation, side
 * by side.
 */
#include "postgres.h"

#include "core/groups.h"
#include "input/judge_messages.h"
#include "keeper/keeper.h"
#include "sort/sorting.h"

PG_FUNCTION_INFO_V1(rifflesort_collect);
PG_FUNCTION_INFO_V1(rifflesort_collect_groups);

/* The arguments that the two procedures end with. */
enum
{
	ARG_COMPARATOR,
	ARG_JUDGMENTS,
	ARG_KEY,
	ARG_MAX_COMPARISONS,
	ARG_MAX_DURATION,
	ARG_TOP_K,
	ARG_BOTH_ORDERS,
	ARG_SEED
};

/* Why the asking stopped, and what the closing notice says if nothing stopped it. */
typedef struct Outcome
{
	RsStopReason stop;
	const char *text;
} Outcome;

/* Reads the items, in the caller's transaction. */
static void
read_source(JobInput *input, Keeper *keeper, Sources sources, Oid source, NullableDatum key)
{
	const Items *items = &input->items;

	transactions_begin_step(&keeper->transactions, GetTransactionSnapshot());
	job_input_read_relation(input, sources, source, key, false);
	keeper->items = (KeptItems){input->comparator->type, input->compared,
	                            items_list(input->job.host, items, items->elements.keys)};
	answer_table_check_keys(&keeper->table, input->host, keeper->items.keys, items->count);
	transactions_end_step(&keeper->transactions);
}

static RsPairs
read_answers(void *context)
{
	JobInput *input = context;

	stored_judgments_release(input->job.host, &input->stored);
	job_input_read_judgments(input);
	return input->job.stored;
}

static int32
item_of(void *input, Datum key)
{
	const Items *items = &((JobInput *) input)->items;
	int32 number = value_set_find(items->keys, key);

	return number == NOT_IN_SET ? -1 : items->item_of_key[number];
}

/* Commits, reads the stored answers, and gives the job a comparator that keeps the new ones. */
static void
start_keeping(JobInput *input, Keeper *keeper)
{
	input->job.comparator = kept_comparator(keeper, input->job.comparator, input->job.both_orders);
	/* The comparator that the job was read with was good for one transaction only. */
	input->comparator = NULL;
	keeper_read_answers(keeper, (AnswerReader){read_answers, item_of, input});
	keeper_complete_half_pairs(keeper);
}

/*
 * Whether a sort that starts from the table might find more to ask. A judge that answers at random,
 * not at all about some item, or leaves pairs out, would only be asked on until the cap.
 */
static bool
is_worth_another_sort(const RsRanking *last)
{
	return last->counts.calls > 0 && last->stop == RS_NOT_STOPPED && !last->no_better_than_chance &&
	       last->components == 1 && last->counts.passed_over == 0;
}

static const char *
outcome_of(const RsJob *job, const RsRanking *last)
{
	if (last->no_better_than_chance)
		return "found no order in the answers";
	if (last->components > 1)
		return psprintf("left the rows in %d components that no answer connects", last->components);
	return job->top_k > 0 ? psprintf("settled the top %d", job->top_k) : "settled the order";
}

/*
 * A sort that starts from the table fits it afresh, and may find a few more pairs worth asking.
 * Doing that here, until it finds none, makes a repeated CALL free. All the sorts share one cap, so
 * the memory that the first was admitted with covers them.
 */
static Outcome
settle_order(JobInput *input, Keeper *keeper)
{
	RsJob *job = &input->job;
	/* These two are left to the closing notice. */
	SentMessages sent = {.components = true, .cap = true};
	RsRanking ranking;

	keeper->cap = rs_cap_of(job);
	keeper->cap_counts_stored =
	    job->comparator.list_size > 0 && job->max_comparisons == RS_DEFAULT_CAP;
	start_keeping(input, keeper);
	ranking = sort_items(input, &sent);
	keeper_read_new_answers(keeper);
	while (is_worth_another_sort(&ranking) && keeper_calls_allowed(keeper) > job->both_orders)
	{
		rs_release(job->host, ranking.rows);
		input->host->earlier_calls = input->host->calls;
		rs_report(job->host, RS_PHASE_ASKING, 0);
		ranking = rs_rank(job);
		comment_on_ranking(job, &ranking, &sent);
		keeper_read_new_answers(keeper);
	}
	return (Outcome){ranking.stop, outcome_of(job, &ranking)};
}

/* The judgments name no group, so a key must tell which it is in. */
static void
require_unique_keys(const JobInput *input)
{
	for (int32 item = 0; item < input->items.count; item++)
		if (input->items.starts[item + 1] - input->items.starts[item] > 1)
			ereport(ERROR,
			        (errcode(ERRCODE_UNIQUE_VIOLATION),
			         errmsg("more than one row has the key %s", job_input_describe(input, item)),
			         errhint("Keys must be unique over all groups. Give a key column that is.")));
}

/* A group's stored rows count against its cap. `caps` has room for each. */
static RsGroups
groups_of(const JobInput *input, int64_t *caps)
{
	const Items *items = &input->items;
	RsJob group = input->job;

	group.lists.showings = 0;
	for (int32 at = 0; at < items->group_count; at++)
	{
		group.items = items->group_starts[at + 1] - items->group_starts[at];
		caps[at] = Max(rs_cap_of(&group) - input->stored.rows_in_group[at], 0);
		rs_tick(group.host, 1);
	}
	return (RsGroups){items->group_count, items->group_starts, caps};
}

/* As for one order, it starts again from the table until that finds nothing to ask. */
static Outcome
settle_groups(JobInput *input, Keeper *keeper)
{
	int64_t *caps = RS_NEW(input->job.host, int64_t, input->items.group_count);
	RsGroupsOutcome last;

	require_unique_keys(input);
	keeper->cap_counts_stored = true;
	start_keeping(input, keeper);
	job_input_admit(input, rs_groups_memory(&input->job, groups_of(input, caps)));
	do
	{
		input->host->earlier_calls = input->host->calls;
		last = rs_ask_groups(&input->job, groups_of(input, caps));
		keeper_read_new_answers(keeper);
	} while (last.counts.calls > 0 && last.counts.passed_over == 0 &&
	         last.stop != RS_STOPPED_BY_SILENCE && !keeper->out_of_time && !last.one_sided);
	if (last.stop == RS_STOPPED_BY_SILENCE)
		warn_of_silence(last.counts.since_answer);
	if (last.one_sided)
		warn_of_chance();
	return (Outcome){last.stop,
	                 last.one_sided ? "found no order in the answers" : "settled every group"};
}

/* The source is argument 0. `group_column` is NULL if it is to be sorted as a whole. */
static Datum
collect(FunctionCallInfo fcinfo, const char *procedure, const char *group_column,
        const NullableDatum *arguments)
{
	Oid source = DatumGetObjectId(option_required(fcinfo->args[0], "source"));
	Sources sources = {
	    .judgments = DatumGetObjectId(option_required(arguments[ARG_JUDGMENTS], "judgments"))};
	JobInput *input = job_input_begin(default_job());
	Outcome outcome = {0};
	Keeper *keeper;
	Column key;

	sources.comparator = DatumGetObjectId(option_required(arguments[ARG_COMPARATOR], "comparator"));
	input->job.max_comparisons = option_max_comparisons(arguments[ARG_MAX_COMPARISONS]);
	input->job.top_k = option_top_k(arguments[ARG_TOP_K]);
	input->job.both_orders = option_both_orders(arguments[ARG_BOTH_ORDERS]);
	input->job.seed = option_seed(arguments[ARG_SEED]);
	keeper = keeper_begin(fcinfo, procedure, input->host, sources.comparator,
	                      arguments[ARG_MAX_DURATION]);
	relation_lock(source);
	if (group_column != NULL)
		input->group = relation_column(source, group_column, "group_column");
	key = relation_key(source, arguments[ARG_KEY]);
	if (keeper_take_turn(keeper, source, &key, sources.judgments))
	{
		read_source(input, keeper, sources, source, arguments[ARG_KEY]);
		outcome = (group_column != NULL ? settle_groups : settle_order)(input, keeper);
	}
	keeper_end(keeper, outcome.stop, input->job.max_comparisons != RS_DEFAULT_CAP, outcome.text);
	backend_host_end(input->host);
	PG_RETURN_VOID();
}

/* rifflesort_collect(source, comparator, judgments, <options>) */
Datum
rifflesort_collect(PG_FUNCTION_ARGS)
{
	return collect(fcinfo, "rifflesort_collect", NULL, &fcinfo->args[1]);
}

/* rifflesort_collect_groups(source, group_column, comparator, judgments, <options>) */
Datum
rifflesort_collect_groups(PG_FUNCTION_ARGS)
{
	Name group_column = DatumGetName(option_required(fcinfo->args[1], "group_column"));

	return collect(fcinfo, "rifflesort_collect_groups", NameStr(*group_column), &fcinfo->args[2]);
}
