/* A whole judgments relation, kept so that the pairs among any few of its items are found fast. */
#ifndef JUDGMENTS_GRAPH_H
#define JUDGMENTS_GRAPH_H

#include "input/stored_judgments.h"

typedef struct JudgmentsGraph JudgmentsGraph;

/* The graph lives in the current memory context. */
extern JudgmentsGraph *judgments_graph_read(const JudgmentsLayout *layout, const ValueType *match);

/*
 * The pairs among `items`, which were created with the same match type, allocated on `host`. The
 * sums are not set. Sends the NOTICE of misspelt judgments the first time that there are any.
 */
extern StoredJudgments judgments_graph_among(JudgmentsGraph *graph, BackendHost *host,
                                             const Items *items);

#endif
