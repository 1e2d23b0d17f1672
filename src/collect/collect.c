/*
 * rifflesort_collect: a sort whose comparator's answers are stored and committed as they come, for
 * a judge that is slow or costs money. The judgments table is its only state, so any call can be
 * cut short, and the next carries on without paying for a pair twice.
 *
 * A call checks its arguments and the table (answer_table.c), waits for other calls on that table
 * (turns.c), and reads the source in the caller's transaction. Then it commits (transactions.c),
 * reads the stored answers (reading_back.c), and runs the ordinary sort with a comparator that
 * keeps what it is told (collection.c, keeping.c).
 */
#include "postgres.h"

#include <math.h>

#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "collect/closing_notice.h"
#include "collect/reading_back.h"
#include "collect/turns.h"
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

/*
 * Whether a sort that starts from the table might find more to ask. A judge that answers at random,
 * not at all about some item, or leaves pairs out, would only be asked on until the cap.
 */
static bool
is_worth_another_sort(const RsRanking *last)
{
	return last->calls > 0 && !last->stopped_by_cap && !last->stopped_by_caller &&
	       !last->stopped_by_silence && !last->no_better_than_chance && last->components == 1 &&
	       last->counts.passed_over == 0;
}

/*
 * A sort that starts from the table fits it afresh, and may find a few more pairs worth asking.
 * Doing that here, until it finds none, makes a repeated CALL free. All the sorts share one cap, so
 * the memory that the first was admitted with covers them.
 */
static RsRanking
sort_until_settled(Collection *collection)
{
	JobInput *input = collection->input;
	/* The closing notice tells of these. */
	SentMessages sent = {.components = true, .cap = true};
	RsRanking ranking = sort_items(input, &sent);

	read_new_answers(collection);
	while (is_worth_another_sort(&ranking) &&
	       collection_may_ask(collection, input->job.both_orders ? 2 : 1))
	{
		rs_release(input->job.host, ranking.rows);
		input->host->earlier_calls = input->host->calls;
		rs_report(input->job.host, RS_PHASE_ASKING, 0);
		ranking = rs_rank(&input->job);
		comment_on_ranking(&input->job, &ranking, &sent);
		read_new_answers(collection);
	}
	return ranking;
}

static RsRanking
collect(Collection *collection, Oid source, NullableDatum key)
{
	JobInput *input = collection->input;
	Sources sources = {collection->comparator, collection->table.layout.relation};
	List *held = transactions_hold_pinned(&collection->transactions);

	/* Before the first commit, which would empty a table that is ON COMMIT DELETE ROWS. */
	PushActiveSnapshot(GetTransactionSnapshot());
	job_input_read_relation(input, sources, source, key, false);
	answer_table_check_keys(&collection->table, input->host, &input->items);
	PopActiveSnapshot();
	row_types_release(held);
	collection_take_over(collection);
	if (input->job.top_k >= input->job.items)
		input->job.top_k = 0;

	/* A new transaction sees all that the calls before this one stored, on any server. */
	if (collection->transactions.may_commit)
		transactions_commit(&collection->transactions);
	read_answers(collection);
	if (input->job.both_orders && input->job.stored.count > 0)
	{
		job_input_admit(input, rs_rank_memory(&input->job));
		collection_complete_half_pairs(collection);
		read_new_answers(collection);
	}
	return sort_until_settled(collection);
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
	List *stale_servers = collection.transactions.may_commit ? NIL : foreign_servers_in_use();
	Column key;
	RsRanking last;
	bool had_turn;

	options.max_comparisons = option_max_comparisons(arguments[ARG_MAX_COMPARISONS]);
	options.top_k = option_top_k(arguments[ARG_TOP_K]);
	options.both_orders = option_both_orders(arguments[ARG_BOTH_ORDERS]);
	options.seed = option_seed(arguments[ARG_SEED]);
	collection.input = job_input_begin(&options);
	collection.input->host->most_seconds = collection.deadline;
	collection.call_memory =
	    AllocSetContextCreate(CurrentMemoryContext, "rifflesort call", ALLOCSET_DEFAULT_SIZES);

	/* What can be checked without reading rows is checked before waiting for another call. */
	relation_lock(source);
	key = relation_key(source, arguments[ARG_KEY]);
	(void) comparator_accepts(collection.comparator, key.type.oid);
	collection.table = answer_table(judgments, &key);
	if (!collection.transactions.may_commit)
		ereport(
		    WARNING,
		    (errmsg("rifflesort_collect cannot commit here, so an error would lose its answers"),
		     errhint("Call it outside any transaction block or function, with autocommit on.")));

	transactions_pin(&collection.transactions, source);
	transactions_pin(&collection.transactions, judgments);
	had_turn =
	    turn_take(&collection.transactions, &collection.table, collection.deadline, stale_servers);
	if (had_turn)
		last = collect(&collection, source, arguments[ARG_KEY]);
	transactions_end(&collection.transactions);
	if (had_turn)
		turn_end(&collection.transactions, &collection.table);
	send_closing_notice(&collection, had_turn ? &last : NULL);
	backend_host_end(collection.input->host);
	PG_RETURN_VOID();
}
