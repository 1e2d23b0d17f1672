/* What sorting and placing both tell a user whose judge is of no use. */
#ifndef JUDGE_MESSAGES_H
#define JUDGE_MESSAGES_H

#include "core/judgments/judge.h"

extern void warn_of_silence(int64 calls_since_answer);
extern void warn_of_chance(void);

/* Whether there were so many answers, all of them ties, that the judge cannot be telling items
 * apart. */
extern bool gave_only_ties(RsCallCounts counts);
extern void warn_of_ties(void);

#endif
