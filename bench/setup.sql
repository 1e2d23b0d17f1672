-- The judges and baselines of the benchmark. :'module' is the path of the compiled part.

CREATE FUNCTION use_judge(items integer, error_rate float8, blur float8, seed bigint) RETURNS void
LANGUAGE c STRICT AS :'module';
CREATE FUNCTION judge(a integer, b integer) RETURNS boolean LANGUAGE c STRICT AS :'module';
CREATE FUNCTION uncounted_judge(a integer, b integer) RETURNS boolean
LANGUAGE c STRICT AS :'module';
CREATE FUNCTION distinct_calls() RETURNS bigint LANGUAGE c AS :'module';
CREATE FUNCTION true_rank(item integer) RETURNS integer LANGUAGE c STRICT STABLE AS :'module';

CREATE FUNCTION bias_judge(deviation float8, side_bias float8) RETURNS void
LANGUAGE c STRICT AS :'module';
CREATE FUNCTION true_strength(item integer) RETURNS float8 LANGUAGE c STRICT STABLE AS :'module';

-- The same judge, taking batches. The sequence counts them.
CREATE UNLOGGED SEQUENCE waits;
CREATE FUNCTION batch_judge(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM nextval('waits');
    RETURN QUERY SELECT n, uncounted_judge(a[n], b[n]) FROM generate_subscripts(a, 1) n;
END $$;

CREATE FUNCTION items(n integer) RETURNS integer[] LANGUAGE sql
RETURN ARRAY(SELECT generate_series(1, n));

-- A judge as a user would write one, with an error rate of 0.1. The true order is that of a hash.
CREATE FUNCTION plpgsql_judge(a integer, b integer) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    RETURN (hashint4extended(a, 1) < hashint4extended(b, 1))
        <> (hashint4extended(least(a, b), greatest(a, b)) & 1023 < 102);
END $$;

CREATE FUNCTION merge_sort(items integer, comparator regproc, seed bigint)
RETURNS TABLE (rank integer, item integer) LANGUAGE c STRICT AS :'module';
CREATE FUNCTION random_pairs(items integer, comparator regproc, seed bigint, budget bigint)
RETURNS TABLE (winner integer, loser integer) LANGUAGE c STRICT AS :'module';
CREATE FUNCTION quicksort_pairs(items integer, comparator regproc, seed bigint, budget bigint)
RETURNS TABLE (winner integer, loser integer) LANGUAGE c STRICT AS :'module';
CREATE FUNCTION bradley_terry(a integer[], b integer[], a_wins float8[], ridges float8[])
RETURNS TABLE (ridge float8, item integer, score float8) LANGUAGE c STRICT AS :'module';

-- A figure from the kernel's account of this backend, in bytes.
CREATE FUNCTION process_memory(field text) RETURNS bigint LANGUAGE sql
RETURN 1024 * substring(pg_read_file('/proc/self/status') FROM field || ':\s*(\d+)')::bigint;
