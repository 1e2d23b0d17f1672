-- Simulated judges of lists, and RankGPT's sliding window as a baseline.

-- The item numbers are a hash of the table's seed, so they say nothing about strength.
CREATE TABLE runners (id integer PRIMARY KEY, strength float8, true_rank integer, hint float8);

CREATE FUNCTION normal() RETURNS float8 LANGUAGE sql
RETURN sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random());

-- Strengths are N(0, 9). The hint has a correlation of 0.7 with them.
CREATE PROCEDURE draw_runners(count integer) LANGUAGE sql AS $$
    DELETE FROM runners;
    INSERT INTO runners
    SELECT id, 3 * z, rank() OVER (ORDER BY z DESC), 0.7 * z + sqrt(0.51) * normal()
    FROM (SELECT id, normal() AS z FROM generate_series(1, count) id) drawn;
$$;

CREATE TABLE list_judge (noise float8, slips float8, bias float8, calls integer);

-- `slips` is the share of items that it puts anywhere, and `bias` what the first gains on the last.
CREATE PROCEDURE use_list_judge(noise float8, slips float8 = 0, bias float8 = 0) LANGUAGE sql AS $$
    DELETE FROM list_judge;
    INSERT INTO list_judge VALUES (noise, slips, bias, 0);
$$;

CREATE FUNCTION order_list(items integer[]) RETURNS integer[] LANGUAGE sql AS $$
    UPDATE list_judge SET calls = calls + 1;
    SELECT array_agg(at::integer ORDER BY seen DESC) FROM (
        SELECT at, CASE WHEN random() < slips THEN avg(strength) OVER () + 6 * normal()
                        ELSE strength + noise * normal() END
                   - bias * (at - 1) / (cardinality(items) - 1) AS seen
        FROM unnest(items) WITH ORDINALITY AS shown (id, at) JOIN runners USING (id), list_judge
    ) judged;
$$;

-- Lists of 20 that move from the back to the front in steps of 10.
CREATE FUNCTION sliding_window(items integer[]) RETURNS integer[] LANGUAGE plpgsql AS $$
BEGIN
    FOR start IN REVERSE cardinality(items) - 20..0 BY 10 LOOP
        items[start + 1:start + 20] := ARRAY(
            SELECT items[start + at] FROM unnest(order_list(items[start + 1:start + 20])) at);
    END LOOP;
    RETURN items;
END $$;
