/*
 * Votes that people typed or exported often name one item in several ways. Matching stays exact,
 * since "Polish" and "polish" may be two items, but the user is told.
 *
 * A text stands for its 64-bit hash once trimmed and in lower case, so nothing is copied. The worst
 * that a collision could cause is a needless notice.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "parser/scansup.h"
#include "utils/builtins.h"
#include "utils/formatting.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#include "input/spellings.h"

/* The parameters of the FNV-1a hash. */
#define EMPTY_HASH UINT64CONST(0xcbf29ce484222325)
#define HASH_PRIME UINT64CONST(0x100000001b3)

#define ONE_SPELLING_HINT "If they are the same, pass a view that applies lower() and trim()."

/* What files of votes call the item columns. Short names such as a and b could be items. */
static const char *const headers[][2] = {
    {"winner", "loser"}, {"model_a", "model_b"}, {"home_team", "away_team"}};

struct Spellings
{
	ValueType type;
	ValueSet *hashes;
	int32 *last_member; /* by number in `hashes` */
	int32 *previous;    /* by member: another with its hash */
};

bool
type_has_spellings(const ValueType *type)
{
	return TypeCategory(type->base) == TYPCATEGORY_STRING && type->length == -1 &&
	       OidIsValid(type->collation);
}

/* It runs for each row that is about other items, where the server's copying functions are slow. */
static uint64
hash_in_lower_case(const char *text, size_t length, bool *is_ascii)
{
	uint64 hash = EMPTY_HASH;
	unsigned char bits = 0;

	for (size_t at = 0; at < length; at++)
	{
		unsigned char byte = (unsigned char) text[at];

		bits |= byte;
		hash = (hash ^ (byte >= 'A' && byte <= 'Z' ? byte + ('a' - 'A') : byte)) * HASH_PRIME;
	}
	*is_ascii = !IS_HIGHBIT_SET(bits);
	return hash;
}

static uint64
spelling_hash(const ValueType *type, Datum value)
{
	const text *plain = DatumGetTextPP(value);
	const char *start = VARDATA_ANY(plain);
	const char *end = start + VARSIZE_ANY_EXHDR(plain);
	bool is_ascii;
	uint64 hash;

	while (start < end && scanner_isspace(*start))
		start++;
	while (start < end && scanner_isspace(end[-1]))
		end--;
	hash = hash_in_lower_case(start, end - start, &is_ascii);
	if (is_ascii)
		return hash;
	start = str_tolower(start, end - start, type->collation);
	return hash_in_lower_case(start, strlen(start), &is_ascii);
}

Spellings *
spellings_of(BackendHost *host, const ValueSet *set, const ValueType *type)
{
	ValueType hash_type = value_type(INT8OID, InvalidOid);
	int32 count = value_set_count(set);
	Spellings *spellings = RS_NEW(&host->core, Spellings, 1);
	MemoryContext previous = scratch_begin();

	*spellings = (Spellings){*type, value_set_create(host, &hash_type, SAME_IF_EQUAL),
	                         RS_NEW(&host->core, int32, count), RS_NEW(&host->core, int32, count)};
	for (int32 member = 0; member < count; member++)
	{
		int32 known = value_set_count(spellings->hashes);
		int32 number = value_set_add(
		    spellings->hashes, UInt64GetDatum(spelling_hash(type, value_set_member(set, member))));

		spellings->previous[member] = number < known ? spellings->last_member[number] : NOT_IN_SET;
		spellings->last_member[number] = member;
		scratch_next(host);
	}
	scratch_end(previous);
	return spellings;
}

int32
spellings_find(const Spellings *spellings, Datum value)
{
	int32 number =
	    value_set_find(spellings->hashes, UInt64GetDatum(spelling_hash(&spellings->type, value)));

	return number == NOT_IN_SET ? NOT_IN_SET : spellings->last_member[number];
}

int32
spellings_next(const Spellings *spellings, int32 member)
{
	return spellings->previous[member];
}

static void
add_example(char *examples[MOST_EXAMPLES], MemoryContext memory, const char *example)
{
	int at = 0;

	while (at < MOST_EXAMPLES && examples[at] != NULL && strcmp(examples[at], example) < 0)
		at++;
	if (at == MOST_EXAMPLES || (examples[at] != NULL && strcmp(examples[at], example) == 0))
		return;
	if (examples[MOST_EXAMPLES - 1] != NULL)
		pfree(examples[MOST_EXAMPLES - 1]);
	for (int later = MOST_EXAMPLES - 1; later > at; later--)
		examples[later] = examples[later - 1];
	examples[at] = MemoryContextStrdup(memory, example);
}

