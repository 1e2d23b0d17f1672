/* rifflesort_leads(): how far one item is ahead of another, and how sure that is. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"

#include "core/ratings/leads.h"
#include "input/judgments_scan.h"
#include "ratings/votes.h"
#include "server/result_rows.h"

PG_FUNCTION_INFO_V1(rifflesort_leads);

/* All their pairs are half a million rows. */
#define MOST_NAMED_ITEMS 1000

typedef struct Leads
{
	FunctionCallInfo fcinfo;
	Votes *votes;
	RatedGroup rated;
	int32 *item_of_key;
	RsScatter *scatter;
} Leads;

/* By key, each item's number in the table, or -1. */
static int32 *
items_by_key(const Votes *votes, RsNumberedKeys rated)
{
	int32 *items = RS_NEW(&votes->host->core, int32, labels_count(&votes->items));

	memset(items, -1, labels_count(&votes->items) * sizeof(int32));
	for (int32 item = 0; item < rated.count; item++)
		items[rated.keys[item]] = item;
	return items;
}

/* By item of the table: whether the array names it. */
static bool *
find_named_items(const Leads *leads, ArrayType *names)
{
	const Votes *votes = leads->votes;
	bool *named = RS_NEW_ZEROED(&votes->host->core, bool, leads->rated.table.items.count);
	ValueType text_type = value_type(TEXTOID, InvalidOid);
	ArrayIterator each = array_create_iterator(names, 0, NULL);
	NullableDatum name;

	while (array_iterate(each, &name.value, &name.isnull))
	{
		int32 key = name.isnull ? NOT_IN_SET : labels_find_text(&votes->items, name.value);

		if (key == NOT_IN_SET || leads->item_of_key[key] < 0)
			ereport(
			    ERROR,
			    (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			     errmsg("item \"%s\" is not among the rated items of \"%s\"",
			            name.isnull ? "NULL" : value_describe(&text_type, name.value),
			            votes->layout.name),
			     errhint("Spell it as rifflesort_ratings does. It needs a vote with an answer.")));
		named[leads->item_of_key[key]] = true;
	}
	return named;
}

static void
return_lead(const Leads *leads, int32 a, int32 b)
{
	const RatedGroup *rated = &leads->rated;
	const Labels *labels = &leads->votes->items;
	ValueType text_type = value_type(TEXTOID, InvalidOid);
	RsLead lead = rs_lead(&rated->table, &rated->ratings, leads->scatter, a, b);
	NullableDatum row[] = {
	    NULL_FIELD,
	    NULL_FIELD,
	    figure_field(lead.points.value),
	    figure_field(lead.points.low),
	    figure_field(lead.points.high),
	    figure_field(lead.chance),
	};

	row[0] = field(value_copy(&text_type, labels_text(labels, rated->table.items.keys[a]).value));
	row[1] = labels_text(labels, rated->table.items.keys[b]);
	return_row(leads->fcinfo, row, lengthof(row));
	scratch_next(leads->votes->host);
}

/* Without names, each item leads only the next. */
static void
return_leads(const Leads *leads, const bool *named)
{
	int32 *items = RS_NEW(&leads->votes->host->core, int32, leads->rated.table.items.count);
	int32 count = 0;
	MemoryContext previous = scratch_begin();

	for (int32 place = 0; place < leads->rated.table.items.count; place++)
		if (named == NULL || named[leads->rated.ratings.rows[place].item])
			items[count++] = leads->rated.ratings.rows[place].item;
	for (int32 ahead = 0; ahead + 1 < count; ahead++)
		for (int32 behind = ahead + 1; behind < (named == NULL ? ahead + 2 : count); behind++)
			return_lead(leads, items[ahead], items[behind]);
	scratch_end(previous);
}

/* rifflesort_leads(judgments, items, side_bias, covariates, judge_column, cluster_column) */
Datum
rifflesort_leads(PG_FUNCTION_ARGS)
{
	ArrayType *names = PG_ARGISNULL(1) ? NULL : PG_GETARG_ARRAYTYPE_P(1);
	bool clustered = !PG_ARGISNULL(5);
	Leads leads = {.fcinfo = fcinfo};
	Votes *votes;

	if (names != NULL && ArrayGetNItems(ARR_NDIM(names), ARR_DIMS(names)) > MOST_NAMED_ITEMS)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		                errmsg("cannot give the leads among more than %d items", MOST_NAMED_ITEMS),
		                errhint("Name fewer, or none for each item's lead over the next.")));
	begin_rows(fcinfo);
	votes = votes_read(&(FitArguments){.judgments = fcinfo->args[0],
	                                   .side_bias = optional_argument(fcinfo, 2),
	                                   .covariates = optional_argument(fcinfo, 3),
	                                   .judge_column = optional_argument(fcinfo, 4),
	                                   .cluster_column = optional_argument(fcinfo, 5),
	                                   .keeps_sums = !clustered,
	                                   .extra = clustered ? SUMS_BY_CLUSTER : NO_EXTRA_SUMS});
	leads.votes = votes;
	leads.rated = votes_rate(votes, KEY_OF_NULL, RS_NO_ANCHOR);
	leads.item_of_key = items_by_key(votes, leads.rated.table.items);
	leads.scatter =
	    rs_measure_scatter(&leads.rated.table, &leads.rated.ratings,
	                       clustered ? &votes->extra : &votes->sums, leads.item_of_key, clustered);
	return_leads(&leads, names != NULL ? find_named_items(&leads, names) : NULL);
	if (leads.rated.ratings.components > 1)
		report_components(leads.rated.ratings.components);
	votes_end(votes);
	return (Datum) 0;
}
