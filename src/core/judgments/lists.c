/*
 * Reads a list as all the pairs that it orders, which is known as rank breaking. Those pairs are
 * not independent: an item that has a good day beats everyone at once. Taken at full weight they
 * would give intervals that are far too narrow. So each gets the weight
 *
 *     2 x pairs / sum over items of (items it beat - items it lost to)^2
 *
 * which is the sandwich correction for a list of level items, and errs on the wide side for others.
 * The weight comes to 3 / (k + 1) for a full order of k, to 2 / k for the best of k, and to 1 for a
 * pair.
 *
 * Items tie in a list mostly because the judge did not order them, as in the middle of a best and
 * worst. At full weight those ties would draw all scores together. So a tied pair counts as only
 * 1 / (k - 1) of one, which leaves a tie of two items on their own as it is.
 */
#include "core/judgments/lists.h"

#include "core/base/keyed_sort.h"
#include "core/base/random.h"
#include "core/judgments/question.h"

/*
 * An item is paired with each of this many that finished just ahead of it, then with every second
 * one, every third, and so on. That keeps the longest list to a seventh of its two million pairs.
 */
#define CLOSE_FINISHERS 40

/* The list's positions, best first, of which the first `placed` have a place. */
typedef struct Finish
{
	RsKeyed order[RS_MAX_LIST_SIZE];
	int32_t placed;
	double pairs;
	double weight; /* of each that is not tied */
} Finish;

bool
rs_list_is_answered(RsList list)
{
	for (int32_t at = 0; at < list.size; at++)
		if (list.places[at] != RS_UNPLACED)
			return true;
	return false;
}

static void
read_finish(RsHost *host, RsList list, Finish *finish)
{
	double squares = 0;
	double tied = 0;
	double unplaced;

	finish->placed = 0;
	for (int32_t at = 0; at < list.size; at++)
	{
		finish->order[at] = (RsKeyed){list.places[at], at};
		finish->placed += list.places[at] != RS_UNPLACED;
	}
	rs_sort_keyed(host, finish->order, list.size);
	for (int32_t start = 0, end = 0; start < list.size; start = end)
	{
		double level;
		double surplus;

		while (end < list.size && finish->order[end].key == finish->order[start].key)
			end++;
		level = end - start;
		surplus = list.size - end - start;
		squares += level * surplus * surplus;
		if (start < finish->placed)
			tied += level * (level - 1) / 2;
	}
	unplaced = list.size - finish->placed;
	finish->pairs = (list.size * (list.size - 1.0) - unplaced * (unplaced - 1)) / 2;
	/* A tie counts in the squares as a toss of a coin for each of its items. */
	finish->weight = 2 * (finish->pairs - tied + tied / (list.size - 1)) /
	                 (squares + 2 * tied / (list.size - 1));
}

/* The pair of the items at two positions, weighted to stand for so many pairs. */
static RsListPair
pair_at(RsList list, const Finish *finish, int32_t one, int32_t other, int32_t stands_for)
{
	int32_t first = RS_MIN(one, other);
	int32_t second = RS_MAX(one, other);
	double lead = list.places[second] - list.places[first];

	return (RsListPair){.a = list.items[first],
	                    .b = list.items[second],
	                    .chance = lead == 0 ? 0.5 : lead > 0,
	                    .weight = stands_for * finish->weight / (lead == 0 ? list.size - 1 : 1),
	                    .share = stands_for / finish->pairs,
	                    .side = (double) (second - first) / (list.size - 1)};
}

void
rs_break_list(RsHost *host, RsList list, RsListVisitor visit, void *context)
{
	Finish finish;

	RS_ASSERT(list.size <= RS_MAX_LIST_SIZE);
	if (list.size < 2 || !rs_list_is_answered(list))
	{
		for (int32_t at = 1; at < list.size; at++)
			visit(context,
			      &(RsListPair){list.items[at - 1], list.items[at], RS_NO_ANSWER, 1, 0, 1});
		return;
	}
	read_finish(host, list, &finish);
	for (int32_t behind = 1; behind < list.size; behind++)
	{
		int32_t ahead = RS_MIN(behind, finish.placed);

		for (int32_t passed = 0, span = 1; passed < ahead; passed += span)
		{
			RsListPair pair;

			span = RS_MIN(1 + passed / CLOSE_FINISHERS, ahead - passed);
			pair = pair_at(list, &finish, finish.order[ahead - 1 - passed - behind % span].item,
			               finish.order[behind].item, span);
			visit(context, &pair);
		}
	}
}

uint32_t
rs_showing_hash(const int32_t *items, int32_t size, int32_t offset)
{
	uint64_t hash = 0;

	for (int32_t at = 0; at < size; at++)
		hash = rs_scramble(hash + (uint64_t) items[at] + offset);
	return (uint32_t) hash;
}

uint32_t
rs_members_hash(const int32_t *items, int32_t size, int32_t offset)
{
	uint64_t hash = 0;

	for (int32_t at = 0; at < size; at++)
		hash += rs_scramble((uint64_t) items[at] + offset);
	return (uint32_t) hash;
}
