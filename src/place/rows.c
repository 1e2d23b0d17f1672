/*
 * The ordered rows that an item is placed among. The search asks for a few rows from some rank on.
 * An index on the rank answers that without a scan. Any other relation is read once, in rank order,
 * and an array is used where it lies.
 */
#include "postgres.h"

#include "access/tupmacs.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/typcache.h"

#include "core/place/job.h"
#include "input/items.h"
#include "place/rows.h"
#include "server/value_image.h"

static void
require_integer(Oid relation, const Column *rank)
{
	if (!type_is_integer(rank->type.base))
		ereport(ERROR,
		        (errcode(ERRCODE_DATATYPE_MISMATCH),
		         errmsg("rank column \"%s\" of \"%s\" has type %s", rank->name,
		                get_rel_name(relation), format_type_be(rank->type.oid)),
		         errhint("Name a smallint, integer or bigint column with rank_column => '...'.")));
}

/* Unlike IS NOT NULL, this test keeps a row that has some NULL fields. */
static char *
rows_where(const OrderedRows *rows, const char *rank_test, const char *direction)
{
	return psprintf("%s WHERE %s %s AND %s IS DISTINCT FROM NULL ORDER BY %s %s", rows->selection,
	                rows->rank_sql, rank_test, rows->required_sql, rows->rank_sql, direction);
}

/* The limit is part of the query, so that the planner and a foreign server know of it. */
static Probe *
probe_from(const OrderedRows *rows, bool backward, int limit)
{
	const char *query = backward ? rows_where(rows, "OPERATOR(pg_catalog.<=) $1", "DESC")
	                             : rows_where(rows, "OPERATOR(pg_catalog.>=) $1", "ASC");

	return probe_create(psprintf("%s LIMIT %d", query, limit), INT8OID, rows->type.oid,
	                    FALLBACK_SORT);
}

static const Probe *
probe_for(const OrderedRows *rows, bool backward, int limit)
{
	const Probe *usual = backward ? rows->backward : rows->forward;
	Probe **longer = &rows->long_probes->by_direction[backward];

	if (limit <= RS_USUAL_SEEK)
		return usual;
	if (*longer == NULL)
	{
		MemoryContext previous = MemoryContextSwitchTo(rows->long_probes->memory);

		*longer = probe_from(rows, backward, RS_ROWS_PER_RANK);
		MemoryContextSwitchTo(previous);
	}
	return *longer != NULL ? *longer : usual;
}

OrderedRows
ordered_relation(Oid relation, const char *name, const Column *rank, const Column *item,
                 const Column *required)
{
	OrderedRows rows = {
	    .type = item != NULL ? item->type : value_type(get_rel_type_id(relation), InvalidOid),
	    .relation = relation,
	    .rank_sql = psprintf("r.%s", rank->sql),
	    .item_sql = item != NULL ? psprintf("r.%s", item->sql) : "COALESCE(r.*)",
	};

	require_integer(relation, rank);
	rows.required_sql = required != NULL ? psprintf("r.%s", required->sql) : rows.item_sql;
	rows.long_probes = palloc(sizeof(LongProbes));
	*rows.long_probes = (LongProbes){.memory = CurrentMemoryContext};
	rows.selection =
	    psprintf("SELECT %s::pg_catalog.int8, %s FROM %s r", rows.rank_sql, rows.item_sql, name);
	rows.forward = probe_from(&rows, false, RS_USUAL_SEEK);
	if (rows.forward != NULL)
		rows.backward = probe_from(&rows, true, RS_USUAL_SEEK);
	if (rows.backward == NULL)
		rows.forward = NULL;
	return rows;
}

void
ordered_rows_index_keys(OrderedRows *rows, const Column *key, const ValueType *match)
{
	const char *condition = column_equals(key, match, "$1");
	/* An index that has the key as a later column would be read in full, so ask for its order. */
	bool leads_an_index =
	    condition != NULL &&
	    OidIsValid(lookup_type_cache(key->type.base, TYPECACHE_LT_OPR)->lt_opr) &&
	    probe_create(psprintf("%s ORDER BY r.%s LIMIT 1", rows->selection, key->sql), INT8OID,
	                 rows->type.oid, FALLBACK_SORT) != NULL;

	if (leads_an_index)
		rows->by_key = probe_create(psprintf("%s WHERE %s", rows->selection, condition), match->oid,
		                            rows->type.oid, FALLBACK_SEQUENTIAL_SCAN);
}

typedef struct Loader
{
	OrderedRows *rows;
	BackendHost *host;
	int64 room;
	double expected_rows;
} Loader;

static void
load_row(void *context, const TupleTableSlot *row)
{
	Loader *loader = context;
	OrderedRows *rows = loader->rows;
	MemoryContext previous;

	if (rows->count == 0)
		require_type_of_field(row, 1, &rows->type);
	/* A view's column is computed again after the query has tested it. */
	if (row->tts_isnull[0] || row->tts_isnull[1])
		return;
	previous = MemoryContextSwitchTo(loader->host->memory);
	if (rows->count == loader->room)
	{
		loader->room += loader->room / 2 + 256;
		rows->rows = RS_RESIZE(&loader->host->core, rows->rows, RankedRow, loader->room);
	}
	rows->rows[rows->count++] =
	    (RankedRow){DatumGetInt64(row->tts_values[0]), value_copy(&rows->type, row->tts_values[1])};
	MemoryContextSwitchTo(previous);
	backend_host_read_row(loader->host, rows->count, loader->expected_rows);
}

typedef struct HashedItem
{
	uint64 hash;
	Datum item;
} HashedItem;

