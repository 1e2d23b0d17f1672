# The judges of examples/llm_judge.sql as comparators, against a stand-in that fails now and then.
use strict;
use warnings;
use PostgreSQL::Test::Utils;
use RifflesortTest;
use StandInModel;
use Test::More;

my $model = StandInModel->start;
my $node = start_node('llm');
plan skip_all => 'PL/Python is not installed' unless has_extension($node, 'plpython3u');

query(
	$node, q{
	\i examples/llm_judge.sql
	CREATE TABLE texts AS
	SELECT hashint4(n) AS id, 'Say "é" ' || repeat('x', n) AS body, n FROM generate_series(1, 20) n;
	ALTER TABLE texts ADD PRIMARY KEY (id);
	CREATE TABLE answers (a integer, b integer, a_wins float8);
	CREATE FUNCTION one_pair(a texts, b texts) RETURNS float8 LANGUAGE sql
	RETURN llm_prefers('Which is better?', a.body, b.body);
	CREATE FUNCTION many_pairs(a texts[], b texts[]) RETURNS TABLE (pair integer, a_wins float8)
	LANGUAGE sql AS $$
		SELECT llm_judge(ARRAY(SELECT body FROM unnest(a)), ARRAY(SELECT body FROM unnest(b)), '?')
	$$});
my %collect = map { $_ => "CALL rifflesort_collect('texts', '$_', 'answers');" } qw(one_pair many_pairs);
my $stored = 'SELECT count(*) FROM answers';

like(error_of($node, $collect{one_pair}), qr/55000: .*llm_settings is empty/, 'it needs settings');

query(
	$node, qq{
	INSERT INTO llm_settings (url, model, api_key, attempts, first_retry_seconds)
	VALUES ('$model->{url}', 'flaky', 'wrong', 7, 0.001)});
like(error_of($node, $collect{one_pair}), qr/38000: .*HTTP 401/, 'a wrong key is an error');
is($model->count('refused'), 1, 'which is not retried');

query($node, "UPDATE llm_settings SET api_key = 'secret', model = 'down'");
like(error_of($node, $collect{one_pair}), qr/08006: .*in 7 attempts/, 'an outage is an error');
is($model->count('failed'), 7, 'after every attempt was made');
is(query($node, $stored), 0, 'no failure is stored');

my $answered_before;

sub start_afresh
{
	my ($name) = @_;
	query($node, "TRUNCATE answers; UPDATE llm_settings SET model = '$name', attempts = 30");
	$answered_before = $model->count('answered');
	return;
}

sub finishes_without_waste
{
	my ($comparator) = @_;
	query($node, "UPDATE llm_settings SET model = 'flaky'; $collect{$comparator}");
	is( query($node, 'SELECT count(DISTINCT (least(a, b), greatest(a, b))) FROM answers'),
		$model->count('answered') - $answered_before,
		"$comparator: each answer is stored, and no pair is paid for twice");
	is( query(
			$node, q{
			SELECT bool_and(a_wins IS NOT DISTINCT FROM (x.n < y.n)::integer)
			FROM answers JOIN texts x ON x.id = a JOIN texts y ON y.id = b;
			SELECT bool_and(rank = (item).n)
			FROM rifflesort_table(NULL::texts, judgments => 'answers')}),
		"t\nt",
		'only true verdicts are stored, and they give the exact order');
	return;
}

start_afresh('flaky');
finishes_without_waste('one_pair');
cmp_ok($model->count('failed'), '>=', 14, 'the flaky model failed in each of its ways');

start_afresh('quota 5');
like(error_of($node, $collect{many_pairs}), qr/38000: .*HTTP 402/s, 'credit runs out in a batch');
is(query($node, $stored), 5, 'its other answers are kept');
cmp_ok($model->count('most in flight'), '>', 1, 'they were asked for at once');
finishes_without_waste('many_pairs');

# The stand-in holds a batch of three until a fourth request comes, after the cancel. The judge gets
# longer to wait for them, so that a slow machine makes no difference.
query($node, slurp_file('examples/llm_judge.sql') =~ s/^GRACE_SECONDS = \K.*/60/mr);
is(query($node, 'SELECT model FROM llm_settings'), 'flaky', 'loading it again keeps the settings');
start_afresh('gathering 4');
my $psql = IPC::Run::start(
	[
		'psql', '-X', '--set=VERBOSITY=sqlstate', $node->connstr('postgres'),
		'-c', 'SET rifflesort.batch_size = 3', '-c', $collect{many_pairs}
	],
	'>&', \my $printed);
$model->wait_for('gathering 4', 3);
query(
	$node, q{
	SELECT pg_cancel_backend(pid), pg_sleep(0.2) FROM pg_stat_activity WHERE query ~ '^CALL';
	SELECT llm_prefers('?', 'the fourth', 'request')});
$answered_before++;
$psql->finish;
like($printed, qr/ERROR:  57014/, 'a batch can be cancelled');
is(query($node, $stored), 3, 'and the answers that were on their way are kept');
finishes_without_waste('many_pairs');

is( query(
		$node, q{
		UPDATE llm_settings SET model = 'relevant';
		SELECT item
		FROM unnest(ARRAY['ripe pears', 'plums']) AS wanted,
		     rifflesort_rerank('{figs, green pears, ripe pears, sour plums}'::text[], 'llm_judge',
		                       context => wanted, top_k => 1)}),
	"ripe pears\nsour plums",
	'the context of rifflesort_rerank is the question');

is(query($node, "UPDATE llm_settings SET model = 'steady'; SELECT llm_prefers('?', 'one', 'two')"),
	0.5, 'a tie is 0.5');
is(query($node, "UPDATE llm_settings SET model = 'echo'; SELECT llm_prefers('?', 'Hm.', '') IS NULL"),
	't', 'a reply without a verdict is no answer');

query($node, 'CREATE ROLE guest');
like(error_of($node, "SET ROLE guest; SELECT $_('{a}', '{b}', '?')"),
	qr/42501: .*$_/, "other users cannot spend the money with $_")
  for qw(llm_prefers llm_judge);

done_testing();
