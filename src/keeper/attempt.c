/* Subtransactions, as PL/pgSQL uses them for a block with an exception handler. */
#include "postgres.h"

#include "access/xact.h"
#include "utils/resowner.h"

#include "keeper/attempt.h"

static ErrorData *
run_in_subtransaction(Work work, void *context, bool undo)
{
	MemoryContext memory = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	ErrorData *volatile error = NULL;

	BeginInternalSubTransaction(NULL);
	MemoryContextSwitchTo(memory);
	PG_TRY();
	{
		work(context);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(memory);
		error = CopyErrorData();
		FlushErrorState();
	}
	PG_END_TRY();
	if (undo || error != NULL)
		RollbackAndReleaseCurrentSubTransaction();
	else
		ReleaseCurrentSubTransaction();
	MemoryContextSwitchTo(memory);
	CurrentResourceOwner = owner;
	return error;
}

ErrorData *
attempt(Work work, void *context)
{
	return run_in_subtransaction(work, context, false);
}

void
attempt_and_undo(Work work, void *context)
{
	ErrorData *error = run_in_subtransaction(work, context, true);

	if (error != NULL)
		ReThrowError(error);
}
