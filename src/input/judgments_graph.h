/* A whole judgments relation, kept so that the pairs among any few of its items are found fast. */
#ifndef JUDGMENTS_GRAPH_H
#define JUDGMENTS_GRAPH_H

#include "input/spellings.h"
#include "input/stored_judgments.h"

typedef struct JudgmentsGraph
{
	JudgmentsLayout layout;
	ValueType match;
	Items nodes; /* all that the relation mentions */
	StoredJudgments stored;
	int32 *first_pair;    /* by node: the first that is listed under it */
	int32 *next_pair;     /* by pair: the next under the same node */
	Spellings *spellings; /* of the nodes; NULL if they have none, or once the NOTICE is sent */
	/* The nodes that a search is about. None is marked between searches. */
	int32 *marks; /* by node */
	int32 *marked;
	int32 marked_count;
} JudgmentsGraph;

/* For items of the type `key`. The graph lives in the current memory context. */
extern JudgmentsGraph *judgments_graph_read(Oid relation, const ValueType *key);

/*
 * The pairs among `items`, which were created with the graph's match type, allocated on `host`. The
 * sums are not set. Sends the NOTICE of misspelt judgments the first time that there are any.
 */
extern StoredJudgments judgments_graph_among(JudgmentsGraph *graph, BackendHost *host,
                                             const Items *items);

#endif
