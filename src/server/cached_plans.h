/* Keeps a cached plan from calling a comparator that its name no longer means. */
#ifndef CACHED_PLANS_H
#define CACHED_PLANS_H

/* To be called once, when the library is loaded. */
extern void watch_comparator_names(void);

#endif
