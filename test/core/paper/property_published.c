/* The published algorithms keep their promises whatever the judge does. */
#include "harness.h"

#include "core/base/random.h"
#include "core/paper/derandomize.h"
#include "core/paper/published.h"

#include <string.h>

#define MAX_ITEMS 330
#define RUNS 240

typedef enum Temper
{
	ERRS_SOMETIMES,
	TOSSES_COINS,
	PICKS_FIRST,
	ALWAYS_TIES,
	NEVER_ANSWERS,
	DOES_ANYTHING,
	TEMPERS
} Temper;

typedef enum Algorithm
{
	PAPER,
	DERANDOMIZED,
	BASKETSORT,
	ALGORITHMS
} Algorithm;

/* What stays the same when a case is run again with other sources of judgments. */
typedef struct Case
{
	Algorithm algorithm;
	Temper temper;
	int32_t window;
	uint64_t judge_seed;
	RsJob job;
} Case;

typedef struct Record
{
	const Case *c;
	int64_t calls;
	int64_t answered;
	int64_t reported;
	bool asked_amiss; /* an item against itself, or a call made before */
	bool was_asked[MAX_ITEMS][MAX_ITEMS];
	int32_t sequence[MAX_ITEMS];
	RsOutcome outcome;
} Record;

static double
answer_of(const Case *c, int32_t first, int32_t second)
{
	static const double anything[] = {0, 0.3, 0.5, 1, RS_NO_ANSWER};
	uint64_t bits = rs_hash_pair(c->judge_seed, first, second);
	double answers[TEMPERS] = {
	    [ERRS_SOMETIMES] = (rs_scramble(first) < rs_scramble(second)) != (bits % 10 == 0),
	    [TOSSES_COINS] = bits % 2 == 0,
	    [PICKS_FIRST] = 1,
	    [ALWAYS_TIES] = 0.5,
	    [NEVER_ANSWERS] = RS_NO_ANSWER,
	    [DOES_ANYTHING] = anything[bits % 5],
	};

	return answers[c->temper];
}

static void
compare(void *context, RsQuestion *question, int32_t count)
{
	Record *record = context;
	int32_t first = question->items[0];
	int32_t second = question->items[1];
	double answer = answer_of(record->c, first, second);

	record->asked_amiss |= first == second || record->was_asked[first][second] ||
	                       (record->was_asked[second][first] && !record->c->job.both_orders);
	record->was_asked[first][second] = true;
	record->calls += count;
	record->answered += answer != RS_NO_ANSWER;
	question->chance = answer;
}

static void
note_asked(void *context, int32_t a, int32_t b)
{
	Record *record = context;

	record->reported += record->was_asked[a][b] || record->was_asked[b][a];
}

static Record *
run(const Case *c, bool with_comparator)
{
	Record *record = RS_NEW_ZEROED(c->job.host, Record, 1);
	RsJob job = c->job;
	RsJudge judge;

	record->c = c;
	job.comparator = (RsComparator){
	    .compare = with_comparator ? compare : NULL, .context = record, .batch_size = 1};
	judge = rs_judge_for(&job);
	for (int32_t item = 0; item < job.items; item++)
		record->sequence[item] = item;
	if (c->algorithm == BASKETSORT)
		record->outcome = rs_published_basketsort(&job, record->sequence, job.items, c->window, -1);
	else
		record->outcome =
		    rs_published_sort(&job, &judge, record->sequence, job.items, note_asked, record);
	return record;
}

static bool
is_permutation(const Record *record)
{
	bool seen[MAX_ITEMS] = {false};
	int32_t distinct = 0;

	for (int32_t at = 0; at < record->c->job.items; at++)
	{
		distinct += !seen[record->sequence[at]];
		seen[record->sequence[at]] = true;
	}
	return record->outcome.failure == RS_SUCCEEDED && distinct == record->c->job.items;
}

static bool
same_order(const Record *one, const Record *other)
{
	return other->outcome.failure == RS_SUCCEEDED &&
	       memcmp(one->sequence, other->sequence, sizeof(one->sequence)) == 0;
}

/* The answers of a run without both_orders, less every `skip`th if that is not 0. */
static RsPairs
store(const Record *record, int64_t skip)
{
	const Case *c = record->c;
	RsPairs stored = {RS_NEW(c->job.host, RsPair, record->calls), 0};
	int64_t seen = 0;

	for (int32_t a = 0; a < c->job.items; a++)
		for (int32_t b = a + 1; b < c->job.items; b++)
		{
			bool a_shown_first = record->was_asked[a][b];
			double answer = a_shown_first ? answer_of(c, a, b) : answer_of(c, b, a);
			float for_a = (float) (a_shown_first ? answer : 1 - answer);

			if ((!a_shown_first && !record->was_asked[b][a]) || (skip > 0 && ++seen % skip == 0))
				continue;
			stored.pairs[stored.count++] = answer == RS_NO_ANSWER
			                                   ? (RsPair){.a = a, .b = b}
			                                   : (RsPair){a, b, for_a, 1 - for_a, 0};
		}
	return stored;
}

