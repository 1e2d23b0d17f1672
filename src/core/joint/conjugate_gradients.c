/*
 * Hestenes and Stiefel's method, with a preconditioner. Several right sides go side by side, and so
 * share the cache misses of each pass over the pairs.
 */
#include "core/joint/conjugate_gradients.h"

#include <string.h>

/* A well-mixed graph takes a dozen. A solution that is cut short still points uphill. */
#define MAX_ITERATIONS 500

typedef struct Iteration
{
	RsHost *host;
	const RsSparseSystem *system;
	/* Item by item. */
	double *solution;
	double *residual;
	double *direction;
	double *image; /* of the direction, under the matrix */
	/* By column. */
	double *misfit; /* the residual's squared, preconditioned length */
	double *goal;
	double *factor;
	double *sum;
} Iteration;

/* Moves along the direction as far as it pays. */
static inline void
advance(Iteration *state, size_t width)
{
	size_t size = state->system->items * width;

	state->system->multiply(state->system->context, state->direction, state->image, width);
	memset(state->sum, 0, width * sizeof(double));
	for (size_t at = 0; at < size; at += width)
		for (size_t column = 0; column < width; column++)
			state->sum[column] += state->direction[at + column] * state->image[at + column];
	rs_tick(state->host, size / 8);
	for (size_t column = 0; column < width; column++)
		state->factor[column] =
		    state->misfit[column] > state->goal[column] && state->sum[column] > 0
		        ? state->misfit[column] / state->sum[column]
		        : 0;
	for (size_t at = 0; at < size; at += width)
	{
		for (size_t column = 0; column < width; column++)
		{
			state->solution[at + column] += state->factor[column] * state->direction[at + column];
			state->residual[at + column] -= state->factor[column] * state->image[at + column];
		}
		rs_tick(state->host, 1);
	}
}

/* Finds the next direction. False if every column has met its goal. */
static inline bool
turn(Iteration *state, size_t width)
{
	const RsSparseSystem *system = state->system;
	bool unfinished = false;

	memset(state->sum, 0, width * sizeof(double));
	memcpy(state->image, state->residual, system->items * width * sizeof(double));
	system->precondition(system->context, state->image, width);
	for (size_t at = 0; at < system->items * width; at += width)
	{
		for (size_t column = 0; column < width; column++)
			state->sum[column] += state->residual[at + column] * state->image[at + column];
		rs_tick(state->host, 1);
	}
	for (size_t column = 0; column < width; column++)
	{
		bool open = state->sum[column] > state->goal[column];

		state->factor[column] =
		    open && state->misfit[column] > 0 ? state->sum[column] / state->misfit[column] : 0;
		state->misfit[column] = state->sum[column];
		unfinished |= open;
	}
	for (size_t at = 0; at < system->items * width; at += width)
	{
		for (size_t column = 0; column < width; column++)
			state->direction[at + column] =
			    state->image[at + column] + state->factor[column] * state->direction[at + column];
		rs_tick(state->host, 1);
	}
	return unfinished;
}

static inline void
iterate(Iteration *state, size_t width, double tolerance)
{
	for (int iteration = 0; iteration < MAX_ITERATIONS && turn(state, width); iteration++)
	{
		for (size_t column = 0; iteration == 0 && column < width; column++)
			state->goal[column] = tolerance * tolerance * state->misfit[column];
		advance(state, width);
	}
}

void
rs_conjugate_gradients(RsHost *host, const RsSparseSystem *system, double *sides, int32_t width,
                       double tolerance)
{
	size_t columns = width;
	size_t size = system->items * columns;
	double *by_column = RS_NEW_ZEROED(host, double, 4 * columns);
	Iteration state = {.host = host,
	                   .system = system,
	                   .solution = sides,
	                   .residual = RS_NEW(host, double, size),
	                   .direction = RS_NEW_ZEROED(host, double, size),
	                   .image = RS_NEW_ZEROED(host, double, size),
	                   .misfit = by_column,
	                   .goal = by_column + columns,
	                   .factor = by_column + 2 * columns,
	                   .sum = by_column + 3 * columns};

	for (size_t i = 0; i < size; i++)
	{
		state.residual[i] = sides[i];
		sides[i] = 0;
		rs_tick(host, 1);
	}
	if (width == 1) /* lets the compiler drop the inner loops */
		iterate(&state, 1, tolerance);
	else
		iterate(&state, columns, tolerance);
	rs_release(host, state.residual);
	rs_release(host, state.direction);
	rs_release(host, state.image);
	rs_release(host, by_column);
}
