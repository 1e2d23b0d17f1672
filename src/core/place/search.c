/*
 * A binary search is lost after one wrong answer. This one is a probabilistic bisection (Horstein,
 * 1963; Burnashev and Zigangirov, 1974): it keeps a probability for every gap between rows and asks
 * at the median, so a wrong answer only costs a few more questions.
 *
 * It departs from that method in three ways. A judge repeats its mistakes, so no row is asked about
 * twice, and the nearest unasked row stands in for the median. The judge is learnt on the way, and
 * since any judge looks like a coin at the median, some questions go to the ends of the interval.
 * And the search stops when more questions could change little, not at a set number.
 */
#include "core/place/search.h"

#include "core/base/portable_math.h"
#include "core/place/bracket.h"
#include "core/place/stored_votes.h"

#include <math.h>

/* The risk at which a search settles. It overstates the mean error that could yet be saved. */
#define TOLERANCE 0.6
/* Searches that know their judge overstate it less. */
#define SHARED_TOLERANCE 0.2
/*
 * With fewer rows than these bits number, it shrinks with the square of their bits: calls are few
 * there, a misplaced row drifts further as the table grows, and blur has less time to show.
 */
#define BITS_FOR_TOLERANCE 20
/* Three times the mean at an error rate of 0.2, and a bound on the bill for any other judge. */
#define DEFAULT_CALLS_PER_BIT 12
/* Under the default cap, calls beyond this share of it only save a result from straying. */
#define NARROWING_SHARE 0.5
/* A short table needs as many questions around the result as a long one. */
#define LEAST_DEFAULT_CAP 40
/* Enough for an error rate of 0.44 on a million rows. Time grows with the square of the rounds. */
#define MOST_ROUNDS 4096
/* A judge that ties on half of all pairs does so this often in a row once in 65,000 times. */
#define MOST_FRUITLESS_ROUNDS 16
/* So many wins in a row on a shared rank suggest that the item belongs in front of all its rows. */
#define WINS_FOR_WHOLE_RANK 8
#define INTERVAL_TAIL 0.025
/* All judges are considered after this many questions, and more as the search grows long. */
#define QUESTIONS_PER_UPDATE 4
/*
 * The first time, in questions per bit. Searches that share a judge must all report before any
 * settles, or the lucky ones would speak for the judge.
 */
#define FIRST_UPDATE 1.7
#define FIRST_SHARED_UPDATE 0.8
/* With fewer answers, the judge is hardly more than our prior for it. */
#define ANSWERS_TO_KNOW_JUDGE 16
/* So many questions to the ends of the interval tell the blur well enough to ask on at the median.
 */
#define USUAL_FAR_QUESTIONS 7

/*
 * To show that the item belongs behind a shared rank, it must lose to all of its rows. One loss on
 * the next rank would show as much, so that gets a few turns.
 */
static RsStop *
most_telling_stop(RsMap *map, size_t cell)
{
	RsStop *stop = &map->stops[cell / 2];
	bool next_may_tell = cell + 1 < rs_last_cell(map) && rs_wins_at(stop) == 0 && stop[1].shared &&
	                     rs_losses_at(stop + 1) == 0 && rs_map_unasked(map, cell + 1) == 0 &&
	                     rs_map_unasked(map, cell + 2) > 0;

	return next_may_tell && rs_wins_at(stop + 1) < RS_MIN(rs_losses_at(stop), WINS_FOR_WHOLE_RANK)
	           ? stop + 1
	           : stop;
}

static void
take_reply(RsPlaceSearch *search, RsStop *stop, RsKnownReply known)
{
	rs_count_reply(stop, known, 1);
	search->questions++;
	search->fruitless =
	    known.reply == RS_REPLY_WIN || known.reply == RS_REPLY_LOSS ? 0 : search->fruitless + 1;
}

/*
 * New items that are in the table too, or get there meanwhile, can meet each other. The first to do
 * so asks. The other takes that answer, or goes without if it is not in yet.
 */
static RsKnownReply
reply_about(RsPlaceSearch *search, int32_t other)
{
	RsKnownReply known = rs_reply_about(&search->replies, other);
	RsPlaceSearch *rival;

	if (known.reply != RS_REPLY_MISSING || other >= search->commons->job->count)
		return known;
	rival = &search->commons->searches[other];
	known = rs_reply_turned(rs_reply_about(&rival->replies, search->map.own_item), other);
	if (known.reply == RS_REPLY_MISSING && rival->asked.item == search->map.own_item)
		known.reply = RS_REPLY_NONE;
	return known;
}

