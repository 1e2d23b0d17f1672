/* rifflesort_next_battles(): the next votes for judges whose every answer is new. */
#include "postgres.h"

#include "core/judgments/tally.h"
#include "core/ratings/battles.h"
#include "input/items.h"
#include "input/options.h"
#include "input/row_types.h"
#include "ratings/votes.h"
#include "server/result_rows.h"

PG_FUNCTION_INFO_V1(rifflesort_next_battles);

enum
{
	ARG_ITEMS,
	ARG_JUDGMENTS,
	ARG_COUNT,
	ARG_TOP_K,
	ARG_JUDGE_COLUMN,
	ARG_JUDGE,
	ARG_SEED
};

#define ONE_PER_ITEM (-1)
#define ANY_JUDGE (-2)

/* By key of the votes, the number of that item among `items`, or -1. */
static int32 *
contenders_by_key(const Votes *votes, const Items *items)
{
	int32 *contenders = RS_NEW(&votes->host->core, int32, labels_count(&votes->items));
	MemoryContext previous = scratch_begin();

	contenders[KEY_OF_NULL] = -1;
	for (int32 key = KEY_OF_NULL + 1; key < labels_count(&votes->items); key++)
	{
		int32 number = value_set_find(items->keys, value_set_member(votes->items.values, key - 1));

		contenders[key] = number == NOT_IN_SET ? -1 : items->item_of_key[number];
		scratch_next(votes->host);
	}
	scratch_end(previous);
	return contenders;
}

/* The sums of one judge, or of any, that are about two contenders. */
static RsPairs
pairs_among(const RsSumTable *sums, const int32 *contender_of_key, int32 judge)
{
	RsPairs found = {RS_NEW(sums->host, RsPair, judge == NOT_IN_SET ? 0 : sums->count), 0};

	for (size_t at = 0; at < sums->count; at++)
	{
		const RsVoteSum *sum = rs_sum_at(sums, at);
		int32 a = contender_of_key[sum->key.a];
		int32 b = contender_of_key[sum->key.b];
		RsPair pair = {.a = Min(a, b),
		               .b = Max(a, b),
		               .a_wins = (float) Min(rs_record_weight(sum->record), RS_MAX_PAIR_WEIGHT)};

		if (pair.a >= 0 && (judge == ANY_JUDGE || sum->key.judge == judge))
			found.pairs[found.count++] = pair;
		rs_tick(sums->host, 1);
	}
	return found;
}

static RsBatch
choose_battles(Votes *votes, const Items *items, RsArena arena, int32 judge, int32 count)
{
	RatedGroup rated = votes_rate(votes, KEY_OF_NULL, RS_NO_ANCHOR);
	int32 *contender_of_key = contenders_by_key(votes, items);
	int32 *rated_as = RS_NEW(arena.host, int32, items->count);

	for (int32 contender = 0; contender < items->count; contender++)
		rated_as[contender] = RS_UNRATED;
	for (int32 item = 0; item < rated.table.items.count; item++)
		if (contender_of_key[rated.table.items.keys[item]] >= 0)
			rated_as[contender_of_key[rated.table.items.keys[item]]] = item;
	arena.ratings = &rated.ratings;
	arena.votes = rs_record_weight(rated.table.total);
	arena.contenders = items->count;
	arena.rated_as = rated_as;
	arena.under_way = pairs_among(&votes->extra, contender_of_key, ANY_JUDGE);
	rs_sort_pairs(arena.host, arena.under_way, items->count);
	arena.judged = pairs_among(&votes->sums, contender_of_key, judge);
	if (arena.top_k >= items->count)
		arena.top_k = 0;
	/* Calls that share a seed must not share their sides. */
	arena.seed = rs_hash_pair(arena.seed, (uint64) Min(arena.votes, 1e18), arena.under_way.count);
	backend_host_keep_to_limit(votes->host, rs_next_battles_memory(items->count, count));
	return rs_next_battles(&arena, count);
}

/* rifflesort_next_battles(items, judgments, count, top_k, judge_column, judge, seed) */
Datum
rifflesort_next_battles(PG_FUNCTION_ARGS)
{
	ValueType type = element_type_of_argument(fcinfo, ARG_ITEMS);
	int32 count = option_integer(fcinfo->args[ARG_COUNT], "count", 0, ONE_PER_ITEM);
	RsArena arena = {.for_one_judge = !PG_ARGISNULL(ARG_JUDGE),
	                 .top_k = option_top_k(fcinfo->args[ARG_TOP_K]),
	                 .seed = option_seed(fcinfo->args[ARG_SEED])};
	int32 judge = NOT_IN_SET;
	Votes *votes;
	Elements elements;
	List *held;
	Items items;

	if (arena.for_one_judge && PG_ARGISNULL(ARG_JUDGE_COLUMN))
		ereport(ERROR,
		        (errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("judge needs judge_column"),
		         errhint("Name the column that tells who cast each vote.")));
	begin_rows(fcinfo);
	held = row_types_hold(type.oid);
	votes = votes_read(&(FitArguments){.judgments = fcinfo->args[ARG_JUDGMENTS],
	                                   .judge_column = optional_argument(fcinfo, ARG_JUDGE_COLUMN),
	                                   .keeps_sums = true,
	                                   .extra = SUMS_UNDER_WAY,
	                                   .item_type = &type});
	arena.host = &votes->host->core;
	elements = elements_of_array(votes->host, fcinfo->args[ARG_ITEMS], &type);
	items =
	    items_create(votes->host, &elements, &votes->items.type, (Numbering){false, arena.seed});
	if (arena.for_one_judge)
		judge = labels_find_text(&votes->judges, PointerGetDatum(PG_GETARG_TEXT_P(ARG_JUDGE)));
	if (items.count > 1)
		return_pairs(fcinfo, votes->host, items_list(arena.host, &items, items.elements.values),
		             choose_battles(votes, &items, arena, judge,
		                            count == ONE_PER_ITEM ? items.count : count));
	votes_end(votes);
	row_types_release(held);
	return (Datum) 0;
}
