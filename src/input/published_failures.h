/* The errors for the two ways in which a published algorithm can fail. */
#ifndef PUBLISHED_FAILURES_H
#define PUBLISHED_FAILURES_H

extern void refuse_missing_pair(const char *algorithm, const char *one, const char *other,
                                const char *judgments);
extern void refuse_to_pass_cap(const char *algorithm, int64 max_comparisons);

#endif
