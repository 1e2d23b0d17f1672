/* Planning one query of ours under a planner setting that must reach no query of the user's. */
#ifndef PLANNING_H
#define PLANNING_H

#include "executor/spi.h"

/* As plan_of_query(), with a boolean setting such as "enable_sort" set to "on" or "off". */
extern PlannedStmt *plan_with_setting(SPIPlanPtr prepared, const char *name, const char *value);

#endif
