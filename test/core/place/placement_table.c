#include "place/placement_table.h"

#include "core/base/random.h"

#include <math.h>

#define PLACED_ITEM 0

int64_t
dense_rank(int64_t row)
{
	return row + 1;
}

/* The number of rows whose rank is below `rank`, or with `inclusive` not above it. */
static int64_t
rows_below(const Table *table, int64_t rank, bool inclusive)
{
	int64_t low = 0;

	for (int64_t high = table->rows; low < high;)
	{
		int64_t middle = low + (high - low) / 2;
		int64_t found = table->rank_of(middle);

		if (found < rank || (inclusive && found == rank))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

int64_t
rows_before(const Table *table, RsPlace place)
{
	int64_t before = rows_below(table, place.rank, false);
	int64_t through = rows_below(table, place.rank, true);

	if (before == through || (place.behind && through < table->rows))
		return -1;
	return place.behind ? through : before;
}

int64_t
rows_before_truth(const Trial *trial)
{
	const Table *table = trial->table;

	if (trial->gap == table->rows)
		return table->rows;
	return rows_below(table, table->rank_of(trial->gap), false);
}

static RsRow
read_row(Trial *trial, int64_t row)
{
	int32_t item = 0;

	while (item < trial->items && trial->row_of_item[item] != row)
		item++;
	if (item == trial->items)
	{
		trial->items++;
		trial->row_of_item = RS_RESIZE(trial->host, trial->row_of_item, int64_t, trial->items);
		trial->asked = RS_RESIZE(trial->host, trial->asked, bool, trial->items);
		trial->row_of_item[item] = row;
		trial->asked[item] = false;
	}
	return (RsRow){trial->table->rank_of(row), item, (uint32_t) rs_scramble(row)};
}

static int64_t
mirrored_within_rank(const Table *table, int64_t row)
{
	int64_t rank = table->rank_of(row);

	return rows_below(table, rank, false) + rows_below(table, rank, true) - 1 - row;
}

static int
seek(void *context, int64_t from, bool backward, int limit, RsRow *rows)
{
	Trial *trial = context;
	const Table *table = trial->table;
	int64_t row = rows_below(table, from, backward) - backward;
	int count = 0;

	for (; count < limit && row >= 0 && row < table->rows; row += backward ? -1 : 1)
		rows[count++] =
		    read_row(trial, trial->reverse_shared_ranks ? mirrored_within_rank(table, row) : row);
	trial->rows_read += count;
	return count;
}

/* The chance that the item comes first. */
static double
verdict(const Trial *trial, int64_t row, int side)
{
	const Table *table = trial->table;
	int64_t truth = table->true_order ? table->true_order[row] : row;
	bool first = truth >= trial->gap;
	double distance = (double) (first ? truth - trial->gap + 1 : trial->gap - truth);
	double mood = rs_fraction_of(rs_hash_pair(trial->seed, row, 1));
	double chance = table->error_rate;

	if (mood < table->tie_rate + table->silence_rate)
		return mood < table->tie_rate ? 0.5 : RS_NO_ANSWER;
	if (table->blur > 0)
		chance += (1 - 2 * chance) /
		          (1 + exp(distance / table->blur + (first ? side : -side) * table->side_bias));
	if (table->graded)
		return first ? 1 - chance : chance;
	return first != (rs_fraction_of(rs_hash_pair(trial->seed, row, 0)) < chance);
}

static double
answer_pair(Trial *trial, int32_t shown_first, int32_t shown_second)
{
	int32_t other = shown_first == PLACED_ITEM ? shown_second : shown_first;
	double answer;

	trial->calls++;
	trial->misasked |= trial->asked[other];
	trial->asked[other] = true;
	if (other == PLACED_ITEM)
		return RS_NO_ANSWER;
	answer = verdict(trial, trial->row_of_item[other], shown_first == PLACED_ITEM ? 1 : -1);
	return shown_first == PLACED_ITEM || answer == RS_NO_ANSWER ? answer : 1 - answer;
}

static void
compare(void *trial, RsQuestion *questions, int32_t count)
{
	for (RsQuestion *question = questions; question < questions + count; question++)
		question->chance = answer_pair(trial, question->items[0], question->items[1]);
}

RsRowJudgment
trial_judgment(Trial *trial, int64_t row)
{
	RsRow read = read_row(trial, row);
	double answer = verdict(trial, row, 0);

	trial->asked[read.item] = true;
	return answer == RS_NO_ANSWER ? (RsRowJudgment){read, 0, 0, 0}
	                              : (RsRowJudgment){read, answer, 1 - answer, 0};
}

Trial
new_trial(RsHost *host, const Table *table, uint64_t seed)
{
	return (Trial){
	    .table = table,
	    .seed = seed,
	    .gap = (int64_t) (rs_scramble(seed) % (uint64_t) (table->rows + 1)),
	    .own_row = -1,
	    .host = host,
	};
}

RsPlacementJob
trial_job(Trial *trial)
{
	trial->items = 1;
	trial->row_of_item = RS_NEW(trial->host, int64_t, 1);
	trial->asked = RS_NEW(trial->host, bool, 1);
	trial->row_of_item[PLACED_ITEM] = trial->own_row;
	trial->asked[PLACED_ITEM] = true;
	return (RsPlacementJob){
	    .host = trial->host,
	    .rows = {seek, NULL, trial},
	    .items = &trial->item,
	    .count = 1,
	    .comparator = {.compare = compare, .context = trial, .batch_size = 1},
	    .max_comparisons = RS_DEFAULT_CAP,
	    .max_dislocation = RS_UNKNOWN_DISLOCATION,
	    .error_rate = RS_UNKNOWN_ERROR_RATE,
	    .seed = ~trial->seed,
	};
}

RsPlacement
place_one(const RsPlacementJob *job)
{
	return rs_place(job).placements[0];
}
