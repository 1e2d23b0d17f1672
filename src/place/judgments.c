/*
 * Reads the judgments that name the new items, and finds the rows of their opponents. An opponent
 * whose rank is known counts from the start of a search. For a single search, finding it must not
 * cost a scan, so without an index on the key a judgment only spares a call, where the search meets
 * its row.
 */
#include "postgres.h"

#include "core/judgments/tally.h"
#include "input/judgments_scan.h"
#include "place/judgments.h"

/* For more items than this, the whole relation is read, without a condition that names each. */
#define MOST_NAMED_ITEMS 100

typedef struct Reading
{
	Roster *roster;
	JudgmentsUse use;
	RsTally *tally;
	int64 rows_read;

	bool *is_opponent; /* by item, of those that the roster had after the scan */
	int32 items;
	RsRow *rows; /* of the opponents */
	size_t row_count;
	size_t row_room;
} Reading;

static bool
is_new(const Roster *roster, int32 item)
{
	return item != NOT_IN_SET && item < roster->new_count;
}

static bool
add_judgment(void *context, const Judgment *judgment)
{
	Reading *reading = context;
	Roster *roster = reading->roster;
	int32 ends[2];

	backend_host_read_row(roster->host, ++reading->rows_read, 0);
	/* The scan does not always filter, and a shard filters by its own equality. */
	if (!is_new(roster, roster_find(roster, judgment->a)) &&
	    !is_new(roster, roster_find(roster, judgment->b)))
		return true;
	ends[0] = roster_number(roster, (NullableDatum){.value = judgment->a});
	ends[1] = roster_number(roster, (NullableDatum){.value = judgment->b});
	if (ends[0] == ends[1])
		return false;
	for (int end = 0; end < 2 && reading->use.count_as_calls; end++)
		if (is_new(roster, ends[end]))
			roster->new_items[ends[end]].calls_spent += judgment->rows;
	if (!rs_tally_add(reading->tally, ends[0], ends[1], judgment->chance, judgment->weight, 1))
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		                errmsg("the judgments are about too many distinct pairs"),
		                errhint("Place fewer items at a time.")));
	return true;
}

static void
name_new_items(const Roster *roster, JudgmentsScan *scan)
{
	const PlacingSetup *setup = roster->setup;
	ParamListInfo parameters = makeParamList(roster->new_count);
	char *condition = "false";

	parameters->numParams = 0;
	for (int32 item = 0; item < roster->new_count; item++)
	{
		const char *parameter = psprintf("$%d", parameters->numParams + 1);
		const char *is_a = column_equals(&setup->layout.a, &setup->key, parameter);
		const char *is_b = column_equals(&setup->layout.b, &setup->key, parameter);

		if (is_a == NULL || is_b == NULL)
			return;
		if (roster->key_of_item[item] == NOT_IN_SET)
			continue;
		parameters->params[parameters->numParams++] = (ParamExternData){
		    .value =
		        value_copy(&setup->key, value_set_member(roster->keys, roster->key_of_item[item])),
		    .pflags = PARAM_FLAG_CONST,
		    .ptype = setup->key.oid};
		condition = psprintf("%s OR %s OR %s", condition, is_a, is_b);
	}
	scan->condition = condition;
	scan->parameters = parameters;
}

static RsPairs
scan_judgments(Reading *reading)
{
	Roster *roster = reading->roster;
	JudgmentsLayout layout = roster->setup->layout;
	JudgmentsScan scan = {.layout = &layout,
	                      .match = &roster->setup->key,
	                      .condition = "true",
	                      .visit = add_judgment,
	                      .context = reading};
	RsPairs pairs;

	if (roster->new_count <= MOST_NAMED_ITEMS)
		name_new_items(roster, &scan);
	report_skipped_rows(&layout, judgments_scan(&scan));
	pairs = rs_tally_finish(reading->tally, NULL, roster->count);
	/* A winner is not known to have been shown first. */
	for (size_t at = 0; at < pairs.count && !layout.has_sides; at++)
		pairs.pairs[at].side = 0;
	return pairs;
}

static void
note_row(void *context, int64 rank, Datum row_item)
{
	Reading *reading = context;
	int32 item = roster_find_row(reading->roster, row_item);

	if (item == NOT_IN_SET || item >= reading->items || !reading->is_opponent[item])
		return;
	if (reading->row_count == reading->row_room)
	{
		reading->row_room = 2 * reading->row_room + 64;
		reading->rows =
		    RS_RESIZE(&reading->roster->host->core, reading->rows, RsRow, reading->row_room);
	}
	reading->rows[reading->row_count++] = roster_add(reading->roster, rank, row_item);
	backend_host_read_row(reading->roster->host, (int64) reading->row_count, 0);
}

static int
compare_items(const void *one, const void *other)
{
	return ((const RsRow *) one)->item - ((const RsRow *) other)->item;
}

