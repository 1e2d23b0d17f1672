# What users built on each release survives a new library, ALTER EXTENSION UPDATE, and a dump.
use strict;
use warnings;
use Digest::SHA qw(sha256_hex);
use PostgreSQL::Test::Utils;
use RifflesortTest;
use Test::More;

my @releases = (
	{   version => '0.1.0',
		script => 'rifflesort--0.1.0.sql',
		sha256 => '4104a949018c2c2c07383ffa37b88fdae26ab6c7e96caf1eeb7043723ff3dfa0',
		symbols => 14 },
	{   version => '0.2.0',
		script => 'rifflesort--0.1.0--0.2.0.sql',
		sha256 => '0ca1d94b03a62179cf0b9331eb4dcd60f2e45dcc560b54f17fdfd989da6683bf',
		symbols => 19 });
# The version that is being checked.
my $release;

my $node = start_node('upgrade');
my %folder_of = split /[|\n]/,
  query($node, q{SELECT name, setting FROM pg_config WHERE name IN ('PKGLIBDIR', 'SHAREDIR')});

sub fixture
{
	my ($name) = @_;
	return slurp_file("test/releases/$release/$name");
}

sub new_database
{
	my ($name, $sql) = @_;
	query($node, "DROP DATABASE IF EXISTS $name; CREATE DATABASE $name");
	return $node->safe_psql($name, $sql);
}

sub reads_as_released
{
	my ($database, $name) = @_;
	return is($node->safe_psql($database, fixture('rows.sql')) . "\n", fixture('rows.out'), $name);
}

# The version, and the definition and comment of each of the extension's objects.
sub members
{
	my ($database) = @_;
	return $node->safe_psql(
		$database, q{
		SELECT set_config('search_path', extnamespace::regnamespace::text, false) IS NULL, extversion
		FROM pg_extension WHERE extname = 'rifflesort';
		SELECT pg_describe_object(classid, objid, 0) AS member, obj_description(objid, classid::regclass::name),
		       pg_get_function_arguments(p.oid), pg_get_function_result(p.oid), prosrc, probin,
		       prokind, provolatile, proparallel, proisstrict, prosecdef, proconfig, procost, prorows
		FROM pg_depend JOIN pg_extension e ON e.oid = refobjid AND deptype = 'e'
		               LEFT JOIN pg_proc p ON p.oid = objid AND classid = 'pg_proc'::regclass
		WHERE extname = 'rifflesort' ORDER BY member});
}

# How each function is called and what it returns, by name.
sub signatures
{
	my ($database) = @_;
	my %signatures;
	for (split /\n/, members($database))
	{
		my ($member, undef, $arguments, $result) = split /\|/;
		$signatures{$1} .= "($arguments) $result\n" if $member =~ /^function (\w+)/;
	}
	return %signatures;
}

query($node, 'CREATE ROLE keeper');
for my $released (@releases)
{
	$release = $released->{version};
	is(sha256_hex(slurp_file("$folder_of{SHAREDIR}/extension/$released->{script}")),
		$released->{sha256}, 'the released script is unchanged');

	new_database('old', "CREATE EXTENSION rifflesort VERSION '$release';\n" . fixture('objects.sql'));
	reads_as_released('old', 'the old objects work on the new library');

	my @symbols = split /\n/,
	  $node->safe_psql('old', q{SELECT DISTINCT prosrc FROM pg_proc WHERE probin LIKE '%rifflesort'});
	my ($exports) = run_command([ 'nm', '-g', glob "$folder_of{PKGLIBDIR}/rifflesort.*" ]);
	is(scalar @symbols, $released->{symbols}, 'the released script names its C symbols');
	is_deeply([ grep { $exports !~ / T _?$_$/m } map { ($_, "pg_finfo_$_") } @symbols ],
		[], 'and all are still exported');

	my %then = signatures('old');
	my %current = signatures('postgres');
	is_deeply({ %current{ keys %then } }, \%then, 'no function has changed or gained an overload');

	my $answers = $node->safe_psql('old', 'TABLE answers');
	$node->safe_psql('old', 'ALTER EXTENSION rifflesort UPDATE');
	reads_as_released('old', 'the old objects work after the update');
	is($node->safe_psql('old', 'TABLE answers'), $answers, 'which leaves stored answers alone');
	isnt($node->safe_psql('old', q{SELECT extversion FROM pg_extension WHERE extname = 'rifflesort'}),
		$release, 'and moves the version on');
	is(members('old'), members('postgres'), 'to the objects of a fresh install');

	new_database(
		'unprivileged', qq{
		GRANT CREATE ON DATABASE unprivileged TO keeper; SET ROLE keeper;
		CREATE SCHEMA first; CREATE SCHEMA "The second";
		CREATE EXTENSION rifflesort VERSION '$release' SCHEMA first;
		RESET ROLE; ALTER EXTENSION rifflesort SET SCHEMA "The second";
		SET ROLE keeper; ALTER EXTENSION rifflesort UPDATE});
	is(members('unprivileged'), members('postgres'), 'its owner can update it, in any schema');

	new_database('restored', fixture('dump.sql'));
	reads_as_released('restored', "a dump written by $release restores");
	my ($dumped_answers) = fixture('dump.sql') =~ /^COPY public\.answers .*?\n(.*?)\n\\\.$/ms;
	is($node->safe_psql('restored', 'COPY answers TO STDOUT'), $dumped_answers, 'with every answer');

	$node->safe_psql(
		'restored', q{
		INSERT INTO parcels VALUES (7, 'piano', 200000);
		CALL rifflesort_collect('parcels', 'heavier', 'answers')});
	is( $node->safe_psql(
			'restored', q{
			SELECT name FROM sorted_table WHERE rank = 1;
			SELECT count(*) - count(DISTINCT (least(a, b), greatest(a, b))) FROM answers}),
		"piano\n0",
		'and collecting carries on from them, paying for no pair twice');
}

done_testing();
