/* One round of questions for a judge outside the database. */
#include "core/ranking.h"

#include "core/adaptive/pairing.h"
#include "core/standings/resume.h"
#include "core/model/census.h"
#include "core/model/choice.h"

RsBatch
rs_next_pairs(const RsJob *job, size_t limit)
{
	RsStandings standings = rs_standings_for(job, 0);
	RsBatch round;

	rs_take_stock(&standings, job->items);
	round = rs_plan_round(&standings, standings.proven ? 0 : limit);
	rs_standings_release(&standings);
	rs_release(job->host, standings.evidence.list.pairs);
	return round;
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
