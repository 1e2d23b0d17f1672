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
	is(query($node, $pairs_handed_out), $each_pair_once, 'no pair goes to two judges');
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
	query($node, 'SELECT count(DISTINCT (a, b)) FROM handed_out'),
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

# Two players join and one leaves in each round.
query($node, 'CREATE SEQUENCE joined START 101');
my $players = 100;
for my $isolation ('read committed', 'serializable')
{
	at_once(
		'players change, join and leave', $isolation, qq{
		BEGIN;
		UPDATE ladder SET skill = skill WHERE position = 90 + :client_id;
		$pause
		INSERT INTO ladder (name, skill)
		SELECT 'player ' || n, n * 37 % 101
		FROM (SELECT nextval('joined') FROM generate_series(1, 2)) AS newcomers (n);
		DELETE FROM ladder WHERE name = (SELECT min(name) FROM ladder);
		COMMIT;});
	$players += $all_rounds;
	is( query(
			$node, 'SELECT count(DISTINCT position), min(position), max(position) FROM ladder'),
		"$players|1|$players",
		'the positions have no gap and no repeat');
}
cmp_ok(query($node, 'SELECT corr(position, skill) FROM ladder'),
	'<', -0.97, 'the most skilled come first');
like(
	error_of($node, "BEGIN ISOLATION LEVEL REPEATABLE READ; INSERT INTO ladder VALUES ('late', 1)"),
	qr/25000/,
	'a snapshot older than the lock is refused');

done_testing();
