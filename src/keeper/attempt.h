/* Work that may fail without taking the transaction with it. */
#ifndef KEEPER_ATTEMPT_H
#define KEEPER_ATTEMPT_H

typedef void (*Work)(void *context);

/*
 * Runs `work` in a subtransaction. If it raises an error, a cancel included, its effects are undone
 * and the error is returned, in the current memory context. NULL means success.
 */
extern ErrorData *attempt(Work work, void *context);

/* Runs `work` and undoes its effects. An error is raised as usual. */
extern void attempt_and_undo(Work work, void *context);

#endif
