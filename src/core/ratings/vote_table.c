/*
 * Turns the sums of votes, in the order in which a scan met them, into one table for each group.
 *
 * Floating-point sums depend on their order, so the table must not depend on the scan. Items and
 * judges are numbered in a canonical order, and each judge's rows are put in the order of a hash by
 * a bucket sort. Wins are rounded to floats, which hides the last bits that the order of the votes
 * within a sum can change.
 *
 * The work for a group is in proportion to its own size, however many items the others have.
 */
#include "core/ratings/vote_table.h"

#include <float.h>
#include <math.h>

#include "core/base/keyed_sort.h"
#include "core/base/portable_math.h"
#include "core/joint/logistic.h"

/* This bound on a unit's logarithm keeps the unit finite and not denormal. */
#define MOST_LOG_UNIT 700.0
/* A unit's logarithm is rounded to steps, which hides the order in which it was summed. */
#define LOG_UNIT_STEPS 0x1p20
/* A covariate of this many units decides its vote, and a larger one would stall Newton's method. */
#define MOST_UNITS 1e4
#define NO_NUMBER (-1)
#define ROWS_PER_BUCKET 128
/*
 * A judge's rows go by blocks of so many items, which keeps a pass over them within the cache. They
 * are shuffled within a block, because additions to the same item's sum wait for one another, and
 * because the fit takes its first rows for a sample.
 */
#define ITEMS_PER_BLOCK 512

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
	const RsSumTable *sums;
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

static inline int32_t
group_of(const RsSumTable *sums, size_t at)
{
	return ((const RsVoteSum *) rs_sum_at(sums, at))->key.group;
}

