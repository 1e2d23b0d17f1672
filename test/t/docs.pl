# The SQL in the README, the guide and the reference prints what they say it does. Each page gets a
# database of its own.
use strict;
use warnings;
use RifflesortTest;
use SqlBlocks;
use StandInModel;
use Test::More;

# Without trailing blanks and counts of rows.
sub tidy
{
	return $_[0] =~ s/^\(\d+ rows?\)$//gmr =~ s/ +$//gmr =~ s/^\n+|\n+\z//gr;
}

my $model = StandInModel->start;
my $node = start_node('docs');
my $end_of_block = '-- end of block';

my $prologue = <<"PSQL";
\\pset format aligned
\\pset tuples_only off
\\set url $model->{url}
\\set model steady
\\set api_key secret
CREATE EXTENSION rifflesort;
PSQL

sub check_page
{
	my ($page, @setup) = @_;
	my @blocks = sql_blocks($page);
	ok(scalar @blocks, "$page has SQL");
	query($node, qq{CREATE DATABASE "$page"});
	my (undef, $stdout, $stderr) = $node->psql(
		$page,
		join('', $prologue, (map { $_->{sql} } @setup), map { "$_->{sql}\n\\echo '$end_of_block'\n" } @blocks));
	my @printed = $stdout =~ /(.*?)^\Q$end_of_block\E$/gms;

	for my $block (@blocks)
	{
		my $printed = shift @printed;
		ok(defined $printed, "$page:$block->{line} runs") or diag($stderr), last;
		next unless defined $block->{output};
		my $last_result = (split /\n\n/, tidy($printed))[-1];
		is(tidy($last_result), tidy($block->{output}), "$page:$block->{line} prints what is shown");
	}
	return;
}

# The reference's first page creates the tables that its other pages use.
my @tables = sql_blocks('docs/reference.md');
my @reference = grep { !/command\.md$/ } glob 'docs/reference/*.md';

for my $page ('README.md', glob('docs/guide/*.md'), @reference)
{
  SKIP:
	{
		skip "$page needs rifflesort_llm", 1
		  if grep({ $_->{sql} =~ /rifflesort_llm/ } sql_blocks($page))
		  && !has_extension($node, 'rifflesort_llm');
		check_page($page, $page =~ m{^docs/reference/} ? @tables : ());
	}
}

my $examples = join '', map { $_->{sql} } map { sql_blocks($_) } @reference;
my @functions = split /\n/, query(
	$node, q{SELECT DISTINCT proname FROM pg_proc
	WHERE pronamespace = 'public'::regnamespace AND proargtypes[0] <> 'internal'::regtype});
ok($examples =~ /\b$_\(/, "the reference has an example of $_") for @functions;

done_testing();
