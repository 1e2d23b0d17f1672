/* Turns the items and the judge of a call into a job for the core. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"

#include "input/job_input.h"
#include "input/row_types.h"
#include "input/spellings.h"
#include "server/settings.h"

JobInput *
job_input_begin(RsJob options)
{
	BackendHost *host = backend_host_begin();
	JobInput *input = palloc0(sizeof(JobInput));

	input->host = host;
	input->job = options;
	input->job.host = &host->core;
	if (options.method == RS_METHOD_DERANDOMIZED)
	{
		input->in_input_order = true;
		input->job.seed = 0;
	}
	return input;
}

char *
job_input_describe(const JobInput *input, int32 item)
{
	const Elements *elements = &input->items.elements;

	return value_describe(&elements->key_type,
	                      elements->keys[item_element(&input->items, item)].value);
}

static void
compare_items(void *context, RsQuestion *questions, int32_t count)
{
	JobInput *input = context;

	comparator_ask(input->comparator, input->host, input->compared, questions, count);
}

void
job_input_set_judge(JobInput *input, Sources sources, const ValueType *compared,
                    const ValueType *key)
{
	if (OidIsValid(sources.comparator))
	{
		input->comparator = comparator_create(sources.comparator, compared, input->context);
		input->job.comparator =
		    (RsComparator){compare_items, NULL, input, 1,
		                   input->comparator->signature.takes_lists ? rifflesort_list_size : 0};
		input->job.graded_answers = input->comparator->answers.type != BOOLOID;
		if (input->job.both_orders)
			require_pair_comparator(input->comparator, "both_orders");
	}
	if (OidIsValid(sources.judgments))
	{
		input->layout = judgments_layout(sources.judgments);
		input->match = judgments_match_type(&input->layout, key);
	}
}

static void
set_batch_size(JobInput *input)
{
	double items = input->items.count;
	int32 list_size = input->job.comparator.list_size;
	BatchLimit limit = batch_limit(input->job.host, &input->comparator->type, input->compared,
	                               input->items.count, Max(list_size, 1));

	input->job.comparator.batch_size = limit.questions;
	input->batch_bytes = Max(list_size, 2) * Min(limit.questions, items * (items - 1)) *
	                     (double) limit.bytes_per_item;
}

void
job_input_set_elements(JobInput *input, const Elements *elements)
{
	const ValueType *match = OidIsValid(input->layout.relation) ? &input->match : NULL;
	bool compares_keys =
	    input->comparator != NULL && input->comparator->type.oid != elements->type.oid;

	input->items = items_create(input->host, elements, match,
	                            (Numbering){input->in_input_order, input->job.seed});
	input->job.items = input->items.count;
	input->top_k = input->job.top_k;
	if (input->top_k >= input->job.items)
		input->job.top_k = 0;
	/* Reaching each item through its element would cost a comparator call four more cache misses.
	 */
	input->compared = items_list(input->job.host, &input->items,
	                             compares_keys ? elements->keys : elements->values);
	if (input->comparator != NULL && input->comparator->signature.takes_batches)
		set_batch_size(input);
}

void
job_input_set_stored(JobInput *input, StoredJudgments stored)
{
	input->stored = stored;
	input->job.stored = stored.pairs;
	input->job.lists = stored.lists;
	input->host->has_had_answer |= stored.pairs.count > 0;
}

void
job_input_read_judgments(JobInput *input)
{
	if (OidIsValid(input->layout.relation))
		job_input_set_stored(input, stored_judgments_among(input->host, &input->layout,
		                                                   &input->match, &input->items));
}

void
job_input_from_array(JobInput *input, Sources sources, FunctionCallInfo fcinfo)
{
	ValueType type = element_type_of_argument(fcinfo, 0);
	Elements elements = elements_of_array(input->host, fcinfo->args[0], &type);
	List *held = row_types_hold_elements(input->host, &elements);

	job_input_set_judge(input, sources, &type, &type);
	job_input_set_elements(input, &elements);
	job_input_read_judgments(input);
	row_types_release(held);
}

/* Says why the key was wanted, to someone whose comparator was meant to take rows. */
static void
explain_need_for_key(void *comparator)
{
	errcontext("looking for a key, because comparator %s does not take whole rows",
	           (const char *) comparator);
}

static Column
key_for_comparator(Oid relation, NullableDatum key, Oid comparator)
{
	ErrorContextCallback context = {error_context_stack, explain_need_for_key,
	                                format_procedure(comparator)};
	Column column;

	error_context_stack = &context;
	column = relation_key(relation, key);
	error_context_stack = context.previous;
	if (!comparator_accepts(comparator, column.type.oid))
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
		                errmsg("comparator %s takes neither rows of \"%s\" nor keys of type %s",
		                       format_procedure(comparator), get_rel_name(relation),
		                       format_type_be(column.type.oid)),
		                errhint("Give a function of two rows, or of two values of column %s.",
		                        column.sql)));
	return column;
}

void
job_input_read_relation(JobInput *input, Sources sources, Oid relation, NullableDatum key,
                        bool wants_rows)
{
	ValueType row_type = value_type(get_rel_type_id(relation), InvalidOid);
	bool has_comparator = OidIsValid(sources.comparator);
	bool compares_keys = has_comparator && !comparator_accepts(sources.comparator, row_type.oid);
	Column column = {0};
	Elements elements;

	if (compares_keys)
		column = key_for_comparator(relation, key, sources.comparator);
	else if (OidIsValid(sources.judgments) || !key.isnull)
		column = relation_key(relation, key);
	job_input_set_judge(input, sources, compares_keys ? &column.type : &row_type, &column.type);
	elements = elements_of_relation(input->host, relation, &column, &input->group,
	                                wants_rows || (has_comparator && !compares_keys));
	job_input_set_elements(input, &elements);
}

void
job_input_from_relation(JobInput *input, Sources sources, Oid relation, NullableDatum key)
{
	List *held;

	relation_lock(relation);
	held = row_types_hold(get_rel_type_id(relation));
	job_input_read_relation(input, sources, relation, key, true);
	job_input_read_judgments(input);
	row_types_release(held);
}

void
job_input_from_judgments(JobInput *input, Oid judgments)
{
	job_input_set_judge(input, (Sources){.judgments = judgments}, NULL, NULL);
	job_input_set_stored(input, stored_judgments_all(input->host, &input->layout, &input->match,
	                                                 input->job.seed, &input->items));
	report_suspect_items(&input->layout, input->items.keys, &input->match);
	input->job.items = input->items.count;
}

void
job_input_admit(JobInput *input, double core_bytes)
{
	backend_host_admit(input->host, core_bytes + input->batch_bytes -
	                                    (double) input->job.stored.count * sizeof(RsPair));
}