/* Their rows end up by item. */
static void
find_opponents(Reading *reading, RsPairs pairs)
{
	Roster *roster = reading->roster;
	const OrderedRows *rows = roster->rows;

	if (pairs.count == 0 || (!rows->loaded && rows->by_key == NULL && !reading->use.may_scan_rows))
		return;
	reading->items = roster->count;
	reading->is_opponent = RS_NEW_ZEROED(&roster->host->core, bool, roster->count);
	for (size_t at = 0; at < pairs.count; at++)
	{
		reading->is_opponent[pairs.pairs[at].b] = true;
		reading->is_opponent[pairs.pairs[at].a] |= is_new(roster, pairs.pairs[at].b);
	}
	if (rows->by_key == NULL)
		ordered_rows_visit_all(rows, note_row, reading);
	for (int32 item = 0; item < reading->items && rows->by_key != NULL; item++)
		if (reading->is_opponent[item])
			probe_run(rows->by_key, value_set_member(roster->keys, roster->key_of_item[item]), 0,
			          note_row, reading);
	if (reading->row_count > 1)
		qsort(reading->rows, reading->row_count, sizeof(RsRow), compare_items);
}

/* The index of an item's first row, or of the place where it would be. */
static size_t
first_row_of(const Reading *reading, int32 item)
{
	size_t first = 0;

	for (size_t end = reading->row_count; first < end;)
		if (reading->rows[(first + end) / 2].item < item)
			first = (first + end) / 2 + 1;
		else
			end = (first + end) / 2;
	return first;
}

/* The array doubles whenever its length reaches a power of two. The located records stay in front.
 */
static void
add_record(RsHost *host, RsNewItem *owner, RsPair pair, const RsRow *row)
{
	size_t count = owner->stored_count++;
	size_t at = row != NULL ? owner->located_count++ : count;

	if ((count & (count - 1)) == 0)
		owner->stored = RS_RESIZE(host, owner->stored, RsRowJudgment, Max(2 * count, 1));
	if (at < count)
		owner->stored[count] = owner->stored[at];
	owner->stored[at] = (RsRowJudgment){row != NULL ? *row : (RsRow){.item = pair.b}, pair.a_wins,
	                                    pair.b_wins, pair.side};
	rs_tick(host, 16);
}

/*
 * Gives the new item `pair.a` a record for each row of its opponent. An opponent with no row gets
 * one too, since it may yet be given a rank by another session, and then be met.
 */
static void
hand_out(const Reading *reading, RsPair pair)
{
	RsHost *host = &reading->roster->host->core;
	RsNewItem *owner = &reading->roster->new_items[pair.a];
	size_t first = first_row_of(reading, pair.b);
	size_t at = first;

	for (; at < reading->row_count && reading->rows[at].item == pair.b; at++)
		add_record(host, owner, pair, &reading->rows[at]);
	if (at == first)
		add_record(host, owner, pair, NULL);
}

static int
compare_ranks(const void *one, const void *other)
{
	RsRow first = ((const RsRowJudgment *) one)->row;
	RsRow second = ((const RsRowJudgment *) other)->row;

	if (first.rank != second.rank)
		return first.rank < second.rank ? -1 : 1;
	return (first.hash > second.hash) - (first.hash < second.hash);
}

static void
make_records(const Reading *reading, RsPairs pairs)
{
	Roster *roster = reading->roster;

	for (size_t at = 0; at < pairs.count; at++)
	{
		RsPair pair = pairs.pairs[at];

		hand_out(reading, pair);
		if (is_new(roster, pair.b))
			hand_out(reading, (RsPair){pair.b, pair.a, pair.b_wins, pair.a_wins, -pair.side});
	}
	for (RsNewItem *item = roster->new_items; item < roster->new_items + roster->new_count; item++)
	{
		if (item->located_count > 1)
			qsort(item->stored, item->located_count, sizeof(RsRowJudgment), compare_ranks);
		rs_tick(&roster->host->core, item->located_count);
	}
}

void
read_placing_judgments(Roster *roster, JudgmentsUse use)
{
	RsHost *host = &roster->host->core;
	Reading reading = {.roster = roster, .use = use};

	if (!OidIsValid(roster->setup->layout.relation) || roster->new_count == 0)
		return;
	rs_release(host, roster->stored.pairs);
	for (RsNewItem *item = roster->new_items; item < roster->new_items + roster->new_count; item++)
	{
		rs_release(host, item->stored);
		*item = (RsNewItem){.hash = item->hash};
	}
	reading.tally = rs_tally_create(host);
	roster->stored = scan_judgments(&reading);
	find_opponents(&reading, roster->stored);
	make_records(&reading, roster->stored);
	roster->host->has_had_answer |= roster->stored.count > 0;
	rs_release(host, reading.is_opponent);
	rs_release(host, reading.rows);
}
