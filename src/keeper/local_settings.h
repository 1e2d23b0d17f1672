/* The caller's SET LOCAL, carried across the keeper's commits. */
#ifndef KEEPER_LOCAL_SETTINGS_H
#define KEEPER_LOCAL_SETTINGS_H

#include "nodes/pg_list.h"

/* The parameters whose values would end with this transaction, the role among them. */
extern List *local_settings_save(void);

/* Sets them again, until the end of the current transaction. */
extern void local_settings_restore(const List *settings);

#endif
