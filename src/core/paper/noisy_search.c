/*
 * NoisySearch, section 4 of the paper: a random walk on each of two trees that are built as it
 * goes.
 *
 * Padding can double the length, so positions are unsigned.
 */
#include "core/paper/noisy_search.h"

#include "core/base/portable_math.h"

#include <math.h>

#define NO_VERTEX (-1)
#define ROOT 0

typedef struct Vertex
{
	/* I(v) is [start, end). */
	uint64_t start;
	uint64_t end;
	int32_t depth;
	int32_t parent;
	int32_t first_child; /* a second one follows it; NO_VERTEX until they are needed */
	/* L(v) and R(v), as indexes into Walk.pointers so that vertices can share them. */
	int32_t left;
	int32_t right;
} Vertex;

typedef struct Walk
{
	RsVirtualSequence sequence;
	RsSearchConstants constants;
	int32_t height; /* h: the depth at which the paths begin */
	Vertex *vertices;
	int32_t vertex_count;
	uint64_t *pointers; /* how far each lies outside the interval of its vertices */
	int32_t pointer_count;
	int32_t current;
} Walk;

/* L(v) starts at min I(v) - d - 1. */
static int32_t
new_left_pointer(Walk *walk)
{
	walk->pointers[walk->pointer_count] = (uint64_t) walk->constants.dislocation + 1;
	return walk->pointer_count++;
}

/* R(v) starts at max I(v) + d. */
static int32_t
new_right_pointer(Walk *walk)
{
	walk->pointers[walk->pointer_count] = (uint64_t) walk->constants.dislocation;
	return walk->pointer_count++;
}

/* A step makes at most two vertices and two pointers. */
static size_t
room_for(RsSearchConstants constants)
{
	return 2 * (size_t) constants.max_steps + 2;
}

/* Puts a walk on the root of T_parity, the only vertex so far. */
static Walk
start_walk(RsHost *host, RsVirtualSequence sequence, RsSearchConstants constants, int parity)
{
	size_t room = room_for(constants);
	uint64_t group = (uint64_t) constants.group_size;
	uint64_t padded_length = 2 * group;
	Walk walk = {
	    .sequence = sequence,
	    .constants = constants,
	    .vertices = RS_NEW(host, Vertex, room),
	    .vertex_count = 1,
	    .pointers = RS_NEW(host, uint64_t, room),
	    .current = ROOT,
	};
	Vertex *root = &walk.vertices[ROOT];

	/* The gap behind the last element needs a group too. */
	for (; padded_length <= (uint64_t) sequence.length; padded_length *= 2)
		walk.height++;
	*root = (Vertex){
	    .start = parity == 0 ? 0 : group,
	    .end = parity == 0 ? padded_length - group : padded_length,
	    .parent = ROOT,
	    .first_child = NO_VERTEX,
	};
	root->left = new_left_pointer(&walk);
	root->right = new_right_pointer(&walk);
	return walk;
}

static int
child_count(const Walk *walk, const Vertex *vertex)
{
	return vertex->depth < walk->height ? 2 : 1;
}

static void
grow_children(Walk *walk)
{
	Vertex *parent = &walk->vertices[walk->current];
	Vertex *children = &walk->vertices[walk->vertex_count];

	children[0] = *parent;
	children[0].depth++;
	children[0].parent = walk->current;
	if (child_count(walk, parent) == 2)
	{
		/* One group, which belongs to the other tree, lies between the two. */
		uint64_t width = (parent->end - parent->start - (uint64_t) walk->constants.group_size) / 2;

		children[1] = children[0];
		children[0].end = parent->start + width;
		children[0].right = new_right_pointer(walk);
		children[1].start = parent->end - width;
		children[1].left = new_left_pointer(walk);
	}
	parent->first_child = walk->vertex_count;
	walk->vertex_count += child_count(walk, parent);
}

/* The padding, and all that lies behind it, is plus infinity. */
static bool
precedes_item(const Walk *walk, uint64_t position)
{
	return position < (uint64_t) walk->sequence.length &&
	       walk->sequence.precedes_item(walk->sequence.context, (int64_t) position);
}

/* Whether the element this far to the left of the vertex is reported smaller than the item. */
static bool
left_agrees(const Walk *walk, const Vertex *vertex, uint64_t distance)
{
	return distance > vertex->start || precedes_item(walk, vertex->start - distance);
}

/* Whether the element this far to the right of the vertex is reported larger than the item. */
static bool
right_agrees(const Walk *walk, const Vertex *vertex, uint64_t distance)
{
	return vertex->end > (uint64_t) walk->sequence.length ||
	       !precedes_item(walk, vertex->end - 1 + distance);
}

/* The majority of k comparisons from a pointer outwards. Stops once the rest cannot change it. */
static bool
majority_agrees(const Walk *walk, const Vertex *vertex, uint64_t distance,
                bool (*agrees)(const Walk *, const Vertex *, uint64_t))
{
	int32_t needed = walk->constants.majority / 2 + 1;
	int32_t votes[2] = {0, 0};

	while (votes[false] < needed && votes[true] < needed)
		votes[agrees(walk, vertex, distance++)]++;
	return votes[true] == needed;
}

