/*
 * From sums of votes, in the order in which a scan met them, to one table for each group.
 *
 * Floating-point sums depend on their order, so items and judges are numbered in a canonical order,
 * and rows are sorted by their items and then by a hash of their judge and covariates. Wins are
 * rounded to floats, which hides the last bits that the order of the votes within a sum can change.
 *
 * The work for a group is in proportion to its own size, however many items the others have.
 */
#include "core/ratings/vote_table.h"

#include <float.h>
#include <math.h>

#include "core/base/keyed_sort.h"
#include "core/base/portable_math.h"
#include "core/base/random.h"
#include "core/joint/logistic.h"

/* Lighter rows are scaled up to this, lest they round to zero. */
#define LIGHTEST_ROW 1e-15
/* A unit stays a normal double. */
#define MOST_LOG_UNIT 700.0
/* A covariate of this many units decides its vote, and a larger one would stall Newton's method. */
#define MOST_UNITS 1e4
#define NO_NUMBER (-1)

/* Gives the items or the judges of one group after another their numbers within it. */
typedef struct Numbering
{
	RsCanonicalOrder order;
	int32_t *number_of_key; /* all NO_NUMBER between groups */
	RsKeyed *met;           /* the keys of this group */
	int32_t count;
} Numbering;

struct RsVoteGroups
{
	RsHost *host;
	const RsVoteSums *sums;
	int32_t *starts; /* group g has the sums listed[starts[g], starts[g + 1]) */
	int32_t *listed;
	Numbering items;
	Numbering judges;
};

static Numbering
numbering_create(RsHost *host, RsCanonicalOrder order)
{
	Numbering numbering = {.order = order,
	                       .number_of_key = RS_NEW(host, int32_t, order.count),
	                       .met = RS_NEW(host, RsKeyed, order.count)};

	for (int32_t key = 0; key < order.count; key++)
	{
		numbering.number_of_key[key] = NO_NUMBER;
		rs_tick(host, 1);
	}
	return numbering;
}

static inline void
meet(Numbering *numbering, int32_t key)
{
	if (numbering->number_of_key[key] != NO_NUMBER)
		return;
	numbering->number_of_key[key] = numbering->count;
	numbering->met[numbering->count++] = (RsKeyed){numbering->order.place_of_key[key], key};
}

/* Numbers the keys that were met from the `first` on. */
static RsNumberedKeys
number_members(RsHost *host, Numbering *numbering, int32_t first)
{
	RsNumberedKeys members = {numbering->count - first,
	                          RS_NEW(host, int32_t, numbering->count - first)};

	rs_sort_keyed(host, numbering->met + first, members.count);
	for (int32_t number = 0; number < members.count; number++)
	{
		members.keys[number] = numbering->met[first + number].item;
		numbering->number_of_key[members.keys[number]] = number;
		rs_tick(host, 1);
	}
	return members;
}

static void
forget_members(RsHost *host, Numbering *numbering)
{
	for (; numbering->count > 0; rs_tick(host, 1))
		numbering->number_of_key[numbering->met[--numbering->count].item] = NO_NUMBER;
}

RsVoteGroups *
rs_vote_groups(const RsVoteSums *sums, int32_t count, RsCanonicalOrder items,
               RsCanonicalOrder judges)
{
	RsHost *host = sums->host;
	RsVoteGroups *groups = RS_NEW(host, RsVoteGroups, 1);
	int32_t *starts = RS_NEW_ZEROED(host, int32_t, (size_t) count + 1);
	int32_t *listed = RS_NEW(host, int32_t, sums->count);

	for (size_t at = 0; at < sums->count; at++)
	{
		starts[rs_vote_sum(sums, at)->key.group]++;
		rs_tick(host, 1);
	}
	for (int32_t group = 0; group < count; group++)
		starts[group + 1] += starts[group];
	for (size_t at = sums->count; at-- > 0;)
	{
		listed[--starts[rs_vote_sum(sums, at)->key.group]] = (int32_t) at;
		rs_tick(host, 1);
	}
	*groups = (RsVoteGroups){
	    host, sums, starts, listed, numbering_create(host, items), numbering_create(host, judges)};
	return groups;
}

/* The sum that is listed `at`, for a loop over the list. */
static inline const RsVoteSum *
listed_sum(const RsVoteGroups *groups, int32_t at)
{
	RS_PREFETCH(rs_vote_sum(groups->sums,
	                        groups->listed[rs_ahead(at, RS_PAIRS_AHEAD, groups->sums->count)]));
	rs_tick(groups->host, 1);
	return rs_vote_sum(groups->sums, groups->listed[at]);
}

static bool
is_answered(const RsVoteSum *sum)
{
	return rs_record_weight(sum->record) > 0;
}

