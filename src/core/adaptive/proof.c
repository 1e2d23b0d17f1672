/*
 * If no wins form a cycle, and every two neighbours have met or are linked by ties, only one order
 * obeys the judgments. That takes tied items to be equal, which is not so for a judge that ties
 * whatever is close. A long job finds that out by the way; a short one has to ask.
 */
#include "core/adaptive/proof.h"

/* With fewer pairs in all, a chain of ties may have passed for equals by luck. */
#define PAIRS_TO_TRUST_TIES 60
/* With top_k, the rest of the order is proved too if it lacks no more pairs than this. */
#define FEW_PAIRS 4

/* A position after `at` that it must still meet, or else 0. */
static int32_t
unmet_after(RsStandings *standings, const bool *tied_with_next, int32_t at)
{
	int32_t last = at + !tied_with_next[at];

	if (tied_with_next[at] && standings->evidence.list.count < PAIRS_TO_TRUST_TIES)
		while (last + 1 < standings->length && tied_with_next[last])
			last++;
	else if (standings->proven)
		return 0;
	for (; last > at; last--)
		if (!rs_have_met(&standings->evidence, standings->sequence[at], standings->sequence[last]))
			return last;
	return 0;
}

RsBatch
rs_pairs_for_proof(RsStandings *standings, int32_t top_k)
{
	bool *tied_with_next = RS_NEW(standings->host, bool, standings->length);
	RsBatch pairs = rs_batch_new(standings->host, standings->length);
	int32_t in_top_k = 0;

	rs_standings_obey(standings, tied_with_next);
	for (int32_t at = 0; !standings->known_cycle && at + 1 < standings->length; at++)
	{
		int32_t other = unmet_after(standings, tied_with_next, at);

		if (other > 0)
			rs_batch_add_shuffled(&pairs, standings->job->seed, standings->sequence[at],
			                      standings->sequence[other], 0);
		if (top_k == 0 || at < top_k)
			in_top_k = pairs.count;
		rs_tick(standings->host, 1);
	}
	rs_release(standings->host, tied_with_next);
	if (pairs.count - in_top_k > FEW_PAIRS)
		pairs.count = in_top_k;
	return pairs;
}
