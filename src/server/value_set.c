/*
 * Distinct SQL values. They are found by a hash of their image where that is what equality comes
 * to, else by their type's hash function, else in a tree by their type's order.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "lib/rbtree.h"
#include "utils/builtins.h"
#include "utils/typcache.h"

#include "core/base/keyed_sort.h"
#include "core/base/number_index.h"
#include "core/base/random.h"
#include "core/judgments/job.h"
#include "server/value_image.h"
#include "server/value_set.h"

/* A set with fewer members stays in the second-level cache, so prefetching gains nothing. */
#define MEMBERS_IN_CACHE 16384

typedef enum Lookup
{
	LOOKUP_WORD, /* by image, and the Datum is the image */
	LOOKUP_IMAGE,
	LOOKUP_HASH,
	LOOKUP_TREE
} Lookup;

struct ValueSet
{
	BackendHost *host;
	ValueType type;
	TypeCacheEntry *functions;
	Lookup lookup;
	bool borrows;
	RsNumberIndex index;
	RBTree *tree;
	Datum *members;
	int32 count;
	int32 capacity;
};

typedef struct TreeMember
{
	RBTNode node;
	Datum value;
	int32 number;
} TreeMember;

static int
compare_values(const ValueSet *set, Datum one, Datum other)
{
	return DatumGetInt32(
	    FunctionCall2Coll(&set->functions->cmp_proc_finfo, set->type.collation, one, other));
}

static int
compare_in_tree(const RBTNode *one, const RBTNode *other, void *set)
{
	return compare_values(set, ((const TreeMember *) one)->value,
	                      ((const TreeMember *) other)->value);
}

static void
keep_existing(RBTNode *existing pg_attribute_unused(),
              const RBTNode *repeated pg_attribute_unused(), void *set pg_attribute_unused())
{
}

static RBTNode *
allocate_tree_member(void *set)
{
	return MemoryContextAlloc(((ValueSet *) set)->host->memory, sizeof(TreeMember));
}

static TypeCacheEntry *
functions_of(const ValueType *type)
{
	return lookup_type_cache(type->base, TYPECACHE_EQ_OPR_FINFO | TYPECACHE_HASH_PROC_FINFO |
	                                         TYPECACHE_CMP_PROC_FINFO);
}

static bool
has_hash(const TypeCacheEntry *functions)
{
	return OidIsValid(functions->hash_proc) && OidIsValid(functions->eq_opr);
}

bool
type_has_equality(const ValueType *type)
{
	const TypeCacheEntry *functions = functions_of(type);

	return has_hash(functions) || OidIsValid(functions->cmp_proc);
}

static Lookup
choose_lookup(const ValueSet *set, Sameness sameness)
{
	bool by_image = equality_is_by_image(&set->type);

	if (by_image && set->type.by_value)
		return LOOKUP_WORD;
	if (by_image || sameness == SAME_IF_IDENTICAL)
		return LOOKUP_IMAGE;
	if (has_hash(set->functions))
		return LOOKUP_HASH;
	if (!OidIsValid(set->functions->cmp_proc))
		ereport(ERROR,
		        (errcode(ERRCODE_UNDEFINED_FUNCTION),
		         errmsg("items of type %s cannot be matched, because the type has no equality",
		                format_type_be(set->type.oid)),
		         errhint("Use keys of a type such as integer or text in their place.")));
	return LOOKUP_TREE;
}

ValueSet *
value_set_create(BackendHost *host, const ValueType *type, Sameness sameness)
{
	MemoryContext previous = MemoryContextSwitchTo(host->memory);
	ValueSet *set = palloc0(sizeof(ValueSet));

	set->host = host;
	set->type = *type;
	set->functions = functions_of(type);
	set->lookup = choose_lookup(set, sameness);
	if (set->lookup == LOOKUP_TREE)
		set->tree = rbt_create(sizeof(TreeMember), compare_in_tree, keep_existing,
		                       allocate_tree_member, NULL, set);
	else
		set->index = rs_index_create(&host->core);
	MemoryContextSwitchTo(previous);
	return set;
}

void
value_set_borrow_values(ValueSet *set)
{
	set->borrows = true;
}

static uint32
hash_by_type(const ValueSet *set, Datum value)
{
	return DatumGetUInt32(
	    FunctionCall1Coll(&set->functions->hash_proc_finfo, set->type.collation, value));
}

static inline uint32
hash_for_lookup(const ValueSet *set, Datum value)
{
	if (set->lookup == LOOKUP_WORD)
		return (uint32) rs_scramble(word_image(value, set->type.length));
	if (set->lookup == LOOKUP_IMAGE)
		return (uint32) image_hash(&set->type, value);
	return (uint32) rs_scramble(hash_by_type(set, value));
}

bool
value_set_same(const ValueSet *set, Datum one, Datum other)
{
	switch (set->lookup)
	{
		case LOOKUP_WORD:
			return word_image(one, set->type.length) == word_image(other, set->type.length);
		case LOOKUP_IMAGE:
			return images_match(&set->type, one, other);
		case LOOKUP_HASH:
			return DatumGetBool(
			    FunctionCall2Coll(&set->functions->eq_opr_finfo, set->type.collation, one, other));
		default:
			return compare_values(set, one, other) == 0;
	}
}

/* The value's slot, or the empty one where it would go. */
static inline RsIndexSlot *
slot_for(const ValueSet *set, Datum value, uint32 hash)
{
	RsIndexSlot *slot = rs_index_probe(&set->index, rs_index_home(&set->index, hash), hash);

	while (slot->number_plus_one != 0 &&
	       !value_set_same(set, set->members[slot->number_plus_one - 1], value))
		slot = rs_index_probe(&set->index, slot + 1, hash);
	return slot;
}

