/* Joins a sorting job to a keeper. */
#include "postgres.h"

#include "utils/snapmgr.h"

#include "collect/collection.h"
#include "input/row_types.h"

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

static Oid
required_oid(NullableDatum argument, const char *name)
{
	return DatumGetObjectId(option_required(argument, name));
}

Collection *
collection_begin(FunctionCallInfo fcinfo, const char *procedure, const NullableDatum *arguments)
{
	Oid source = required_oid(fcinfo->args[0], "source");
	Sources sources = {.judgments = required_oid(arguments[ARG_JUDGMENTS], "judgments")};
	RsJob options = default_job();
	JobInput *input;
	Collection *collection;

	sources.comparator = required_oid(arguments[ARG_COMPARATOR], "comparator");
	options.max_comparisons = option_max_comparisons(arguments[ARG_MAX_COMPARISONS]);
	options.top_k = option_top_k(arguments[ARG_TOP_K]);
	options.both_orders = option_both_orders(arguments[ARG_BOTH_ORDERS]);
	options.seed = option_seed(arguments[ARG_SEED]);
	input = job_input_begin(&options);
	collection = palloc(sizeof(Collection));
	*collection =
	    (Collection){.input = input,
	                 .keeper = keeper_begin(fcinfo, procedure, input->host, sources.comparator,
	                                        arguments[ARG_MAX_DURATION]),
	                 .source = source,
	                 .key = arguments[ARG_KEY],
	                 .sources = sources};
	return collection;
}

bool
collection_take_turn(Collection *collection)
{
	Column key;

	relation_lock(collection->source);
	key = relation_key(collection->source, collection->key);
	return keeper_take_turn(collection->keeper, collection->source, &key,
	                        collection->sources.judgments);
}

void
collection_read_source(Collection *collection)
{
	JobInput *input = collection->input;
	const Items *items = &input->items;
	List *held = transactions_hold_pinned(&collection->keeper->transactions);

	PushActiveSnapshot(GetTransactionSnapshot());
	job_input_read_relation(input, collection->sources, collection->source, collection->key, false);
	collection->items =
	    (KeptItems){input->compares_keys ? items->elements.key_type : items->elements.type,
	                input->compared, items_list(input->job.host, items, items->elements.keys)};
	answer_table_check_keys(&collection->keeper->table, input->host, collection->items.keys,
	                        items->count);
	PopActiveSnapshot();
	row_types_release(held);
}

static RsPairs
read_answers(void *context)
{
	Collection *collection = context;
	JobInput *input = collection->input;

	stored_judgments_release(input->job.host, &input->stored);
	job_input_set_stored(
	    input, stored_judgments_among(input->host, &input->layout, &input->match, &input->items));
	return input->job.stored;
}

static int32
item_of(void *collection, Datum key)
{
	const Items *items = &((Collection *) collection)->input->items;
	int32 number = value_set_find(items->keys, key);

	return number == NOT_IN_SET ? -1 : items->item_of_key[number];
}

void
collection_start(Collection *collection, int64 cap)
{
	JobInput *input = collection->input;
	Keeper *keeper = collection->keeper;
	int32 list_size = input->job.comparator.list_size;

	keeper->cap = cap;
	keeper->cap_counts_stored |= list_size > 0 && input->job.max_comparisons == RS_DEFAULT_CAP;
	input->job.comparator =
	    kept_comparator(keeper, &collection->items, input->job.comparator, input->job.both_orders);
	/* That one was good for one transaction. */
	input->comparator = NULL;
	keeper_read_answers(keeper, (AnswerReader){read_answers, item_of, collection});
	keeper_complete_half_pairs(keeper);
}

void
collection_end(Collection *collection, RsStopReason stop, const char *outcome)
{
	keeper_end(collection->keeper);
	keeper_report(collection->keeper, stop,
	              collection->input->job.max_comparisons != RS_DEFAULT_CAP, outcome);
	backend_host_end(collection->input->host);
}