/* Meets the members of the sums that have an answer, or of the others. Returns how many sums. */
static int32_t
meet_members(RsVoteGroups *groups, int32_t group, bool answered)
{
	int32_t count = 0;

	for (int32_t at = groups->starts[group]; at < groups->starts[group + 1]; at++)
	{
		const RsVoteSum *sum = listed_sum(groups, at);

		if (is_answered(sum) != answered)
			continue;
		meet(&groups->items, sum->key.a);
		meet(&groups->items, sum->key.b);
		if (answered)
			meet(&groups->judges, sum->key.judge);
		count++;
	}
	return count;
}

static int32_t
sums_in(const RsVoteGroups *groups, int32_t group)
{
	return groups->starts[group + 1] - groups->starts[group];
}

RsVoteTableSize
rs_vote_table_size(RsVoteGroups *groups, int32_t group)
{
	RsVoteTableSize size = {.rows = meet_members(groups, group, true),
	                        .effects = groups->sums->effects};

	if (size.rows < sums_in(groups, group))
		meet_members(groups, group, false);
	size.items = groups->items.count;
	size.judges = groups->judges.count;
	forget_members(groups->host, &groups->items);
	forget_members(groups->host, &groups->judges);
	return size;
}

/* A sum's items as the group numbers them, the lower first. */
typedef struct Orientation
{
	int32_t low;
	int32_t high;
	bool turned;
} Orientation;

static inline Orientation
orientation_of(const RsVoteGroups *groups, const RsVoteSum *sum)
{
	int32_t a = groups->items.number_of_key[sum->key.a];
	int32_t b = groups->items.number_of_key[sum->key.b];

	return (Orientation){RS_MIN(a, b), RS_MAX(a, b), a > b};
}

static inline double
covariate_of(const RsVoteSum *sum, int32_t effect, Orientation orientation)
{
	return sum->covariates[effect] * (1 - 2 * orientation.turned) + 0.0;
}

/* Orders the sums that share their lower item. */
static double
sort_key_of(const RsVoteGroups *groups, const RsVoteSum *sum, Orientation orientation)
{
	uint64_t hash = rs_scramble(groups->judges.number_of_key[sum->key.judge]);

	for (int32_t effect = 0; effect < groups->sums->effects; effect++)
		hash = rs_scramble(hash ^ rs_bits_of(covariate_of(sum, effect, orientation)));
	return orientation.high + rs_fraction_of(hash);
}

/* The group's sums that have an answer, in their canonical order. */
static RsKeyed *
order_sums(const RsVoteGroups *groups, int32_t group, const RsVoteTable *table)
{
	RsHost *host = groups->host;
	RsKeyed *order = RS_NEW(host, RsKeyed, table->votes.count);
	int32_t *starts = RS_NEW_ZEROED(host, int32_t, (size_t) table->items.count + 1);

	for (int32_t at = groups->starts[group]; at < groups->starts[group + 1]; at++)
	{
		const RsVoteSum *sum = listed_sum(groups, at);

		if (is_answered(sum))
			starts[orientation_of(groups, sum).low]++;
	}
	for (int32_t item = 0; item < table->items.count; item++)
		starts[item + 1] += starts[item];
	for (int32_t at = groups->starts[group]; at < groups->starts[group + 1]; at++)
	{
		const RsVoteSum *sum = listed_sum(groups, at);
		Orientation orientation = orientation_of(groups, sum);

		if (is_answered(sum))
			order[--starts[orientation.low]] =
			    (RsKeyed){sort_key_of(groups, sum, orientation), groups->listed[at]};
	}
	for (int32_t item = 0; item < table->items.count; item++)
		rs_sort_keyed(host, order + starts[item], starts[item + 1] - starts[item]);
	rs_release(host, starts);
	return order;
}

static inline const RsVoteSum *
ordered_sum(const RsVoteGroups *groups, const RsKeyed *order, size_t row, size_t rows)
{
	const RsVoteSum *later =
	    rs_vote_sum(groups->sums, order[rs_ahead(row, RS_PAIRS_AHEAD, rows)].item);

	RS_PREFETCH(later);
	RS_PREFETCH((const char *) later + groups->sums->stride - 1);
	rs_tick(groups->host, 2);
	return rs_vote_sum(groups->sums, order[row].item);
}

/* Scaled to a weight that the fit can take. */
static inline RsRecord
within_limits(RsRecord record)
{
	double weight = rs_record_weight(record);
	double allowed = RS_CLAMP(weight, LIGHTEST_ROW, RS_MAX_PAIR_WEIGHT);

	if (allowed == weight)
		return record;
	return (RsRecord){record.wins / weight * allowed, record.ties / weight * allowed,
	                  record.losses / weight * allowed};
}

