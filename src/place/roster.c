/*
 * The core knows items only by number. The roster numbers those that the searches meet, so that
 * equal items share a number and are judged once, and keeps each one's value for the comparator.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "utils/datum.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "place/roster.h"
#include "server/value_image.h"

/* Of a crowded rank, rows are read from each end until they fill this. */
#define BYTES_PER_RANK ((Size) 512 * 1024)
/* A search reads about so many rows that no other has read, and each costs this beside its item. */
#define ROWS_PER_SEARCH 60
#define BYTES_PER_ROW 60

static NullableDatum
own_key_of(const PlacingSetup *setup, Datum shown)
{
	NullableDatum key = {.value = shown};

	if (setup->key_column != InvalidAttrNumber)
		key.value =
		    GetAttributeByNum(DatumGetHeapTupleHeader(shown), setup->key_column, &key.isnull);
	return key;
}

static NullableDatum
key_of(const PlacingSetup *setup, Datum shown)
{
	NullableDatum key = own_key_of(setup, shown);

	if (!key.isnull)
		key.value = cast_apply(&setup->to_key, key.value);
	return key;
}

int32
roster_find(const Roster *roster, Datum key)
{
	int32 number = value_set_find(roster->keys, key);

	return number == NOT_IN_SET ? NOT_IN_SET : roster->item_of_key[number];
}

int32
roster_find_row(const Roster *roster, Datum row_item)
{
	NullableDatum key = key_of(roster->setup, cast_apply(&roster->setup->row_to_shown, row_item));

	return key.isnull ? NOT_IN_SET : roster_find(roster, key.value);
}

static void
make_room(Roster *roster)
{
	RsHost *core = &roster->host->core;

	require_room_for_item(roster->count);
	roster->room = Min(roster->room + roster->room / 2 + 256, RS_MAX_ITEMS);
	roster->item_of_key = RS_RESIZE(core, roster->item_of_key, int32, roster->room);
	roster->key_of_item = RS_RESIZE(core, roster->key_of_item, int32, roster->room);
	roster->shown = RS_RESIZE(core, roster->shown, Datum, roster->room);
	roster->own_keys = RS_RESIZE(core, roster->own_keys, Datum, roster->room);
	roster->is_read = RS_RESIZE(core, roster->is_read, bool, roster->room);
}

/* A NULL key equals nothing, so each is a new item. */
int32
roster_number(Roster *roster, NullableDatum key)
{
	int32 number = NOT_IN_SET;

	if (roster->count == roster->room)
		make_room(roster);
	if (!key.isnull)
	{
		int32 known = value_set_count(roster->keys);

		number = value_set_add(roster->keys, key.value);
		if (number < known)
			return roster->item_of_key[number];
		roster->item_of_key[number] = roster->count;
	}
	roster->key_of_item[roster->count] = number;
	roster->is_read[roster->count] = false;
	return roster->count++;
}

/* A key outlasts changes to a row's rank and other columns, so it is hashed if it can be. */
static int32
enrol(Roster *roster, Datum shown, uint64 *hash)
{
	const PlacingSetup *setup = roster->setup;
	NullableDatum key = key_of(setup, shown);
	int32 item = roster_number(roster, key);

	*hash = key.isnull ? image_hash(&setup->shown, shown) : image_hash(&setup->key, key.value);
	if (!roster->is_read[item])
	{
		MemoryContext previous = MemoryContextSwitchTo(roster->host->memory);

		shown = roster->shown[item] = value_copy(&setup->shown, shown);
		roster->own_keys[item] = own_key_of(setup, shown).value;
		roster->is_read[item] = true;
		roster->largest =
		    Max(roster->largest, datumGetSize(shown, setup->shown.by_value, setup->shown.length));
		MemoryContextSwitchTo(previous);
	}
	return item;
}

RsRow
roster_add(Roster *roster, int64 rank, Datum row_item)
{
	uint64 hash;
	int32 item = enrol(roster, cast_apply(&roster->setup->row_to_shown, row_item), &hash);

	return (RsRow){rank, item, (uint32) hash};
}