/* Asks about the stop's next row whose vote is not in yet, unless the answer is known. */
static void
ask_at(RsPlaceSearch *search, RsStop *stop, RsBatch *batch)
{
	/* Sides take turns, and now and then skip one, lest they fall in step with the answers. */
	bool shown_first = (search->questions + search->questions / 8 +
	                    rs_scramble(search->commons->job->seed + search->item->hash)) %
	                   2;

	rs_map_list(&search->map, stop);
	for (; stop->next_witness < stop->witnesses_end; stop->next_witness++)
	{
		int32_t other = search->map.witnesses[stop->next_witness].item;
		RsKnownReply known = reply_about(search, other);

		if (known.located)
			continue;
		if (known.reply == RS_REPLY_MISSING)
		{
			search->asked = (RsRow){.rank = stop->rank, .item = other};
			rs_batch_add_pair(batch, shown_first ? search->map.own_item : other,
			                  shown_first ? other : search->map.own_item, 0);
			return;
		}
		stop->next_witness++;
		take_reply(search, stop, known);
		return;
	}
}

static void
absorb(RsAsker *asker, const RsQuestion *question)
{
	RsPlaceSearch *search = (RsPlaceSearch *) asker;
	RsStop *stop = rs_map_stop_at(&search->map, search->asked.rank);

	search->new_questions++;
	search->commons->answers++;
	if (question->chance == RS_PASSED_OVER)
		return;
	search->map.overrules_splits = true;
	stop->next_witness++;
	take_reply(search, stop, rs_add_reply(&search->replies, search->asked.item, question));
}

/* The median of a bad estimate is not worth a call, whereas a seek is free and improves it. */
static void
probe(RsPlaceSearch *search, RsSpot spot, RsBatch *batch)
{
	RsMap *map = &search->map;
	bool may_survey = search->surveys_left > 0;
	bool uneven;
	RsStop *stop;

	if (rs_is_stop(spot.cell))
	{
		ask_at(search, most_telling_stop(map, spot.cell), batch);
		return;
	}
	uneven = may_survey && rs_map_is_uneven(map, spot.cell);
	stop = rs_map_explore(map, spot.cell, uneven ? 0.5 : spot.share);
	if (stop == NULL)
		return;
	if (uneven || (may_survey && rs_borders_a_void(stop)))
		search->surveys_left--;
	else
		ask_at(search, stop, batch);
}

/* The spot nearest to `spot` with a row left to ask about, on the preferred side if it has one. */
static RsSpot
nearest_unasked(const RsMap *map, RsSpot spot, bool prefer_behind)
{
	RsSpot in_front = {spot.cell - 1, 1};
	RsSpot behind = {spot.cell + 1, 0};

	if (rs_map_unasked(map, spot.cell) > 0)
		return spot;
	while (in_front.cell != RS_NO_CELL && rs_map_unasked(map, in_front.cell) == 0)
		in_front.cell--;
	while (behind.cell <= rs_last_cell(map) && rs_map_unasked(map, behind.cell) == 0)
		behind.cell++;
	if (behind.cell > rs_last_cell(map))
		return in_front;
	return prefer_behind || in_front.cell == RS_NO_CELL ? behind : in_front;
}

static int
bits_of_ranks(const RsMap *map)
{
	return rs_ceil_log2(RS_MIN(rs_map_span(map), UINT64_MAX - 1) + 1);
}

/* In questions. The default grows with the rows, which shared ranks show to be more than the ranks.
 */
static int64_t
cap_of(const RsPlaceSearch *search)
{
	const RsPlacementJob *job = search->commons->job;
	int bits = search->commons->bits + rs_ceil_log2(search->map.most_sharing);

	if (job->max_comparisons != RS_DEFAULT_CAP)
		return job->max_comparisons >> job->both_orders;
	return RS_MAX(DEFAULT_CALLS_PER_BIT * bits, LEAST_DEFAULT_CAP);
}

/* The questions that count against the cap. */
static int64_t
spent(const RsPlaceSearch *search)
{
	bool both_orders = search->commons->job->both_orders;

	return search->new_questions + ((search->item->calls_spent + both_orders) >> both_orders);
}

