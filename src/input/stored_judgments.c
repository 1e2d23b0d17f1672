/* A judgments relation in the core's form. */
#include "postgres.h"

#include "core/judgments/tally.h"
#include "input/judgments_scan.h"
#include "input/spellings.h"
#include "input/stored_judgments.h"

/* Rows are looked up so many at a time, to let their cache misses overlap. */
#define BATCH_ROWS 32

typedef struct Collector
{
	BackendHost *host;
	const Items *items; /* NULL if every key that is mentioned becomes an item */
	ValueSet *keys;
	double list_weight; /* of the row that is being broken into pairs */
	RsTally *tally;
	StoredJudgments stored; /* judgments_of is by number in `keys` until the end */
	int32 capacity;         /* of judgments_of */
	int64 rows;
	double expected_rows;
	bool mentions_a_key;
	bool has_preference;
	Misspelt *misspelt; /* NULL unless keys that are not found may be that */
	/* The rows that are waiting to be looked up. */
	Judgment batch[BATCH_ROWS];
	Datum batch_keys[2 * BATCH_ROWS]; /* each row's a and b */
	int batch_rows;
	int batch_room; /* 1 if keys point into their row, and so go with it */
} Collector;

static void
make_room_for_keys(Collector *collector)
{
	int32 needed = value_set_count(collector->keys);
	int32 capacity = collector->items == NULL ? 2 * needed : needed;

	if (needed <= collector->capacity)
		return;
	collector->stored.judgments_of =
	    RS_RESIZE(&collector->host->core, collector->stored.judgments_of, double, capacity);
	for (; collector->capacity < capacity; collector->capacity++)
	{
		collector->stored.judgments_of[collector->capacity] = 0;
		rs_tick(&collector->host->core, 1);
	}
}

/* Counts are returned as bigints. Capping a weight there loses nothing, and keeps sums finite. */
static double
countable(double weight)
{
	return Min(weight, (double) PG_INT64_MAX);
}

/* A row of `weight` holds the pair, on its own or as part of a list. */
static inline void
count_pair(Collector *collector, const RsListPair *pair, double weight)
{
	StoredJudgments *stored = &collector->stored;
	double part = countable(weight) * pair->share;

	if (!rs_tally_add(collector->tally, pair->a, pair->b, pair->chance, weight * pair->weight,
	                  pair->side))
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		                errmsg("the judgments are about too many distinct pairs"),
		                errhint("One job holds about two billion. Rank the items in groups.")));
	if (pair->chance == RS_NO_ANSWER)
		return;
	stored->judgments += part;
	stored->a_wins += part * pair->chance;
	if (pair->chance == 0.5)
	{
		stored->ties += part;
		stored->tied_weight += countable(weight) * pair->weight;
	}
	else
		collector->has_preference = true;
}

static inline void
count_for_items(Collector *collector, const int32 *numbers, int32 size, double weight, int64 rows)
{
	const int32 *groups = collector->items != NULL ? collector->items->group_of_key : NULL;

	for (int32 at = 0; at < size; at++)
		collector->stored.judgments_of[numbers[at]] += countable(weight);
	if (groups != NULL && groups[numbers[0]] == groups[numbers[1]])
		collector->stored.rows_in_group[groups[numbers[0]]] += rows;
}

static int32
number_of_key(Collector *collector, Datum key)
{
	int32 number = collector->items == NULL ? value_set_add(collector->keys, key)
	                                        : value_set_find(collector->keys, key);

	if (number == NOT_IN_SET)
		return number;
	if (number >= collector->capacity)
		make_room_for_keys(collector);
	collector->mentions_a_key = true;
	RS_PREFETCH(&collector->stored.judgments_of[number]);
	return number;
}

