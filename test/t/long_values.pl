# Long items neither pass rifflesort.max_memory nor break a message.
use strict;
use warnings;
use RifflesortTest;
use Test::More;

my $node = start_node('long_values');

# Called from a comparator or a view, it ends the query if the backend holds too much just then.
query(
	$node, q{
	CREATE FUNCTION is_within(megabytes integer) RETURNS boolean LANGUAGE plpgsql AS $$
	BEGIN
		ASSERT (SELECT sum(total_bytes) FROM pg_backend_memory_contexts) < megabytes * 2 ^ 20;
		RETURN true;
	END $$;
	CREATE FUNCTION watchful(a text, b text) RETURNS boolean RETURN is_within(24) AND a < b;

	CREATE TABLE essays AS SELECT n, repeat(md5(n::text), 100) AS body FROM generate_series(1, 150) n;
	CREATE VIEW misspelt AS SELECT x.body || ' ' AS winner, y.body || ' ' AS loser
	FROM essays x JOIN essays y ON x.n < y.n;

	CREATE TABLE tiers AS SELECT 1 + n / 700 AS rank, to_char(n, '0000') || repeat('.', 15000) AS item
	FROM generate_series(0, 2099) n;
	CREATE INDEX ON tiers (rank);

	CREATE VIEW wordy AS SELECT n % 9 AS winner, n % 9 + 1 AS loser, n || repeat('.', 4000) AS judge
	FROM generate_series(1, 30000) n WHERE n % 500 > 0 OR is_within(32)});
my $limit = "SET rifflesort.max_memory = '16MB';";

is(query($node, "$limit SELECT cardinality(rifflesort_agg(body, 'watchful', 'misspelt', 3, NULL, NULL, 0)) FROM essays"),
	150, 'the aggregate keeps nothing of misspelt pairs');
is(query($node, "$limit SELECT noisy_rank(' 1000x'::text, 'tiers', 'watchful')"),
	2, 'placing reads only a sample of a crowded rank');
like(error_of($node, "$limit SELECT * FROM rifflesort_judges('wordy')"),
	qr/53400/, 'reading stops near the limit');

query($node, "CREATE DATABASE bytes ENCODING 'SQL_ASCII' TEMPLATE template0");
is( $node->safe_psql(
		'bytes', "SET client_encoding = UTF8;
		CREATE EXTENSION rifflesort;
		CREATE TABLE votes AS SELECT initial || repeat('\xc3\xa9', 50) AS winner, 'other' AS loser
		FROM unnest('{q,Q}'::text[]) initial;
		SELECT count(*) FROM rifflesort_judgments('votes')"),
	3,
	'a notice cuts no character in two, whatever the encoding');

done_testing();
