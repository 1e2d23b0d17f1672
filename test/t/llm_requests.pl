# How llm_judge in examples/llm_judge.sql sends its requests, and how it stops.
use strict;
use warnings;
use Cwd 'abs_path';
use PostgreSQL::Test::Utils;
use RifflesortTest;
use StandInModel;
use Test::More;

my $certificate = abs_path(PostgreSQL::Test::Utils::tempdir()) . '/stand_in.pem';
system_or_bail(
	qw(openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=stand-in),
	qw(-addext subjectAltName=IP:127.0.0.1 -keyout), $certificate, '-out', $certificate);
my $model = StandInModel->start($certificate);
my $node = start_node('llm_requests');
plan skip_all => 'PL/Python is not installed' unless has_extension($node, 'plpython3u');

query(
	$node, q{
	\i examples/llm_judge.sql
	-- The first text is the shorter one in the even pairs.
	CREATE FUNCTION ask(pairs integer) RETURNS TABLE (pair integer, a_wins float8) LANGUAGE sql
	AS $$ SELECT llm_judge(ARRAY(SELECT repeat('x', 1 + n % 2 * 2) FROM generate_series(1, pairs) n),
	                       array_fill('xx'::text, ARRAY[pairs]), '?') $$;
	CREATE FUNCTION right_answers(pairs integer) RETURNS bigint LANGUAGE sql
	RETURN (SELECT count(DISTINCT pair) FROM ask(pairs) WHERE a_wins = 1 - pair % 2);
	-- Counts the rows that are handed over, even by a statement that fails.
	CREATE SEQUENCE handed MINVALUE 0;
	CREATE VIEW handed_over AS SELECT nextval('handed') FROM (SELECT ask(20)) AS answers;
	CREATE FUNCTION set_environment(name text, value text) RETURNS void LANGUAGE plpython3u
	AS 'import os; os.environ[name] = value'});

sub use_model
{
	my ($name, $changes) = @_;
	query(
		$node, qq{
		TRUNCATE llm_settings;
		INSERT INTO llm_settings (url, model, api_key, first_retry_seconds)
		VALUES ('$model->{url}', '$name', 'secret', 0.001);
		SELECT setval('handed', 0);} . ($changes ? "UPDATE llm_settings SET $changes" : ''));
	return;
}

