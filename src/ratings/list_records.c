/*
 * The fit gives each pair of a list a fractional weight, which would make poor counts to show. So
 * each item's wins, ties and losses are kept apart from the fit.
 */
#include "postgres.h"

#include "ratings/list_records.h"

typedef struct Entry
{
	int32 key[2]; /* the group and the item */
	RsRecord record;
} Entry;

HTAB *
list_records_create(void)
{
	HASHCTL control = {
	    .keysize = 2 * sizeof(int32), .entrysize = sizeof(Entry), .hcxt = CurrentMemoryContext};

	return hash_create("rifflesort records", 256, &control, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
}

void
list_records_add(HTAB *records, int32 group, RsList list, double weight)
{
	for (int32 at = 0; at < list.size; at++)
	{
		double own = list.places[at];
		int32 beaten = 0;
		int32 ahead = 0;
		int32 tied;
		double each;
		bool found;
		Entry *entry = hash_search(records, (int32[]){group, list.items[at]}, HASH_ENTER, &found);

		for (int32 other = 0; other < list.size; other++)
		{
			beaten += list.places[other] > own;
			ahead += list.places[other] < own;
		}
		tied = own == RS_UNPLACED ? 0 : list.size - 1 - beaten - ahead;
		each = rs_record_of(1, weight).wins / (beaten + tied + ahead);
		if (!found)
			entry->record = (RsRecord){0};
		rs_record_add(&entry->record, (RsRecord){each * beaten, each * tied, each * ahead});
	}
}

RsRecord
list_record_of(HTAB *records, int32 group, int32 item)
{
	const Entry *entry = hash_search(records, (int32[]){group, item}, HASH_FIND, NULL);

	return entry != NULL ? entry->record : (RsRecord){0};
}