static char *
join_examples(char *const examples[MOST_EXAMPLES], const char *separator)
{
	StringInfoData list;

	initStringInfo(&list);
	for (int at = 0; at < MOST_EXAMPLES && examples[at] != NULL; at++)
		appendStringInfo(&list, "%s%s", at > 0 ? separator : "", examples[at]);
	return list.data;
}

static char *
quoted(const ValueType *type, Datum value)
{
	return psprintf("\"%s\"", value_describe(type, value));
}

void
note_if_misspelt(Misspelt *misspelt, const Datum keys[2], const int32 numbers[2], double weight)
{
	const ValueType *type = misspelt->type;
	int32 meant[2] = {numbers[0], numbers[1]};

	if (misspelt->spellings == NULL)
		misspelt->spellings = spellings_of(misspelt->host, misspelt->items, type);
	for (int side = 0; side < 2; side++)
	{
		if (meant[side] == NOT_IN_SET)
			meant[side] = spellings_find(misspelt->spellings, keys[side]);
		if (meant[side] == NOT_IN_SET)
			return;
	}
	if (meant[0] == meant[1])
		return;
	misspelt->judgments += weight;
	for (int side = 0; side < 2; side++)
		if (numbers[side] == NOT_IN_SET)
			add_example(misspelt->examples, misspelt->host->memory,
			            psprintf("%s for %s", quoted(type, keys[side]),
			                     quoted(type, value_set_member(misspelt->items, meant[side]))));
}

void
report_misspelt_judgments(const JudgmentsLayout *layout, const Misspelt *misspelt)
{
	int64 count = Max(judgment_count(misspelt->judgments), 1);

	if (misspelt->judgments > 0)
		ereport(
		    NOTICE,
		    (errmsg_plural(
		         "ignored %lld judgment in \"%s\" whose items differ from the input's only in letter case or surrounding spaces",
		         "ignored %lld judgments in \"%s\" whose items differ from the input's only in letter case or surrounding spaces",
		         (unsigned long) count, (long long) count, layout->name),
		     errdetail("For example: %s.", join_examples(misspelt->examples, "; ")),
		     errhint(ONE_SPELLING_HINT)));
}

static void
report_alike(const JudgmentsLayout *layout, BackendHost *host, const Spellings *spellings,
             const ValueSet *items)
{
	char *examples[MOST_EXAMPLES] = {0};
	int32 alike = 0;
	MemoryContext previous = scratch_begin();

	for (int32 number = 0; number < value_set_count(spellings->hashes); number++)
	{
		char *names[MOST_EXAMPLES] = {0};
		int32 member = spellings->last_member[number];

		if (spellings->previous[member] == NOT_IN_SET)
			continue;
		for (; member != NOT_IN_SET; member = spellings->previous[member], alike++)
			add_example(names, CurrentMemoryContext,
			            quoted(&spellings->type, value_set_member(items, member)));
		add_example(examples, host->memory, join_examples(names, ", "));
		scratch_next(host);
	}
	scratch_end(previous);
	if (alike > 0)
		ereport(
		    NOTICE,
		    (errmsg(
		         "%d items in \"%s\" differ from another only in letter case or surrounding spaces",
		         alike, layout->name),
		     errdetail("For example: %s.", join_examples(examples, "; ")),
		     errhint(ONE_SPELLING_HINT)));
}

static bool
has_item(const Spellings *spellings, const char *name)
{
	return spellings_find(spellings, CStringGetTextDatum(name)) != NOT_IN_SET;
}

void
report_suspect_items(const JudgmentsLayout *layout, const ValueSet *items, const ValueType *type)
{
	BackendHost *host;
	const Spellings *spellings;

	if (!type_has_spellings(type))
		return;
	host = backend_host_begin();
	spellings = spellings_of(host, items, type);
	report_alike(layout, host, spellings, items);
	if (has_item(spellings, ""))
		ereport(NOTICE,
		        (errmsg("an item in \"%s\" is empty", layout->name),
		         errhint("If it stands for a missing item, pass a view that makes it NULL.")));
	for (size_t at = 0; at < lengthof(headers); at++)
		if (has_item(spellings, headers[at][0]) && has_item(spellings, headers[at][1]))
			ereport(NOTICE,
			        (errmsg("the items \"%s\" and \"%s\" in \"%s\" look like a header row",
			                headers[at][0], headers[at][1], layout->name),
			         errhint("Delete that row, and load files with COPY's HEADER option.")));
	backend_host_end(host);
}
