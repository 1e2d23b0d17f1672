/* The rows of a set-returning function. */
#ifndef RESULT_ROWS_H
#define RESULT_ROWS_H

#include "funcapi.h"

#include "core/judgments/asker.h"
#include "server/backend_host.h"

#define NULL_FIELD ((NullableDatum){.isnull = true})

static inline NullableDatum
field(Datum value)
{
	return (NullableDatum){.value = value};
}

/* NULL for NaN, which is how the core says that it has no figure. */
extern NullableDatum figure_field(double figure);

extern void begin_rows(FunctionCallInfo fcinfo);
/* After begin_rows(). Takes one field for each column of the result. */
extern void return_row(FunctionCallInfo fcinfo, const NullableDatum *fields, int count);
/* The same, with the fields as its arguments. */
#define RETURN_ROW(fcinfo, ...)                                                                    \
	return_row(fcinfo, (NullableDatum[]){__VA_ARGS__}, lengthof(((NullableDatum[]){__VA_ARGS__})))
/* A row (a, b) for each pair of the batch. `values` are by item number. */
extern void return_pairs(FunctionCallInfo fcinfo, BackendHost *host, const Datum *values,
                         RsBatch pairs);

#endif