RsVoteGroups *
rs_vote_groups(const RsSumTable *sums, int32_t count, RsCanonicalOrder items,
               RsCanonicalOrder judges)
{
	RsHost *host = sums->host;
	RsVoteGroups *groups = RS_NEW(host, RsVoteGroups, 1);
	int32_t *starts = RS_NEW_ZEROED(host, int32_t, (size_t) count + 1);
	int32_t *listed = RS_NEW(host, int32_t, sums->count);

	for (size_t at = 0; at < sums->count; at++)
	{
		starts[group_of(sums, at)]++;
		rs_tick(host, 1);
	}
	for (int32_t group = 0; group < count; group++)
		starts[group + 1] += starts[group];
	for (size_t at = sums->count; at-- > 0;)
	{
		listed[--starts[group_of(sums, at)]] = (int32_t) at;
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
	RS_PREFETCH(
	    rs_sum_at(groups->sums, groups->listed[rs_ahead(at, RS_PAIRS_AHEAD, groups->sums->count)]));
	rs_tick(groups->host, 1);
	return rs_sum_at(groups->sums, groups->listed[at]);
}

/* Meets the members of the sums that have an answer, or of the others. Returns how many sums. */
static int32_t
meet_members(RsVoteGroups *groups, int32_t group, bool answered)
{
	int32_t count = 0;

	for (int32_t at = groups->starts[group]; at < groups->starts[group + 1]; at++)
	{
		const RsVoteSum *sum = listed_sum(groups, at);

		if (rs_sum_is_answered(sum) != answered)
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
	                        .effects = rs_effects_in(groups->sums)};

	if (size.rows < sums_in(groups, group))
		meet_members(groups, group, false);
	size.items = groups->items.count;
	size.judges = groups->judges.count;
	forget_members(groups->host, &groups->items);
	forget_members(groups->host, &groups->judges);
	return size;
}

/* From 0 to 1: where the sum goes among those of its judge. */
static inline double
position_of(const RsVoteGroups *groups, const RsVoteSum *sum)
{
	int32_t a = groups->items.number_of_key[sum->key.a];
	int32_t b = groups->items.number_of_key[sum->key.b];
	int32_t block = RS_MIN(a, b) / ITEMS_PER_BLOCK;
	int32_t blocks = groups->items.count / ITEMS_PER_BLOCK + 1;
	uint64_t hash = rs_hash_vote(0, a, b, sum->covariates, rs_effects_in(groups->sums));

	return (block + rs_fraction_of(hash)) / blocks;
}

static inline int32_t
bucket_of(const RsVoteGroups *groups, const RsVoteSum *sum, double position, int32_t per_judge)
{
	return groups->judges.number_of_key[sum->key.judge] * per_judge +
	       RS_MIN((int32_t) (position * per_judge), per_judge - 1);
}

/* Returns the group's sums that have an answer, in their canonical order, and sets `first_row`. */
static RsKeyed *
order_sums(const RsVoteGroups *groups, int32_t group, RsVoteTable *table)
{
	RsHost *host = groups->host;
	int32_t per_judge = 1 + table->votes.count / ROWS_PER_BUCKET / RS_MAX(table->judges.count, 1);
	size_t buckets = (size_t) table->judges.count * per_judge;
	RsKeyed *order = RS_NEW(host, RsKeyed, table->votes.count);
	int32_t *starts = RS_NEW_ZEROED(host, int32_t, buckets + 1);

	for (int32_t at = groups->starts[group]; at < groups->starts[group + 1]; at++)
	{
		const RsVoteSum *sum = listed_sum(groups, at);

		if (rs_sum_is_answered(sum))
			starts[bucket_of(groups, sum, position_of(groups, sum), per_judge)]++;
	}
	for (size_t bucket = 0; bucket < buckets; bucket++, rs_tick(host, 1))
		starts[bucket + 1] += starts[bucket];
	for (int32_t at = groups->starts[group]; at < groups->starts[group + 1]; at++)
	{
		const RsVoteSum *sum = listed_sum(groups, at);
		RsKeyed entry = {position_of(groups, sum), groups->listed[at]};

		if (rs_sum_is_answered(sum))
			order[--starts[bucket_of(groups, sum, entry.key, per_judge)]] = entry;
	}
	for (size_t bucket = 0; bucket < buckets; bucket++)
		rs_sort_keyed(host, order + starts[bucket], starts[bucket + 1] - starts[bucket]);
	for (int32_t judge = 0; judge <= table->judges.count; judge++, rs_tick(host, 1))
		table->first_row[judge] = starts[judge * per_judge];
	rs_release(host, starts);
	return order;
}

/*
 * A covariate is measured in units of its typical size, so that one prior suits them all. That size
 * is the geometric mean of its values other than zero, which an outlier sways less than any other.
 */
static void
find_units(const RsVoteGroups *groups, int32_t group, RsVoteTable *table)
{
	double *logarithms = RS_NEW_ZEROED(groups->host, double, 2 * table->effects);
	double *weights = logarithms + table->effects;

	for (int32_t at = groups->starts[group]; at < groups->starts[group + 1]; at++)
	{
		const RsVoteSum *sum = listed_sum(groups, at);
		double votes = RS_MIN(rs_record_weight(sum->record), RS_MAX_PAIR_WEIGHT);

		for (int32_t effect = 0; effect < table->effects; effect++)
		{
			double size = fabs(sum->covariates[effect]);
			double weight = size > 0 ? votes : 0;

			logarithms[effect] += weight * rs_positive_log(RS_MAX(size, DBL_MIN));
			weights[effect] += weight;
		}
	}
	for (int32_t effect = 0; effect < table->effects; effect++)
	{
		double mean = weights[effect] > 0 ? logarithms[effect] / weights[effect] : 0;

		mean = round(mean * LOG_UNIT_STEPS) / LOG_UNIT_STEPS;
		table->units[effect] = rs_exp(RS_CLAMP(mean, -MOST_LOG_UNIT, MOST_LOG_UNIT));
	}
	rs_release(groups->host, logarithms);
}

static inline void
fill_in_row(const RsVoteGroups *groups, const RsVoteSum *sum, size_t row, RsVoteTable *table)
{
	int32_t a = groups->items.number_of_key[sum->key.a];
	int32_t b = groups->items.number_of_key[sum->key.b];
	RsRecord limited = rs_record_within_limits(rs_record_turned(sum->record, a > b));

	rs_record_add(&table->records[a], sum->record);
	rs_record_add(&table->records[b], rs_record_turned(sum->record, true));
	rs_record_add(&table->total,
	              (RsRecord){(float) limited.wins, (float) limited.ties, (float) limited.losses});
	table->votes.pairs[row] = (RsPair){.a = RS_MIN(a, b),
	                                   .b = RS_MAX(a, b),
	                                   .a_wins = (float) (limited.wins + limited.ties / 2),
	                                   .b_wins = (float) (limited.losses + limited.ties / 2)};
	for (int32_t effect = 0; effect < table->effects; effect++)
	{
		double units = rs_covariate_turned(sum->covariates[effect], a > b) / table->units[effect];

		table->covariates[row * table->effects + effect] =
		    (float) RS_CLAMP(units, -MOST_UNITS, MOST_UNITS);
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
	                     .effects = rs_effects_in(groups->sums)};
	RsKeyed *order;

	if (rows < sums_in(groups, group))
		meet_members(groups, group, false);
	table.unjudged = number_members(host, &groups->items, table.items.count);
	table.first_row = RS_NEW(host, int32_t, (size_t) table.judges.count + 1);
	order = order_sums(groups, group, &table);
	table.votes.pairs = RS_NEW(host, RsPair, rows);
	table.covariates = RS_NEW(host, float, (size_t) rows *table.effects);
	table.units = RS_NEW(host, double, table.effects);
	table.records = RS_NEW_ZEROED(host, RsRecord, table.items.count);
	if (table.effects > 0)
		find_units(groups, group, &table);
	for (int32_t row = 0; row < rows; row++)
	{
		const char *later =
		    rs_sum_at(groups->sums, order[rs_ahead(row, RS_PAIRS_AHEAD, rows)].item);

		RS_PREFETCH(later);
		RS_PREFETCH(later + groups->sums->stride - 1);
		fill_in_row(groups, rs_sum_at(groups->sums, order[row].item), row, &table);
		rs_tick(host, 2 + table.effects);
	}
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
	rs_release(host, table->first_row);
	rs_release(host, table->covariates);
	rs_release(host, table->units);
	rs_release(host, table->records);
}
