/*
 * The comparator that rifflesort_collect gives the core. Each call of it is one transaction: lock
 * the table, ask the user's function about a pair or a batch, insert a row for each answer with `a`
 * the item shown first, and commit. All that can fail is tried before the asking, when failing
 * costs nothing.
 */
#include "postgres.h"

#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "collect/attempt.h"
#include "collect/collection.h"
#include "collect/half_pair.h"
#include "collect/keeping.h"
#include "input/row_types.h"

/* The questions of one call of the user's function. */
typedef struct Batch
{
	Collection *collection;
	const RsQuestion *questions;
	int32 count;
	double *chances;
	PairRows rows;
	bool may_go_unanswered; /* it is ours rather than the sort's, so an empty result is no error */
} Batch;

static bool
takes_batches(const Collection *collection)
{
	return collection->input->job.comparator.compare_batch != NULL;
}

static void
call_comparator(void *context)
{
	const Batch *batch = context;
	JobInput *input = batch->collection->input;
	const Elements *elements = &input->items.elements;
	/* What a function caches between calls need not survive a commit, so each call starts anew. */
	Comparator *comparator =
	    comparator_create(batch->collection->comparator,
	                      input->compares_keys ? &elements->key_type : &elements->type);

	if (batch->may_go_unanswered)
		comparator_allow_no_row(comparator);
	if (comparator_takes_batches(comparator))
		job_input_ask_batch(input, comparator, batch->questions, batch->count, batch->chances);
	else
		batch->chances[0] = comparator_call(
		    comparator, input->host, job_input_compared(input, batch->questions->shown_first),
		    job_input_compared(input, batch->questions->shown_second));
}

/* Returns the error that cut a batch short, where the answers before it can be kept. */
static ErrorData *
ask(Batch *batch)
{
	Collection *collection = batch->collection;
	bool may_commit = collection->transactions.may_commit;
	List *held = transactions_hold_pinned(&collection->transactions);
	ErrorData *error = NULL;

	for (int32 at = 0; at < batch->count; at++)
		batch->chances[at] = RS_PASSED_OVER;
	answer_table_lock(&collection->table);
	PushActiveSnapshot(GetTransactionSnapshot());
	if (collection->input->host->calls == 0)
		answer_table_rehearse(&collection->table, &collection->input->items, batch->questions[0],
		                      batch->rows, may_commit);
	if (may_commit && takes_batches(collection))
		error = attempt(call_comparator, batch);
	else
		call_comparator(batch);
	PopActiveSnapshot();
	row_types_release(held);
	return error;
}

/* No answer, a loss, a tie, a win or a fraction: a view or a policy may hide any one of them. */
static uint32
kind_of(double chance)
{
	static const double kinds[] = {RS_NO_ANSWER, 0, 0.5, 1};
	size_t kind = 0;

	while (kind < lengthof(kinds) && chance != kinds[kind])
		kind++;
	return 1U << kind;
}

/* The rehearsal knows neither the answers nor what a commit does to a row. */
static void
read_back_first_of_its_kind(Collection *collection, Answer answer)
{
	List *held;

	if (collection->kinds_read_back & kind_of(answer.chance))
		return;
	collection->kinds_read_back |= kind_of(answer.chance);
	held = transactions_hold_pinned(&collection->transactions);
	PushActiveSnapshot(GetTransactionSnapshot());
	answer_table_require_row(&collection->table, &collection->input->items, answer.question);
	PopActiveSnapshot();
	row_types_release(held);
}

static void
note_stored(Collection *collection, Answer answer)
{
	if (collection->unread_count == collection->unread_capacity)
	{
		collection->unread_capacity += collection->unread_capacity / 4 + 64;
		collection->unread = RS_RESIZE(collection->input->job.host, collection->unread, RsQuestion,
		                               collection->unread_capacity);
	}
	collection->unread[collection->unread_count++] = answer.question;
	collection->counts.ties += answer.chance == 0.5;
	collection->counts.unanswered += answer.chance == RS_NO_ANSWER;
	read_back_first_of_its_kind(collection, answer);
}

