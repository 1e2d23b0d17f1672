-- Ranks national football teams and language models from public files in the folder :folder.
-- examples/real_data runs it, and says where the files come from.
\set ON_ERROR_STOP on
\set QUIET on
\pset footer off
\pset pager off
\encoding UTF8
\cd :folder

CREATE TEMP TABLE football (a text, b text, a_wins float8, weight float8, judge text);
CREATE TEMP TABLE crowd (LIKE football);
CREATE TEMP TABLE gpt4 (LIKE football);
CREATE TEMP TABLE gpt35 (LIKE football);
\copy football FROM PROGRAM 'rifflesort-votes football.csv' (FORMAT csv, HEADER)
\copy crowd FROM PROGRAM 'rifflesort-votes llmfao-crowd.csv' (FORMAT csv, HEADER)
\copy gpt4 FROM PROGRAM 'rifflesort-votes llmfao-gpt4.csv' (FORMAT csv, HEADER)
\copy gpt35 FROM PROGRAM 'rifflesort-votes llmfao-gpt35.csv' (FORMAT csv, HEADER)

PREPARE top_ten (regclass) AS
SELECT rank, item, rank_low, rank_high, round(score::numeric, 2) AS score, comparisons, component
FROM rifflesort_judgments($1) WHERE rank <= 10 ORDER BY rank;

\pset title 'Football: the top ten'
EXECUTE top_ten('football');

\pset title 'Language models, by the votes of the crowd: the top ten'
EXECUTE top_ten('crowd');

\pset title 'The three judges of the language models'
SELECT judge, items, judgments, pairs, ties, components,
       round(error_rate::numeric, 3) AS error_rate, round(blur::numeric, 1) AS blur,
       round(accuracy::numeric, 3) AS accuracy, round(a_win_share::numeric, 3) AS a_win_share
FROM unnest('{crowd, gpt4, gpt35}'::regclass[]) AS judge, rifflesort_summary(judge);
