/* Each group is a job of its own that asks in rounds. It exists only while it has questions. */
#include "core/groups.h"

#include "core/adaptive/strategy.h"
#include "core/judgments/side_by_side.h"
#include "core/lists/list_rounds.h"
#include "core/ranking.h"

typedef struct Group
{
	/* First, as one of them is the asker. */
	union
	{
		RsRounds rounds;
		RsListRounds lists;
	};
	RsJob job;
	RsStandings standings;
} Group;

typedef struct Run
{
	RsAsker asker;
	RsAsker *all;
	const RsJob *job;
	RsGroups groups;
	RsJudge judge;
	size_t next_pair; /* the first stored one that no group has looked at */
	int32_t ended;
	bool wanted_more;
} Run;

/* For the groups in order. The caller releases the stored pairs. */
static RsJob
job_of_group(const RsJob *whole, RsGroups groups, int32_t number, size_t *next_pair)
{
	int32_t first = groups.starts[number];
	int32_t end = groups.starts[number + 1];
	size_t last = *next_pair;
	RsJob job = *whole;

	job.items = end - first;
	job.lists.offset = first;
	job.top_k = job.top_k < job.items ? job.top_k : 0;
	job.max_comparisons = job.comparator.compare != NULL ? groups.caps[number] : 0;
	while (last < whole->stored.count && whole->stored.pairs[last].a < end)
		last++;
	job.stored = (RsPairs){RS_NEW(job.host, RsPair, last - *next_pair), 0};
	for (; *next_pair < last; ++*next_pair)
	{
		RsPair pair = whole->stored.pairs[*next_pair];

		pair.a -= first;
		pair.b -= first;
		if (pair.b < job.items)
			job.stored.pairs[job.stored.count++] = pair;
		rs_tick(job.host, 1);
	}
	rs_tick(job.host, 16);
	return job;
}

static RsMember
begin_group(void *context, int32_t number)
{
	Run *run = context;
	Group *group = RS_NEW(run->job->host, Group, 1);
	/* The more groups there are to fill a batch, the fewer questions each must ask at once. */
	int32_t batch_size = (rs_judge_batch_size(&run->judge) - 1) / run->groups.count + 1;
	int64_t left;

	group->job = job_of_group(run->job, run->groups, number, &run->next_pair);
	left = group->job.max_comparisons >> group->job.both_orders;
	if (group->job.comparator.list_size > 0)
		group->lists = rs_list_rounds(&group->job, batch_size);
	else
	{
		group->standings = rs_standings_for(&group->job, left);
		group->rounds = rs_rounds_for_job(&group->standings, batch_size);
	}
	return (RsMember){(RsAsker *) group, left, run->groups.starts[number]};
}

static void
end_group(void *context, int32_t number, RsAsker *asker)
{
	Run *run = context;
	Group *group = (Group *) asker;
	RsHost *host = run->job->host;

	(void) number;
	run->ended++;
	if (group->job.comparator.list_size > 0)
	{
		run->wanted_more |= group->lists.wanted_more;
		rs_release(host, rs_list_rounds_finish(&group->lists).pairs);
	}
	else
	{
		run->wanted_more |= group->standings.wanted_more;
		rs_standings_release(&group->standings);
		rs_release(host, group->standings.evidence.list.pairs);
	}
	rs_release(host, group->job.stored.pairs);
	rs_release(host, group);
}

static void
propose(RsAsker *asker, RsBatch *batch)
{
	Run *run = (Run *) asker;

	run->all->propose(run->all, batch);
	/* Each group has reported only its own progress. */
	rs_report(run->job->host, RS_PHASE_ASKING, (double) run->ended / RS_MAX(run->groups.count, 1));
}

static void
absorb(RsAsker *asker, const RsQuestion *question)
{
	RsAsker *all = ((Run *) asker)->all;

	all->absorb(all, question);
}

RsGroupsOutcome
rs_ask_groups(const RsJob *job, RsGroups groups)
{
	RsJob uncapped = *job;
	Run run = {.asker = {propose, absorb}, .job = job, .groups = groups};
	RsGroupsOutcome outcome;

	uncapped.max_comparisons = INT64_MAX;
	run.judge = rs_judge_for(&uncapped);
	run.all = rs_side_by_side(job->host, (RsMembers){groups.count, begin_group, end_group, &run},
	                          rs_judge_batch_size(&run.judge));
	rs_drive(&run.judge, &run.asker);
	outcome =
	    (RsGroupsOutcome){run.judge.counts, run.judge.stop, rs_judge_is_one_sided(&run.judge)};
	if (run.wanted_more && outcome.stop == RS_NOT_STOPPED)
		outcome.stop = RS_STOPPED_BY_CAP;
	rs_release(job->host, run.all);
	rs_judge_release(&run.judge);
	return outcome;
}

int32_t *
rs_order_groups(const RsJob *job, RsGroups groups)
{
	int32_t *order = RS_NEW(job->host, int32_t, job->items);
	size_t next_pair = 0;

	for (int32_t number = 0; number < groups.count; number++)
	{
		RsJob own = job_of_group(job, groups, number, &next_pair);
		RsRanking ranking = rs_rank(&own);

		for (int32_t at = 0; at < own.items; at++)
			order[groups.starts[number] + at] = groups.starts[number] + ranking.rows[at].item;
		rs_release(job->host, ranking.rows);
		rs_release(job->host, own.stored.pairs);
	}
	return order;
}

double
rs_groups_memory(const RsJob *job, RsGroups groups)
{
	/* Each answer is noted by the keeper, tallied when it is read back, and then held as a pair. */
	const double bytes_per_answer = 4 * sizeof(RsPair);
	double size = RS_MAX(job->comparator.list_size, 2);
	double pairs_per_answer = size * (size - 1) / 2;
	double bytes = (double) job->stored.count * sizeof(RsPair);
	double all = 0;
	double largest = 0;
	size_t next_pair = 0;

	for (int32_t number = 0; number < groups.count; number++)
	{
		RsJob own = job_of_group(job, groups, number, &next_pair);
		double own_bytes = rs_rank_memory(&own);

		all += own_bytes;
		largest = RS_MAX(largest, own_bytes);
		bytes += bytes_per_answer * RS_MIN((double) own.max_comparisons * pairs_per_answer,
		                                   (double) own.items * (own.items - 1) / 2);
		rs_release(job->host, own.stored.pairs);
	}
	return bytes + RS_MIN(all, largest * job->comparator.batch_size);
}
