/* What a judge is asked, and the callback through which it answers. */
#ifndef RS_QUESTION_H
#define RS_QUESTION_H

#include "core/base/host.h"

/* The judge was asked and could not say. That is on record, so the question is not asked again. */
#define RS_NO_ANSWER (-1.0)
/* A batch came back without this question. It counts as a call, but the question may come again. */
#define RS_PASSED_OVER (-2.0)

#define RS_MAX_QUESTION_SIZE 100

/* Two or more items in the order shown, and then their answer. A pair is a list of two. */
typedef struct RsQuestion
{
	int32_t *items;
	int32_t size;
	int32_t tag; /* for the asker to recognise the question by */
	/*
	 * The chance from 0 to 1 that items[0] comes before items[1], or one of the values above. A
	 * list comparator sets it to whether the best item was in the first half, and sets the places
	 * too.
	 */
	double chance;
	/* 1 if it was answered as shown, -1 if only the other way round, and 0 if both ways. */
	float side;
} RsQuestion;

/* A list's answer follows its items: the place of each from 1, or 0 for one that was left out. */
static inline int32_t *
rs_places_of(const RsQuestion *question)
{
	return question->items + question->size;
}

typedef struct RsComparator
{
	/* Answers up to batch_size questions, which come in as RS_PASSED_OVER. NULL: no judge. */
	void (*compare)(void *context, RsQuestion *questions, int32_t count);
	/* NULL, or the most calls that the next batch may hold. 0 ends the asking for good. */
	int64_t (*calls_allowed)(void *context);
	void *context;
	int32_t batch_size; /* 1 for a comparator of one pair or one list */
	int32_t list_size;  /* the most items in a question, or 0 for a comparator of pairs */
} RsComparator;

#endif
