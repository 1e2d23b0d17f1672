# Judgments spread over two more servers give the same ranking, and repeats stay on the shards.
use strict;
use warnings;
use PostgreSQL::Test::Utils;
use RifflesortTest;
use Test::More;

my $node = start_node('coordinator');
plan skip_all => 'postgres_fdw is not installed' unless has_extension($node, 'postgres_fdw');

my $columns = '(season integer, winner integer, loser integer)';
query(
	$node, qq{
	DROP EXTENSION rifflesort;
	\\i sql/setup.sql
	CREATE EXTENSION postgres_fdw;
	CREATE TABLE local_votes $columns;
	INSERT INTO local_votes
	SELECT season, CASE WHEN a_wins THEN a ELSE b END, CASE WHEN a_wins THEN b ELSE a END
	FROM unnest(opaque_ids(12)) a, unnest(opaque_ids(12)) b, generate_series(1, 30) season,
		verdict(a, b, 0.1, 2, season) a_wins
	WHERE a < b;
	CREATE TABLE by_winner $columns PARTITION BY HASH (winner);
	CREATE TABLE by_season $columns PARTITION BY HASH (season);});

my $password = query($node, 'SELECT gen_random_uuid()');
my @shards;
for my $number (0, 1)
{
	my $shard = start_node(
		"shard$number",
		"listen_addresses = '127.0.0.1'\nlog_statement = all\n",
		extra => ['--auth-host=scram-sha-256']);
	push @shards, $shard;
	query(
		$shard, qq{
		DROP EXTENSION rifflesort;
		CREATE TABLE by_winner $columns;
		CREATE TABLE by_season $columns;
		CREATE ROLE reader LOGIN PASSWORD '$password';
		GRANT ALL ON by_winner, by_season TO reader;});
	my $port = $shard->port;
	query(
		$node, qq{
		CREATE SERVER shard$number FOREIGN DATA WRAPPER postgres_fdw
		OPTIONS (host '127.0.0.1', port '$port', dbname 'postgres', batch_size '1000');
		CREATE USER MAPPING FOR CURRENT_USER SERVER shard$number
		OPTIONS (user 'reader', password '$password');});
	query(
		$node, qq{
		CREATE FOREIGN TABLE ${_}_$number PARTITION OF $_
		FOR VALUES WITH (MODULUS 2, REMAINDER $number) SERVER shard$number OPTIONS (table_name '$_')}
	) for qw(by_winner by_season);
}

for my $table (qw(by_winner by_season))
{
	query($node, "INSERT INTO $table TABLE local_votes");
	for my $call (
		"rifflesort_judgments('%s')",
		"rifflesort(opaque_ids(12), judgments => '%s')",
		"rifflesort_ratings('%s')",
		"rifflesort_ratings('%s', false, '{season}', judge_column => 'season', group_column => 'season')",
		"rifflesort_summary('%s')")
	{
		my @log_sizes = map { -s $_->logfile } @shards;
		my $name = sprintf($call, $table);
		is(query($node, "SELECT * FROM $name"),
			query($node, 'SELECT * FROM ' . sprintf($call, 'local_votes')),
			"$name is as from a local table");
		for my $shard (@shards)
		{
			my @reads = slurp_file($shard->logfile, shift @log_sizes) =~ /(SELECT .* FROM public\..*)/g;
			ok(@reads && !(grep { !/GROUP BY/ } @reads), $shard->name . ' sends only grouped rows')
			  or diag(@reads);
		}
	}
}

done_testing();
