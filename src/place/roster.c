/*
 * The core knows items only by number. The roster numbers those that one search meets, so that
 * equal items share a number and are judged once, and keeps each one's value for the comparator.
 */
#include "postgres.h"

#include "executor/executor.h"

#include "place/roster.h"
#include "server/value_image.h"

static NullableDatum
key_of_shown(const PlacingSetup *setup, Datum shown)
{
	NullableDatum key = {.value = shown};

	if (setup->key_column != InvalidAttrNumber)
		key.value =
		    GetAttributeByNum(DatumGetHeapTupleHeader(shown), setup->key_column, &key.isnull);
	if (!key.isnull)
		key.value = cast_apply(&setup->to_key, key.value);
	return key;
}

NullableDatum
roster_key_of(const Roster *roster, Datum row_item)
{
	return key_of_shown(roster->setup, cast_apply(&roster->setup->row_to_shown, row_item));
}

/* A NULL key equals nothing, so each is a new item. */
int32
roster_number(Roster *roster, NullableDatum key)
{
	RsHost *core = &roster->host->core;

	if (roster->count == roster->room)
	{
		require_room_for_item(roster->count);
		roster->room = Min(2 * roster->room + 256, RS_MAX_ITEMS);
		roster->item_of_key = RS_RESIZE(core, roster->item_of_key, int32, roster->room);
		roster->shown = RS_RESIZE(core, roster->shown, Datum, roster->room);
		roster->is_read = RS_RESIZE(core, roster->is_read, bool, roster->room);
	}
	if (!key.isnull)
	{
		int32 known = value_set_count(roster->keys);
		int32 number = value_set_add(roster->keys, key.value);

		if (number < known)
			return roster->item_of_key[number];
		roster->item_of_key[number] = roster->count;
	}
	roster->is_read[roster->count] = false;
	return roster->count++;
}

/* A key outlasts changes to a row's rank and other columns, so it is hashed if it can be. */
static int32
enrol(Roster *roster, Datum shown, uint64 *hash)
{
	const PlacingSetup *setup = roster->setup;
	NullableDatum key = key_of_shown(setup, shown);
	int32 item = roster_number(roster, key);

	*hash = key.isnull ? image_hash(&setup->shown, shown) : image_hash(&setup->key, key.value);
	if (!roster->is_read[item])
	{
		MemoryContext previous = MemoryContextSwitchTo(roster->host->memory);

		roster->shown[item] = value_copy(&setup->shown, shown);
		roster->is_read[item] = true;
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

Roster *
roster_create(BackendHost *host, const PlacingSetup *setup, const OrderedRows *rows, Datum item)
{
	Roster *roster = RS_NEW(&host->core, Roster, 1);
	Sameness sameness = OidIsValid(setup->layout.relation) ? SAME_IF_EQUAL : SAME_IF_IDENTICAL;
	Datum shown = value_copy(&setup->shown, cast_apply(&setup->item_to_shown, item));

	*roster = (Roster){.host = host,
	                   .setup = setup,
	                   .rows = rows,
	                   .item_key = key_of_shown(setup, shown),
	                   .keys = value_set_create(host, &setup->key, sameness)};
	if (!roster->item_key.isnull)
		roster->item_key.value = value_copy(&setup->key, roster->item_key.value);
	enrol(roster, shown, &roster->item_hash);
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
	Seek seek = {.roster = context, .rows = rows};

	ordered_rows_seek(seek.roster->rows, from, backward, limit, collect_row, &seek);
	backend_host_admit(seek.roster->host, 0);
	return seek.count;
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
	job->host = &roster->host->core;
	job->rows = (RsRowSource){seek_rows, roster};
	if (roster->setup->comparator != NULL)
		job->comparator = (RsComparator){compare_items, NULL, roster, 1};
	job->seed += roster->item_hash;
}

char *
roster_describe(const Roster *roster, int32 item)
{
	return value_describe(&roster->setup->shown, roster->shown[item]);
}
