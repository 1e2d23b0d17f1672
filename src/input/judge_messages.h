/* What sorting and placing both tell a user whose judge is of no use, or does not give enough. */
#ifndef JUDGE_MESSAGES_H
#define JUDGE_MESSAGES_H

#include "core/judgments/judge.h"

extern void warn_of_silence(int64 calls_since_answer);
extern void warn_of_chance(void);

/* Whether all the answers are ties, and too many for the items really to be equal. */
extern bool gave_only_ties(RsCallCounts counts);
extern void warn_of_ties(void);

/* The two ways in which a published algorithm can run out of answers. */
extern void refuse_missing_pair(const char *algorithm, const char *one, const char *other,
                                const char *judgments);
extern void refuse_to_pass_cap(const char *algorithm, int64 max_comparisons);

#endif