int32
roster_add_new(Roster *roster, Datum item)
{
	int32 room = roster->room;
	uint64 hash;
	int32 number = enrol(roster, cast_apply(&roster->setup->item_to_shown, item), &hash);

	if (roster->room != room)
		roster->new_items =
		    RS_RESIZE(&roster->host->core, roster->new_items, RsNewItem, roster->room);
	roster->new_items[number] = (RsNewItem){.hash = hash};
	roster->new_count = roster->count;
	backend_host_read_row(roster->host, roster->count, 0);
	return number;
}

Roster *
roster_create(BackendHost *host, const PlacingSetup *setup, const OrderedRows *rows)
{
	Roster *roster = RS_NEW(&host->core, Roster, 1);
	Sameness sameness = OidIsValid(setup->layout.relation) ? SAME_IF_EQUAL : SAME_IF_IDENTICAL;

	*roster = (Roster){
	    .host = host,
	    .setup = setup,
	    .rows = rows,
	    .keys = value_set_create(host, &setup->key, sameness),
	    .scratch = AllocSetContextCreate(host->memory, "rifflesort seek", ALLOCSET_SMALL_SIZES),
	    .largest = 1};
	return roster;
}

typedef struct Seek
{
	Roster *roster;
	RsRow *rows;
	int count;
} Seek;

static void
collect_row(void *context, int64 rank, Datum item)
{
	Seek *seek = context;

	seek->rows[seek->count++] = roster_add(seek->roster, rank, item);
}

static int
seek_rows(void *context, int64_t from, bool backward, int limit, RsRow *rows)
{
	Roster *roster = context;
	Seek seek = {.roster = roster, .rows = rows};
	MemoryContext previous = MemoryContextSwitchTo(roster->scratch);

	if (roster->takes_snapshots)
		PushActiveSnapshot(GetTransactionSnapshot());
	ordered_rows_seek(roster->rows, from, backward, limit, collect_row, &seek);
	if (roster->takes_snapshots)
		PopActiveSnapshot();
	MemoryContextSwitchTo(previous);
	MemoryContextReset(roster->scratch);
	backend_host_keep_to_limit(roster->host, 0);
	return seek.count;
}

static int
rows_per_rank(void *context)
{
	const Roster *roster = context;

	return (int) RS_CLAMP(BYTES_PER_RANK / roster->largest, RS_USUAL_SEEK, RS_ROWS_PER_RANK);
}

static void
compare_items(void *context, RsQuestion *questions, int32_t count)
{
	Roster *roster = context;

	comparator_ask(roster->setup->comparator, roster->host, roster->shown, questions, count);
}

void
roster_serve(Roster *roster, RsPlacementJob *job)
{
	Comparator *comparator = roster->setup->comparator;

	job->host = &roster->host->core;
	job->items = roster->new_items;
	job->count = roster->new_count;
	job->rows = (RsRowSource){seek_rows, rows_per_rank, roster};
	if (comparator == NULL)
		return;
	job->comparator = (RsComparator){compare_items, NULL, roster, 1, 0};
	if (comparator->signature.takes_batches)
		job->comparator.batch_size =
		    batch_limit(job->host, &roster->setup->shown, roster->shown, job->count, 1).questions;
}

void
roster_admit(Roster *roster, const RsPlacementJob *job)
{
	const OrderedRows *rows = roster->rows;
	double in_table = rows->loaded ? (double) rows->count : relation_expected_rows(rows->relation);
	/* The rows that one search reads are bounded as it goes, since how many there are is not known.
	 */
	double read = Min((double) (job->count - 1) * ROWS_PER_SEARCH, in_table);

	backend_host_admit(roster->host, rs_place_memory(job) +
	                                     Max(read, 0) * (double) (BYTES_PER_ROW + roster->largest));
}

char *
roster_describe(const Roster *roster, int32 item)
{
	return value_describe(&roster->setup->shown, roster->shown[item]);
}
