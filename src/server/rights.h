/* The current user's rights on objects that reach us as OIDs, unchecked by any lookup of a name. */
#ifndef RIGHTS_H
#define RIGHTS_H

/* Raises an error unless the user could call the function by name. */
extern void require_right_to_call(Oid function);

/* Whether the user could select every column and every row of the relation by name. */
extern bool may_read_all_of(Oid relation);

/* SQL can name an object only where this holds. */
extern bool may_use_schema(Oid schema);

#endif
