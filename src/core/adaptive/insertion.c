/*
 * RiffleSort (Geissmann, Leucci, Liu and Penna, "An Optimal Sorting Algorithm for Persistent Random
 * Comparison Faults") inserts the shuffled items in batches that double, and repairs the order
 * after each. Its proofs' constants would ask every pair of any real table, so this file gives its
 * driver other steps: the posterior search places each newcomer, and a fit and a sweep make the
 * repair.
 *
 * A cap is spent evenly. The searches' goal loosens whenever they cost more than is left for each
 * waiting item, and tightens when they cost less.
 */
#include "core/adaptive/insertion.h"

#include "core/adaptive/asking.h"
#include "core/adaptive/polish.h"
#include "core/adaptive/refit.h"
#include "core/adaptive/resume.h"
#include "core/adaptive/search.h"
#include "core/adaptive/search_pool.h"
#include "core/adaptive/sweep.h"
#include "core/adaptive/top_k.h"
#include "core/base/portable_math.h"
#include "core/paper/basketsort.h"
#include "core/paper/rifflesort.h"

/* BasketSort asks every pair. This many items give a first look at the judge; more are dear. */
#define MAX_FIRST_BATCH 16
/* With fewer pairs per item and per bit of its rank, searches end too soon and rounds do better. */
#define MIN_PAIRS_PER_BIT 0.65
/* The same per item for top_k, where it takes a loss to turn an item away. */
#define MIN_PAIRS_PER_TRIAL 1.5
/* Insertion may spend this much of the cap. The rest is for mending, with every item in place. */
#define INSERTION_SHARE 0.65
/* Insertion stops at this multiple of the final risk: later items bring more judgments anyway. */
#define INSERTION_SLACK 4
/* With a blurry judge it stops at this share of the blur, and leaves the rest to rounds. */
#define RISK_IN_BLURS 0.3
/* In a shorter order errors can look like blur, and a coarse search would never find out. */
#define MIN_LENGTH_FOR_BLUR 100
/* How fast the goal follows the spending: slowly enough to average over a dozen searches. */
#define PACING_GAIN 0.25
#define MAX_EXCESS 3
/* A cycle is cheap to look for up to this length, and finding one spares the later looks. */
#define MAX_LENGTH_FOR_CYCLES 2048

typedef struct Insertion
{
	RsStandings *standings;
	int32_t seen;        /* items that are in the order or were let go */
	int32_t placed;      /* items that will cost no more, until the next sweep */
	int32_t searched;    /* items whose questions have been asked in batches */
	int32_t turned_away; /* in this batch */
	bool selective;      /* the shortlist is full */
	double reserve;      /* pairs kept back for polishing */
	double risk;         /* the goal that the cap can afford */
} Insertion;

static RsGoal
insertion_goal(const Insertion *insertion)
{
	const RsStandings *standings = insertion->standings;
	RsGoal goal = rs_final_goal(standings);

	/* One question in case the judge recovers, as one that has only met equal items will. */
	if (rs_judge_is_useless(&standings->judge))
		return (RsGoal){goal.risk, 1, 1};
	goal.risk = RS_MAX(INSERTION_SLACK * goal.risk, insertion->risk);
	if (standings->length >= MIN_LENGTH_FOR_BLUR)
		goal.risk = RS_MAX(goal.risk, RISK_IN_BLURS * standings->blur);
	/* Every item is asked about: with no judgment, its risk is a quarter of the length. */
	goal.risk = RS_MIN(goal.risk, standings->length / 8.0);
	goal.stray = 1;
	return goal;
}

static double
spare_pairs(const Insertion *insertion)
{
	return RS_MAX((double) rs_judge_pairs_left(&insertion->standings->judge) - insertion->reserve,
	              0);
}

/* The pairs that each waiting item may cost. */
static double
allowance_of(const Insertion *insertion)
{
	return spare_pairs(insertion) / RS_MAX(insertion->standings->job->items - insertion->placed, 1);
}

static RsGoal
begin_paced_search(void *context)
{
	Insertion *insertion = context;
	RsGoal goal = insertion_goal(insertion);

	goal.max_questions = (int32_t) RS_MIN(goal.max_questions, 3 * allowance_of(insertion) + 1);
	return goal;
}

/* Loosens the goal after a search that cost more than the allowance, and tightens it otherwise. */
static void
end_paced_search(void *context, RsGoal goal, int32_t asked)
{
	Insertion *insertion = context;
	double excess = asked / RS_MAX(allowance_of(insertion), 1) - 1;

	insertion->risk = goal.risk * (1 + PACING_GAIN * RS_MIN(excess, MAX_EXCESS));
	insertion->placed++;
}

/* At a batch's first item, asks all that the batch needs. */
static double
search_step_in_batches(void *context, const int32_t *sequence, int32_t length, int32_t item)
{
	Insertion *insertion = context;
	int32_t seen = insertion->seen++;

	(void) length;
	if (insertion->searched <= seen)
	{
		int32_t size = rs_batch_size(seen, insertion->standings->job->items);

		insertion->placed = seen;
		insertion->searched = seen + size;
		rs_search_side_by_side(insertion->standings, sequence + seen, size,
		                       (RsPoolSteps){begin_paced_search, end_paced_search, insertion});
	}
	return rs_search(insertion->standings, item, (RsGoal){.max_questions = 0});
}

