/* Checks the arguments of a fit, and reads its relation into the core's sums in one scan. */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "input/judgments_scan.h"
#include "input/options.h"
#include "input/row_types.h"
#include "input/spellings.h"
#include "input/stored_judgments.h"
#include "ratings/votes.h"
#include "server/value_image.h"

/* The fit's time grows with the square of this, and a query has at most 1,664 columns. */
#define MOST_COVARIATES 1000
#define NO_FIELD (-1)

/* The scan's further columns are the covariates, then any judge, group and cluster. */
typedef struct Reader
{
	Votes *votes;
	JudgmentsScan scan;
	List *further;
	int judge_field;
	int group_field;
	int cluster_field;
	int32 cluster;      /* of the row */
	double *covariates; /* of the row, after the side if that is fitted */
	ExtraSums extra;
	RsVoteKey key; /* its group and judge are those of the row */
	double weight; /* of the row */
	bool has_tie;
	bool has_preference;
	int64 rows;
	double expected_rows;
} Reader;

static Column *
named_column(const Votes *votes, const char *name, const char *argument)
{
	Column *column = palloc(sizeof(Column));

	*column = judgments_column(&votes->layout, name, argument);
	return column;
}

static Column *
covariate_column(const Votes *votes, const char *name)
{
	Column *column = named_column(votes, name, "covariates");

	if (column->type.base != BOOLOID && !type_is_number(column->type.base))
		ereport(
		    ERROR,
		    (errcode(ERRCODE_DATATYPE_MISMATCH),
		     errmsg("covariate \"%s\" of judgments relation \"%s\" has type %s", column->name,
		            votes->layout.name, format_type_be(column->type.oid)),
		     errdetail("Its columns are: %s.",
		               column_names(relation_columns(votes->layout.relation))),
		     errhint("A covariate must be a number or a boolean. Pass a view that converts it.")));
	return column;
}

static List *
covariate_columns(const Votes *votes, Datum argument)
{
	List *columns = NIL;
	Datum *names;
	bool *nulls;
	int count;

	if (argument == NOT_GIVEN)
		return NIL;
	deconstruct_array(DatumGetArrayTypeP(argument), TEXTOID, -1, false, TYPALIGN_INT, &names,
	                  &nulls, &count);
	if (count > MOST_COVARIATES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		                errmsg("cannot fit more than %d covariates", MOST_COVARIATES),
		                errhint("Name fewer columns.")));
	for (int at = 0; at < count; at++)
	{
		require_pairs(&votes->layout, "covariates");
		if (nulls[at])
			ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
			                errmsg("covariates must not contain NULL"),
			                errhint("Give the name of a column for each covariate.")));
		columns = lappend(columns, covariate_column(votes, TextDatumGetCString(names[at])));
	}
	return columns;
}

static bool
option_side_bias(const JudgmentsLayout *layout, bool wanted)
{
	if (wanted && layout_has_lists(layout) && !layout->has_sides)
		ereport(
		    ERROR,
		    (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		     errmsg("side_bias needs places, which judgments relation \"%s\" lacks", layout->name),
		     errhint(
		         "Give the items as they were shown, and their places in an array named places.")));
	if (wanted && !layout->has_sides)
		ereport(
		    ERROR,
		    (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		     errmsg("side_bias needs sides, but judgments relation \"%s\" has winners and losers",
		            layout->name),
		     errhint("Pass a relation with the columns (a, b, a_wins), where a is shown first.")));
	return wanted;
}

static Labels
labels_for(Votes *votes, const ValueType *type, Sameness sameness)
{
	votes->held_row_types = list_concat(votes->held_row_types, row_types_hold(type->oid));
	return labels_create(votes->host, type, sameness);
}

/* Has the scan read the column that an argument names, if any. Returns its field. */
static int
read_labels(Reader *reader, Labels *labels, Datum name, const char *argument)
{
	Column *column;
	ValueType type;

	*labels = labels_of_no_column(reader->votes->host);
	if (name == NOT_GIVEN)
		return NO_FIELD;
	column = named_column(reader->votes, NameStr(*DatumGetName(name)), argument);
	type = value_type(column->type.base, column->type.collation);
	*labels = labels_for(reader->votes, &type,
	                     type_has_equality(&type) ? SAME_IF_EQUAL : SAME_IF_IDENTICAL);
	reader->scan.further_has_spellings |= type.base != BOOLOID && !equality_is_by_image(&type);
	reader->further = lappend(reader->further, column);
	return list_length(reader->further) - 1;
}

