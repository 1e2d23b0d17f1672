/* One round of questions for a judge outside the database. */
#include "core/ranking.h"

#include "core/adaptive/pairing.h"
#include "core/adaptive/resume.h"
#include "core/model/census.h"
#include "core/model/choice.h"

size_t
rs_next_pairs(const RsJob *job, size_t limit, RsQuestion **questions)
{
	RsStandings standings = rs_standings_for(job);
	size_t count;

	rs_take_stock(&standings);
	count = rs_plan_round(&standings, standings.proven ? 0 : limit, questions);
	rs_standings_release(&standings);
	rs_release(job->host, standings.evidence.list.pairs);
	rs_release(job->host, standings.judge.answers);
	return count;
}

double
rs_next_pairs_memory(const RsJob *job, size_t limit)
{
	double stored = (double) job->stored.count;
	RsCensus census = rs_take_census(job->host, job->stored);

	return stored * sizeof(RsPair) + rs_standings_memory(job->items, stored) +
	       RS_MAX(rs_chosen_fit_memory(rs_table_size(job->items, &census, true)),
	              rs_plan_round_memory(job->items, (double) limit));
}
