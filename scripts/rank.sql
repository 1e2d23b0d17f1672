-- What `make rank` prints for the table "votes".
\encoding UTF8
\pset footer off
\pset pager off

SELECT rank, item, round(rating) AS rating,
       round(rating_low) AS rating_low, round(rating_high) AS rating_high, rank_low, rank_high,
       round(wins::numeric, 2)::float8 AS wins, round(ties::numeric, 2)::float8 AS ties,
       round(losses::numeric, 2)::float8 AS losses, component
FROM rifflesort_ratings('votes') ORDER BY rank;

\echo 'Intervals are 95%. A lead of 400 points is odds of ten to one.'
