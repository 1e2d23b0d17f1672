/* rifflesort_collect: a sort whose comparator's answers are stored, and committed, one by one. */
#include "postgres.h"

#include <math.h>

#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "collect/answer_table.h"
#include "collect/half_pair.h"
#include "collect/transactions.h"
#include "core/judgments/judge.h"
#include "input/row_types.h"
#include "sort/sorting.h"

PG_FUNCTION_INFO_V1(rifflesort_collect);

enum
{
	ARG_SOURCE,
	ARG_COMPARATOR,
	ARG_JUDGMENTS,
	ARG_KEY,
	ARG_MAX_COMPARISONS,
	ARG_MAX_DURATION,
	ARG_TOP_K,
	ARG_BOTH_ORDERS,
	ARG_SEED
};

typedef struct Collection
{
	JobInput *input;
	Oid comparator;
	AnswerTable table;
	Transactions transactions;
	MemoryContext call_memory; /* reset for each comparator call */
	double deadline;           /* in transactions_seconds() */
	bool out_of_time;
	bool within_pair; /* the next call is the second of both_orders */
	RsQuestion question;
	double answer;
} Collection;

/* In seconds. No limit is infinity. */
static double
option_max_duration(NullableDatum argument)
{
	double seconds;

	if (argument.isnull)
		return INFINITY;
	seconds = DatumGetFloat8(
	    DirectFunctionCall2(interval_part, CStringGetTextDatum("epoch"), argument.value));
	if (seconds < 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		                errmsg("max_duration is out of range: %s",
		                       DatumGetCString(DirectFunctionCall1(interval_out, argument.value))),
		                errhint("It must be 0 or more.")));
	return seconds;
}

static Oid
required_oid(NullableDatum argument, const char *name)
{
	return DatumGetObjectId(option_required(argument, name));
}

static void
call_comparator(Collection *collection, PairRows rows)
{
	JobInput *input = collection->input;
	const Elements *elements = &input->items.elements;
	RsQuestion question = collection->question;
	List *held = transactions_hold_pinned(&collection->transactions);

	/* A wait for this lock can time out or be cancelled, which must not cost an answer. */
	LockRelationOid(collection->table.layout.relation, RowExclusiveLock);
	PushActiveSnapshot(GetTransactionSnapshot());
	if (input->host->calls == 0)
		answer_table_rehearse(&collection->table, &input->items, question, rows,
		                      collection->transactions.may_commit);
	/* What a function caches between calls need not survive a commit, so each call starts anew. */
	collection->answer = comparator_call(
	    comparator_create(collection->comparator,
	                      input->compares_keys ? &elements->key_type : &elements->type),
	    input->host, job_input_compared(input, question.shown_first),
	    job_input_compared(input, question.shown_second));
	PopActiveSnapshot();
	row_types_release(held);
}

static void
store_answer(void *context)
{
	Collection *collection = context;

	PushActiveSnapshot(GetTransactionSnapshot());
	answer_table_insert(&collection->table, &collection->input->items, collection->question,
	                    collection->answer);
	PopActiveSnapshot();
	MemoryContextReset(collection->call_memory);
}

/* The rehearsal cannot show what a commit does to a row, and foreign tables have had none. */
static void
confirm_answer(Collection *collection)
{
	List *held = transactions_hold_pinned(&collection->transactions);

	PushActiveSnapshot(GetTransactionSnapshot());
	answer_table_require_row(&collection->table, &collection->input->items, collection->question);
	PopActiveSnapshot();
	row_types_release(held);
}

static bool
may_ask(Collection *collection, int calls)
{
	const JobInput *input = collection->input;

	/* The core keeps to the cap too, but does not know of the call that completes a half pair. */
	if (input->host->calls + calls > rs_cap_of(&input->job))
		return false;
	collection->out_of_time =
	    transactions_seconds(&collection->transactions) >= collection->deadline;
	return !collection->out_of_time;
}

static double
ask_and_keep(Collection *collection, RsQuestion question, PairRows rows)
{
	MemoryContext previous = MemoryContextSwitchTo(collection->call_memory);
	double asked_at = transactions_seconds(&collection->transactions);

	collection->question = question;
	call_comparator(collection, rows);
	transactions_keep(&collection->transactions,
	                  transactions_seconds(&collection->transactions) - asked_at, store_answer,
	                  collection);
	if (collection->input->host->calls == 1)
		confirm_answer(collection);
	MemoryContextSwitchTo(previous);
	return collection->answer;
}

/* The core's comparator. A pair once begun is finished, whatever the time. */
static double
compare_and_keep(void *context, int32_t shown_first, int32_t shown_second)
{
	Collection *collection = context;
	bool both_orders = collection->input->job.both_orders;

	if (!collection->within_pair && !may_ask(collection, both_orders ? 2 : 1))
		return RS_STOP_ASKING;
	collection->within_pair = both_orders && !collection->within_pair;
	return ask_and_keep(collection, (RsQuestion){shown_first, shown_second},
	                    both_orders ? ROWS_IN_BOTH_ORDERS : ROW_IN_EITHER_ORDER);
}