static void
ask_and_keep(Batch batch)
{
	Collection *collection = batch.collection;
	MemoryContext previous = MemoryContextSwitchTo(collection->call_memory);
	Answer *answers = palloc(batch.count * sizeof(Answer));
	double asked_at = transactions_seconds(&collection->transactions);
	ErrorData *error = ask(&batch);
	int32 answered = 0;

	for (int32 at = 0; at < batch.count; at++)
		if (batch.chances[at] != RS_PASSED_OVER)
			answers[answered++] = (Answer){batch.questions[at], batch.chances[at]};
	keep_answers(&collection->transactions, &collection->table, &collection->input->items, answers,
	             answered, transactions_seconds(&collection->transactions) - asked_at, error);
	collection->counts.passed_over += batch.count - answered;
	for (int32 at = 0; at < answered; at++)
		note_stored(collection, answers[at]);
	MemoryContextSwitchTo(previous);
	MemoryContextReset(collection->call_memory);
}

/* The core keeps to the cap too, but knows only of the calls of one sort. */
static int64
calls_left(const Collection *collection)
{
	return rs_cap_of(&collection->input->job) - collection->input->host->calls;
}

bool
collection_may_ask(Collection *collection, int calls)
{
	if (calls > calls_left(collection))
		return false;
	collection->out_of_time =
	    transactions_seconds(&collection->transactions) >= collection->deadline;
	return !collection->out_of_time;
}

static PairRows
rows_of_new_pairs(const Collection *collection)
{
	return collection->input->job.both_orders ? ROWS_IN_BOTH_ORDERS : ROW_IN_EITHER_ORDER;
}

/* A pair once begun is finished, whatever the time. */
static double
compare_and_keep(void *context, int32_t shown_first, int32_t shown_second)
{
	Collection *collection = context;
	bool both_orders = collection->input->job.both_orders;
	RsQuestion question = {shown_first, shown_second};
	double chance;

	if (!collection->within_pair && !collection_may_ask(collection, both_orders ? 2 : 1))
		return RS_STOP_ASKING;
	collection->within_pair = both_orders && !collection->within_pair;
	ask_and_keep((Batch){collection, &question, 1, &chance, rows_of_new_pairs(collection), false});
	return chance;
}

static void
compare_batch_and_keep(void *context, const RsQuestion *questions, int32_t count, double *chances)
{
	Collection *collection = context;
	PairRows rows = rows_of_new_pairs(collection);
	int32 per_pair = rows == ROWS_IN_BOTH_ORDERS ? 2 : 1;
	int32 allowed = collection_may_ask(collection, per_pair)
	                    ? (int32) Min(count, calls_left(collection) / per_pair * per_pair)
	                    : 0;
	/* A table that cannot be rehearsed with must store one pair before a batch is risked on it. */
	int32 trial =
	    collection->table.is_foreign && collection->input->host->calls == 0 && allowed > per_pair
	        ? per_pair
	        : 0;

	if (trial > 0)
		ask_and_keep((Batch){collection, questions, trial, chances, rows, true});
	if (allowed > 0)
		ask_and_keep(
		    (Batch){collection, questions + trial, allowed - trial, chances + trial, rows, false});
	for (int32 at = allowed; at < count; at++)
		chances[at] = RS_STOP_ASKING;
}

void
collection_take_over(Collection *collection)
{
	JobInput *input = collection->input;

	input->job.comparator.compare_batch = takes_batches(collection) ? compare_batch_and_keep : NULL;
	input->job.comparator.compare = compare_and_keep;
	input->job.comparator.context = collection;
	/* That one was good for one transaction. */
	input->comparator = NULL;
}

void
collection_complete_half_pairs(Collection *collection)
{
	JobInput *input = collection->input;
	int32 most = takes_batches(collection) ? input->job.comparator.batch_size : 1;
	RsQuestion *missing = palloc(most * sizeof(RsQuestion));
	double *chances = palloc(most * sizeof(double));
	int32 count;

	PushActiveSnapshot(GetTransactionSnapshot());
	count = half_pairs_find(input, missing, most);
	PopActiveSnapshot();
	count = (int32) Min(count, calls_left(collection));
	if (count > 0 && collection_may_ask(collection, count))
		ask_and_keep((Batch){collection, missing, count, chances, ROW_IN_MISSING_ORDER, true});
	pfree(missing);
	pfree(chances);
}