/* The test operation. */
static bool
passes_test(Walk *walk, const Vertex *vertex)
{
	bool passed = majority_agrees(walk, vertex, walk->pointers[vertex->left], left_agrees) &&
	              majority_agrees(walk, vertex, walk->pointers[vertex->right], right_agrees);

	walk->pointers[vertex->left] += (uint64_t) walk->constants.majority;
	walk->pointers[vertex->right] += (uint64_t) walk->constants.majority;
	return passed;
}

/* Down to the only child that passes, up if none does, nowhere if both do. True at a leaf. */
static bool
step(Walk *walk)
{
	const Vertex *vertex = &walk->vertices[walk->current];
	int32_t next = vertex->parent;
	int passed = 0;

	if (vertex->first_child == NO_VERTEX)
		grow_children(walk);
	for (int i = 0; i < child_count(walk, vertex); i++)
		if (passes_test(walk, &walk->vertices[vertex->first_child + i]))
		{
			next = vertex->first_child + i;
			passed++;
		}
	if (passed <= 1)
		walk->current = next;
	return walk->vertices[walk->current].depth == walk->height + walk->constants.path_length;
}

/*
 * After a timeout any gap will do. A walk gets stuck when the item lies between two children, so
 * the middle of its vertex is a good guess then too.
 */
static RsSearchResult
result_of(const Walk *walk, bool timed_out)
{
	const Vertex *vertex = &walk->vertices[walk->current];
	uint64_t length = (uint64_t) walk->sequence.length;
	uint64_t group = (uint64_t) walk->constants.group_size;
	uint64_t first = RS_MIN(vertex->start, length);
	uint64_t last = RS_MIN(vertex->end - 1, length);

	if (timed_out)
		return (RsSearchResult){
		    (int64_t) RS_MIN(vertex->start + (vertex->end - vertex->start) / 2, length), 0,
		    (int64_t) length, true};
	return (RsSearchResult){(int64_t) (first + (last - first) / 2),
	                        (int64_t) (first - RS_MIN(group, first)),
	                        (int64_t) RS_MIN(last + group, length), false};
}

/* Any walk's leaf will do, so the walks take turns and the first to reach one ends the search. */
static RsSearchResult
race(RsHost *host, Walk *walks, int count)
{
	const Walk *deepest = &walks[0];

	for (int32_t time = 0; time < walks[0].constants.max_steps; time++)
	{
		for (int i = 0; i < count; i++)
			if (step(&walks[i]))
				return result_of(&walks[i], false);
		rs_tick(host, 4 * (size_t) count * (size_t) walks[0].constants.majority);
	}
	for (int i = 1; i < count; i++)
		if (walks[i].vertices[walks[i].current].depth > deepest->vertices[deepest->current].depth)
			deepest = &walks[i];
	return result_of(deepest, true);
}

static RsSearchResult
run_walks(RsHost *host, Walk *walks, int count)
{
	RsSearchResult result = race(host, walks, count);

	for (int i = 0; i < count; i++)
	{
		rs_release(host, walks[i].vertices);
		rs_release(host, walks[i].pointers);
	}
	return result;
}

RsSearchResult
rs_noisy_walk(RsHost *host, RsVirtualSequence sequence, RsSearchConstants constants, int parity)
{
	Walk walk = start_walk(host, sequence, constants, parity);

	return run_walks(host, &walk, 1);
}

RsSearchResult
rs_noisy_search(RsHost *host, RsVirtualSequence sequence, RsSearchConstants constants)
{
	Walk walks[] = {start_walk(host, sequence, constants, 0),
	                start_walk(host, sequence, constants, 1)};

	return run_walks(host, walks, 2);
}

double
rs_noisy_search_memory(RsSearchConstants constants)
{
	return 2.0 * (double) room_for(constants) * (sizeof(Vertex) + sizeof(uint64_t));
}

/* The proof asks for 1/50. A little more still lets nine steps in ten improve. */
#define MAX_MAJORITY_ERROR 0.035
/* Keeps a group within 2^62. */
#define MAX_DISLOCATION (INT64_C(1) << 60)

/* The chance that most of `votes` comparisons are wrong. */
static double
majority_error(int32_t votes, double p)
{
	double chance_of_wrong = 1;
	double minority = 0;

	for (int32_t i = 0; i < votes; i++)
		chance_of_wrong *= 1 - p;
	for (int32_t wrong = 0; wrong <= votes / 2; wrong++)
	{
		minority += chance_of_wrong;
		chance_of_wrong *= p / (1 - p) * (votes - wrong) / (wrong + 1);
	}
	return 1 - minority;
}

RsSearchConstants
rs_workable_search_constants(int64_t length, double error_rate, int64_t dislocation)
{
	int32_t log_length = (int32_t) ceil(rs_log((double) length + 2));
	RsSearchConstants constants = {
	    .dislocation = RS_MIN(RS_MIN(dislocation, length), MAX_DISLOCATION),
	    .majority = 1,
	    /* Each vertex lets a bad walk through about once in 30, so this is well below 1 / m. */
	    .path_length = 2 + log_length / 2,
	};

	while (majority_error(constants.majority, error_rate) > MAX_MAJORITY_ERROR)
		constants.majority += 2;
	/* Between two children lie both their pointers, with room for one to move ln m times. */
	constants.group_size = 2 * constants.dislocation + (int64_t) constants.majority * log_length;
	/* Enough to get to a leaf even if only two steps in three improve. */
	constants.max_steps = 4 * (rs_ceil_log2((uint64_t) length) + constants.path_length);
	return constants;
}