static Case
draw_case(RsHost *host, int number)
{
	static const double rates[] = {RS_UNKNOWN_ERROR_RATE, 0, 0.2, 0.24999999999999997};
	RsRandom random = rs_random_from((uint64_t) number);
	Algorithm algorithm = (Algorithm) (number % ALGORITHMS);
	/* One in five is large enough to spare a set F. */
	int32_t items = number % 5 == 0 ? MAX_ITEMS - rs_random_below(&random, 60)
	                                : rs_random_below(&random, number % 5 == 1 ? 4 : 70);
	Case c = {
	    .algorithm = algorithm,
	    .temper = (Temper) (number / ALGORITHMS % TEMPERS),
	    .job = {.host = host, .items = items, .max_comparisons = RS_DEFAULT_CAP},
	};

	c.window = items < 70 && number % 2 == 0 ? INT32_MAX : rs_random_below(&random, 12);
	c.judge_seed = rs_random_bits(&random);
	c.job.method = algorithm == DERANDOMIZED ? RS_METHOD_DERANDOMIZED : RS_METHOD_PAPER;
	c.job.error_rate = rates[rs_random_below(&random, items < 70 ? 4 : 3)];
	c.job.seed = rs_random_bits(&random);
	return c;
}

typedef enum Property
{
	PERMUTATION,
	NO_PAIR_TWICE,
	ANSWERS_REPORTED,
	CAP_HOLDS,
	STORED_SUFFICE,
	STORED_FIRST,
	MISSING_NAMED,
	SEEDLESS,
	PROPERTIES
} Property;

static const char *const property_names[PROPERTIES] = {
    "the output is a permutation",
    "no pair is asked twice, with both_orders or without",
    "each answered pair is reported",
    "a cap that is one call short is an error and is not passed; an exact one is enough",
    "a run's answers, stored, give the same order without a comparator",
    "with some of them stored, only the others are asked",
    "without a comparator, a pair that is lacking is named",
    "the seed has no effect on the derandomized method",
};

static void
try_caps(Case c, const Record *full, bool *broken)
{
	const Record *record;

	c.job.max_comparisons = full->calls;
	broken[CAP_HOLDS] |= !same_order(full, run(&c, true));
	if (full->calls == 0)
		return;
	c.job.max_comparisons = full->calls - 1;
	record = run(&c, true);
	broken[CAP_HOLDS] |=
	    record->outcome.failure != RS_CAP_REACHED || record->calls > c.job.max_comparisons;
}

static void
try_stored(Case c, const Record *full, bool *broken)
{
	const Record *rest;
	RsOutcome outcome;

	c.job.stored = store(full, 0);
	broken[STORED_SUFFICE] |= !same_order(full, run(&c, false));
	c.job.stored = store(full, 3);
	rest = run(&c, true);
	broken[STORED_FIRST] |= !same_order(full, rest) || rest->calls != full->calls / 3;
	if (rest->calls == 0)
		return;
	outcome = run(&c, false)->outcome;
	broken[MISSING_NAMED] |=
	    outcome.failure != RS_PAIR_MISSING ||
	    !(rest->was_asked[outcome.a][outcome.b] || rest->was_asked[outcome.b][outcome.a]);
}

static void
try_case(Case c, bool *broken)
{
	const Record *full = run(&c, true);

	broken[PERMUTATION] |= !is_permutation(full);
	broken[NO_PAIR_TWICE] |= full->asked_amiss;
	try_caps(c, full, broken);
	if (c.job.both_orders)
		return;
	broken[ANSWERS_REPORTED] |= c.algorithm != BASKETSORT && full->reported != full->answered;
	try_stored(c, full, broken);
	if (c.algorithm == DERANDOMIZED)
	{
		c.job.seed++;
		broken[SEEDLESS] |= !same_order(full, run(&c, true));
	}
}

int
main(void)
{
	bool broken[PROPERTIES] = {false};
	int with_set_f = 0;

	for (int number = 0; number < RUNS; number++)
	{
		TestHost test;
		Case c;

		test_host_init(&test);
		c = draw_case(&test.host, number);
		c.job.both_orders = number % 7 == 3;
		with_set_f += c.algorithm == DERANDOMIZED &&
		              rs_set_aside_size(c.job.items, rs_published_error_rate(&c.job)) > 0;
		try_case(c, broken);
		test_host_free(&test);
	}
	for (int property = 0; property < PROPERTIES; property++)
		check(!broken[property], "%s", property_names[property]);
	check(with_set_f >= TEMPERS, "%d derandomized cases took bits from the judge", with_set_f);
	return finish_checks();
}
