/* rifflesort_collect_groups: rifflesort_collect for each group of a relation, side by side. */
#include "postgres.h"

#include "collect/collection.h"
#include "core/groups.h"
#include "input/judge_messages.h"

PG_FUNCTION_INFO_V1(rifflesort_collect_groups);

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

/* As in rifflesort_collect, it starts again from the table until that finds nothing to ask. */
static RsGroupsOutcome
ask_until_settled(Collection *collection)
{
	JobInput *input = collection->input;
	int64_t *caps = RS_NEW(input->job.host, int64_t, input->items.group_count);
	RsGroupsOutcome outcome;
	bool one_sided = false;

	job_input_admit(input, rs_groups_memory(&input->job, groups_of(input, caps)));
	do
	{
		input->host->earlier_calls = input->host->calls;
		outcome = rs_ask_groups(&input->job, groups_of(input, caps));
		one_sided |= outcome.one_sided;
		keeper_read_new_answers(collection->keeper);
	} while (outcome.counts.calls > 0 && outcome.counts.passed_over == 0 &&
	         outcome.stop != RS_STOPPED_BY_SILENCE && !collection->keeper->out_of_time &&
	         !one_sided);
	outcome.one_sided = one_sided;
	return outcome;
}

/* rifflesort_collect_groups(source, group_column, comparator, judgments, <options>) */
Datum
rifflesort_collect_groups(PG_FUNCTION_ARGS)
{
	const char *group_column =
	    NameStr(*DatumGetName(option_required(fcinfo->args[1], "group_column")));
	Collection *collection =
	    collection_begin(fcinfo, "rifflesort_collect_groups", &fcinfo->args[2]);
	JobInput *input = collection->input;
	RsGroupsOutcome outcome = {0};
	Column group;

	relation_lock(collection->source);
	group = relation_column(collection->source, group_column, "group_column");
	input->group = &group;
	collection->keeper->cap_counts_stored = true;
	if (collection_take_turn(collection))
	{
		collection_read_source(collection);
		require_unique_keys(input);
		collection_start(collection, PG_INT64_MAX);
		outcome = ask_until_settled(collection);
	}
	if (outcome.stop == RS_STOPPED_BY_SILENCE)
		warn_of_silence(outcome.counts.since_answer);
	if (outcome.one_sided)
		warn_of_chance();
	collection_end(collection, outcome.stop,
	               outcome.one_sided ? "found no order in the answers" : "settled every group");
	PG_RETURN_VOID();
}
