# Batch comparators in PL/Python, which hand over their answers one by one: however a batch is cut
# short, rifflesort_collect keeps what arrived and the next call carries on.
use strict;
use warnings;
use IPC::Run;
use RifflesortTest;
use Test::More;

my $node = start_node('batches', "restart_after_crash = off\nwal_writer_delay = 10s\n");
plan skip_all => 'PL/Python is not installed' unless has_extension($node, 'plpython3u');

# After $answers answers, which is in the middle of its second batch, the judge runs judge.mishap.
my $answers = 13;
query(
	$node, qq{
	CREATE EXTENSION plpython3u;
	ALTER DATABASE postgres SET rifflesort.batch_size = 10;
	CREATE TABLE things AS SELECT id, 41 - id AS size FROM generate_series(1, 40) id;
	ALTER TABLE things ADD PRIMARY KEY (id);
	CREATE TABLE answers (a integer, b integer, a_wins float8);
	CREATE UNLOGGED SEQUENCE paid MINVALUE 0 START 0;
	CREATE FUNCTION yielding(a things[], b things[]) RETURNS TABLE (pair integer, a_wins boolean)
	LANGUAGE plpython3u AS \$\$
import os, signal, time
mishap = plpy.execute("SELECT current_setting('judge.mishap', true) AS code")[0]['code']
for index in reversed(range(len(a))):
    time.sleep(0.001 if mishap else 0)
    if mishap and plpy.execute('SELECT last_value FROM paid')[0]['last_value'] == $answers:
        exec(mishap)
    plpy.execute("SELECT nextval('paid')")
    yield index + 1, a[index]['size'] > b[index]['size']
\$\$;
	CREATE FUNCTION deaf(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins float8)
	LANGUAGE plpython3u AS \$\$
import os, signal
plpy.execute("SELECT nextval('paid') FROM generate_series(1, %d)" % len(a))
os.kill(os.getpid(), signal.SIGINT)
return [(index + 1, float(a[index] < b[index])) for index in range(len(a))]
\$\$;
	CREATE FUNCTION deaf_and_slow(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
	LANGUAGE plpython3u AS \$\$
import os, signal, time
os.kill(os.getpid(), signal.SIGINT)
for index in range(len(a)):
    time.sleep(0.15)
    yield index + 1, a[index] < b[index]
\$\$;});

is( query(
		$node, q{
		SELECT bool_and(rank = (item).id) FROM rifflesort_table(NULL::things, 'yielding');
		SELECT array_agg((item).id) FROM rifflesort_table(NULL::things, 'yielding', top_k => 2, both_orders => true);
		SELECT (rifflesort_agg(things, 'yielding'::regproc))[3].id FROM things;}),
	"t\n{1,2}\n3",
	'a generator sorts rows');

sub collect_with
{
	my ($comparator, $mishap) = @_;
	return qq{
		TRUNCATE answers;
		SELECT setval('paid', 0);
		SET judge.mishap = \$\$$mishap\$\$;
		CALL rifflesort_collect('things', '$comparator', 'answers');\n};
}

# Starts a call whose judge hangs, and returns it with the pid of its backend and its stderr.
sub start_hanging_call
{
	my $stderr = '';
	my $sql = "\\set VERBOSITY verbose\n"
	  . collect_with('yielding', "plpy.execute('SET application_name = hanging; SELECT pg_sleep(600)')");
	my $psql = IPC::Run::start([ 'psql', '-XAtq', '-d', $node->connstr('postgres') ],
		'<', \$sql, '>', \my $stdout, '2>', \$stderr);
	$psql->pump while length $sql;
	$psql->pump_nb;
	my $hanging = "FROM pg_stat_activity WHERE application_name = 'hanging'";
	$node->poll_query_until('postgres', "SELECT count(*) = 1 $hanging") or die 'it never hung';
	return ($psql, query($node, "SELECT pid $hanging"), \$stderr);
}

sub kept_and_resumed
{
	my ($name, $least, $most) = @_;
	is( query(
			$node,
			"SELECT count(*) BETWEEN $least AND $most, bool_and(a_wins = (a < b)::integer) FROM answers"),
		't|t',
		"$name: the answers are kept, each with its own pair");
	is( query(
			$node, q{
			SELECT setval('paid', count(*)) > 0 FROM answers;
			CALL rifflesort_collect('things', 'yielding', 'answers');
			SELECT count(*) = (SELECT last_value FROM paid),
				count(*) = count(DISTINCT (least(a, b), greatest(a, b)))
			FROM answers;
			SELECT bool_and(rank = item::integer) FROM rifflesort_judgments('answers');}),
		"t\nt|t\nt",
		"$name: the next call asks no stored pair, and finishes");
}

like(
	error_of($node, collect_with('yielding', "raise ValueError('out of credit')")),
	qr/ERROR: .*out of credit.*comparing \d+ pairs/s,
	'an error reaches the caller');
kept_and_resumed('error', $answers, $answers);

{
	my ($psql, $pid, $stderr) = start_hanging_call();
	query($node, "SELECT pg_cancel_backend($pid)");
	$psql->finish;
	like($$stderr, qr/57014/, 'a cancel reaches the caller');
	kept_and_resumed('cancel', $answers, $answers);
}

# A judge that waits on the network notices no cancel.
like(error_of($node, collect_with('deaf', '')), qr/57014/, 'an unnoticed cancel takes effect');
my $paid = query($node, 'SELECT last_value FROM paid');
kept_and_resumed('cancel before a finished batch', $paid, $paid);
like(error_of($node, collect_with('deaf_and_slow', '')), qr/57014/, 'also between two rows');
kept_and_resumed('cancel between rows', 2, 3);

# A killed backend takes the whole server down, and loses the batch under way.
{
	my ($psql, $pid) = start_hanging_call();
	my $committed = query($node, 'SELECT count(*) FROM answers');
	cmp_ok($committed, '>', $answers - 10, 'each batch is committed before the next');
	kill 'KILL', $pid;
	$psql->finish;
	$node->wait_for_log(qr/database system is shut down/);
	$node->stop('immediate', fail_ok => 1);
	$node->start;
	kept_and_resumed('kill', $committed, $committed);
}

# A cancel that arrives while the rows are being inserted waits for them.
query(
	$node, q{
	CREATE SEQUENCE inserts;
	CREATE FUNCTION cancel_once() RETURNS trigger LANGUAGE plpgsql AS $$
	BEGIN
		IF nextval('inserts') = 5 THEN PERFORM pg_cancel_backend(pg_backend_pid()), pg_sleep(600); END IF;
		RETURN NEW;
	END $$;
	CREATE TRIGGER cancel_once BEFORE INSERT ON answers FOR EACH ROW EXECUTE FUNCTION cancel_once();});
like(error_of($node, collect_with('yielding', '')), qr/57014/, 'a cancel of the inserts takes effect');
$paid = query($node, 'SELECT last_value FROM paid');
kept_and_resumed('cancel of the inserts', $paid, $paid);

done_testing();
