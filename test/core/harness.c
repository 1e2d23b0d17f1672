#include "harness.h"

#include "core/base/random.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static int checks;
static int failures;

void
check(bool passed, const char *format, ...)
{
	va_list arguments;

	failures += !passed;
	printf("%s %d - ", passed ? "ok" : "not ok", ++checks);
	va_start(arguments, format);
	vprintf(format, arguments);
	va_end(arguments);
	printf("\n");
	(void) fflush(stdout);
}

int
finish_checks(void)
{
	printf("1..%d\n", checks);
	return failures > 0;
}

typedef struct TestBlock
{
	struct TestBlock *next;
	struct TestBlock **link;
	size_t bytes;
	size_t padding;
} TestBlock;

static TestBlock *
unlink_block(TestHost *test, void *memory)
{
	TestBlock *block = (TestBlock *) memory - 1;

	*block->link = block->next;
	if (block->next != NULL)
		block->next->link = block->link;
	test->bytes -= block->bytes;
	return block;
}

static void *
resize_block(void *context, void *memory, size_t bytes)
{
	TestHost *test = context;
	TestBlock *block = NULL;

	if (bytes < SIZE_MAX / 2)
		block = realloc(memory ? unlink_block(test, memory) : NULL, sizeof(TestBlock) + bytes);
	if (block == NULL)
		abort();
	*block = (TestBlock){test->blocks, &test->blocks, bytes, 0};
	if (block->next != NULL)
		block->next->link = &block->next;
	test->blocks = block;
	test->bytes += bytes;
	test->peak_bytes = RS_MAX(test->peak_bytes, test->bytes);
	return block + 1;
}

static void
release_block(void *context, void *memory)
{
	free(unlink_block(context, memory));
}

static void
count_poll(void *context)
{
	((TestHost *) context)->polls++;
}

void
test_host_init(TestHost *test)
{
	*test =
	    (TestHost){.host = {.resize = resize_block, .release = release_block, .poll = count_poll}};
	test->host.context = test;
}

void
test_host_free(TestHost *test)
{
	for (TestBlock *block = test->blocks, *next; block != NULL; block = next)
	{
		next = block->next;
		free(block);
	}
	test_host_init(test);
}

SimulatedJudge
simulated_judge(RsHost *host, int32_t items, double error_rate, double blur, uint64_t seed)
{
	RsRandom random = rs_random_from(rs_scramble(seed));
	int32_t *true_rank = RS_NEW_ZEROED(host, int32_t, items);

	for (int32_t item = 0; item < items; item++)
	{
		int32_t other = rs_random_below(&random, item + 1);

		true_rank[item] = true_rank[other];
		true_rank[other] = item;
	}
	return (SimulatedJudge){items, error_rate, blur, rs_random_bits(&random), true_rank, 0};
}

bool
simulated_precedes(const SimulatedJudge *judge, int32_t x, int32_t y)
{
	int32_t low = RS_MIN(judge->true_rank[x], judge->true_rank[y]);
	int32_t high = RS_MAX(judge->true_rank[x], judge->true_rank[y]);
	double chance = judge->error_rate;

	if (judge->blur > 0)
		chance += (1 - 2 * chance) / (1 + exp((high - low) / judge->blur));
	return (judge->true_rank[x] == low) !=
	       (rs_fraction_of(rs_hash_pair(judge->seed, low, high)) < chance);
}

void
simulated_compare(void *context, RsQuestion *questions, int32_t count)
{
	SimulatedJudge *judge = context;

	judge->calls += count;
	for (RsQuestion *question = questions; question < questions + count; question++)
		question->chance = simulated_precedes(judge, question->items[0], question->items[1]);
}

RsJob
simulated_job(RsHost *host, SimulatedJudge *judge)
{
	return (RsJob){
	    .host = host,
	    .items = judge->items,
	    .comparator = {.compare = simulated_compare, .context = judge, .batch_size = 1},
	    .max_comparisons = RS_DEFAULT_CAP,
	    .error_rate = RS_UNKNOWN_ERROR_RATE,
	    .seed = rs_scramble(judge->seed),
	};
}

Dislocation
dislocation_of(const SimulatedJudge *judge, const int32_t *sequence)
{
	Dislocation result = {0, 0};

	for (int32_t at = 0; at < judge->items; at++)
	{
		int32_t distance = abs(judge->true_rank[sequence[at]] - at);

		result.mean += (double) distance / judge->items;
		result.max = RS_MAX(result.max, distance);
	}
	return result;
}
