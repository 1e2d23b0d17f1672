/* Reads the rows of a judgments relation. */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"

#include "core/judgments/job.h"
#include "input/judgments_scan.h"
#include "input/row_types.h"
#include "input/shards.h"
#include "server/value_image.h"

/* The places in the query's rows of the columns that follow the two items, or NO_FIELD. */
#define NO_FIELD (-1)

typedef struct Reader
{
	JudgmentsScan scan;
	Cast a_cast;
	Cast b_cast;
	int answer_field; /* a_wins, or places */
	int weight_field;
	int further_field; /* the first of them */
	int repeats_field;
	List *unchecked; /* the Columns of the query, until its first row has come */
	int64 skipped;
} Reader;

static void
refuse_value(const Reader *reader, const TupleTableSlot *row, const Column *column, int field,
             const char *hint)
{
	const JudgmentsLayout *layout = reader->scan.layout;
	bool is_null = row->tts_isnull[field];

	ereport(ERROR,
	        (errcode(is_null ? ERRCODE_NULL_VALUE_NOT_ALLOWED : ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
	         errmsg("invalid %s in judgments relation \"%s\": %s", column->name, layout->name,
	                is_null ? "NULL" : value_describe(&column->type, row->tts_values[field])),
	         layout_has_lists(layout)
	             ? errdetail("Its items are %s.",
	                         value_describe(&layout->items.type, row->tts_values[0]))
	             : errdetail("The row is about %s and %s.",
	                         value_describe(&layout->a.type, row->tts_values[0]),
	                         value_describe(&layout->b.type, row->tts_values[1])),
	         errhint("%s", hint)));
}

static double
weight_of(const Reader *reader, const TupleTableSlot *row)
{
	const Column *column = &reader->scan.layout->weight;
	int field = reader->weight_field;
	double weight;

	if (field == NO_FIELD)
		return 1;
	weight =
	    row->tts_isnull[field] ? -1 : value_as_double(column->type.base, row->tts_values[field]);
	if (!(weight >= 0 && isfinite(weight)))
		refuse_value(reader, row, column, field, "A weight is a finite number, 0 or more.");
	return weight;
}

static double
chance_of(const Reader *reader, const TupleTableSlot *row)
{
	const Column *column = &reader->scan.layout->a_wins;
	int field = reader->answer_field;
	double chance;

	if (field == NO_FIELD)
		return 1;
	if (row->tts_isnull[field])
		return RS_NO_ANSWER;
	if (column->type.base == BOOLOID)
		return DatumGetBool(row->tts_values[field]);
	chance = value_as_double(column->type.base, row->tts_values[field]);
	if (!(chance >= 0 && chance <= 1))
		refuse_value(reader, row, column, field,
		             "Use 1 when a wins, 0 when b wins, 0.5 for a tie, and NULL for no answer.");
	return chance;
}

static void
check_columns(Reader *reader, const TupleTableSlot *row)
{
	const ListCell *cell;

	foreach (cell, reader->unchecked)
		require_type_of_field(row, foreach_current_index(cell),
		                      &((const Column *) lfirst(cell))->type);
	reader->unchecked = NIL;
}

static void
read_row(void *context, const TupleTableSlot *row)
{
	Reader *reader = context;
	int64 repeats = reader->repeats_field == NO_FIELD
	                    ? 1
	                    : DatumGetInt64(row->tts_values[reader->repeats_field]);
	bool is_list = layout_has_lists(reader->scan.layout);
	Judgment judgment = {.rows = repeats,
	                     .further = &row->tts_values[reader->further_field],
	                     .further_is_null = &row->tts_isnull[reader->further_field]};
	ListRow list;

	check_columns(reader, row);
	if (row->tts_isnull[0] || (!is_list && row->tts_isnull[1]))
	{
		reader->skipped += repeats;
		return;
	}
	judgment.weight = weight_of(reader, row) * (double) repeats;
	judgment.chance = is_list ? 1 : chance_of(reader, row);
	if (judgment.weight == 0)
		return;
	if (is_list)
	{
		NullableDatum places = {.isnull = true};

		if (reader->answer_field != NO_FIELD)
			places = (NullableDatum){row->tts_values[1], row->tts_isnull[1]};
		list = list_row_read(reader->scan.layout, &reader->a_cast, reader->scan.match,
		                     row->tts_values[0], places);
		judgment.list = &list;
	}
	else
	{
		judgment.a = cast_apply(&reader->a_cast, row->tts_values[0]);
		judgment.b = cast_apply(&reader->b_cast, row->tts_values[1]);
	}
	if ((is_list && list.size < 2) || !reader->scan.visit(reader->scan.context, &judgment))
		reader->skipped += repeats;
}

/* Adds the column to the select list if the relation has it, and returns its place. */
static int
select_if_present(List **selected, const Column *column)
{
	if (column->number == InvalidAttrNumber)
		return NO_FIELD;
	*selected = lappend(*selected, unconstify(Column *, column));
	return list_length(*selected) - 1;
}

/* Grouping must not merge spellings that the match type, or the result, would keep apart. */
static bool
groups_on_shards(const JudgmentsScan *scan, const char *columns)
{
	const JudgmentsLayout *layout = scan->layout;

	return scan->condition == NULL && !scan->further_has_spellings && !layout_has_lists(layout) &&
	       equality_is_by_image(&layout->a.type) && equality_is_by_image(&layout->b.type) &&
	       has_shards(layout->relation, columns);
}

int64
judgments_scan(const JudgmentsScan *scan)
{
	const JudgmentsLayout *layout = scan->layout;
	Reader reader = {.scan = *scan,
	                 .a_cast = cast_between(&layout->a.type, scan->match),
	                 .b_cast = cast_between(&layout->b.type, scan->match),
	                 .repeats_field = NO_FIELD};
	/* The name is looked up afresh, since no lock stops a schema from being renamed. */
	const char *name = relation_lock(layout->relation);
	bool has_lists = layout_has_lists(layout);
	List *held = row_types_hold(scan->match->oid);
	List *selected = NIL;
	const char *columns;

	select_if_present(&selected, has_lists ? &layout->items : &layout->a);
	if (!has_lists)
		select_if_present(&selected, &layout->b);
	reader.answer_field =
	    select_if_present(&selected, has_lists ? &layout->places : &layout->a_wins);
	reader.weight_field = select_if_present(&selected, &layout->weight);
	reader.further_field = list_length(selected);
	selected = list_concat(selected, scan->further);
	reader.unchecked = selected;
	columns = column_names(selected);
	if (groups_on_shards(scan, columns))
	{
		reader.repeats_field = list_length(selected);
		visit_counted_rows(layout->relation, selected, read_row, &reader);
	}
	else
		visit_rows(psprintf("SELECT %s FROM %s%s", columns, name,
		                    scan->condition != NULL ? psprintf(" WHERE %s", scan->condition) : ""),
		           scan->parameters, read_row, &reader);
	row_types_release(held);
	return reader.skipped;
}

void
report_skipped_rows(const JudgmentsLayout *layout, int64 skipped)
{
	if (skipped > 0)
		ereport(NOTICE,
		        (errmsg_plural("skipped %lld row of \"%s\" with %s",
		                       "skipped %lld rows of \"%s\" with %s", (unsigned long) skipped,
		                       (long long) skipped, layout->name,
		                       layout_has_lists(layout) ? "fewer than two items"
		                                                : "a NULL item or the same item twice")));
}

void
report_components(int32 components)
{
	ereport(
	    NOTICE,
	    (errmsg("the judgments form %d separate components, so the order across them is a guess",
	            components),
	     errhint("Judge some pairs of items from different components.")));
}