static int
compare_hashes(const void *one, const void *other, void *context pg_attribute_unused())
{
	uint64 one_hash = ((const HashedItem *) one)->hash;
	uint64 other_hash = ((const HashedItem *) other)->hash;

	return (one_hash > other_hash) - (one_hash < other_hash);
}

static void
order_by_hash(RankedRow *rows, int64 count, const ValueType *type, BackendHost *host)
{
	HashedItem *items = RS_NEW(&host->core, HashedItem, count);
	MemoryContext previous = scratch_begin();

	for (int64 at = 0; at < count; at++)
	{
		items[at] = (HashedItem){image_hash(type, rows[at].item), rows[at].item};
		scratch_next(host);
	}
	scratch_end(previous);
	qsort_interruptible(items, count, sizeof(HashedItem), compare_hashes, NULL);
	for (int64 at = 0; at < count; at++)
		rows[at].item = items[at].item;
	rs_release(&host->core, items);
}

/* A search sees only some rows of a very crowded rank. Physical order must not decide which. */
static void
order_crowded_ranks(const OrderedRows *rows, BackendHost *host)
{
	for (int64 first = 0, end = 0; first < rows->count; first = end)
	{
		while (end < rows->count && rows->rows[end].rank == rows->rows[first].rank)
			end++;
		if (end - first >= RS_ROWS_PER_RANK)
			order_by_hash(rows->rows + first, end - first, &rows->type, host);
		rs_tick(&host->core, 1);
	}
}

void
ordered_rows_load(OrderedRows *rows, BackendHost *host)
{
	Loader loader = {
	    .rows = rows, .host = host, .expected_rows = relation_expected_rows(rows->relation)};

	visit_rows(rows_where(rows, "IS NOT NULL", "ASC"), NULL, load_row, &loader);
	backend_host_admit(host, 0);
	order_crowded_ranks(rows, host);
	rows->forward = rows->backward = rows->by_key = NULL;
	rows->loaded = true;
}

OrderedRows
ordered_array(BackendHost *host, NullableDatum array, const ValueType *type)
{
	OrderedRows rows = {.type = *type, .loaded = true};
	ArrayType *flat;
	Elements elements;

	if (array.isnull)
		return rows;
	flat = DatumGetArrayTypeP(array.value);
	if (type->length > 0 && !ARR_HASNULL(flat))
	{
		rows.count = ArrayGetNItems(ARR_NDIM(flat), ARR_DIMS(flat));
		rows.elements = ARR_DATA_PTR(flat);
		return rows;
	}
	elements = elements_of_array(host, (NullableDatum){.value = PointerGetDatum(flat)}, type);
	rows.rows = RS_NEW(&host->core, RankedRow, elements.count);
	for (int32 at = 0; at < elements.count; at++)
		if (!elements.values[at].isnull)
			rows.rows[rows.count++] = (RankedRow){at + 1, elements.values[at].value};
	return rows;
}

RankedRow
ordered_row(const OrderedRows *rows, int64 index)
{
	const char *element;

	if (rows->elements == NULL)
		return rows->rows[index];
	element = rows->elements + index * att_align_nominal(rows->type.length, rows->type.alignment);
	return (RankedRow){index + 1, fetch_att(element, rows->type.by_value, rows->type.length)};
}

void
ordered_rows_seek(const OrderedRows *rows, int64 from, bool backward, int limit,
                  RankedRowVisitor visit, void *context)
{
	int64 at = 0;

	if (!rows->loaded)
	{
		probe_run(probe_for(rows, backward, limit), Int64GetDatum(from), limit, visit, context);
		return;
	}
	for (int64 end = rows->count; at < end;)
	{
		int64 middle = at + (end - at) / 2;
		int64 rank = ordered_row(rows, middle).rank;

		if (backward ? rank <= from : rank < from)
			at = middle + 1;
		else
			end = middle;
	}
	for (at -= backward; limit > 0 && at >= 0 && at < rows->count; limit--)
	{
		RankedRow row = ordered_row(rows, at);

		visit(context, row.rank, row.item);
		at += backward ? -1 : 1;
	}
}

typedef struct Visit
{
	const OrderedRows *rows;
	RankedRowVisitor visit;
	void *context;
} Visit;

static void
visit_row(void *context, const TupleTableSlot *row)
{
	const Visit *visit = context;

	require_type_of_field(row, 1, &visit->rows->type);
	if (!row->tts_isnull[1])
		visit->visit(visit->context, row->tts_isnull[0] ? 0 : DatumGetInt64(row->tts_values[0]),
		             row->tts_values[1]);
}

static void
visit_where(const OrderedRows *rows, const char *rank_test, RankedRowVisitor visit, void *context)
{
	visit_rows(psprintf("%s WHERE %s %s AND %s IS DISTINCT FROM NULL", rows->selection,
	                    rows->rank_sql, rank_test, rows->required_sql),
	           NULL, visit_row, &(Visit){rows, visit, context});
}

void
ordered_rows_visit_all(const OrderedRows *rows, RankedRowVisitor visit, void *context)
{
	MemoryContext previous;

	if (!rows->loaded)
	{
		visit_where(rows, "IS NOT NULL", visit, context);
		return;
	}
	previous = scratch_begin();
	for (int64 at = 0; at < rows->count; at++)
	{
		RankedRow row = ordered_row(rows, at);

		visit(context, row.rank, row.item);
		MemoryContextReset(CurrentMemoryContext);
		CHECK_FOR_INTERRUPTS();
	}
	scratch_end(previous);
}

void
ordered_rows_visit_unranked(const OrderedRows *rows, RankedRowVisitor visit, void *context)
{
	visit_where(rows, "IS NULL", visit, context);
}
