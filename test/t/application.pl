# examples/application.py, which uses the extension through psycopg2.
use strict;
use warnings;
use PostgreSQL::Test::Utils;
use RifflesortTest;
use Test::More;

plan skip_all => 'psycopg2 is not installed' unless run_log([ 'python3', '-c', 'import psycopg2' ]);
my $node = start_node('application');
my @application = ('python3', 'examples/application.py', $node->connstr('postgres'));
my $printed = "Best first: Mint, Assam, Sencha, Oolong\nOf [1, 2, 3]: [2, 1, 3]\nOf []: []";
my $stored = 'SELECT count(*) FROM shop.answers';

my ($stdout, $stderr) = run_command(\@application);
is($stdout, $printed, 'it ranks rows, a list and an empty list');
unlike($stderr, qr/WARNING|cannot commit/, 'and its answers are committed as they come');

my $answers = query($node, $stored);
is((run_command(\@application))[0], $printed, 'a second run gives the same');
is(query($node, $stored), $answers, 'and asks nothing');

# The third answer cannot be stored.
query(
	$node, q{
	TRUNCATE shop.answers;
	CREATE FUNCTION has_room() RETURNS boolean RETURN (SELECT count(*) < 2 FROM shop.answers);
	ALTER TABLE shop.answers ADD CHECK (has_room())});
like((run_command(\@application))[1], qr/CheckViolation/, 'an error reaches the application');
is(query($node, $stored), 2, 'and the answers before it are kept');

done_testing();