sub answers_all
{
	my ($pairs, $name, $prologue) = @_;
	return is(query($node, ($prologue // '') . "SELECT right_answers($pairs)"), $pairs, $name);
}

use_model('gathering 8', 'concurrency = 8');
answers_all(24, 'as many requests are in flight as is set');
is($model->count('most in flight'), 8, 'and no more');

use_model('framing', 'attempts = 1');
is(query($node, 'SELECT sum(a_wins) FROM ask(2)'), 2, 'a body may be chunked, or just end');

for my $as_date (0, 1)
{
	use_model("resting $as_date", 'concurrency = 2');
	answers_all(6, 'a request that is told to wait is sent again');
	is($model->count('too early'), 0, 'no other is sent before Retry-After');
}

use_model('rationed 3', 'concurrency = 16, attempts = 4');
answers_all(60, 'a rate limit is no failure while answers keep coming');
use_model('rationed 1000', 'concurrency = 1, attempts = 3');
like(error_of($node, 'SELECT ask(20)'), qr/08006: .*in 3 attempts.*HTTP 429/s, 'but is if none do');
is($model->count('rationed 1000'), 3, 'and the other pairs are left alone');

use_model('quota 5', 'concurrency = 8');
like(error_of($node, 'TABLE handed_over'), qr/38000: .*HTTP 402 No credit/s, 'a refusal is an error');
is(query($node, 'SELECT last_value FROM handed'), 5, 'after the answers that were on their way');
cmp_ok($model->count('quota 5'), '<', 20, 'and it stops the sending');

use_model('stalling 0', 'timeout_seconds = 0.05, attempts = 2');
like(error_of($node, 'SELECT ask(1)'), qr/08006: .*in 2 attempts.*Timeout/s, 'silence is an error');

# The stand-in holds all but the first few requests. Returns what psql prints.
sub interrupt
{
	my ($answers, $function, $afterwards) = @_;
	use_model("stalling $answers");
	my $psql = IPC::Run::start(
		[ 'psql', '-XAtq', '--set=VERBOSITY=sqlstate', $node->connstr('postgres') ],
		'<', \"SELECT count(*) FROM handed_over; $afterwards;\n", '>&', \my $printed);
	$psql->pump_nb;
	ok($node->poll_query_until('postgres', "SELECT last_value = $answers FROM handed"),
		'answers are handed over while others are awaited');
	query($node, "SELECT $function(pid) FROM pg_stat_activity WHERE query ~ '^SELECT count.*handed'");
	$psql->finish;
	return $printed;
}

SKIP:
{
	skip 'there is no /proc', 3 unless -d '/proc/self/task';
	query(
		$node, q{
		CREATE FUNCTION left_behind() RETURNS text LANGUAGE plpython3u AS $$
			import os
			paths = [os.path.realpath(f"/proc/self/fd/{fd}") for fd in os.listdir("/proc/self/fd")]
			sockets = sum("socket:" in path for path in paths)
			return f"{len(os.listdir('/proc/self/task'))} thread, {sockets} socket"
		$$});
	my $clean = query($node, 'SELECT left_behind()');
	is( interrupt(3, 'pg_cancel_backend', 'SELECT left_behind()'),
		"ERROR:  57014\n$clean\n", 'a cancel ends the wait, and leaves no thread or socket');
	use_model('stalling 1');
	like(query($node, 'SELECT ask(20) LIMIT 1; SELECT left_behind()'),
		qr/\)\n\Q$clean\E$/, 'nor does a query that reads only some of the rows');
}
like(interrupt(4, 'pg_terminate_backend', ''), qr/FATAL:  57P01/, 'the backend can be terminated');

my $over_tls = "url = replace(url, 'http:', 'https:'), attempts = 1";
my $trust = "DO \$\$ BEGIN PERFORM set_environment('SSL_CERT_FILE', '$certificate'); END \$\$;";
use_model('steady', $over_tls);
like(error_of($node, 'SELECT ask(1)'), qr/08006: .*CERTIFICATE_VERIFY/s, 'certificates are checked');
answers_all(10, 'a trusted one is accepted', $trust);

for my $scheme ('https', 'http')
{
	use_model('steady', $scheme eq 'https' && $over_tls);
	my $proxied = $model->count('proxied for Basic bWU6cEA=');
	answers_all(
		3, "$scheme works through a proxy", qq{$trust DO \$\$ BEGIN
		PERFORM set_environment('${scheme}_proxy', 'http://me:p%40\@$model->{address}'); END \$\$;});
	is($model->count('proxied for Basic bWU6cEA=') - $proxied, 3, 'which gets its own password');
}

use_model('steady');
is( query($node, "SELECT * FROM llm_judge('{x,NULL}', '{xx,x}', '?') ORDER BY 1; SELECT ask(0)"),
	"1|1\n2|", 'a NULL text is no answer, and no pairs give no rows');
like(error_of($node, "SELECT llm_judge($_->[0])"), qr/ERROR:  $_->[1]/, "($_->[0]) is refused")
  for [ "'{x}', '{x}', NULL", 22004 ], [ "'{x}', '{}', '?'", 22023 ], [ "'{{x}}', '{x}', '?'", 22023 ];
for my $change ("url = '$model->{address}'", "url = url || ' x'", "api_key = E'sec\\nret'")
{
	use_model('steady', $change);
	like(error_of($node, 'SELECT ask(1)'), qr/22023: .*llm_settings/, "$change is refused");
}
use_model('steady', "api_key = 'mistyped'");
like(error_of($node, 'SELECT ask(1)'), qr/Wrong key: Bearer \.\.\.$/m, 'errors do not show the key');
use_model('steady', "api_key = 'mis/typed'");
like(error_of($node, 'SELECT ask(1)'), qr/Wrong key: Bearer \.\.\."/, 'even if JSON has escaped it');

my @complaints = grep { /by signal|Exception ignored|was destroyed|never (awaited|retrieved)/ }
  split /\n/, slurp_file($node->logfile);
is("@complaints", '', 'neither the server nor Python has complained');

done_testing();
