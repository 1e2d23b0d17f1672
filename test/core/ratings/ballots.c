#include "ratings/ballots.h"

#include <math.h>
#include <stdlib.h>

double
win_chance(double lead)
{
	return 1 / (1 + exp(-lead));
}

RsVoteGroups *
grouped_votes(RsSumTable *sums, int32_t groups, int32_t keys)
{
	int32_t *places = RS_NEW(sums->host, int32_t, keys);

	for (int32_t key = 0; key < keys; key++)
		places[key] = key;
	rs_sum_table_finish(sums);
	return rs_vote_groups(sums, groups, (RsCanonicalOrder){keys, places},
	                      (RsCanonicalOrder){keys, places});
}

Rated
rate_group(RsHost *host, RsVoteGroups *groups, const RsReliabilityTables *tables)
{
	Rated rated = {.table = rs_vote_table(groups, 0)};

	rated.ratings = rs_rate(host, &rated.table, tables, RS_NO_ANCHOR);
	return rated;
}

Rated
rate_votes(RsSumTable *sums, int32_t keys, bool learns_judges)
{
	return rate_group(sums->host, grouped_votes(sums, 1, keys),
	                  learns_judges ? rs_reliability_tables(sums->host) : NULL);
}

void
cover(Coverage *coverage, double truth, double low, double high)
{
	coverage->held += low <= truth && truth <= high;
	coverage->cases++;
}

double
share_held(Coverage coverage)
{
	return coverage.held / coverage.cases;
}

static int32_t
true_place(RsNumberedKeys items, const double *strengths, int32_t item)
{
	int32_t place = 0;

	for (int32_t other = 0; other < items.count; other++)
		place += strengths[items.keys[other]] > strengths[items.keys[item]];
	return place;
}

void
cover_items(const Rated *rated, const double *strengths, Coverage *ratings, Coverage *ranks)
{
	RsNumberedKeys items = rated->table.items;
	double mean = 0;

	for (int32_t item = 0; item < items.count; item++)
		mean += strengths[items.keys[item]] / items.count;
	for (int32_t place = 0; place < items.count; place++)
	{
		RsRankedItem row = rated->ratings.rows[place];
		double margin = rated->ratings.margins[row.item];

		cover(ratings, RS_POINTS_PER_LOG_ODDS * (strengths[items.keys[row.item]] - mean),
		      row.score - margin, row.score + margin);
		cover(ranks, true_place(items, strengths, row.item), row.low, row.high);
	}
}

double
mean_dislocation(const Rated *rated, const double *strengths)
{
	RsNumberedKeys items = rated->table.items;
	double sum = 0;

	for (int32_t place = 0; place < items.count; place++)
		sum += abs(true_place(items, strengths, rated->ratings.rows[place].item) - place);
	return sum / items.count;
}
