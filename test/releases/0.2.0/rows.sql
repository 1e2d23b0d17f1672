-- Reads everything that objects.sql made.
TABLE parcels;
TABLE votes;
TABLE ordered;
SELECT count(*) >= 5 AND bool_and(a_wins = heavier(x, y)::integer)
FROM answers JOIN parcels x ON x.id = a JOIN parcels y ON y.id = b;
TABLE sorted_array;
TABLE sorted_table;
REFRESH MATERIALIZED VIEW ranked_votes;
TABLE ranked_votes;
TABLE aggregates;
TABLE placed;
TABLE next_pairs;
TABLE measures;
TABLE repaired;
SELECT has_function_privilege('public', 'rifflesort_summary(regclass)', 'EXECUTE'),
       has_function_privilege('public', 'rifflesort_estimate(bigint, float8)', 'EXECUTE');
TABLE rated;
TABLE explained;
TABLE reranked;
SELECT has_function_privilege('public', 'rifflesort_judges(regclass, name, boolean, text[])', 'EXECUTE');
