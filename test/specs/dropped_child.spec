# A child table may be dropped while a call that is to read its parent waits for it.

setup
{
    CREATE TABLE queue (item integer, rank integer);
    CREATE TABLE old_queue () INHERITS (queue);
    INSERT INTO queue VALUES (10, 1), (20, 2), (15, NULL);
    CREATE TABLE answers (a integer, b integer, a_wins float8);
    CREATE TABLE old_answers () INHERITS (answers);
}

teardown { DROP TABLE queue, answers CASCADE; }

session owner
step drop { BEGIN; DROP TABLE old_queue, old_answers; }
step commit { COMMIT; }

session caller
setup { SET client_min_messages = warning; }
step collect { CALL noisy_rank_collect('queue', 'int4lt', 'answers'); }
step assign { SELECT noisy_rank_assign('queue', 'answers'); }

permutation drop collect commit assign
permutation collect drop assign commit