/* What there was to say about the table has been said. */
static void
read_answers_again(Collection *collection)
{
	JobInput *input = collection->input;
	MemoryContext previous = MemoryContextSwitchTo(collection->call_memory);
	List *held = transactions_hold_pinned(&collection->transactions);
	JudgmentsLayout layout = input->layout;
	int settings = NewGUCNestLevel();

	set_config_option("client_min_messages", "error", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE,
	                  true, 0, false);
	rs_release(input->job.host, input->stored.pairs.pairs);
	rs_release(input->job.host, input->stored.judgments_of);
	/* The name is looked up afresh, since no lock stops a schema from being renamed. */
	layout.sql = relation_lock(layout.relation);
	PushActiveSnapshot(GetTransactionSnapshot());
	input->stored = stored_judgments_among(input->host, &layout, &input->match, &input->items);
	input->job.stored = input->stored.pairs;
	PopActiveSnapshot();
	AtEOXact_GUC(true, settings);
	row_types_release(held);
	MemoryContextSwitchTo(previous);
	MemoryContextReset(collection->call_memory);
}

/*
 * A sort that starts from the table fits it afresh, and may find a few more pairs worth asking.
 * Doing that here, until it finds none, makes a repeated CALL free. All the sorts share one cap, so
 * the memory that the first was admitted with covers them. A judge that answers at random, or not
 * at all about some item, would only be asked on until that cap.
 */
static void
sort_until_settled(Collection *collection)
{
	JobInput *input = collection->input;
	/* Nothing is ranked here, so separate components deserve no notice. */
	SentMessages sent = {.components = true};
	RsRanking ranking;

	if (input->job.top_k >= input->job.items)
		input->job.top_k = 0;
	ranking = sort_items(input, &sent);
	while (ranking.calls > 0 && !ranking.stopped_by_cap && !ranking.no_better_than_chance &&
	       ranking.components == 1 && may_ask(collection, input->job.both_orders ? 2 : 1))
	{
		rs_release(input->job.host, ranking.rows);
		read_answers_again(collection);
		ranking = rs_rank(&input->job);
	}
}

static void
collect(Collection *collection, Oid source, NullableDatum key)
{
	JobInput *input = collection->input;
	Sources sources = {collection->comparator, collection->table.layout.relation};
	HalfPair half = {0};

	PushActiveSnapshot(GetTransactionSnapshot());
	job_input_from_relation(input, sources, source, key, false);
	answer_table_check_keys(&collection->table, input->host, &input->items);
	if (input->job.both_orders)
		half = half_pair_find(input);
	PopActiveSnapshot();

	/* That comparator was good for one transaction. The core gets one that commits. */
	input->comparator = NULL;
	input->job.comparator = (RsComparator){.compare = compare_and_keep, .context = collection};
	if (half.pair != NULL && may_ask(collection, 1))
	{
		job_input_admit(input, rs_rank_memory(&input->job));
		half_pair_complete(&half, ask_and_keep(collection, half.missing, ROW_IN_MISSING_ORDER));
	}
	sort_until_settled(collection);
	if (collection->out_of_time)
		ereport(NOTICE, (errmsg("rifflesort_collect stopped at max_duration"),
		                 errdetail("Comparator calls made: %lld.", (long long) input->host->calls),
		                 errhint("Call it again to carry on.")));
}

/*
 * Asks the comparator about the rows of `source` until their order is settled, and inserts a row
 * into `judgments` for each call. Pairs that the table already holds are not asked.
 */
Datum
rifflesort_collect(PG_FUNCTION_ARGS)
{
	const NullableDatum *arguments = fcinfo->args;
	Oid source = required_oid(arguments[ARG_SOURCE], "source");
	Oid judgments = required_oid(arguments[ARG_JUDGMENTS], "judgments");
	Collection collection = {.comparator = required_oid(arguments[ARG_COMPARATOR], "comparator"),
	                         .transactions = transactions_begin(fcinfo),
	                         .deadline = option_max_duration(arguments[ARG_MAX_DURATION])};
	RsJob options = default_job();
	Column key;

	options.max_comparisons = option_max_comparisons(arguments[ARG_MAX_COMPARISONS]);
	options.top_k = option_top_k(arguments[ARG_TOP_K]);
	options.both_orders = option_both_orders(arguments[ARG_BOTH_ORDERS]);
	options.seed = option_seed(arguments[ARG_SEED]);
	collection.input = job_input_begin(&options);
	collection.call_memory =
	    AllocSetContextCreate(CurrentMemoryContext, "rifflesort call", ALLOCSET_DEFAULT_SIZES);

	/* What can be checked without reading rows is checked before waiting for another call. */
	relation_lock(source);
	key = relation_key(source, arguments[ARG_KEY]);
	(void) comparator_accepts(collection.comparator, key.type.oid);
	collection.table = answer_table(judgments, &key);
	if (!collection.transactions.may_commit)
		ereport(
		    NOTICE,
		    (errmsg("rifflesort_collect cannot commit here, so an error would lose its answers"),
		     errhint("Call it outside any transaction block or function, with autocommit on.")));

	transactions_pin(&collection.transactions, source);
	transactions_pin(&collection.transactions, judgments);
	if (transactions_take_turn(&collection.transactions, judgments, collection.deadline))
		collect(&collection, source, arguments[ARG_KEY]);
	else
		ereport(NOTICE, (errmsg("rifflesort_collect stopped at max_duration"),
		                 errdetail("Another call was collecting into \"%s\" all the while.",
		                           collection.table.layout.name)));
	transactions_end(&collection.transactions);
	backend_host_end(collection.input->host);
	PG_RETURN_VOID();
}
