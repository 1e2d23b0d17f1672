/*
 * The adaptive search. A binary search is lost after one wrong answer. This one is a probabilistic
 * bisection (Horstein, 1963; Burnashev and Zigangirov, 1974): it keeps a probability for every gap
 * between rows and asks at the median, so a wrong answer only costs a few more questions.
 *
 * It departs from that method in three ways. A judge repeats its mistakes, so no row is asked about
 * twice, and the nearest unasked row stands in for the median. The judge's quality is learnt on the
 * way (belief.c). And the search stops when more questions could change little, not at a set
 * number.
 */
#include "core/place/placement.h"

#include "core/base/portable_math.h"
#include "core/base/random.h"
#include "core/place/belief.h"
#include "core/place/margins.h"
#include "core/place/paper.h"
#include "core/place/replies.h"

#include <math.h>

/* The risk at which a search settles. It overstates the mean error that could yet be saved. */
#define TOLERANCE 0.6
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
/* Repeated judgments of one pair share its errors, so they never count for more votes than this. */
#define MOST_VOTES_PER_PAIR 4
/* So many wins in a row on a shared rank suggest that the item belongs in front of all its rows. */
#define WINS_FOR_WHOLE_RANK 8
#define INTERVAL_TAIL 0.025
/* The interval allows for blurs up to this quantile. The rest would now and then make it huge. */
#define PLAUSIBLE_BLURS 0.94

#define NO_CELL SIZE_MAX

typedef struct Search
{
	RsMap map;
	RsReplies replies;
	RsPlaceBelief *belief;
	RsRandom random;
	bool has_margins;
	bool has_default_cap;
	int64_t narrowing_calls; /* how many may be spent on a narrow interval */
	double tolerance;
	double roughness; /* max_dislocation in rows; negative if unknown */
	int surveys_left; /* seeks that may be made just to learn the spacing */
	int fruitless;    /* the latest questions, in a row, that brought no vote */
} Search;

/* The cells [first, last] that contradict no vote. There are none if first > last. */
typedef struct Bracket
{
	size_t first;
	size_t last;
} Bracket;

static Bracket
bracket_of(const RsMap *map)
{
	Bracket bracket = {0, rs_last_cell(map)};

	for (size_t at = 0; at < map->stop_count; at++)
	{
		const RsStop *stop = &map->stops[at];
		bool may_be_among =
		    stop->shared && (stop->wins > 0 || stop->tied || stop->own || rs_has_witness(stop));

		if (stop->losses > 0)
			bracket.first = 2 * at + (may_be_among ? 1 : 2);
		if (stop->wins > 0)
			bracket.last = RS_MIN(bracket.last, 2 * at + (stop->losses > 0 && stop->shared));
	}
	return bracket;
}

static void
record(RsStop *stop, RsReply reply, int32_t votes)
{
	stop->wins += reply == RS_REPLY_WIN ? votes : 0;
	stop->losses += reply == RS_REPLY_LOSS ? votes : 0;
	stop->tied |= reply == RS_REPLY_TIE;
}

/* Records with a margin shape the prior, and the others are votes. */
static void
record_stored(Search *search, const RsPlacementJob *job)
{
	RsMargins margins = rs_margins_of(job);
	int next_margin = 0;

	for (size_t at = 0; at < job->located_count; at++)
	{
		const RsRowJudgment *stored = &job->stored[at];
		RsStop *stop = rs_map_stop_at(&search->map, stored->row.rank);
		double total = stored->wins + stored->losses;
		double lead = stored->wins - stored->losses;
		/* The squared z-score: 3 to 0 is worth three votes, 6 to 5 no more than one. */
		double votes = total > 0 ? lead * (lead / total) : 0;

		stop->shared |= at > 0 && stored[-1].row.rank == stored->row.rank;
		if (next_margin < margins.count && margins.records[next_margin] == stored)
			next_margin++;
		else
			record(stop, rs_reply_about(&search->replies, stored->row),
			       (int32_t) RS_CLAMP(votes, 1, MOST_VOTES_PER_PAIR));
		rs_tick(job->host, 1);
	}
	search->has_margins = margins.count > 0;
	if (search->has_margins)
		rs_weigh_margins(&search->map, &margins);
}

/*
 * To show that the item belongs behind a shared rank, it must lose to all of its rows. One loss on
 * the next rank would show as much, so that gets a few turns.
 */
static RsStop *
most_telling_stop(RsMap *map, size_t cell)
{
	RsStop *stop = &map->stops[cell / 2];
	bool next_may_tell = cell + 1 < rs_last_cell(map) && stop->wins == 0 && stop[1].shared &&
	                     stop[1].losses == 0 && rs_map_unasked(map, cell + 1) == 0 &&
	                     rs_map_unasked(map, cell + 2) > 0;

	return next_may_tell && stop[1].wins < RS_MIN(stop->losses, WINS_FOR_WHOLE_RANK) ? stop + 1
	                                                                                 : stop;
}

