-- The ratings and their intervals, against maximum likelihood by R's BradleyTerry2.
CREATE SCHEMA outside_reference;
SET search_path = outside_reference, public;
\set ECHO none
\i test/reference/bradley_terry2.sql
\set ECHO all

CREATE VIEW shares AS
SELECT league, a, b, wins::float8 / games AS a_wins, games AS weight FROM outside_votes;
SELECT league, count(*) AS items, max(abs(rating - lead)) < 3 AS same_leads,
       max(abs((rating_high - rating) / nullif(1.96 * error, 0) - 1)) < 0.02 AS same_margins
FROM outside_ratings theirs,
     rifflesort_ratings('shares', side_bias, group_column => 'league', anchor => 'a',
                        anchor_rating => 0) ours
WHERE (ours.group_key, ours.item) = (theirs.league, theirs.item)
GROUP BY league ORDER BY league;
