# The examples for people as judges and for a leaderboard, used by several sessions at once.
use strict;
use warnings;
use RifflesortTest;
use Test::More;

my $node = start_node('examples_at_once', "deadlock_timeout = 50ms\nclient_min_messages = error");
query($node, "\\i examples/human_judges.sql\n\\i examples/leaderboard.sql");

my ($sessions, $rounds) = (3, 15);
my $all_rounds = $sessions * $rounds;

# Every round must succeed. Only above READ COMMITTED may one be tried again.
sub at_once
{
	my ($name, $isolation, $script) = @_;
	my $tries = $isolation eq 'read committed' ? 1 : 1000;
	local $ENV{PGOPTIONS} = '-c default_transaction_isolation=' . $isolation =~ s/ /\\ /r;
	$node->pgbench(
		"--no-vacuum --client=$sessions --transactions=$rounds --max-tries=$tries",
		0, [qr{processed: $all_rounds/$all_rounds}],
		[qr{^$}], "$name, at $isolation", { "$name $isolation" =~ tr/ /_/r => $script });
	return;
}

sub start_judging
{
	query(
		$node, q{
		TRUNCATE entries, verdicts, handed_out;
		INSERT INTO entries SELECT id, 'entry ' || id FROM generate_series(1, 100) id});
	return;
}

query($node, 'CREATE TABLE handed_out (a integer, b integer, judge text)');
my $reserve = q{
	INSERT INTO handed_out SELECT *, :client_id FROM reserve_pairs(:client_id::text, 2);};
my $answer = q{
	SELECT record_verdict(judge, a, b, (a < b)::integer)
	FROM verdicts WHERE judge = :client_id::text AND answered_at IS NULL;};
# It makes sure that the transactions overlap.
my $pause = 'SELECT pg_sleep(0.002);';
my $pairs_handed_out =
  'SELECT count(*), count(DISTINCT (least(a, b), greatest(a, b))) FROM handed_out';
my $each_pair_once = join '|', (2 * $all_rounds) x 2;

for my $isolation ('read committed', 'repeatable read', 'serializable')
{
	start_judging();
	at_once('judges reserve', $isolation, $reserve);
	is(query($node, 'SELECT count(*), count(DISTINCT (least(a, b), greatest(a, b), judge)) FROM handed_out'),
		$each_pair_once, 'no judge gets a pair twice');
}

start_judging();
at_once('judges answer and reserve in one transaction',
	'read committed', "BEGIN; $answer $pause $reserve COMMIT;");
is(query($node, $pairs_handed_out), $each_pair_once, 'no pair goes to two judges');
is( query($node, 'SELECT count(*) FROM verdicts WHERE a_wins = (a < b)::integer'),
	2 * ($all_rounds - $sessions),
	'all but the last reservations have their answers');

start_judging();
at_once(
	'reservations lapse while they are answered', 'read committed', qq{
	INSERT INTO handed_out SELECT *, :client_id FROM reserve_pairs(:client_id::text, 2, '0');
	BEGIN;
	SELECT record_verdict(judge, a, b, 1) FROM handed_out WHERE judge = :client_id::text;
	$pause
	SELECT reserve_pairs('idle', 1, '0');
	COMMIT;});
is( query($node, 'SELECT count(*) FROM verdicts WHERE a_wins = 1'),
	query($node, 'SELECT count(DISTINCT (a, b, judge)) FROM handed_out'),
	'every late answer is kept');

start_judging();
query($node, 'DELETE FROM entries WHERE id > 50; CREATE SEQUENCE withdrawn');
at_once(
	'entries are withdrawn meanwhile', 'read committed', qq{
	BEGIN;
	DELETE FROM entries WHERE id = (SELECT nextval('withdrawn'));
	$pause
	COMMIT;
	SELECT reserve_pairs('hasty', 20, '0');});
is(query($node, 'SELECT count(*) FROM standings'), 50 - $all_rounds, 'the others stay');

# In each round two players join and are placed, and a worker takes the first one that is free.
query($node, 'CREATE SEQUENCE joined START 101');
at_once(
	'players join, are placed and are taken', 'read committed', qq{
	INSERT INTO ladder (name, skill)
	SELECT 'player ' || n, n * 37 % 101
	FROM (SELECT nextval('joined') FROM generate_series(1, 2)) AS newcomers (n);
	CALL place_newcomers();
	BEGIN;
	SELECT position AS first FROM ladder ORDER BY position LIMIT 1 FOR UPDATE SKIP LOCKED \\gset
	$pause
	DELETE FROM ladder WHERE position = :first;
	COMMIT;});
query($node, 'CALL place_newcomers()');
is(query($node, 'SELECT count(*), count(position) FROM ladder'),
	join('|', (100 + $all_rounds) x 2), 'every player has a position');
cmp_ok(
	query($node, 'SELECT corr(place, skill) FROM (SELECT rank() OVER (ORDER BY position) AS place, skill FROM ladder) ranked'),
	'<', -0.97, 'the most skilled come first');
is(query($node, 'SELECT count(*) - count(DISTINCT (least(a, b), greatest(a, b))) FROM ladder_matches'),
	0, 'no match was played twice');

done_testing();