int32
value_set_find(const ValueSet *set, Datum value)
{
	if (set->lookup == LOOKUP_TREE)
	{
		TreeMember wanted = {.value = value};
		const TreeMember *found = (const TreeMember *) rbt_find(set->tree, &wanted.node);

		return found == NULL ? NOT_IN_SET : found->number;
	}
	return (int32) slot_for(set, value, hash_for_lookup(set, value))->number_plus_one - 1;
}

void
value_set_expect(const ValueSet *set, const Datum *values, int count)
{
	/* For other types, hashing each value twice would cost more than the cache misses do. */
	if (set->lookup != LOOKUP_WORD || set->count < MEMBERS_IN_CACHE)
		return;
	for (int at = 0; at < count; at++)
		RS_PREFETCH(rs_index_home(&set->index, hash_for_lookup(set, values[at])));
	for (int at = 0; at < count; at++)
	{
		uint32 hash = hash_for_lookup(set, values[at]);
		const RsIndexSlot *slot =
		    rs_index_probe(&set->index, rs_index_home(&set->index, hash), hash);

		RS_PREFETCH(&set->members[Max(slot->number_plus_one, 1) - 1]);
	}
}

static Datum
lasting_copy(const ValueSet *set, Datum value)
{
	MemoryContext previous = MemoryContextSwitchTo(set->host->memory);
	Datum copy = set->borrows ? value : value_copy(&set->type, value);

	MemoryContextSwitchTo(previous);
	return copy;
}

void
require_room_for_item(int32 count)
{
	if (count >= RS_MAX_ITEMS)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		                errmsg("cannot rank more than %d items", RS_MAX_ITEMS),
		                errhint("Rank the items in groups.")));
}

static int32
append_member(ValueSet *set, Datum value)
{
	Datum copy = lasting_copy(set, value);

	require_room_for_item(set->count);
	if (set->count == set->capacity)
	{
		set->capacity = Max(2 * set->capacity, 16);
		set->members = RS_RESIZE(&set->host->core, set->members, Datum, set->capacity);
	}
	set->members[set->count] = copy;
	if (set->lookup == LOOKUP_TREE)
	{
		TreeMember added = {.value = copy, .number = set->count};
		bool is_new;

		rbt_insert(set->tree, &added.node, &is_new);
	}
	else
	{
		uint32 hash = hash_for_lookup(set, copy);

		rs_index_fill(&set->host->core, &set->index, slot_for(set, copy, hash), hash);
	}
	return set->count++;
}

int32
value_set_add(ValueSet *set, Datum value)
{
	int32 number = value_set_find(set, value);

	if (number == NOT_IN_SET)
		return append_member(set, value);
	/*
	 * Of equal values, the one with the least image hash is kept, whichever came first. That
	 * replaces a member only a few times, so the old copies need not be freed.
	 */
	if ((set->lookup == LOOKUP_HASH || set->lookup == LOOKUP_TREE) &&
	    !images_match(&set->type, value, set->members[number]) &&
	    image_hash(&set->type, value) < image_hash(&set->type, set->members[number]))
		set->members[number] = lasting_copy(set, value);
	return number;
}

int32
value_set_count(const ValueSet *set)
{
	return set->count;
}

Datum
value_set_member(const ValueSet *set, int32 number)
{
	return set->members[number];
}

/* The server hashes an enum value by its OID, which a dump and restore changes. */
static uint32
lasting_hash(const ValueSet *set, Datum value)
{
	const char *label;

	if (set->functions->typtype != TYPTYPE_ENUM)
		return hash_by_type(set, value);
	label = DatumGetCString(DirectFunctionCall1(enum_out, value));
	return hash_bytes((const unsigned char *) label, (int) strlen(label));
}

/* Sorts members by a seeded hash: that of their type, or that of their image. */
static void
sort_by_hash(const ValueSet *set, RsKeyed *members, int32 count, uint64 seed, bool by_image)
{
	for (int32 at = 0; at < count; at++)
	{
		Datum value = set->members[members[at].item];
		uint64 hash = by_image ? image_hash(&set->type, value) : lasting_hash(set, value);

		members[at].key = rs_fraction_of(rs_hash_pair(seed, hash, by_image));
		scratch_next(set->host);
	}
	rs_sort_keyed(&set->host->core, members, count);
}

int32 *
value_set_shuffle(const ValueSet *set, uint64 seed)
{
	RsHost *host = &set->host->core;
	RsKeyed *order = RS_NEW(host, RsKeyed, set->count);
	int32 *places = RS_NEW(host, int32, set->count);
	MemoryContext previous = scratch_begin();

	for (int32 number = 0; number < set->count; number++)
	{
		order[number].item = number;
		rs_tick(host, 1);
	}
	/* The type's hash comes first because it is the same for 7 and 7::bigint, 1.0 and 1.00. */
	sort_by_hash(set, order, set->count, seed, !has_hash(set->functions));
	for (int32 start = 0, end = 0; start < set->count; start = end)
	{
		while (end < set->count && order[end].key == order[start].key)
			end++;
		if (end - start > 1)
			sort_by_hash(set, order + start, end - start, seed, true);
		for (int32 place = start; place < end; place++)
			places[order[place].item] = place;
		rs_tick(host, end - start);
	}
	scratch_end(previous);
	rs_release(host, order);
	return places;
}