static void
count_batch(Collector *collector)
{
	const Datum *keys = collector->batch_keys;
	int32 numbers[BATCH_ROWS][2];
	int rows = collector->batch_rows;

	value_set_expect(collector->keys, keys, 2 * rows);
	for (int at = 0; at < rows; at++)
		for (int side = 0; side < 2; side++)
			numbers[at][side] = number_of_key(collector, keys[2 * at + side]);
	for (int at = 0; at < rows; at++)
	{
		const Judgment *row = &collector->batch[at];
		const int32 *pair = numbers[at];
		double answered = row->chance == RS_NO_ANSWER ? 0 : row->weight;

		if (pair[0] != NOT_IN_SET && pair[1] != NOT_IN_SET)
		{
			count_pair(collector, &(RsListPair){pair[0], pair[1], row->chance, 1, 1, 1},
			           row->weight);
			count_for_items(collector, pair, 2, answered, row->rows);
		}
		else if (collector->misspelt != NULL && answered > 0)
			note_if_misspelt(collector->misspelt, &keys[2 * at], pair, answered);
	}
	collector->batch_rows = 0;
}

static void
count_part_of_list(void *collector, const RsListPair *pair)
{
	count_pair(collector, pair, ((Collector *) collector)->list_weight);
}

/* Keeps a list from being shown again in the same order, or in any order if it got no answer. */
static void
remember_list(Collector *collector, RsList list)
{
	RsHost *host = &collector->host->core;
	RsNumberIndex *hashes = &collector->stored.lists.hashes;
	int32 *items = palloc(list.size * sizeof(int32));

	if (hashes->slots == NULL)
		*hashes = rs_index_create(host);
	for (int32 at = 0; at < list.size; at++)
		items[at] = collector->items->item_of_key[list.items[at]];
	rs_index_add(
	    host, hashes,
	    (rs_list_is_answered(list) ? rs_showing_hash : rs_members_hash)(items, list.size, 0));
}

static void
collect_list(Collector *collector, const Judgment *judgment)
{
	const ListRow *row = judgment->list;
	int32 *numbers = palloc(row->size * sizeof(int32));
	bool is_answered = rs_list_is_answered((RsList){NULL, row->places, row->size});
	RsList list;

	for (int32 at = 0; at < row->size; at++)
		numbers[at] = number_of_key(collector, row->items[at]);
	list = list_row_numbered(row, numbers);
	/* If only other items were placed, the list says nothing about these. */
	if (list.size < 2 || rs_list_is_answered(list) != is_answered)
		return;
	collector->stored.lists.showings += list.size;
	collector->stored.lists.any_is_long |= list.size > 2;
	if (collector->items != NULL)
		remember_list(collector, list);
	collector->list_weight = judgment->weight;
	rs_break_list(&collector->host->core, list, count_part_of_list, collector);
	count_for_items(collector, list.items, list.size, is_answered ? judgment->weight : 0, 1);
}

static bool
collect_judgment(void *context, const Judgment *judgment)
{
	Collector *collector = context;

	if (judgment->list == NULL && value_set_same(collector->keys, judgment->a, judgment->b))
		return false;
	backend_host_read_row(collector->host, ++collector->rows, collector->expected_rows);
	if (judgment->list != NULL)
	{
		collect_list(collector, judgment);
		return true;
	}
	collector->batch[collector->batch_rows] = *judgment;
	collector->batch_keys[2 * collector->batch_rows] = judgment->a;
	collector->batch_keys[2 * collector->batch_rows + 1] = judgment->b;
	if (++collector->batch_rows == collector->batch_room)
		count_batch(collector);
	return true;
}

static void
collect(Collector *collector, const JudgmentsLayout *layout, const ValueType *match)
{
	JudgmentsScan scan = {
	    .layout = layout, .match = match, .visit = collect_judgment, .context = collector};
	int64 skipped;

	collector->expected_rows = relation_expected_rows(layout->relation);
	collector->tally = rs_tally_create(&collector->host->core);
	collector->batch_room = match->by_value ? BATCH_ROWS : 1;
	make_room_for_keys(collector);
	skipped = judgments_scan(&scan);
	count_batch(collector);
	report_skipped_rows(layout, skipped);
	collector->stored.only_ties = collector->stored.ties > 0 && !collector->has_preference;
	collector->stored.has_rows = collector->rows + skipped > 0;
}

