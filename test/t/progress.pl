# Progress notices. How many come depends on the clock, so only their form and trend are checked.
use strict;
use warnings;
use RifflesortTest;
use Test::More;

my $node = start_node('progress');
query(
	$node, q{
	CREATE FUNCTION slow(a int, b int) RETURNS boolean LANGUAGE sql
	RETURN pg_sleep(0.002) IS NOT NULL AND a < b;
	CREATE TABLE votes AS
	SELECT n % 5000 AS winner, 5000 + abs(hashint4(n)) % 5000 AS loser
	FROM generate_series(1, 50000) n
	UNION ALL SELECT 5000 + n % 5000, abs(hashint4(-n)) % 5000 FROM generate_series(1, 20000) n;
});

# The [activity, calls, percentage, time left] of each notice that a statement sends.
sub notices_of
{
	my ($sql, $interval) = @_;
	my $messages = error_of($node, "SET rifflesort.progress_interval = '$interval'; $sql");
	my @notices;
	push @notices, [ $1, $2, $3, $4 ]
	  while $messages =~
	  /rifflesort is (\w+): (\d+) comparator calls made, (\d+)% done(?:, about (\d+ \w+) left)?/g;
	return @notices;
}

sub rises
{
	my @values = @_;
	return $values[-1] > $values[0] && !grep { $values[$_] < $values[ $_ - 1 ] } 1 .. $#values;
}

my $sort = "SELECT count(*) FROM rifflesort(ARRAY(SELECT generate_series(1, 30)), 'slow')";
my @asking = grep { $_->[0] eq 'asking' } notices_of($sort, '1ms');
cmp_ok(scalar @asking, '>=', 28, 'a judge slower than the interval gets a notice for each call');
ok(rises(map { $_->[1] } @asking), 'the calls made rise');
cmp_ok($asking[-1][2], '>', $asking[0][2], 'so does the share done');
like($asking[ @asking / 2 ][3], qr/^\d+ s$/, 'the time left is given');
is(scalar notices_of($sort, '0'), 0, 'an interval of 0 turns the notices off');
is(scalar notices_of($sort, '1h'), 0, 'a short job sends none');

my @stored = notices_of("SELECT count(*) FROM rifflesort_judgments('votes')", '1ms');
is(scalar(grep { $_->[0] eq 'asking' } @stored), 0, 'a job with no comparator is never asking');
is(scalar(grep { defined $_->[3] } @stored), 0, 'and forecasts no time');
for my $activity (qw(reading fitting))
{
	my @shares = map { $_->[2] } grep { $_->[0] eq $activity } @stored;
	ok(@shares > 0, "$activity sends notices");
	ok(!grep({ $_ > 100 } @shares), "$activity is never more than done");
}

my @groups = notices_of(
	"SELECT rifflesort_agg(n, 'slow'::regproc) FROM generate_series(0, 79) n GROUP BY n / 2", '20ms');
ok(rises(map { $_->[1] } @groups), 'the groups of an aggregate count as one job');

# Far more is wanted than half a second allows.
my @collecting = grep { defined $_->[3] } notices_of(
	q{CREATE TABLE things AS SELECT generate_series(1, 1000) AS id;
	CREATE TABLE answers (a int, b int, a_wins float8);
	CALL rifflesort_collect('things', 'slow', 'answers', key => 'id', max_duration => '0.5 s')},
	'1ms');
ok(@collecting > 0 && !grep({ $_->[3] !~ /^[01] s$/ } @collecting), 'max_duration bounds the time left');

done_testing();
