/* What the SQL functions of placing share: their options, their result columns and their warnings.
 */
#ifndef PLACING_H
#define PLACING_H

#include "place/judgments.h"

/* `columns` are the arguments rank_column and item_column. It locks the relation. */
extern PlacingTarget placing_target(NullableDatum ordered, Sources sources,
                                    const NullableDatum *columns);

/* From max_comparisons, max_dislocation, error_rate, both_orders and seed. */
extern RsPlacementJob placing_options(const NullableDatum *arguments);
extern int64 option_max_dislocation(NullableDatum argument);

/* Sets rank, rank_low, rank_high and comparisons. */
#define PLACEMENT_FIELDS 4
extern void fill_in_placement(NullableDatum *fields, const RsPlacement *placement,
                              bool has_interval);

/* Warns of a judge that is of no use. */
extern void comment_on_placing(const RsPlacing *placing);

#endif
