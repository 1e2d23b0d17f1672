/*
 * Each judge sees each item as better or worse than the crowd does, by a normal amount. However
 * often that judge votes on that item, the votes can tell no more than the judge's own taste. So
 * they are scaled down by Kish's design effect, 1 + variance x information. This also disarms a
 * judge who casts one vote a hundred times.
 *
 * The variance is the root of its restricted likelihood's slope. The data are the "cells": the
 * surprise that one judge's votes on one item hold, beside what luck would give.
 */
#include "core/ratings/tastes.h"

#include <math.h>

/* The slope is taken at 0 and then at variances that rise by a factor, up to about 6. */
#define GRID_POINTS 12
#define LEAST_VARIANCE 1e-4
#define GRID_FACTOR 3
/* That of an exponential prior, which keeps the variance at 0 where the votes say little. */
#define PRIOR_SLOPE 4

typedef struct Cell
{
	double surprise;    /* wins less those expected */
	double information; /* the variance that luck gives the surprise */
	double squares;     /* of the information in its rows, which the opponents' tastes bring in */
} Cell;

typedef struct Sweep
{
	RsTastes *tastes;
	const float *chances;
	Cell *cells;        /* by item, for one judge at a time */
	double *precisions; /* by item: of the crowd's score */
	double variances[GRID_POINTS];
	double slopes[GRID_POINTS];
} Sweep;

RsTastes
rs_tastes_for(RsHost *host, int32_t items, RsPairs votes, int32_t judges,
              const int32_t *judge_of_row)
{
	RsTastes tastes = {.host = host,
	                   .items = items,
	                   .judges = judges,
	                   .votes = votes,
	                   .first_row = RS_NEW(host, int32_t, judges),
	                   .next_row = RS_NEW(host, int32_t, votes.count),
	                   .shares = RS_NEW(host, float, votes.count)};

	for (int32_t judge = 0; judge < judges; judge++)
		tastes.first_row[judge] = -1;
	for (size_t row = votes.count; row-- > 0;)
	{
		tastes.next_row[row] = tastes.first_row[judge_of_row[row]];
		tastes.first_row[judge_of_row[row]] = (int32_t) row;
		tastes.shares[row] = 1;
		rs_tick(host, 1);
	}
	return tastes;
}

void
rs_tastes_release(RsTastes *tastes)
{
	rs_release(tastes->host, tastes->first_row);
	rs_release(tastes->host, tastes->next_row);
	rs_release(tastes->host, tastes->shares);
}

/* As if the row had its whole weight. */
static Cell
cell_of_row(const Sweep *sweep, size_t row)
{
	RsPair pair = sweep->tastes->votes.pairs[row];
	double chance = sweep->chances[row];
	double whole = 1 / (double) sweep->tastes->shares[row];
	double information = whole * ((double) pair.a_wins + pair.b_wins) * chance * (1 - chance);

	return (Cell){whole * (pair.a_wins * (1 - chance) - pair.b_wins * chance), information,
	              information * information};
}

static void
fill_cells(Sweep *sweep, int32_t judge)
{
	const RsTastes *tastes = sweep->tastes;

	for (int32_t row = tastes->first_row[judge]; row >= 0; row = tastes->next_row[row])
		sweep->cells[tastes->votes.pairs[row].a] = sweep->cells[tastes->votes.pairs[row].b] =
		    (Cell){0};
	for (int32_t row = tastes->first_row[judge]; row >= 0; row = tastes->next_row[row])
	{
		Cell own = cell_of_row(sweep, row);

		for (int end = 0; end < 2; end++)
		{
			Cell *cell =
			    &sweep->cells[end ? tastes->votes.pairs[row].b : tastes->votes.pairs[row].a];

			cell->surprise += end ? -own.surprise : own.surprise;
			cell->information += own.information;
			cell->squares += own.squares;
		}
		rs_tick(tastes->host, 4);
	}
}

/* Counts the item's cell once, and empties it. */
static void
add_to_slopes(Sweep *sweep, int32_t item)
{
	Cell cell = sweep->cells[item];
	double by_taste = cell.information * cell.information + cell.squares;
	double others;

	if (cell.information == 0)
		return;
	/* The fit has followed this judge as far as no other had a say, and left no surprise there. */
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
	sweep->cells[item].information = 0;
}

static double
likeliest_variance(Sweep *sweep)
{
	const RsTastes *tastes = sweep->tastes;
	const double *slopes = sweep->slopes;

	for (int point = 0; point < GRID_POINTS; point++)
	{
		sweep->variances[point] =
		    point < 2 ? point * LEAST_VARIANCE : sweep->variances[point - 1] * GRID_FACTOR;
		sweep->slopes[point] = -PRIOR_SLOPE;
	}
	for (int32_t judge = 0; judge < tastes->judges; judge++)
	{
		fill_cells(sweep, judge);
		for (int32_t row = tastes->first_row[judge]; row >= 0; row = tastes->next_row[row])
		{
			add_to_slopes(sweep, tastes->votes.pairs[row].a);
			add_to_slopes(sweep, tastes->votes.pairs[row].b);
			rs_tick(tastes->host, 4);
		}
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

static double
scale_votes(Sweep *sweep)
{
	RsTastes *tastes = sweep->tastes;
	double moved = 0;
	double total = 0;

	for (int32_t judge = 0; judge < tastes->judges; judge++)
	{
		fill_cells(sweep, judge);
		for (int32_t row = tastes->first_row[judge]; row >= 0; row = tastes->next_row[row])
		{
			RsPair *pair = &tastes->votes.pairs[row];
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
			rs_tick(tastes->host, 2);
		}
	}
	return moved / total;
}

double
rs_allow_for_tastes(RsTastes *tastes, const float *chances, double scale)
{
	RsHost *host = tastes->host;
	Sweep sweep = {.tastes = tastes,
	               .chances = chances,
	               .cells = RS_NEW(host, Cell, tastes->items),
	               .precisions = RS_NEW(host, double, tastes->items)};
	double last_variance = tastes->variance;
	double moved = 0;

	for (int32_t item = 0; item < tastes->items; item++)
		sweep.precisions[item] = 1 / (scale * scale);
	for (size_t row = 0; row < tastes->votes.count; row++)
	{
		double information = cell_of_row(&sweep, row).information * tastes->shares[row];

		sweep.precisions[tastes->votes.pairs[row].a] += information;
		sweep.precisions[tastes->votes.pairs[row].b] += information;
		rs_tick(host, 1);
	}
	tastes->variance = likeliest_variance(&sweep);
	if (tastes->variance > 0 || last_variance > 0)
		moved = scale_votes(&sweep);
	rs_release(host, sweep.cells);
	rs_release(host, sweep.precisions);
	return moved;
}
