/* The rows of a set-returning function. */
#include "postgres.h"

#include <math.h>

#include "utils/tuplestore.h"

#include "server/result_rows.h"

/* The widest result is that of rifflesort_ratings. */
#define MOST_COLUMNS 12

NullableDatum
figure_field(double figure)
{
	return isnan(figure) ? NULL_FIELD : field(Float8GetDatum(figure));
}

void
begin_rows(FunctionCallInfo fcinfo)
{
	/* Working out the row type anew would leave 1 kB behind on each call, until the query ends. */
	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
}

void
return_row(FunctionCallInfo fcinfo, const NullableDatum *fields, int count)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	Datum values[MOST_COLUMNS];
	bool nulls[MOST_COLUMNS];

	if (count != result->setDesc->natts || count > MOST_COLUMNS)
		elog(ERROR, "the SQL declaration has %d columns, not %d", result->setDesc->natts, count);
	for (int column = 0; column < count; column++)
	{
		values[column] = fields[column].value;
		nulls[column] = fields[column].isnull;
	}
	tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
}

void
return_pairs(FunctionCallInfo fcinfo, BackendHost *host, const Datum *values, RsBatch pairs)
{
	MemoryContext previous = scratch_begin();

	for (int32 at = 0; at < pairs.count; at++)
	{
		const int32 *items = pairs.questions[at].items;

		RETURN_ROW(fcinfo, field(values[items[0]]), field(values[items[1]]));
		scratch_next(host);
	}
	scratch_end(previous);
}
