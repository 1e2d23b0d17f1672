/* Asking in rounds: plan many questions, ask them all, and plan again. */
#ifndef RS_ROUNDS_H
#define RS_ROUNDS_H

#include "core/standings/standings.h"

typedef struct RsRounds RsRounds;

/* The next round, when `left` questions may still be asked. An empty one ends the rounds. */
typedef RsBatch (*RsPlanner)(RsRounds *rounds, int64_t left);

/* An asker. It holds no memory once it has finished. */
struct RsRounds
{
	RsAsker asker;
	RsStandings *standings;
	RsPlanner plan;
	RsBatch round;
	int32_t asked; /* of the round */

	/* For rs_fitted_rounds(). */
	int32_t fitted;
	int32_t batch_size;
	size_t pairs_in_fit;
};

extern RsRounds rs_rounds(RsStandings *standings, RsPlanner plan);

/*
 * Rounds on the ordered items, until no pair is worth its call. They start from the last fit, and
 * each later one takes in the first `fitted` items of the sequence. Their sizes suit batches of
 * `batch_size`.
 */
extern RsRounds rs_fitted_rounds(RsStandings *standings, int32_t fitted, int32_t batch_size);

#endif