/* Asks about the stop's next row, if it has one whose vote is not in yet. */
static void
ask_at(Search *search, RsStop *stop)
{
	rs_map_list(&search->map, stop);
	while (stop->next_witness < stop->witnesses_end)
	{
		RsRow row = search->map.witnesses[stop->next_witness++];
		RsReply reply;

		if (rs_is_located(&search->replies, row))
			continue;
		reply = rs_reply_about(&search->replies, row);
		record(stop, reply, 1);
		search->fruitless =
		    reply == RS_REPLY_WIN || reply == RS_REPLY_LOSS ? 0 : search->fruitless + 1;
		return;
	}
}

/* The median of a bad estimate is not worth a call, whereas a seek is free and improves it. */
static void
probe(Search *search, RsSpot spot)
{
	RsMap *map = &search->map;
	bool may_survey = search->surveys_left > 0;
	bool uneven;
	RsStop *stop;

	if (rs_is_stop(spot.cell))
	{
		ask_at(search, most_telling_stop(map, spot.cell));
		return;
	}
	uneven = may_survey && rs_map_is_uneven(map, spot.cell);
	stop = rs_map_explore(map, spot.cell, uneven ? 0.5 : spot.share);
	if (stop == NULL)
		return;
	if (uneven || (may_survey && rs_borders_a_void(stop)))
		search->surveys_left--;
	else
		ask_at(search, stop);
}

/* The spot nearest to `spot` with a row left to ask about, on the preferred side if it has one. */
static RsSpot
nearest_unasked(const RsMap *map, RsSpot spot, bool prefer_behind)
{
	RsSpot in_front = {spot.cell - 1, 1};
	RsSpot behind = {spot.cell + 1, 0};

	if (rs_map_unasked(map, spot.cell) > 0)
		return spot;
	while (in_front.cell != NO_CELL && rs_map_unasked(map, in_front.cell) == 0)
		in_front.cell--;
	while (behind.cell <= rs_last_cell(map) && rs_map_unasked(map, behind.cell) == 0)
		behind.cell++;
	if (behind.cell > rs_last_cell(map))
		return in_front;
	return prefer_behind || in_front.cell == NO_CELL ? behind : in_front;
}

/* A judge that has not contradicted itself may be flawless, and is then owed the exact place. */
static RsSpot
unasked_in_bracket(const RsMap *map)
{
	Bracket bracket = bracket_of(map);

	for (size_t cell = bracket.first; cell < bracket.last + !rs_is_stop(bracket.last); cell++)
		if (rs_is_stop(cell) ? rs_has_witness(&map->stops[cell / 2])
		                     : rs_map_unasked(map, cell) > 0)
			return (RsSpot){cell, 0.5};
	return (RsSpot){NO_CELL, 0};
}

/* Where to ask next; NO_CELL once the search has settled. */
static RsSpot
choose(Search *search, double most_blur)
{
	RsSpot spot;
	RsRisk risk;

	rs_belief_update(search->belief, &search->map, most_blur);
	spot = rs_belief_centre(search->belief);
	risk = rs_belief_risk(search->belief, spot,
	                      search->replies.judge.counts.calls < search->narrowing_calls);
	if (risk.in_front + risk.behind < search->tolerance)
		return search->roughness > 0 ? (RsSpot){NO_CELL, 0} : unasked_in_bracket(&search->map);
	if (search->fruitless > 0)
	{
		/* The median has not moved, and its neighbours may be as silent: try further afield. */
		double spread = search->fruitless / (search->fruitless + 2.0);

		spot = rs_belief_quantile(search->belief,
		                          0.5 + spread * (rs_random_fraction(&search->random) - 0.5));
	}
	return nearest_unasked(&search->map, spot, risk.behind > risk.in_front);
}

static int
bits_of_ranks(const RsMap *map)
{
	return rs_ceil_log2(RS_MIN(rs_map_span(map), UINT64_MAX - 1) + 1);
}

/* It grows with the rows, which shared ranks show to be more than the ranks. */
static void
set_default_cap(Search *search)
{
	int bits = bits_of_ranks(&search->map) + rs_ceil_log2(search->map.most_sharing);

	search->replies.judge.cap = RS_MAX(DEFAULT_CALLS_PER_BIT * bits, LEAST_DEFAULT_CAP);
	search->narrowing_calls = (int64_t) (NARROWING_SHARE * (double) search->replies.judge.cap);
}

static bool
may_ask(const Search *search)
{
	return rs_judge_questions_left(&search->replies.judge) > 0 &&
	       search->fruitless < MOST_FRUITLESS_ROUNDS;
}

/* Leaves the belief up to date, blur included. */
static void
ask_until_settled(Search *search)
{
	/* Rounds without a call (surveys, repeated items) are bounded too, since they read rows. */
	int surveys = search->surveys_left;

	for (int64_t round = 0; round < MOST_ROUNDS &&
	                        (round - surveys) / 2 < search->replies.judge.cap && may_ask(search);
	     round++)
	{
		/* Blur hardly moves the median, but it must be ruled out before the search may settle. */
		RsSpot spot = choose(search, 0);

		if (spot.cell == NO_CELL)
			spot = choose(search, HUGE_VAL);
		if (spot.cell == NO_CELL)
			return;
		probe(search, spot);
		if (search->has_default_cap)
			set_default_cap(search);
	}
	rs_belief_update(search->belief, &search->map, HUGE_VAL);
}

