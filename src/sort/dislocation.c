/* dislocation(): how far an order is from the true one. */
#include "postgres.h"

#include "input/items.h"
#include "server/result_rows.h"

PG_FUNCTION_INFO_V1(rifflesort_dislocation);

#define SAME_ELEMENTS_HINT "The two arrays must hold the same elements."

/* Equal elements, and NULLs, pair off in the order in which they stand: that is the nearest. */
static void
return_distances(FunctionCallInfo fcinfo, BackendHost *host, const Elements *order,
                 const Items *truth)
{
	int32 *matched = RS_NEW_ZEROED(&host->core, int32, truth->count + 1);
	int64 max = 0;
	int64 total = 0;
	MemoryContext previous = scratch_begin();

	for (int32 place = 0; place < order->count; place++)
	{
		NullableDatum element = order->values[place];
		int32 item = element.isnull ? truth->count : value_set_find(truth->keys, element.value);
		int32 distance;

		if (item == NOT_IN_SET || truth->starts[item] + matched[item] == truth->starts[item + 1])
			ereport(ERROR,
			        (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			         errmsg("%s, at position %d of items, has no counterpart in truth",
			                element.isnull ? "NULL" : value_describe(&order->type, element.value),
			                place + 1),
			         errhint(SAME_ELEMENTS_HINT)));
		distance = abs(truth->members[truth->starts[item] + matched[item]++] - place);
		max = Max(max, distance);
		total += distance;
		scratch_next(host);
	}
	scratch_end(previous);
	begin_rows(fcinfo);
	RETURN_ROW(fcinfo, figure_field((double) total / Max(order->count, 1)),
	           field(Int64GetDatum(max)), field(Int64GetDatum(total)));
}

/* dislocation(items, truth) */
Datum
rifflesort_dislocation(PG_FUNCTION_ARGS)
{
	ValueType type = element_type_of_argument(fcinfo, 0);
	BackendHost *host = backend_host_begin();
	Elements order = elements_of_array(host, fcinfo->args[0], &type);
	Elements true_order = elements_of_array(host, fcinfo->args[1], &type);
	Items truth;

	if (order.count != true_order.count)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		                errmsg("items and truth differ in length: %d and %d", order.count,
		                       true_order.count),
		                errhint(SAME_ELEMENTS_HINT)));
	truth = items_create(host, &true_order, type_has_equality(&type) ? &type : NULL,
	                     (Numbering){.in_input_order = true});
	return_distances(fcinfo, host, &order, &truth);
	backend_host_end(host);
	return (Datum) 0;
}
