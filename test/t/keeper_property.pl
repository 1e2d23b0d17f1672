# Whatever the procedure, the comparator, the relation, the options and the fault: every answer that
# was handed over is stored exactly once, and no stored pair is asked again. SEED picks other cases.
use strict;
use warnings;
use List::Util qw(any);
use PostgreSQL::Test::Utils;
use RifflesortTest;
use Test::More;

my $node = start_node('keeper');
plan skip_all => 'PL/Python is not installed' unless has_extension($node, 'plpython3u');
srand($ENV{SEED} // 1);

# A file, because it must outlive the rollback of a failed call.
my $log = $node->basedir . '/handed_over';
my $connection = sprintf "host '%s', port '%d', dbname 'postgres'", $node->host, $node->port;

# ask() is the judge of one pair. It raises the fault, or returns the row to give, or None for none.
query(
	$node, qq{
	CREATE EXTENSION plpython3u;
	CREATE EXTENSION postgres_fdw;
	CREATE SERVER loopback FOREIGN DATA WRAPPER postgres_fdw OPTIONS ($connection);
	CREATE USER MAPPING FOR CURRENT_USER SERVER loopback;
	CREATE TABLE things (id integer PRIMARY KEY, kind integer, rank integer);
	CREATE TABLE plain (a integer, b integer, a_wins float8);
	CREATE VIEW viewed AS TABLE plain;
	CREATE FOREIGN TABLE remote (a integer, b integer, a_wins float8) SERVER loopback
	OPTIONS (table_name 'plain');
	CREATE TABLE parted (a integer, b integer, a_wins float8) PARTITION BY HASH (a);
	CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
	CREATE TABLE parted_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);

	CREATE PROCEDURE arm(fault text, at_call integer) LANGUAGE plpython3u AS \$\$
import os, signal
GD['calls'] = 0
def ask(a, b):
    GD['calls'] += 1
    strikes = fault if GD['calls'] == at_call else None
    if strikes == 'error':
        raise RuntimeError('quota')
    if strikes == 'cancel':
        os.kill(os.getpid(), signal.SIGINT)
    if strikes == 'bad row':
        return 1.5
    if strikes == 'missing row':
        return 'missing'
    GD['answers'].append('%d|%d\\n' % (a, b))
    return None if (a + b) % 11 == 0 else float((a < b) != ((a * b) % 7 == 3))
def hand_over():
    with open('$log', 'a') as log:
        log.writelines(GD['answers'])
GD.update(ask=ask, hand_over=hand_over)
\$\$;
	CREATE FUNCTION single(a integer, b integer) RETURNS float8 LANGUAGE plpython3u AS \$\$
GD['answers'] = []
answer = GD['ask'](a, b)
GD['hand_over']()
return 1.5 if answer == 'missing' else answer
\$\$;
	CREATE FUNCTION whole(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins float8)
	LANGUAGE plpython3u AS \$\$
GD['answers'] = []
rows = [(at + 1, GD['ask'](a[at], b[at])) for at in range(len(a))]
GD['hand_over']()
return [row for row in rows if row[1] != 'missing']
\$\$;
	CREATE FUNCTION yielding(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins float8)
	LANGUAGE plpython3u AS \$\$
for at in reversed(range(len(a))):
    GD['answers'] = []
    answer = GD['ask'](a[at], b[at])
    GD['hand_over']()
    if answer != 'missing':
        yield at + 1, answer
\$\$;});

# Each takes the comparator, the judgments and the options.
my @procedures = (
	"rifflesort_collect('things', '%s', '%s', %s)",
	"rifflesort_collect_groups('things', 'kind', '%s', '%s', %s)",
	"noisy_rank_collect('things', '%s', '%s', item_column => 'id', %s)");

sub one_of
{
	my (@choices) = @_;
	return $choices[ rand @choices ];
}