static RsRisk
risk_of_centre(const RsPlaceSearch *search)
{
	const RsPlaceBelief *belief = search->commons->belief;
	bool narrowing = search->commons->job->max_comparisons != RS_DEFAULT_CAP ||
	                 (double) spent(search) < NARROWING_SHARE * (double) cap_of(search);

	return rs_belief_risk(belief, rs_belief_centre(belief), narrowing);
}

static bool
is_tolerable(const RsPlaceSearch *search, RsRisk risk)
{
	return risk.in_front + risk.behind < search->commons->tolerance;
}

/* Where to ask next; RS_NO_CELL once the search has settled. */
static RsSpot
choose(RsPlaceSearch *search)
{
	RsPlaceBelief *belief = search->commons->belief;
	bool is_due = search->questions >= search->next_update;
	bool only_the_judge_is_in_doubt;
	double aim = 0.5;
	RsRisk risk;

	/* Other blurs hardly move the median, but they must be ruled out before the search may settle.
	 */
	rs_belief_glance(belief, &search->map, &search->state);
	risk = risk_of_centre(search);
	only_the_judge_is_in_doubt = is_tolerable(search, risk);
	if (is_due || only_the_judge_is_in_doubt)
	{
		rs_belief_update(belief, &search->map, &search->state);
		search->next_update =
		    search->questions +
		    (int32_t) RS_CLAMP(RS_MAX(search->questions / 16, search->commons->answers / 500),
		                       QUESTIONS_PER_UPDATE, MOST_ROUNDS);
		risk = risk_of_centre(search);
	}
	if (is_tolerable(search, risk))
		return search->commons->roughness > 0 ? (RsSpot){RS_NO_CELL, 0}
		                                      : rs_unasked_in_bracket(&search->map);
	/* After no vote the median has not moved, and its neighbours may be as silent. */
	if (search->fruitless > 0)
		aim += search->fruitless / (search->fruitless + 2.0) *
		       (rs_fraction_of(
		            rs_hash_pair(search->commons->job->seed, search->item->hash, search->rounds)) -
		        0.5);
	else if ((is_due && search->far_questions < USUAL_FAR_QUESTIONS) || only_the_judge_is_in_doubt)
		aim = search->far_questions++ % 2 ? INTERVAL_TAIL : 1 - INTERVAL_TAIL;
	return nearest_unasked(&search->map,
	                       aim == 0.5 ? rs_belief_centre(belief) : rs_belief_quantile(belief, aim),
	                       risk.behind > risk.in_front);
}

static void
propose(RsAsker *asker, RsBatch *batch)
{
	RsPlaceSearch *search = (RsPlaceSearch *) asker;
	int32_t count = batch->count;

	/* Rounds without a call (surveys, repeated items) are bounded too, since they read rows. */
	while (batch->count == count && !search->settled && search->fruitless < MOST_FRUITLESS_ROUNDS &&
	       search->rounds < MOST_ROUNDS)
	{
		RsSpot spot = choose(search);

		search->settled = spot.cell == RS_NO_CELL;
		search->wanted_more =
		    !search->settled && (batch->left == 0 || spent(search) >= cap_of(search));
		if (search->settled || search->wanted_more)
			break;
		search->rounds++;
		probe(search, spot, batch);
	}
	/* The other searches learn from its last votes too. */
	if (batch->count == count && !search->settled && search->new_questions > 0 &&
	    search->commons->job->count > 1)
		rs_belief_update(search->commons->belief, &search->map, &search->state);
}

static void
set_commons(RsSearchCommons *commons, const RsMap *map)
{
	const RsPlacementJob *job = commons->job;
	double spacing = RS_MAX(map->least_spacing, 1);
	double rows = (double) rs_map_span(map) / spacing + 1;
	double size = RS_MIN(rs_log2(rows + 1) / BITS_FOR_TOLERANCE, 1);

	commons->bits = (int) ceil(rs_log2(rows));
	commons->tolerance = (job->count > 1 ? SHARED_TOLERANCE : TOLERANCE) * size * size;
	commons->roughness = (double) job->max_dislocation / spacing;
	commons->grid = rs_judge_grid(job->host, rows, job->error_rate, commons->roughness,
	                              job->count > 1 || rs_is_league(job->items));
	commons->belief = rs_belief_new(job->host, commons->grid);
}

