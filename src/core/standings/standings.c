/* Keeps the order, the positions and the evidence in step. */
#include "core/standings/standings.h"

#include "core/judgments/consistency.h"
#include "core/model/census.h"

RsStandings
rs_standings_for(const RsJob *job, int64_t questions)
{
	RsHost *host = job->host;
	RsCensus stored = rs_take_census(host, job->stored);
	RsStandings standings = {
	    .host = host,
	    .job = job,
	    .evidence = rs_evidence_for(job, questions),
	    .posterior = rs_posterior_new(host, job->items),
	    /* Rounds that share a seed must not share their draws. */
	    .random = rs_random_from(job->seed + job->stored.count),
	    .sequence = RS_NEW(host, int32_t, job->items),
	    .position = RS_NEW(host, int32_t, job->items),
	    .doubt = RS_NEW_ZEROED(host, float, job->items),
	    .beliefs = RS_NEW(host, RsBelief, job->items),
	    .paid_for = RS_NEW_ZEROED(host, bool, job->items),
	    .votes_per_pair = RS_MAX(stored.votes / RS_MAX(stored.pairs, 1), 1),
	    .model = RS_UNKNOWN_JUDGE,
	};

	for (int32_t item = 0; item < job->items; item++)
	{
		standings.sequence[item] = item;
		standings.position[item] = RS_LEFT_OUT;
		standings.beliefs[item] = (RsBelief){0, 1};
		rs_tick(host, 1);
	}
	return standings;
}

void
rs_standings_release(RsStandings *standings)
{
	rs_evidence_release_index(&standings->evidence);
	rs_posterior_release(&standings->posterior);
	rs_release(standings->host, standings->sequence);
	rs_release(standings->host, standings->position);
	rs_release(standings->host, standings->doubt);
	rs_release(standings->host, standings->beliefs);
	rs_release(standings->host, standings->paid_for);
}

double
rs_standings_memory(double items, double pairs)
{
	return rs_evidence_memory(items, pairs) +
	       items * (5 * sizeof(int32_t) + sizeof(float) + 2 * sizeof(double) + sizeof(RsBelief));
}

RsVerdict
rs_standings_record(RsStandings *standings, const RsQuestion *question, int32_t item)
{
	bool first = item == question->items[0];
	RsPair pair = {.a = item, .b = question->items[first]};

	RS_ASSERT(first || item == question->items[1]);
	standings->asked++;
	if (question->chance >= 0)
	{
		pair.a_wins = (float) (first ? question->chance : 1 - question->chance);
		pair.b_wins = (float) (first ? 1 - question->chance : question->chance);
		pair.side = first ? question->side : -question->side;
	}
	/* A pair that was passed over has not met, and may be chosen again. */
	if (question->chance != RS_PASSED_OVER)
		rs_evidence_add(&standings->evidence, pair);
	return rs_verdict_for(pair.a_wins, pair.b_wins);
}

void
rs_standings_adopt(RsStandings *standings, int32_t length)
{
	RS_ASSERT(0 <= length && length <= standings->job->items);
	standings->length = length;
	for (int32_t at = 0; at < standings->job->items; at++)
	{
		standings->position[standings->sequence[at]] = at < length ? at : RS_LEFT_OUT;
		rs_tick(standings->host, 1);
	}
}

void
rs_standings_rearrange(RsStandings *standings, RsKeyed *order)
{
	for (int32_t at = 0; at < standings->length; at++)
		order[at].item = standings->sequence[order[at].item];
	for (int32_t at = 0; at < standings->length; at++)
	{
		standings->sequence[at] = order[at].item;
		standings->position[order[at].item] = at;
		rs_tick(standings->host, 2);
	}
}

RsPairView
rs_standings_view(const RsStandings *standings)
{
	return (RsPairView){standings->evidence.list, standings->position, standings->length};
}

bool
rs_judge_is_sharp(const RsStandings *standings)
{
	return standings->blur == 0 || !standings->known_cycle;
}

double
rs_mean_doubt_of_first(const RsStandings *standings, int32_t count)
{
	double total = 0;

	for (int32_t at = 0; at < count; at++)
	{
		total += standings->doubt[standings->sequence[at]];
		rs_tick(standings->host, 1);
	}
	return total / RS_MAX(count, 1);
}

double
rs_mean_doubt(const RsStandings *standings)
{
	return rs_mean_doubt_of_first(standings, standings->length);
}

bool
rs_standings_obey(RsStandings *standings, bool *tied_with_next)
{
	RsPairView view = rs_standings_view(standings);
	RsKeyed *order;
	RsConsistency consistency;

	if (standings->known_cycle)
		return false;
	order = RS_NEW(standings->host, RsKeyed, view.items);
	for (int32_t at = 0; at < view.items; at++)
		order[at] = (RsKeyed){at, at};
	consistency = rs_obey_judgments(standings->host, &view, order);
	for (int32_t at = 0; tied_with_next != NULL && at + 1 < view.items; at++)
		tied_with_next[at] =
		    consistency.tie_group[order[at].item] == consistency.tie_group[order[at + 1].item];
	rs_standings_rearrange(standings, order);
	standings->known_cycle = consistency.cycle;
	standings->ties_are_loose = !consistency.consistent && !consistency.cycle;
	standings->proven = consistency.unique;
	rs_release(standings->host, consistency.tie_group);
	rs_release(standings->host, order);
	return consistency.consistent;
}

void
rs_standings_load(RsStandings *standings, int32_t item)
{
	RsMeeting *meetings = standings->evidence.meetings;
	int32_t count = rs_meetings_of(&standings->evidence, item);
	bool inside = standings->position[item] != RS_LEFT_OUT;
	int32_t own = inside ? standings->position[item] : standings->length;
	int32_t kept = 0;

	for (int32_t i = 0; i < count; i++)
		RS_PREFETCH(&standings->position[rs_other_of(meetings[i])]);
	for (int32_t i = 0; i < count; i++)
	{
		int32_t at = standings->position[rs_other_of(meetings[i])];

		meetings[kept] = rs_meeting(at - (at > own), rs_verdict_of(meetings[i]));
		kept += at != RS_LEFT_OUT;
	}
	rs_posterior_load(&standings->posterior, standings->length - inside, meetings, kept);
}

void
rs_standings_expect_answer(RsStandings *standings, int32_t position)
{
	rs_posterior_add(&standings->posterior, rs_meeting(position, RS_UNANSWERED));
	standings->posterior.unanswered--;
}

int32_t
rs_standings_other_at(const RsStandings *standings, int32_t item, int32_t position)
{
	int32_t own = standings->position[item];

	return standings->sequence[position + (own != RS_LEFT_OUT && position >= own)];
}
