/* What sorting and placing both tell a user whose judge is of no use. */
#ifndef JUDGE_MESSAGES_H
#define JUDGE_MESSAGES_H

extern void warn_of_silence(int64 calls_since_answer);
extern void warn_of_chance(void);

#endif