/* The item's first own row in the bracket, or else the middle one of the rows that it tied with. */
static size_t
equal_in_bracket(const RsMap *map, Bracket bracket)
{
	size_t ties = 0;

	for (size_t cell = bracket.first | 1; cell <= bracket.last; cell += 2)
	{
		if (map->stops[cell / 2].own)
			return cell;
		ties += map->stops[cell / 2].tied;
	}
	ties = ties > 0 ? ties / 2 + 1 : 0;
	for (size_t cell = bracket.first | 1; ties > 0; cell += 2)
		if (map->stops[cell / 2].tied && --ties == 0)
			return cell;
	return NO_CELL;
}

/* The belief's centre, except that votes which hold no contradiction are all obeyed. */
static RsSpot
best_spot(const Search *search)
{
	const RsMap *map = &search->map;
	RsSpot median = rs_belief_centre(search->belief);
	Bracket bracket = bracket_of(map);
	size_t equal;

	/* Split games contradict each other, and one lucky win must not outweigh thousands of them. */
	if (bracket.first > bracket.last ||
	    (search->has_margins && search->replies.judge.counts.calls == 0))
	{
		/* No vote tells the two sides of the item's own row apart. */
		bool behind_own = median.cell > 0 && !rs_is_stop(median.cell) &&
		                  map->stops[median.cell / 2 - 1].own &&
		                  rs_map_unasked(map, median.cell) == 0;

		return behind_own ? (RsSpot){median.cell - 1, 0} : median;
	}
	equal = equal_in_bracket(map, bracket);
	if (equal != NO_CELL)
		return (RsSpot){equal, 0};
	if (median.cell < bracket.first)
		return (RsSpot){bracket.first, 0};
	return median.cell > bracket.last ? (RsSpot){bracket.last, 1} : median;
}

static bool
lies_in_front(RsSpot one, RsSpot other)
{
	return one.cell != other.cell ? one.cell < other.cell : one.share < other.share;
}

static RsPlacement
conclude(const Search *search)
{
	RsSpot best = best_spot(search);
	RsPlace place = rs_map_place(&search->map, best.cell, best.share);
	Bracket bracket = bracket_of(&search->map);
	RsSpot low;
	RsSpot high;

	rs_belief_update(search->belief, &search->map,
	                 rs_belief_blur_quantile(search->belief, PLAUSIBLE_BLURS));
	low = rs_belief_quantile(search->belief, INTERVAL_TAIL);
	high = rs_belief_quantile(search->belief, 1 - INTERVAL_TAIL);
	/* The item may yet beat a row of the shared rank in front, if the calls ran out before its
	 * rows. */
	if (bracket.first <= bracket.last && rs_is_stop(bracket.first) && low.cell > bracket.first &&
	    rs_has_witness(&search->map.stops[bracket.first / 2]))
		low = (RsSpot){bracket.first, 0};
	return (RsPlacement){
	    .placed = true,
	    .place = place,
	    .low = lies_in_front(low, best) ? rs_map_place(&search->map, low.cell, low.share) : place,
	    .high =
	        lies_in_front(best, high) ? rs_map_place(&search->map, high.cell, high.share) : place,
	    .judgments = search->replies.judgments,
	};
}

static double
tolerance_for(double rows)
{
	double size = RS_MIN(rs_log2(rows + 1) / BITS_FOR_TOLERANCE, 1);

	return TOLERANCE * size * size;
}

RsPlacement
rs_place(const RsPlacementJob *job)
{
	Search search = {.map = rs_map_of(job->host, job->rows), .random = rs_random_from(job->seed)};
	double spacing;

	if (search.map.stop_count == 0)
		return (RsPlacement){.placed = true, .place.rank = 1, .low.rank = 1, .high.rank = 1};
	if (job->method != RS_METHOD_ADAPTIVE)
		return rs_place_as_published(job, &search.map);

	search.replies = rs_replies_for(job, 0);
	if (job->comparator.compare == NULL && search.replies.judgments == 0)
		return (RsPlacement){.placed = false};
	search.has_default_cap =
	    job->comparator.compare != NULL && job->max_comparisons == RS_DEFAULT_CAP;
	search.narrowing_calls = INT64_MAX;
	if (search.has_default_cap)
		set_default_cap(&search);
	search.surveys_left = 2 * bits_of_ranks(&search.map);
	spacing = RS_MAX(search.map.least_spacing, 1);
	search.tolerance = tolerance_for((double) rs_map_span(&search.map) / spacing + 1);
	search.roughness = (double) job->max_dislocation / spacing;
	search.belief = rs_belief_new(job->host, job->error_rate, search.roughness);
	record_stored(&search, job);
	ask_until_settled(&search);
	return conclude(&search);
}

double
rs_place_memory(const RsPlacementJob *job)
{
	return (double) job->located_count *
	           (double) (sizeof(RsStop) + 2 * rs_belief_bytes_per_cell()) +
	       (double) job->stored_count * 2 * sizeof(RsKnownReply);
}
