# A table that is truncated or rewritten while a call waits for its lock looks empty to the snapshot
# of the calling query. The call must see the rows all the same, or fail.

setup
{
    CREATE TABLE board (rank integer, item integer) PARTITION BY RANGE (rank);
    CREATE TABLE board_rows PARTITION OF board DEFAULT;
    CREATE INDEX ON board (rank);
    INSERT INTO board SELECT rank, 10 * rank FROM generate_series(1, 100) rank;
    CREATE VIEW board_view AS TABLE board;
    CREATE VIEW unindexed AS SELECT rank + 0 AS rank, item FROM board;
    CREATE VIEW votes AS SELECT item AS winner, item + 10 AS loser FROM board;
    CREATE TABLE other (id integer PRIMARY KEY);
    CREATE VIEW naming AS SELECT * FROM board
    WHERE pg_relation_size('other_pkey') > pg_relation_size('other');
}

teardown { DROP TABLE board, other CASCADE; }

session writer
step reload
{
    BEGIN;
    TRUNCATE board_rows;
    INSERT INTO board SELECT rank, 10 * rank FROM generate_series(1, 100) rank;
}
step rewrite { BEGIN; ALTER TABLE board ADD id serial; }
step compact { BEGIN; CLUSTER board_rows USING board_rows_rank_idx; }
step reindex_other { BEGIN; REINDEX TABLE other; }
step truncate_other { BEGIN; TRUNCATE other; }
step commit { COMMIT; }

session reader
step repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step look { SELECT count(*) FROM board; }
step end { ROLLBACK; }
step place { SELECT noisy_rank(425, 'board', 'int4lt'), noisy_rank(995, 'board', 'int4lt'); }
step place_by_view { SELECT noisy_rank(x, 'board_view', 'int4lt') FROM unnest(ARRAY[425,5]) x; }
step place_unindexed { SELECT noisy_rank(425, 'unindexed', 'int4lt'); }
step place_by_votes { SELECT noisy_search(20, ARRAY[10,30], judgments => 'votes'); }
step judgments { SELECT count(*) FROM rifflesort_judgments('votes'); }
step sort { SELECT count(*) FROM rifflesort_table(NULL::board_view, 'int4lt', key => 'item'); }
step aggregate { SELECT rifflesort_agg(x, 'votes'::regclass) FROM unnest(ARRAY[30,10,20]) x; }
step place_naming { SELECT noisy_rank(425, 'naming', 'int4lt'); }
step sort_naming { SELECT count(*) FROM rifflesort_table(NULL::naming, 'int4lt', key => 'item'); }

permutation reload place commit
permutation rewrite place commit
permutation reload place_by_view commit
permutation reload place_unindexed commit
permutation reload place_by_votes commit
permutation rewrite judgments commit
permutation reload sort commit
permutation reload aggregate commit
permutation repeatable reload place commit end
permutation repeatable rewrite judgments commit end
permutation repeatable compact place commit end

# A table or an index that a view only names is not read, so its new file is of no concern.
permutation repeatable look reindex_other commit place_naming sort_naming end
permutation repeatable look truncate_other commit place_naming sort_naming end