static void
refuse_covariate(const Votes *votes, const Judgment *judgment, int field)
{
	const Column *column = list_nth(votes->covariates, field);
	bool is_null = judgment->further_is_null[field];

	ereport(
	    ERROR,
	    (errcode(is_null ? ERRCODE_NULL_VALUE_NOT_ALLOWED : ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
	     errmsg("invalid covariate \"%s\" in judgments relation \"%s\": %s", column->name,
	            votes->layout.name,
	            is_null ? "NULL" : value_describe(&column->type, judgment->further[field])),
	     errdetail("The row is about %s and %s.", value_describe(&votes->items.type, judgment->a),
	               value_describe(&votes->items.type, judgment->b)),
	     errhint("A covariate is a finite number. Use 0 where it favours neither item.")));
}

static double
covariate_of(const Votes *votes, const Judgment *judgment, int field)
{
	Oid type = ((const Column *) list_nth(votes->covariates, field))->type.base;
	Datum value = judgment->further[field];
	double number = NAN;

	/* A match that is still to be played need not be described yet. */
	if (judgment->chance == RS_NO_ANSWER)
		return 0;
	if (!judgment->further_is_null[field])
		number = type == BOOLOID ? DatumGetBool(value) : value_as_double(type, value);
	if (!isfinite(number))
		refuse_covariate(votes, judgment, field);
	return number;
}

static int32
key_in_field(Labels *labels, const Judgment *judgment, int field)
{
	if (field == NO_FIELD)
		return KEY_OF_NULL;
	return labels_add(labels, judgment->further[field], judgment->further_is_null[field]);
}

static inline void
add_to_sums(RsSumTable *sums, RsVoteKey key, const double *covariates, double chance, double weight)
{
	if (!rs_vote_sums_add(sums, key, covariates, chance, weight))
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		                errmsg("there are too many distinct judgments to rate"),
		                errhint("One job holds about two billion. Round the covariates.")));
}

/* The row's pair, or one of those that stand for its list. */
static inline void
add_pair(void *context, const RsListPair *pair)
{
	Reader *reader = context;
	Votes *votes = reader->votes;
	double weight = reader->weight * pair->weight;

	reader->key.a = pair->a;
	reader->key.b = pair->b;
	if (votes->side_bias)
		reader->covariates[0] = pair->side;
	reader->has_tie |= pair->chance == 0.5;
	reader->has_preference |= pair->chance != 0.5 && pair->chance != RS_NO_ANSWER;
	add_to_sums(&votes->sums, reader->key, reader->covariates, pair->chance, weight);
	if (reader->extra == SUMS_BY_JUDGE)
		add_to_sums(&votes->extra, (RsVoteKey){0, reader->key.judge, 0, 1}, NULL, pair->chance,
		            reader->weight * pair->share);
	else if (reader->extra == SUMS_BY_CLUSTER)
		add_to_sums(&votes->extra, (RsVoteKey){reader->cluster, 0, pair->a, pair->b},
		            reader->covariates, pair->chance, weight);
	else if (reader->extra == SUMS_UNDER_WAY && pair->chance == RS_NO_ANSWER)
		add_to_sums(&votes->extra, reader->key, NULL, 1, weight);
}

static void
add_list(Reader *reader, const ListRow *row)
{
	Votes *votes = reader->votes;
	int32 *keys = palloc(row->size * sizeof(int32));
	RsList list;

	for (int32 at = 0; at < row->size; at++)
		keys[at] = labels_add(&votes->items, row->items[at], false);
	list = list_row_numbered(row, keys);
	rs_break_list(&votes->host->core, list, add_pair, reader);
	if (rs_list_is_answered(list))
		list_records_add(votes->list_records, reader->key.group, list, reader->weight);
}

static bool
read_judgment(void *context, const Judgment *judgment)
{
	Reader *reader = context;
	Votes *votes = reader->votes;

	if (judgment->list == NULL && value_set_same(votes->items.values, judgment->a, judgment->b))
		return false;
	reader->key.judge = key_in_field(&votes->judges, judgment, reader->judge_field);
	reader->key.group = key_in_field(&votes->groups, judgment, reader->group_field);
	reader->cluster = key_in_field(&votes->clusters, judgment, reader->cluster_field);
	reader->weight = judgment->weight;
	for (int field = 0; field < list_length(votes->covariates); field++)
		reader->covariates[votes->side_bias + field] = covariate_of(votes, judgment, field);
	if (judgment->list != NULL)
		add_list(reader, judgment->list);
	else
	{
		int32 a = labels_add(&votes->items, judgment->a, false);
		int32 b = labels_add(&votes->items, judgment->b, false);

		add_pair(reader, &(RsListPair){a, b, judgment->chance, 1, 1, 1});
	}
	backend_host_read_row(votes->host, ++reader->rows, reader->expected_rows);
	return true;
}

