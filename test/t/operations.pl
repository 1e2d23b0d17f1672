# Installing without being a superuser, dump and restore, and reading on a hot standby.
use strict;
use warnings;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use RifflesortTest;
use Test::More;

my $node = start_node('primary', '', allows_streaming => 1);
query($node, 'CREATE ROLE owner LOGIN; CREATE DATABASE shop OWNER owner');

sub as_owner
{
	my ($server, $sql) = @_;
	return $server->safe_psql('shop', $sql, extra_params => [ '-U', 'owner' ]);
}

# The extension's schema is on nobody's search_path.
my $schema = '"My ""Tools"""';
as_owner(
	$node, qq{
	CREATE SCHEMA $schema;
	CREATE EXTENSION rifflesort SCHEMA $schema;

	CREATE TABLE photos AS SELECT generate_series(1, 6) AS id;
	ALTER TABLE photos ADD PRIMARY KEY (id);
	CREATE FUNCTION better(a integer, b integer) RETURNS boolean LANGUAGE sql
	RETURN a % 4 * 10 + a < b % 4 * 10 + b;
	CREATE TABLE answers (a integer, b integer, a_wins float8);
	CALL $schema.rifflesort_collect('photos', 'better', 'answers');

	CREATE TABLE all_pairs AS SELECT x.id AS winner, y.id AS loser FROM photos x, photos y WHERE better(x.id, y.id);
	CREATE VIEW by_judgments AS SELECT rank, item FROM $schema.rifflesort_judgments('answers');
	CREATE VIEW by_ratings AS SELECT rank, item FROM $schema.rifflesort_ratings('all_pairs');
	CREATE VIEW by_comparator AS
	SELECT rank, item FROM $schema.rifflesort(ARRAY(SELECT id FROM photos), 'better(int,int)'::regprocedure);
	CREATE VIEW by_rows AS
	SELECT rank, (item).id AS item FROM $schema.rifflesort_table(NULL::photos, judgments => 'answers');
	CREATE VIEW by_aggregate AS SELECT rank, item
	FROM unnest((SELECT $schema.rifflesort_agg(id, 'answers'::regclass) FROM photos))
		WITH ORDINALITY AS sorted (item, rank);
	CREATE MATERIALIZED VIEW stored AS SELECT rank, item::integer FROM $schema.rifflesort_judgments('answers');
	CREATE MATERIALIZED VIEW stored_by_comparator AS
	SELECT rank, item FROM $schema.rifflesort(ARRAY(SELECT id FROM photos), 'better(int,int)'::regprocedure);

	CREATE FUNCTION better(a text, b text) RETURNS boolean LANGUAGE sql RETURN a < b;});

sub check_views
{
	my ($server, $when) = @_;
	is(as_owner($server, "SELECT string_agg(item::text, ' ' ORDER BY rank) FROM $_"),
		'4 1 5 2 6 3', "$_ $when")
	  for qw(by_judgments by_ratings by_comparator by_rows by_aggregate stored stored_by_comparator);
	return;
}

check_views($node, 'works for an owner who is no superuser');

$node->backup('backup');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($node, 'backup', has_streaming => 1);
$standby->start;
check_views($standby, 'works on a standby');
is( as_owner(
		$standby, qq{
		SELECT pg_is_in_recovery();
		SELECT $schema.noisy_rank(8, 'stored', 'better(int,int)'::regprocedure, error_rate => 0);
		SELECT items FROM $schema.rifflesort_summary('answers');
		SELECT count(*) > 0 FROM $schema.rifflesort_next_pairs(ARRAY[1, 2, 99], 'answers');}),
	"t\n2\n6\nt",
	'so do the other functions');
my (undef, undef, $refusal) = $standby->psql(
	'shop', "\\set VERBOSITY verbose
	CALL $schema.rifflesort_collect('photos', 'better(int,int)'::regprocedure, 'answers')");
like($refusal, qr/25006/, 'rifflesort_collect is refused on a standby');
$standby->stop;

my $dump = PostgreSQL::Test::Utils::tempdir() . '/shop';
$node->command_ok([ 'pg_dump', '-U', 'owner', '-f', "$dump.sql", 'shop' ], 'dump as SQL');
$node->command_ok([ 'pg_dump', '-U', 'owner', '-Fc', '-f', $dump, 'shop' ], 'dump as an archive');
for my $restore ([ 'psql', '-X', '-v', 'ON_ERROR_STOP=1', '-f', "$dump.sql" ],
	[ 'pg_restore', '--exit-on-error', $dump ])
{
	my ($program, @arguments) = @$restore;
	query($node, 'DROP DATABASE shop; CREATE DATABASE shop OWNER owner');
	$node->command_ok([ $program, '-U', 'owner', '-d', 'shop', @arguments ], "restore by $program");
	check_views($node, "is restored by $program");
}

$node->safe_psql('shop', "ALTER EXTENSION rifflesort SET SCHEMA public; DROP SCHEMA $schema");
check_views($node, 'works after the extension has moved to another schema');

as_owner($node, 'DROP EXTENSION rifflesort CASCADE');
is(as_owner($node, 'SELECT count(*) > 0 FROM answers'),
	't', 'dropping the extension keeps the answers');

done_testing();