RsPlaceSearch
rs_search_for(RsSearchCommons *commons, int32_t number)
{
	const RsNewItem *item = &commons->job->items[number];
	RsHost *host = commons->job->host;
	RsPlaceSearch search = {.asker = {propose, absorb},
	                        .commons = commons,
	                        .item = item,
	                        .map = rs_map_of(host, commons->job->rows, number),
	                        .replies = rs_replies_for(commons->job, number),
	                        .asked.item = number,
	                        .questions = (int32_t) item->located_count};

	search.settled = search.map.stop_count == 0;
	if (search.settled)
		return search;
	if (commons->grid == NULL)
		set_commons(commons, &search.map);
	search.surveys_left = 2 * bits_of_ranks(&search.map);
	search.next_update =
	    (int32_t) (commons->bits * (commons->job->count > 1 ? FIRST_SHARED_UPDATE : FIRST_UPDATE));
	search.state =
	    (RsBeliefState){.evidence = RS_NEW_ZEROED(host, RsJudgeCosts, commons->grid->layers),
	                    .is_league = rs_is_league(item)};
	if (item->located_count > 0)
	{
		if (rs_count_stored_votes(&search.map, item, &search.replies) == 0)
			search.fruitless = search.questions;
		rs_belief_update(commons->belief, &search.map, &search.state);
	}
	return search;
}

void
rs_search_release(RsPlaceSearch *search)
{
	rs_release(search->map.host, search->state.evidence);
	rs_release(search->map.host, search->replies.known);
	rs_map_release(&search->map);
}

/* The belief's centre, except that votes which hold no contradiction are all obeyed. */
static RsSpot
best_spot(const RsPlaceSearch *search, RsBracket bracket)
{
	const RsMap *map = &search->map;
	RsSpot centre = rs_belief_centre(search->commons->belief);

	if (bracket.first <= bracket.last)
		return rs_best_in_bracket(map, bracket, centre);
	/* No vote tells the two sides of the item's own row apart. */
	if (centre.cell > 0 && !rs_is_stop(centre.cell) && map->stops[centre.cell / 2 - 1].own &&
	    rs_map_unasked(map, centre.cell) == 0)
		return (RsSpot){centre.cell - 1, 0};
	return centre;
}

static bool
lies_in_front(RsSpot one, RsSpot other)
{
	return one.cell != other.cell ? one.cell < other.cell : one.share < other.share;
}

/* An interval that rests on the prior of the judge reaches further into its tails. */
static double
tail_of_interval(const RsPlaceSearch *search)
{
	double answers = search->replies.judgments * search->commons->job->count;
	double known = RS_CLAMP(answers / ANSWERS_TO_KNOW_JUDGE, 0.1, 1);

	return INTERVAL_TAIL * known * known;
}

RsPlacement
rs_search_conclude(RsPlaceSearch *search)
{
	const RsMap *map = &search->map;
	RsPlaceBelief *belief = search->commons->belief;
	RsBracket bracket;
	RsSpot best;
	RsSpot low;
	RsSpot high;
	RsPlace place;
	double tail = tail_of_interval(search);

	if (map->stop_count == 0)
		return (RsPlacement){
		    .placed = true, .settled = true, .place.rank = 1, .low.rank = 1, .high.rank = 1};
	/* A search settles on a full update, which stands unless others have used the belief since. */
	if (!search->settled || search->commons->job->count > 1)
		rs_belief_update(belief, map, &search->state);
	bracket = rs_bracket_of(map);
	best = best_spot(search, bracket);
	place = rs_map_place(map, best.cell, best.share);
	low = rs_belief_quantile(belief, tail);
	high = rs_belief_quantile(belief, 1 - tail);
	/* The item may yet beat a row of the shared rank in front, if the calls ran out before its
	 * rows. */
	if (bracket.first <= bracket.last && rs_is_stop(bracket.first) && low.cell > bracket.first &&
	    rs_has_witness(&map->stops[bracket.first / 2]))
		low = (RsSpot){bracket.first, 0};
	return (RsPlacement){
	    .placed = true,
	    .settled = search->settled,
	    .place = place,
	    .low = lies_in_front(low, best) ? rs_map_place(map, low.cell, low.share) : place,
	    .high = lies_in_front(best, high) ? rs_map_place(map, high.cell, high.share) : place,
	    .judgments = search->replies.judgments,
	};
}