static void
scan_votes(Votes *votes, const FitArguments *arguments)
{
	ValueType match = judgments_match_type(&votes->layout, arguments->item_type);
	int32 effects = votes->side_bias + list_length(votes->covariates);
	Reader reader = {
	    .votes = votes,
	    .scan = {.layout = &votes->layout, .match = &match, .visit = read_judgment},
	    .further = list_copy(votes->covariates),
	    .covariates = RS_NEW(&votes->host->core, double, effects),
	    .extra = arguments->extra,
	    .expected_rows = relation_expected_rows(votes->layout.relation),
	};

	if (layout_has_lists(&votes->layout))
		votes->list_records = list_records_create();
	votes->items = labels_for(votes, &match, SAME_IF_EQUAL);
	reader.judge_field =
	    read_labels(&reader, &votes->judges, arguments->judge_column, "judge_column");
	reader.group_field =
	    read_labels(&reader, &votes->groups, arguments->group_column, "group_column");
	reader.cluster_field =
	    read_labels(&reader, &votes->clusters, arguments->cluster_column, "cluster_column");
	reader.scan.further = reader.further;
	reader.scan.context = &reader;
	votes->sums = rs_vote_sums_create(&votes->host->core, effects);
	votes->extra =
	    rs_vote_sums_create(&votes->host->core, reader.extra == SUMS_BY_CLUSTER ? effects : 0);
	report_skipped_rows(&votes->layout, judgments_scan(&reader.scan));
	rs_sum_table_finish(&votes->sums);
	rs_sum_table_finish(&votes->extra);
	report_suspect_items(&votes->layout, votes->items.values, &match);
	if (reader.has_tie && !reader.has_preference)
		warn_of_only_ties(&votes->layout);
}

/* With one group, the sums can go before the fit, and they are a third of a large job's memory. */
static bool
frees_sums(const Votes *votes)
{
	return labels_count(&votes->groups) == 1 && !votes->keeps_sums;
}

static void
admit_largest_group(Votes *votes)
{
	double freed = frees_sums(votes) ? (double) (votes->sums.count * votes->sums.stride) : 0;
	double most_bytes = 0;

	for (int32 group = 0; group < labels_count(&votes->groups); group++)
	{
		double bytes = rs_ratings_memory(rs_vote_table_size(votes->by_group, group),
		                                 votes->reliability_tables != NULL, freed);

		most_bytes = Max(most_bytes, bytes);
	}
	backend_host_admit(votes->host, most_bytes);
}

Votes *
votes_read(const FitArguments *arguments)
{
	BackendHost *host = backend_host_begin();
	Votes *votes = palloc0(sizeof(Votes));

	votes->host = host;
	votes->keeps_sums = arguments->keeps_sums;
	votes->layout = judgments_layout(option_judgments(arguments->judgments));
	votes->side_bias = option_side_bias(&votes->layout, DatumGetBool(arguments->side_bias));
	votes->covariates = covariate_columns(votes, arguments->covariates);
	scan_votes(votes, arguments);
	votes->by_group = rs_vote_groups(&votes->sums, labels_count(&votes->groups),
	                                 labels_canonical_order(&votes->items),
	                                 labels_canonical_order(&votes->judges));
	if (arguments->judge_column != NOT_GIVEN)
		votes->reliability_tables = rs_reliability_tables(&host->core);
	admit_largest_group(votes);
	return votes;
}

void
votes_end(Votes *votes)
{
	row_types_release(votes->held_row_types);
	backend_host_end(votes->host);
}

RatedGroup
votes_rate(Votes *votes, int32 group, int32 anchor_key)
{
	RatedGroup rated = {.table = rs_vote_table(votes->by_group, group)};

	for (int32 item = 0; votes->list_records != NULL && item < rated.table.items.count; item++)
		rated.table.records[item] =
		    list_record_of(votes->list_records, group, rated.table.items.keys[item]);
	if (frees_sums(votes))
		rs_release(&votes->host->core, votes->sums.bytes);
	rated.ratings =
	    rs_rate(&votes->host->core, &rated.table, votes->reliability_tables, anchor_key);
	return rated;
}

void
rated_group_release(Votes *votes, RatedGroup *rated)
{
	rs_ratings_release(&votes->host->core, &rated->ratings);
	rs_vote_table_release(&votes->host->core, &rated->table);
}
