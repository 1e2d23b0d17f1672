/* Keeps a cached plan from calling a comparator that its name no longer means. */
#ifndef CACHED_PLANS_H
#define CACHED_PLANS_H

/* Goes up whenever a function may have been changed or dropped. It is never 0. */
extern uint64 function_changes;

/* To be called once, when the library is loaded. */
extern void watch_comparator_names(void);

#endif