for my $case (1 .. 60)
{
	my $relation = one_of(qw(plain viewed remote parted));
	my $options = sprintf 'both_orders => %s, seed => %d', one_of(qw(true false)), $case;
	my $call = 'CALL ' . sprintf one_of(@procedures), one_of(qw(single whole yielding)), $relation, $options;
	my ($fault, $at_call) = (one_of('error', 'bad row', 'missing row', 'cancel'), 1 + int rand 30);
	my $batch_size = one_of(2, 5, 64);

	unlink $log;
	my (undef, $stored, $messages) = $node->psql(
		'postgres', qq{
		TRUNCATE things, plain, parted;
		INSERT INTO things SELECT n, n % 3, CASE WHEN n % 3 > 0 THEN n END FROM generate_series(1, 18) n;
		SET rifflesort.batch_size = $batch_size;
		CALL arm('$fault', $at_call);
		$call; $call; $call; $call;
		SELECT a, b FROM $relation}, on_error_stop => 0);
	my @handed_over = sort split /\n/, slurp_file($log);
	my %times;
	my $name = "$call, batches of $batch_size, $fault at call $at_call";

	is_deeply([ sort split /\n/, $stored ], \@handed_over, "all is stored once: $name");
	$times{ $options =~ /true/ ? $_ : join '|', sort split /\|/ }++ for @handed_over;
	ok(!(any { $_ > 1 } values %times) && $messages =~ /: 0 comparator calls[^\n]*(\nHINT.*)?\z/,
		'nothing is asked twice, and the last call is free')
	  or diag $messages;
}

# A judge that pays for eight pairs at a time, and is cancelled during its nth request.
query(
	$node, q{
	CREATE FUNCTION in_requests(a integer[], b integer[]) RETURNS TABLE (pair integer, a_wins boolean)
	LANGUAGE plpython3u AS $$
import os, signal, time
for start in range(0, len(a), 8):
    GD['requests'] += 1
    if GD['requests'] == GD['cancelled']:
        os.kill(os.getpid(), signal.SIGINT)
    time.sleep(0.2)
    rows = [(at + 1, a[at] < b[at]) for at in range(len(a))[start:start + 8]]
    GD['paid'] += len(rows)
    yield from rows
$$;
	CREATE FUNCTION paid() RETURNS integer LANGUAGE plpython3u AS $$return GD['paid']$$;
	CREATE TABLE many AS SELECT generate_series(1, 200) AS id;
	CREATE FUNCTION alone(a integer, b integer) RETURNS boolean
	RETURN CASE WHEN NOT EXISTS (SELECT FROM pg_stat_activity WHERE state = 'idle in transaction') THEN a < b END;});
for my $request (1, 3)
{
	my (undef, $counts) = $node->psql(
		'postgres', qq{
		TRUNCATE plain;
		DO 'GD.update(requests=0, paid=0, cancelled=$request)' LANGUAGE plpython3u;
		CALL rifflesort_collect('many', 'in_requests', 'plain', key => 'id');
		SELECT paid(), count(*) FROM plain}, on_error_stop => 0);
	like($counts, $request == 1 ? qr/^(8|16)\|\1$/ : qr/^24\|24$/, "a cancel in request $request loses nothing");
}
is( query(
		$node, q{TRUNCATE plain;
		CALL rifflesort_collect('many', 'alone', 'remote', key => 'id', max_comparisons => 9);
		SELECT count(a_wins) FROM plain}),
	9,
	'no remote transaction idles while the judge works');

# The same for a judge of lists, which answers with the first item shown or the last.
query(
	$node, q{
	CREATE TABLE lists (items integer[], places integer[]);
	CREATE FUNCTION ordering(items integer[], lists integer[])
	RETURNS TABLE (list integer, best_first integer[]) LANGUAGE plpython3u AS $$
for number in sorted(set(lists)):
    own = [at + 1 for at, of in enumerate(lists) if of == number]
    GD['answers'] = []
    answer = GD['ask'](items[own[0] - 1], items[own[-1] - 1])
    GD['hand_over']()
    if answer != 'missing':
        yield number, {None: None, 0: own[-1:], 1: own[:1], 1.5: [0]}[answer]
$$;});

for my $case (1 .. 16)
{
	my $call = 'CALL ' . sprintf one_of(@procedures[ 0, 1 ]), 'ordering', 'lists', "seed => $case";
	my ($fault, $at_call) = (one_of('error', 'bad row', 'missing row', 'cancel'), 1 + int rand 15);

	unlink $log;
	my (undef, $stored, $messages) = $node->psql(
		'postgres', qq{
		TRUNCATE things, lists;
		INSERT INTO things SELECT n, n % 3 FROM generate_series(1, 18) n;
		SET rifflesort.list_size = 4;
		CALL arm('$fault', $at_call);
		$call; $call; $call; $call;
		SELECT items[1], items[cardinality(items)] FROM lists}, on_error_stop => 0);

	is_deeply(
		[ sort split /\n/, $stored ],
		[ sort split /\n/, slurp_file($log) ],
		"all is stored once: $call, $fault at call $at_call");
	ok( query($node, 'SELECT count(*) = count(DISTINCT items) FROM lists') eq 't'
		  && $messages =~ /: 0 comparator calls[^\n]*(\nHINT.*)?\z/,
		'no list is shown twice, and the last call is free') or diag $messages;
}

done_testing();
