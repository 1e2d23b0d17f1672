# rifflesort_collect into judgments on another server, which here is the same one over its socket.
use strict;
use warnings;
use RifflesortTest;
use Test::More;

my $node = start_node('foreign');
plan skip_all => 'postgres_fdw is not installed' unless has_extension($node, 'postgres_fdw');

my ($host, $port) = ($node->host, $node->port);
query(
	$node, qq{
	CREATE EXTENSION postgres_fdw;
	CREATE SERVER remote FOREIGN DATA WRAPPER postgres_fdw
	OPTIONS (host '$host', port '$port', dbname 'postgres');
	CREATE USER MAPPING FOR CURRENT_USER SERVER remote;
	CREATE TABLE things AS SELECT generate_series(1, 20) AS id;
	ALTER TABLE things ADD PRIMARY KEY (id);

	-- A sequence is not rolled back, so it counts the rows as a server without transactions would.
	CREATE SEQUENCE received MINVALUE 0 START 0;
	CREATE TABLE stored (a integer, b integer, a_wins float8, n bigint DEFAULT nextval('received'));
	CREATE TABLE partitioned (a integer, b integer, a_wins float8) PARTITION BY LIST (a);
	CREATE FOREIGN TABLE answers PARTITION OF partitioned DEFAULT SERVER remote OPTIONS (table_name 'stored');
	CREATE VIEW viewed AS TABLE answers;
	CREATE FOREIGN TABLE remote_things (id integer) SERVER remote OPTIONS (table_name 'things');

	CREATE SEQUENCE paid MINVALUE 0 START 0;
	CREATE FUNCTION together(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
	LANGUAGE sql
	AS \$\$ SELECT i, nextval('paid') > 0 AND a[i] < b[i] FROM generate_subscripts(a, 1) i \$\$;});

my $afresh = "TRUNCATE stored; SELECT setval('received', 0), setval('paid', 0);";
my $audit = q{
	SELECT count(*) > 0 AND count(*) = (SELECT last_value FROM paid),
		count(*) = (SELECT last_value FROM received),
		count(*) = count(DISTINCT (least(a, b), greatest(a, b)))
	FROM stored};

for my $judgments (qw(answers viewed partitioned))
{
	query($node, "$afresh CALL rifflesort_collect('things', 'together', '$judgments')");
	is(query($node, $audit), 't|t|t', "$judgments receives each answer once, and no trial row");
}

my $collect = "CALL rifflesort_collect('things', 'together', 'answers', max_comparisons => 20);";
for my $read (qw(answers remote_things))
{
	query($node, $afresh);
	my $elsewhere = qq{\\! psql -Xq -h $host -p $port -d postgres -c "$collect"};
	like(error_of($node, "BEGIN; SELECT count(*) FROM $read;\n$elsewhere\n$collect COMMIT"),
		qr/40001/, "a block that has read $read is refused");
	is(query($node, $audit), 't|t|t', 'before it pays for anything');
}

query($node, "$afresh BEGIN; $collect $collect COMMIT");
is(query($node, $audit), 't|t|t', 'a block that starts with the call may repeat it');
query($node, "$afresh DO \$\$ BEGIN PERFORM count(*) FROM answers; $collect END \$\$");
is(query($node, $audit), 't|t|t', 'a call that can commit is never refused');

query($node, "$afresh ALTER TABLE stored ADD CHECK (a < 0)");
like(error_of($node, $collect), qr/23514/, 'a row that the other server refuses is an error');
is(query($node, 'SELECT last_value FROM paid'), 1, 'which costs one answer, not a batch');

done_testing();