static double
search_step(void *context, const int32_t *sequence, int32_t length, int32_t item)
{
	Insertion *insertion = context;
	RsStandings *standings = insertion->standings;
	size_t pairs_before;
	RsGoal goal;
	double gap;

	(void) sequence;
	insertion->placed = insertion->seen++;
	if (insertion->selective && !rs_earns_place(standings, item, allowance_of(insertion)))
	{
		insertion->turned_away++;
		return length + 1;
	}
	/* With top_k the trials take the cap, and the few searches are worth their price. */
	if (rs_shortlist_size(standings->job, standings->job->items, standings->blur) <
	    standings->job->items / 4)
		return rs_search(standings, item, insertion_goal(insertion));
	pairs_before = standings->evidence.list.count;
	goal = begin_paced_search(insertion);
	gap = rs_search(standings, item, goal);
	end_paced_search(insertion, goal, (int32_t) (standings->evidence.list.count - pairs_before));
	return gap;
}

/* May spend a third of what is spare at most: the waiting items come first. */
static void
sweep_between_batches(Insertion *insertion)
{
	RsStandings *standings = insertion->standings;
	RsGoal goal = insertion_goal(insertion);

	goal.max_questions =
	    (int32_t) RS_MIN(goal.max_questions, spare_pairs(insertion) / 3 / standings->length);
	rs_sweep(standings, goal);
}

static int32_t
repair_step(void *context, int32_t *sequence, int32_t length)
{
	Insertion *insertion = context;
	RsStandings *standings = insertion->standings;
	double growth = (double) (length - insertion->turned_away) / standings->length;
	int32_t size;

	(void) sequence;
	rs_standings_adopt(standings, length - insertion->turned_away);
	insertion->turned_away = 0;
	/* The same doubt now spans more positions, and a sharp judge tells closer scores apart. */
	for (int32_t at = 0; at < standings->length; at++)
		standings->doubt[standings->sequence[at]] *= (float) growth;
	if (insertion->risk > INSERTION_SLACK * rs_final_goal(standings).risk)
		insertion->risk *= growth;
	if (standings->blur == 0)
		standings->model.noise /= growth;

	if (standings->length < MAX_LENGTH_FOR_CYCLES)
		rs_standings_obey(standings, NULL);
	rs_refit(standings, RS_FROM_ORDER);
	if (insertion->seen < standings->job->items)
		sweep_between_batches(insertion);

	size = rs_shortlist_size(standings->job, insertion->seen, standings->blur);
	insertion->selective |= size < standings->length;
	if (size < standings->length)
		rs_standings_adopt(standings, size);
	return standings->length;
}

static bool
first_batch_precedes(void *context, int32_t x, int32_t y)
{
	RsStandings *standings = context;
	RsVerdict verdict = RS_UNANSWERED;

	if (!rs_find_meeting(&standings->evidence, x, y, &verdict) && !rs_takes_batches(standings))
		rs_ask_pair(standings, x, y, &verdict);
	return verdict == RS_OTHER_SECOND || (verdict != RS_OTHER_FIRST && x < y);
}

static void
ask_all_pairs(RsStandings *standings, int32_t size)
{
	RsQuestion questions[MAX_FIRST_BATCH * MAX_FIRST_BATCH / 2];
	size_t count = 0;
	RsVerdict verdict;

	for (int32_t at = 0; at < size; at++)
		for (int32_t before = 0; before < at; before++)
			if (!rs_find_meeting(&standings->evidence, standings->sequence[at],
			                     standings->sequence[before], &verdict))
				questions[count++] = rs_as_shown(standings->judge.seed, standings->sequence[at],
				                                 standings->sequence[before]);
	rs_ask_pairs(standings, questions, count);
}

static void
sort_first_batch(RsStandings *standings)
{
	int32_t size = RS_MIN(rs_first_batch_size(standings->job->items), MAX_FIRST_BATCH);

	if (rs_takes_batches(standings))
		ask_all_pairs(standings, size);
	rs_basketsort(standings->host, (RsOracle){first_batch_precedes, standings}, standings->sequence,
	              size, size, 0.5);
	for (int32_t at = 0; at < size; at++)
		standings->doubt[standings->sequence[at]] = 1;
	rs_standings_adopt(standings, size);
	rs_standings_obey(standings, NULL);
	rs_refit(standings, RS_FROM_ORDER);
}

static double
min_pairs_per_newcomer(const RsStandings *standings)
{
	int32_t items = standings->job->items;
	double to_place = MIN_PAIRS_PER_BIT * rs_ceil_log2((uint64_t) items);
	int32_t shortlist = rs_shortlist_size(standings->job, items, standings->blur);

	/* Each doubling brings about as many items into the shortlist as it holds. Four are counted. */
	return RS_MIN(to_place, MIN_PAIRS_PER_TRIAL + 4 * to_place * shortlist / items);
}

bool
rs_ask_by_insertion(RsStandings *standings)
{
	const RsJob *job = standings->job;
	double pairs = (double) rs_judge_pairs_left(&standings->judge);
	Insertion insertion = {.standings = standings, .reserve = (1 - INSERTION_SHARE) * pairs};

	insertion.seen = job->stored.count > 0 ? rs_line_up_newcomers(standings) : 0;
	insertion.selective = insertion.seen > standings->length;
	if (pairs < min_pairs_per_newcomer(standings) * (job->items - insertion.seen))
		return false;
	if (standings->length == 0)
	{
		sort_first_batch(standings);
		insertion.seen = standings->length;
	}
	rs_rifflesort(
	    standings->host,
	    (RsRiffleSteps){rs_takes_batches(standings) ? search_step_in_batches : search_step,
	                    repair_step, &insertion},
	    standings->sequence, standings->length, insertion.seen, job->items);
	rs_polish(standings, insertion_goal(&insertion).risk);
	return true;
}
