/* Reads the votes on a map as if none of them could be wrong. */
#include "core/place/bracket.h"

RsBracket
rs_bracket_of(const RsMap *map)
{
	RsBracket bracket = {0, rs_last_cell(map)};

	for (size_t at = 0; at < map->stop_count; at++)
	{
		const RsStop *stop = &map->stops[at];
		bool may_be_among = stop->shared && (rs_wins_at(stop) > 0 || stop->tied || stop->own ||
		                                     rs_has_witness(stop));

		if (stop->split && map->overrules_splits)
			continue;
		if (rs_losses_at(stop) > 0)
			bracket.first = 2 * at + (may_be_among ? 1 : 2);
		if (rs_wins_at(stop) > 0)
			bracket.last = RS_MIN(bracket.last, 2 * at + (rs_losses_at(stop) > 0 && stop->shared));
	}
	return bracket;
}

RsSpot
rs_unasked_in_bracket(const RsMap *map)
{
	RsBracket bracket = rs_bracket_of(map);

	for (size_t cell = bracket.first; cell < bracket.last + !rs_is_stop(bracket.last); cell++)
		if (rs_is_stop(cell) ? rs_has_witness(&map->stops[cell / 2])
		                     : rs_map_unasked(map, cell) > 0)
			return (RsSpot){cell, 0.5};
	return (RsSpot){RS_NO_CELL, 0};
}

/* The item's first own row in the bracket, or else the middle one of the rows that it tied with. */
static size_t
equal_in_bracket(const RsMap *map, RsBracket bracket)
{
	size_t ties = 0;

	for (size_t cell = bracket.first | 1; cell <= bracket.last; cell += 2)
	{
		if (map->stops[cell / 2].own)
			return cell;
		ties += map->stops[cell / 2].tied;
	}
	ties = ties > 0 ? ties / 2 + 1 : 0;
	for (size_t cell = bracket.first | 1; ties > 0; cell += 2)
		if (map->stops[cell / 2].tied && --ties == 0)
			return cell;
	return RS_NO_CELL;
}

RsSpot
rs_best_in_bracket(const RsMap *map, RsBracket bracket, RsSpot centre)
{
	size_t equal = equal_in_bracket(map, bracket);

	if (equal != RS_NO_CELL)
		return (RsSpot){equal, 0};
	if (centre.cell < bracket.first)
		return (RsSpot){bracket.first, 0};
	return centre.cell > bracket.last ? (RsSpot){bracket.last, 1} : centre;
}