static void
fill_in_votes(const RsVoteGroups *groups, const RsKeyed *order, RsVoteTable *table)
{
	for (size_t row = 0; row < table->votes.count; row++)
	{
		const RsVoteSum *sum = ordered_sum(groups, order, row, table->votes.count);
		Orientation orientation = orientation_of(groups, sum);
		RsRecord views[] = {sum->record, rs_record_turned(sum->record)};
		RsRecord limited = within_limits(views[orientation.turned]);

		rs_record_add(&table->records[orientation.low], views[orientation.turned]);
		rs_record_add(&table->records[orientation.high], views[!orientation.turned]);
		rs_record_add(&table->total, (RsRecord){(float) limited.wins, (float) limited.ties,
		                                        (float) limited.losses});
		table->votes.pairs[row] = (RsPair){.a = orientation.low,
		                                   .b = orientation.high,
		                                   .a_wins = (float) (limited.wins + limited.ties / 2),
		                                   .b_wins = (float) (limited.losses + limited.ties / 2)};
		table->judge_of_row[row] = groups->judges.number_of_key[sum->key.judge];
	}
}

/* Of the values that are not zero. An outlier would sway any other mean far more. */
typedef struct GeometricMean
{
	double logarithms;
	double weight;
} GeometricMean;

static void
find_units(const RsVoteGroups *groups, const RsKeyed *order, RsVoteTable *table)
{
	GeometricMean *means = RS_NEW_ZEROED(groups->host, GeometricMean, table->effects);

	for (size_t row = 0; row < table->votes.count; row++)
	{
		const RsVoteSum *sum = ordered_sum(groups, order, row, table->votes.count);
		RsPair votes = table->votes.pairs[row];

		for (int32_t effect = 0; effect < table->effects; effect++)
		{
			double size = fabs(sum->covariates[effect]);
			double weight = size > 0 ? (double) votes.a_wins + votes.b_wins : 0;

			means[effect].logarithms += weight * rs_positive_log(RS_MAX(size, DBL_MIN));
			means[effect].weight += weight;
		}
	}
	for (int32_t effect = 0; effect < table->effects; effect++)
	{
		double logarithm =
		    means[effect].weight > 0 ? means[effect].logarithms / means[effect].weight : 0;

		table->units[effect] = rs_exp(RS_CLAMP(logarithm, -MOST_LOG_UNIT, MOST_LOG_UNIT));
	}
	rs_release(groups->host, means);
}

/* In units of its typical size, one prior suits every covariate. */
static void
fill_in_covariates(const RsVoteGroups *groups, const RsKeyed *order, RsVoteTable *table)
{
	float *next = table->covariates;

	find_units(groups, order, table);
	for (size_t row = 0; row < table->votes.count; row++)
	{
		const RsVoteSum *sum = ordered_sum(groups, order, row, table->votes.count);
		Orientation orientation = orientation_of(groups, sum);

		for (int32_t effect = 0; effect < table->effects; effect++)
		{
			double units = covariate_of(sum, effect, orientation) / table->units[effect];

			*next++ = (float) RS_CLAMP(units, -MOST_UNITS, MOST_UNITS);
		}
	}
}

RsVoteTable
rs_vote_table(RsVoteGroups *groups, int32_t group)
{
	RsHost *host = groups->host;
	int32_t rows = meet_members(groups, group, true);
	RsVoteTable table = {.items = number_members(host, &groups->items, 0),
	                     .judges = number_members(host, &groups->judges, 0),
	                     .votes.count = rows,
	                     .effects = groups->sums->effects};
	RsKeyed *order;

	if (rows < sums_in(groups, group))
		meet_members(groups, group, false);
	table.unjudged = number_members(host, &groups->items, table.items.count);
	order = order_sums(groups, group, &table);
	table.votes.pairs = RS_NEW(host, RsPair, rows);
	table.judge_of_row = RS_NEW(host, int32_t, rows);
	table.covariates = RS_NEW(host, float, (size_t) rows *table.effects);
	table.units = RS_NEW(host, double, table.effects);
	table.records = RS_NEW_ZEROED(host, RsRecord, table.items.count);
	fill_in_votes(groups, order, &table);
	if (table.effects > 0)
		fill_in_covariates(groups, order, &table);
	rs_release(host, order);
	forget_members(host, &groups->items);
	forget_members(host, &groups->judges);
	return table;
}

void
rs_vote_table_release(RsHost *host, RsVoteTable *table)
{
	rs_release(host, table->items.keys);
	rs_release(host, table->unjudged.keys);
	rs_release(host, table->judges.keys);
	rs_release(host, table->votes.pairs);
	rs_release(host, table->judge_of_row);
	rs_release(host, table->covariates);
	rs_release(host, table->units);
	rs_release(host, table->records);
}

double
rs_vote_table_memory(RsVoteTableSize size)
{
	return size.rows * (sizeof(RsPair) + sizeof(int32_t) + size.effects * sizeof(float)) +
	       size.items * (sizeof(int32_t) + sizeof(RsRecord)) + size.judges * sizeof(int32_t) +
	       size.effects * sizeof(double);
}

double
rs_vote_table_peak_memory(RsVoteTableSize size)
{
	return rs_vote_table_memory(size) + size.rows * sizeof(RsKeyed) +
	       size.effects * sizeof(GeometricMean);
}
