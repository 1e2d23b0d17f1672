/* Vote tables of the shapes that leaderboards have, drawn from known Bradley-Terry strengths. */
#ifndef LEAGUES_H
#define LEAGUES_H

#include "core/base/random.h"
#include "core/ranking.h"

typedef enum LeagueShape
{
	LEAGUE_SMALL,     /* 6 items, 3 votes on each pair */
	LEAGUE_CLOSE,     /* 6 nearly equal items, 1,000 votes on each pair */
	LEAGUE_DEEP,      /* 12 items, 200 votes on each pair */
	LEAGUE_NEWCOMERS, /* 8 well-known items, and 2 with a vote or two */
	LEAGUE_BASELINE,  /* 14 items that met only a fifteenth */
	LEAGUE_CHAIN,     /* 12 items that met only their neighbours */
	LEAGUE_BRIDGE,    /* two groups of 6, joined by 3 votes */
	LEAGUE_ARENA,     /* 40 items, some met far more often than others */
	LEAGUE_SHAPES
} LeagueShape;

typedef struct League
{
	int32_t items;
	double *strength;   /* in log-odds */
	int32_t *true_rank; /* from 0 */
	RsPairs votes;      /* as RsJob.stored wants them */
} League;

extern const char *league_name(LeagueShape shape);
/* Item numbers say nothing about the shape or the strengths. The host owns the arrays. */
extern League league_table(RsHost *host, LeagueShape shape, uint64_t seed);

extern double random_normal(RsRandom *random);
/* The numbers 0 to count - 1 in a random order. */
extern int32_t *random_numbering(RsHost *host, RsRandom *random, int32_t count);
/* A copy in which item i has become numbering[i], sorted as RsJob.stored wants it. */
extern RsPairs renumbered_votes(RsHost *host, RsPairs votes, const int32_t *numbering,
                                int32_t items);
/* A job with no comparator. */
extern RsJob stored_job(RsHost *host, int32_t items, RsPairs votes);

#endif