/* Turns the numbers of keys into those of items. */
static StoredJudgments
finish(Collector *collector, const JudgmentsLayout *layout, const Items *items)
{
	RsHost *host = &collector->host->core;
	StoredJudgments stored = collector->stored;

	stored.pairs = rs_tally_finish(collector->tally, items->item_of_key, items->count);
	for (size_t at = 0; at < stored.pairs.count && !layout->has_sides; at++)
		stored.pairs.pairs[at].side = 0;
	stored.judgments_of = RS_NEW(host, double, items->count);
	for (int32 key = 0; key < items->count; key++)
	{
		stored.judgments_of[items->item_of_key[key]] = collector->stored.judgments_of[key];
		rs_tick(host, 1);
	}
	rs_release(host, collector->stored.judgments_of);
	return stored;
}

StoredJudgments
stored_judgments_among(BackendHost *host, const JudgmentsLayout *layout, const ValueType *match,
                       const Items *items)
{
	Misspelt misspelt = {.host = host, .items = items->keys, .type = match};
	Collector collector = {.host = host,
	                       .items = items,
	                       .keys = items->keys,
	                       .misspelt = type_has_spellings(match) ? &misspelt : NULL};
	StoredJudgments stored;

	if (items->group_count > 0)
		collector.stored.rows_in_group = RS_NEW_ZEROED(&host->core, int64, items->group_count);
	collect(&collector, layout, match);
	stored = finish(&collector, layout, items);
	stored.unrelated =
	    stored.has_rows && misses_the_items(items->count, stored.pairs, collector.mentions_a_key);
	report_misspelt_judgments(layout, &misspelt);
	return stored;
}

StoredJudgments
stored_judgments_all(BackendHost *host, const JudgmentsLayout *layout, const ValueType *match,
                     uint64 seed, Items *items)
{
	Collector collector = {.host = host, .keys = value_set_create(host, match, SAME_IF_EQUAL)};

	collect(&collector, layout, match);
	*items = items_of_set(host, collector.keys, match, seed);
	return finish(&collector, layout, items);
}

void
stored_judgments_release(RsHost *host, const StoredJudgments *stored)
{
	rs_release(host, stored->pairs.pairs);
	rs_release(host, stored->lists.hashes.slots);
	rs_release(host, stored->judgments_of);
	rs_release(host, stored->rows_in_group);
}

bool
misses_the_items(int32 items, RsPairs among_them, bool any_is_mentioned)
{
	/* A single item has no pair to be judged in. */
	return items == 1 ? !any_is_mentioned : items > 1 && among_them.count == 0;
}

void
warn_of_only_ties(const JudgmentsLayout *layout)
{
	ereport(
	    WARNING,
	    (errmsg("the judgments in \"%s\" are all ties, so they give no order", layout->name),
	     layout_has_lists(layout)
	         ? errhint("Check that column %s gives better items lower numbers.", layout->places.sql)
	         : errhint("Check that column %s is 1 where a wins and 0 where b wins.",
	                   layout->a_wins.sql)));
}

bool
warn_if_uninformative(const JudgmentsLayout *layout, const StoredJudgments *stored)
{
	if (stored->unrelated)
		ereport(WARNING,
		        (errmsg("none of the judgments in \"%s\" is about the input's items", layout->name),
		         layout_has_lists(layout)
		             ? errhint("Check that column %s holds the same keys as the input.",
		                       layout->items.sql)
		             : errhint("Check that columns %s and %s hold the same keys as the input.",
		                       layout->a.sql, layout->b.sql)));
	else if (stored->only_ties)
		warn_of_only_ties(layout);
	return stored->unrelated || stored->only_ties;
}
