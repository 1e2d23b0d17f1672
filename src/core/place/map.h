/*
 * What a search has learnt of the rows: the ranks that it has stopped at, and the stretches
 * between.
 *
 * Both are cells, numbered in order. Cell 2i is the stretch in front of stop i, cell 2i + 1 is the
 * stop itself, and the last cell lies behind the highest rank.
 */
#ifndef RS_PLACEMENT_MAP_H
#define RS_PLACEMENT_MAP_H

#include "core/place/job.h"

typedef struct RsStop
{
	int64_t rank;
	int64_t alone_from; /* no other rank occurs from here ... */
	int64_t alone_to;   /* ... to here */
	double spacing;     /* of the ranks nearby; 0 if unknown */
	bool listed;        /* its rows have been read */
	bool shared;        /* by several rows */
	bool own;           /* one of them is the item's */
	bool split;         /* its stored games went both ways */
	bool tied;          /* one of them tied with the item */
	/* Its rows that have not been asked about are witnesses[next_witness, witnesses_end). */
	int32_t first_witness;
	int32_t next_witness;
	int32_t witnesses_end;
	/* Votes for and against the item coming first: with it shown first, and with it shown second.
	 */
	float wins[2];
	float losses[2];
} RsStop;

typedef struct RsMap
{
	RsHost *host;
	RsRowSource rows;
	int32_t own_item;
	RsStop *stops; /* by ascending rank */
	size_t stop_count;
	size_t stop_room;
	RsRow *witnesses;
	size_t witness_count;
	size_t witness_room;
	double least_spacing; /* 0 until one has been seen */
	bool gaps_seen;
	bool overrules_splits; /* a comparator has answered, and may be flawless where games are not */
	int32_t most_sharing;  /* the items on the most crowded rank so far */
} RsMap;

/* Stops at the lowest and the highest rank. There are no stops if there are no rows. */
extern RsMap rs_map_of(RsHost *host, RsRowSource rows, int32_t own_item);
extern void rs_map_release(RsMap *map);

static inline size_t
rs_last_cell(const RsMap *map)
{
	return 2 * map->stop_count;
}

static inline bool
rs_is_stop(size_t cell)
{
	return cell % 2 == 1;
}

static inline double
rs_wins_at(const RsStop *stop)
{
	return (double) stop->wins[0] + stop->wins[1];
}

static inline double
rs_losses_at(const RsStop *stop)
{
	return (double) stop->losses[0] + stop->losses[1];
}

/* Whether the stop may have a row that has not been asked about. */
static inline bool
rs_has_witness(const RsStop *stop)
{
	return !stop->listed || stop->next_witness < stop->witnesses_end;
}

/* The highest rank less the lowest. */
extern uint64_t rs_map_span(const RsMap *map);

/* The stop at a rank that is known to occur, made if need be. Valid until the map changes. */
extern RsStop *rs_map_stop_at(RsMap *map, int64_t rank);

/* The listed stop at the lowest rank from this one on; NULL if there is none. */
extern RsStop *rs_map_stop_from(RsMap *map, int64_t rank);

/* Reads the rows of a stop, unless that has been done. */
extern void rs_map_list(RsMap *map, RsStop *stop);

/*
 * The ranks in a stretch, or at a stop, that may have a row left to ask about. An estimate. A stop
 * no longer counts once it has given a fair sample of its rows.
 */
extern double rs_map_unasked(const RsMap *map, size_t cell);

/* Whether the spacing differs so much between a stretch's ends that the estimate means little. */
extern bool rs_map_is_uneven(const RsMap *map, size_t cell);

/* Whether far more ranks beside the stop are empty than its spacing would suggest. */
extern bool rs_borders_a_void(const RsStop *stop);

/* Stops at a rank near that share of an unexplored stretch. NULL if it turns out to be empty. */
extern RsStop *rs_map_explore(RsMap *map, size_t cell, double share);

/* The result for an item that belongs at that share of a cell. */
extern RsPlace rs_map_place(const RsMap *map, size_t cell, double share);

#endif
