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

#include "core/adaptive/rounds.h"
#include "core/adaptive/polish.h"
#include "core/standings/refit.h"
#include "core/standings/resume.h"
#include "core/adaptive/search.h"
#include "core/standings/top_k.h"
#include "core/base/portable_math.h"
#include "core/paper/rifflesort.h"

/* All pairs of this many items give a first look at the judge; more would be dear. */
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

typedef struct Insertion
{
	RsStandings *standings;
	RsJudge *judge;
	int32_t seen;        /* items that are in the order or were let go, before this batch */
	int32_t placed;      /* the same, with those of this batch whose searches have ended */
	double *gaps;        /* where they belong, by place in the batch */
	int32_t inserted;    /* those of them that RiffleSort has taken */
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
	if (rs_judge_is_useless(insertion->judge))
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
	return RS_MAX((double) rs_judge_questions_left(insertion->judge) - insertion->reserve, 0);
}

/* The pairs that each waiting item may cost. */
static double
allowance_of(const Insertion *insertion)
{
	return spare_pairs(insertion) / RS_MAX(insertion->standings->job->items - insertion->placed, 1);
}

/* With top_k the trials take the cap, and the few searches are worth their price. */
static bool
paces_searches(const RsStandings *standings)
{
	int32_t items = standings->job->items;

	return rs_shortlist_size(standings->job, items, standings->blur) >= items / 4;
}

static RsSearch
begin_search(void *context, int32_t number)
{
	Insertion *insertion = context;
	RsStandings *standings = insertion->standings;
	double allowance = allowance_of(insertion);
	RsSearch search = {.item = standings->sequence[insertion->seen + number],
	                   .goal = insertion_goal(insertion)};

	if (insertion->selective)
		search.trial = rs_trial_begin(standings, allowance);
	if (paces_searches(standings))
		search.goal.max_questions = (int32_t) RS_MIN(search.goal.max_questions, 3 * allowance + 1);
	return search;
}

/* Loosens the goal after a search that cost more than the allowance, and tightens it otherwise. */
static void
end_search(void *context, int32_t number, const RsSearch *search)
{
	Insertion *insertion = context;
	double excess = search->asked / RS_MAX(allowance_of(insertion), 1) - 1;

	if (!search->trial.is_lost && paces_searches(insertion->standings))
		insertion->risk = search->goal.risk * (1 + PACING_GAIN * RS_MIN(excess, MAX_EXCESS));
	insertion->gaps[number] = search->gap;
	insertion->turned_away += search->trial.is_lost;
	insertion->placed++;
}

/* RiffleSort wants the gaps one by one. The first call of a batch runs the searches for all. */
static double
search_step(void *context, const int32_t *sequence, int32_t length, int32_t item)
{
	Insertion *insertion = context;
	RsStandings *standings = insertion->standings;

	RS_ASSERT(length == standings->length &&
	          item == sequence[insertion->seen + insertion->inserted]);
	if (insertion->inserted == 0)
	{
		int32_t size = rs_batch_size(insertion->seen, standings->job->items);

		insertion->gaps = RS_NEW(standings->host, double, size);
		rs_run_searches(standings, insertion->judge,
		                (RsSearches){size, begin_search, end_search, insertion});
	}
	return insertion->gaps[insertion->inserted++];
}

/* May spend a third of what is spare at most: the waiting items come first. */
static void
sweep_between_batches(Insertion *insertion)
{
	RsStandings *standings = insertion->standings;
	RsGoal goal = insertion_goal(insertion);

	goal.max_questions =
	    (int32_t) RS_MIN(goal.max_questions, spare_pairs(insertion) / 3 / standings->length);
	rs_sweep(standings, insertion->judge, goal);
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
	rs_release(standings->host, insertion->gaps);
	insertion->seen = insertion->placed;
	insertion->inserted = insertion->turned_away = 0;
	/* The same doubt now spans more positions. */
	for (int32_t at = 0; at < standings->length; at++)
		standings->doubt[standings->sequence[at]] *= (float) growth;
	if (insertion->risk > INSERTION_SLACK * rs_final_goal(standings).risk)
		insertion->risk *= growth;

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

/* The pairs of ordered items that have not met. */
static RsBatch
plan_all_pairs(RsRounds *rounds, int64_t left)
{
	RsStandings *standings = rounds->standings;
	const int32_t *sequence = standings->sequence;
	RsBatch round = rs_batch_new(standings->host, standings->length * standings->length / 2);

	(void) left;
	for (int32_t at = 0; at < standings->length; at++)
		for (int32_t before = 0; before < at; before++)
			if (!rs_have_met(&standings->evidence, sequence[at], sequence[before]))
				rs_batch_add_shuffled(&round, standings->job->seed, sequence[at], sequence[before],
				                      0);
	return round;
}

static void
sort_first_batch(RsStandings *standings, RsJudge *judge)
{
	RsRounds rounds = rs_rounds(standings, plan_all_pairs);

	rs_standings_adopt(standings,
	                   RS_MIN(rs_first_batch_size(standings->job->items), MAX_FIRST_BATCH));
	rs_drive(judge, &rounds.asker);
	rs_take_stock(standings, standings->length);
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
rs_ask_by_insertion(RsStandings *standings, RsJudge *judge)
{
	const RsJob *job = standings->job;
	double pairs = (double) rs_judge_questions_left(judge);
	Insertion insertion = {
	    .standings = standings, .judge = judge, .reserve = (1 - INSERTION_SHARE) * pairs};

	if (job->stored.count > 0)
	{
		rs_take_stock(standings, job->items);
		if (standings->proven)
			return true;
		insertion.seen = rs_line_up_newcomers(standings);
	}
	insertion.selective = insertion.seen > standings->length;
	if (pairs < min_pairs_per_newcomer(standings) * (job->items - insertion.seen))
		return false;
	if (standings->length == 0)
	{
		sort_first_batch(standings, judge);
		insertion.seen = standings->length;
	}
	insertion.placed = insertion.seen;
	rs_rifflesort(standings->host, (RsRiffleSteps){search_step, repair_step, &insertion},
	              standings->sequence, standings->length, insertion.seen, job->items);
	rs_polish(standings, judge, insertion_goal(&insertion).risk);
	return true;
}
