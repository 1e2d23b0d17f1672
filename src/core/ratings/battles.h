/* The next votes of an arena, in which a pair may meet again. */
#ifndef RS_BATTLES_H
#define RS_BATTLES_H

#include "core/judgments/asker.h"
#include "core/ratings/ratings.h"

#define RS_UNRATED (-1)

/* The contenders are numbered from 0, in an order that decides among equals. */
typedef struct RsArena
{
	RsHost *host;
	const RsRatings *ratings;
	double votes; /* that the ratings rest on */
	int32_t contenders;
	const int32_t *rated_as; /* by contender: its item in the ratings, or RS_UNRATED */
	RsPairs under_way;       /* `a_wins` is the number of votes */
	bool for_one_judge;      /* who gets no pair twice */
	RsPairs judged;          /* by that judge, or under way there */
	int32_t top_k;           /* 0: all */
	uint64_t seed;
} RsArena;

/*
 * Returns fewer than `count` only if one judge has had every pair. A job plans its battles once, so
 * the memory that this takes is left for the host to free.
 */
extern RsBatch rs_next_battles(const RsArena *arena, int32_t count);
extern double rs_next_battles_memory(double contenders, double count);

#endif
