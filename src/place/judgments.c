/*
 * Reads the judgments that name the placed item, and finds the rows of its opponents. An opponent
 * whose rank is known counts from the start of the search. Finding it must not cost a scan, so
 * without an index on the key a judgment only spares a call, where the search meets its row.
 */
#include "postgres.h"

#include "input/judgments_scan.h"
#include "place/judgments.h"

typedef struct Record
{
	double wins;
	double losses;
} Record;

/* Opponents are the first to join the roster, so their items and keys are both numbered from 1. */
typedef struct Opponents
{
	Roster *roster;
	Record *records; /* by item */
	int32 end;
	int32 room;
	int64 rows_read;

	RsRowJudgment *found;
	size_t found_count;
	size_t found_room;
} Opponents;

static bool
add_judgment(void *context, const Judgment *judgment)
{
	Opponents *opponents = context;
	Roster *roster = opponents->roster;
	int32 a;
	int32 b;

	/* The scan does not always filter, and a shard filters by its own equality. */
	if (!value_set_same(roster->keys, judgment->a, roster->item_key.value) &&
	    !value_set_same(roster->keys, judgment->b, roster->item_key.value))
		return true;
	a = roster_number(roster, (NullableDatum){.value = judgment->a});
	b = roster_number(roster, (NullableDatum){.value = judgment->b});
	if (roster->count > opponents->room)
	{
		opponents->room = roster->room;
		opponents->records =
		    RS_RESIZE(&roster->host->core, opponents->records, Record, opponents->room);
	}
	backend_host_read_row(roster->host, ++opponents->rows_read, 0);
	while (opponents->end < roster->count)
		opponents->records[opponents->end++] = (Record){0, 0};
	if (a != b && Min(a, b) == RS_PLACED_ITEM && judgment->chance != RS_NO_ANSWER)
	{
		double chance = a == RS_PLACED_ITEM ? judgment->chance : 1 - judgment->chance;
		double weight = Min(judgment->weight, RS_MAX_PAIR_WEIGHT);
		Record *record = &opponents->records[Max(a, b)];

		record->wins += weight * chance;
		record->losses += weight * (1 - chance);
	}
	return a != b;
}

static void
scan_judgments(Opponents *opponents)
{
	const PlacingSetup *setup = opponents->roster->setup;
	const JudgmentsLayout *layout = &setup->layout;
	const char *is_a = column_equals(&layout->a, &setup->key, "$1");
	const char *is_b = column_equals(&layout->b, &setup->key, "$1");
	JudgmentsScan scan = {
	    .layout = layout,
	    .match = &setup->key,
	    .condition = is_a != NULL && is_b != NULL ? psprintf("%s OR %s", is_a, is_b) : "true",
	    .parameters = makeParamList(1),
	    .visit = add_judgment,
	    .context = opponents,
	};

	scan.parameters->params[0] = (ParamExternData){.value = opponents->roster->item_key.value,
	                                               .pflags = PARAM_FLAG_CONST,
	                                               .ptype = setup->key.oid};
	report_skipped_rows(layout, judgments_scan(&scan));
}

static void
add_found(Opponents *opponents, RsRow row)
{
	if (row.item == RS_PLACED_ITEM || row.item >= opponents->end)
		return;
	if (opponents->found_count == opponents->found_room)
	{
		opponents->found_room = 2 * opponents->found_room + 64;
		opponents->found = RS_RESIZE(&opponents->roster->host->core, opponents->found,
		                             RsRowJudgment, opponents->found_room);
	}
	opponents->found[opponents->found_count++] = (RsRowJudgment){
	    row, opponents->records[row.item].wins, opponents->records[row.item].losses};
}

static void
locate_at(void *context, int64 rank, Datum item)
{
	Opponents *opponents = context;

	add_found(opponents, roster_add(opponents->roster, rank, item));
}

static void
locate_in_memory(Opponents *opponents)
{
	Roster *roster = opponents->roster;
	MemoryContext previous = scratch_begin();

	for (int64 at = 0; at < roster->rows->count; at++)
	{
		RankedRow row = ordered_row(roster->rows, at);
		NullableDatum key = roster_key_of(roster, row.item);

		if (!key.isnull && value_set_find(roster->keys, key.value) != NOT_IN_SET)
			locate_at(opponents, row.rank, row.item);
		scratch_next(roster->host);
	}
	scratch_end(previous);
}

static int
compare_ranks(const void *one, const void *other)
{
	int64 one_rank = ((const RsRowJudgment *) one)->row.rank;
	int64 other_rank = ((const RsRowJudgment *) other)->row.rank;

	return (one_rank > other_rank) - (one_rank < other_rank);
}

static void
locate_by_index(Opponents *opponents)
{
	Roster *roster = opponents->roster;

	for (int32 item = RS_PLACED_ITEM + 1; item < opponents->end; item++)
		probe_run(roster->rows->by_key, value_set_member(roster->keys, item), 0, locate_at,
		          opponents);
	if (opponents->found_count > 1)
		qsort(opponents->found, opponents->found_count, sizeof(RsRowJudgment), compare_ranks);
}

void
read_judgments_of_item(Roster *roster, RsPlacementJob *job)
{
	Opponents opponents = {.roster = roster};

	if (!OidIsValid(roster->setup->layout.relation) || roster->item_key.isnull)
		return;
	scan_judgments(&opponents);
	if (opponents.end == 0)
		return;

	if (roster->rows->loaded)
		locate_in_memory(&opponents);
	else if (roster->rows->by_key != NULL)
		locate_by_index(&opponents);
	job->located_count = opponents.found_count;
	for (int32 item = RS_PLACED_ITEM + 1; item < opponents.end; item++)
		if (!roster->is_read[item])
			add_found(&opponents, (RsRow){.item = item});
	job->stored = opponents.found;
	job->stored_count = opponents.found_count;
}
