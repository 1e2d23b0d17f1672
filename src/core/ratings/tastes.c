/*
 * Discounts the votes that one judge cast on one item, because they are not independent.
 *
 * Each judge sees each item as better or worse than the crowd does, by a normal amount: a taste.
 * However often that judge votes on that item, the votes can tell no more than that taste. So they
 * are scaled down by Kish's design effect, 1 + variance x information. This also disarms a judge
 * who casts one vote a hundred times.
 *
 * The variance of the tastes is estimated by restricted maximum likelihood, as the point on a grid
 * where the slope crosses zero. The data are "cells". A cell holds how far one judge's votes on one
 * item depart from the fit, and how far luck alone would take them.
 */
#include "core/ratings/tastes.h"

#include <math.h>

/* The slope is taken at 0 and then at variances that rise by a factor, up to about 6. */
#define GRID_POINTS 12
#define LEAST_VARIANCE 1e-4
#define GRID_FACTOR 3
/*
 * The variance has an exponential prior of this rate, which keeps it at 0 if the votes say little.
 */
#define PRIOR_SLOPE 4

typedef struct Cell
{
	double surprise;    /* wins less those expected */
	double information; /* the variance that luck gives the surprise */
	double squares;     /* of the information in its rows, which the opponents' tastes bring in */
} Cell;

typedef struct Sweep
{
	RsHost *host;
	RsTastes *tastes;
	RsPair *votes;
	const int32_t *first_row; /* by judge */
	const float *chances;
	Cell *cells;     /* by item, for one judge at a time */
	int32_t *filled; /* the items whose cells are in use */
	int32_t filled_count;
	double *precisions; /* by item: of the crowd's score */
	double variances[GRID_POINTS];
	double slopes[GRID_POINTS];
} Sweep;

/* What one row adds to the cell of its `a`, at its weight before any discount. */
static inline Cell
cell_of_row(const Sweep *sweep, size_t row)
{
	RsPair pair = sweep->votes[row];
	double chance = sweep->chances[row];
	double whole = 1 / (double) sweep->tastes->shares[row];
	double information = whole * ((double) pair.a_wins + pair.b_wins) * chance * (1 - chance);

	return (Cell){whole * (pair.a_wins * (1 - chance) - pair.b_wins * chance), information,
	              information * information};
}

static inline void
add_to_cell(Sweep *sweep, int32_t item, Cell more, double sign)
{
	Cell *cell = &sweep->cells[item];

	sweep->filled[sweep->filled_count] = item;
	sweep->filled_count += cell->information == 0 && more.information > 0;
	cell->surprise += sign * more.surprise;
	cell->information += more.information;
	cell->squares += more.squares;
}

/* Replaces the last judge's cells with those of this one. */
static void
fill_cells(Sweep *sweep, int32_t judge)
{
	for (; sweep->filled_count > 0; rs_tick(sweep->host, 1))
		sweep->cells[sweep->filled[--sweep->filled_count]] = (Cell){0};
	for (int32_t row = sweep->first_row[judge]; row < sweep->first_row[judge + 1]; row++)
	{
		Cell own = cell_of_row(sweep, row);

		add_to_cell(sweep, sweep->votes[row].a, own, 1);
		add_to_cell(sweep, sweep->votes[row].b, own, -1);
		rs_tick(sweep->host, 2);
	}
}

/* Adds the cell's term to the slope of the log-likelihood at each point of the grid. */
static void
add_to_slopes(Sweep *sweep, int32_t item)
{
	Cell cell = sweep->cells[item];
	double by_taste = cell.information * cell.information + cell.squares;
	double others;

	/* As far as this judge decided the item's score, the fit has left no surprise to be seen. */
	others = 1 - cell.information * cell.information /
	                 (cell.information + sweep->tastes->variance * by_taste) /
	                 sweep->precisions[item];
	others = RS_MAX(others, 0);
	for (int point = 0; point < GRID_POINTS; point++)
	{
		double precision = 1 / (cell.information + sweep->variances[point] * by_taste);

		sweep->slopes[point] +=
		    others * by_taste * precision * (cell.surprise * cell.surprise * precision - others);
	}
	rs_tick(sweep->host, 4);
}

static double
likeliest_variance(Sweep *sweep)
{
	const double *slopes = sweep->slopes;

	for (int point = 0; point < GRID_POINTS; point++)
	{
		sweep->variances[point] =
		    point < 2 ? point * LEAST_VARIANCE : sweep->variances[point - 1] * GRID_FACTOR;
		sweep->slopes[point] = -PRIOR_SLOPE;
	}
	for (int32_t judge = 0; judge < sweep->tastes->judges; judge++)
	{
		fill_cells(sweep, judge);
		for (int32_t at = 0; at < sweep->filled_count; at++)
			add_to_slopes(sweep, sweep->filled[at]);
	}
	if (slopes[0] <= 0)
		return 0;
	for (int point = 1; point < GRID_POINTS; point++)
		if (slopes[point] <= 0)
			return sweep->variances[point] -
			       (sweep->variances[point] - sweep->variances[point - 1]) * slopes[point] /
			           (slopes[point] - slopes[point - 1]);
	return sweep->variances[GRID_POINTS - 1];
}

/* Divides each row by its design effect, and returns by what share the weight moved. */
static double
scale_votes(Sweep *sweep)
{
	RsTastes *tastes = sweep->tastes;
	double moved = 0;
	double total = 0;

	for (int32_t judge = 0; judge < tastes->judges; judge++)
	{
		fill_cells(sweep, judge);
		for (int32_t row = sweep->first_row[judge]; row < sweep->first_row[judge + 1]; row++)
		{
			RsPair *pair = &sweep->votes[row];
			double alike =
			    (sweep->cells[pair->a].information + sweep->cells[pair->b].information) / 2 +
			    cell_of_row(sweep, row).information;
			float share = (float) (1 / (1 + tastes->variance * alike));
			float factor = share / tastes->shares[row];

			moved += ((double) pair->a_wins + pair->b_wins) * fabsf(factor - 1);
			total += (double) pair->a_wins + pair->b_wins;
			pair->a_wins *= factor;
			pair->b_wins *= factor;
			tastes->shares[row] = share;
			rs_tick(sweep->host, 2);
		}
	}
	return moved / total;
}

double
rs_allow_for_tastes(RsTastes *tastes, const float *chances, double scale)
{
	const RsJointProblem *problem = tastes->problem;
	RsHost *host = problem->host;
	Sweep sweep = {.host = host,
	               .tastes = tastes,
	               .votes = problem->votes.pairs,
	               .first_row = tastes->first_row,
	               .chances = chances,
	               .cells = RS_NEW_ZEROED(host, Cell, problem->items),
	               .filled = RS_NEW(host, int32_t, problem->items + 1),
	               .precisions = RS_NEW(host, double, problem->items)};
	double last_variance = tastes->variance;
	double moved = 0;

	for (int32_t item = 0; item < problem->items; item++)
		sweep.precisions[item] = 1 / (scale * scale);
	for (size_t row = 0; row < problem->votes.count; row++)
	{
		RsPair pair = sweep.votes[row];
		double information =
		    ((double) pair.a_wins + pair.b_wins) * chances[row] * (1 - chances[row]);

		sweep.precisions[pair.a] += information;
		sweep.precisions[pair.b] += information;
		rs_tick(host, 1);
	}
	tastes->variance = likeliest_variance(&sweep);
	if (tastes->variance > 0 || last_variance > 0)
		moved = scale_votes(&sweep);
	rs_release(host, sweep.cells);
	rs_release(host, sweep.filled);
	rs_release(host, sweep.precisions);
	return moved;
}
