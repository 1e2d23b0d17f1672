-- Reranks PostgreSQL's full-text search, for several queries at once.

CREATE TABLE articles (id integer PRIMARY KEY, body text NOT NULL);
INSERT INTO articles VALUES
    (1, 'Index, index, index: a glossary of words, from vacuum to index and back to vacuum.'),
    (2, 'How to rebuild an index without locking the table.'),
    (3, 'We did not rebuild the shed. See the index for other things we did not rebuild.'),
    (4, 'When to vacuum a table, and how often.'),
    (5, 'A vacuum for under the table: vacuum cleaners compared, table by table.'),
    (6, 'Why a table grows although you vacuum it.');

CREATE TABLE searches (query text PRIMARY KEY);
INSERT INTO searches VALUES ('rebuild an index'), ('vacuum a table');

-- A stand-in for a language model: it prefers the text that holds the query as a phrase.
-- To ask a real one, pass the question to llm_compare of the extension rifflesort_llm.
CREATE FUNCTION answers_better(a articles, b articles, query text) RETURNS integer
LANGUAGE sql IMMUTABLE
RETURN (to_tsvector('english', b.body) @@ phraseto_tsquery('english', query))::integer
     - (to_tsvector('english', a.body) @@ phraseto_tsquery('english', query))::integer;

CREATE VIEW best_articles AS
SELECT query, best.rank, (best.item).id, (best.item).body
FROM searches,
     LATERAL rifflesort_rerank(
         ARRAY(SELECT articles FROM articles
               WHERE to_tsvector('english', body) @@ plainto_tsquery('english', query)
               ORDER BY ts_rank(to_tsvector('english', body), plainto_tsquery('english', query)) DESC, id
               LIMIT 50),
         'answers_better', context => query, top_k => 2) AS best;
