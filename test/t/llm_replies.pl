# What examples/llm_judge.sql makes of a model's replies. The stand-in replies with text A.
use strict;
use warnings;
use JSON::PP;
use RifflesortTest;
use StandInModel;
use Test::More;

my $model = StandInModel->start;
my $node = start_node('llm_replies');
plan skip_all => 'PL/Python is not installed' unless has_extension($node, 'plpython3u');
query(
	$node, qq{
	\\i examples/llm_judge.sql
	INSERT INTO llm_settings (url, model, api_key, attempts, logprobs)
	VALUES ('$model->{url}', 'echo', 'secret', 1, true)});

# Each case is a reply, its a_wins, and any tokens with their log-probabilities.
sub check_replies
{
	my (@cases) = @_;
	my $replies = join ', ', map { "\$text\$$_->[0]\$text\$" } @cases;
	my $logprobs = join ', ', map { "'" . encode_json({ content => $_->[2] }) . "'" } @cases;
	my @found = split /\n/, query(
		$node, qq{
		SELECT coalesce(round(a_wins::numeric, 6)::float8::text, 'NULL')
		FROM llm_judge(ARRAY[$replies], ARRAY[$logprobs], '?') ORDER BY pair});
	is(shift @found, $_->[1], "'$_->[0]' is $_->[1]" =~ s/[\n#]/ /gr) for @cases;
	return;
}

check_replies(
	(map { [ $_, 1 ] } 'A', ' a.', "A\n\nIt is clearer.", 'A is better.', 'I prefer A.', '(A)'),
	(map { [ $_, 1 ] } 'Option A', 'A, because it is a tidier text', 'The answer is: "A"'),
	(map { [ $_, 0 ] } 'Answer: B', '**B**', 'B. Because it reads well.', 'b', '**Answer:** B'),
	(map { [ $_, 0 ] } '{"verdict": "B"}', '[[B]]', '\boxed{B}', '<answer>B</answer>', '“B”'),
	(map { [ $_, 0 ] } "Both are fine.\nFinal answer:\nB", 'B — shorter', 'B. B has more bite.'),
	[ "<think>A? No.\nAnswer: A, or a tie.</think>\nB", 0 ],
	(map { [ $_, 0.5 ] } 'TIE', 'Tie.', "It's a tie.", 'A tie', 'Verdict: tie'));

# Replies that name more than one label, or one that is not their verdict, or none.
check_replies(
	map { [ $_, 'NULL' ] } 'A or B', 'a or b', 'A/B', 'b, a', "A\nB", 'A. No, B.', 'B or a tie',
	'Answer: B. A is too long.', 'Not A', 'A is worse.', 'A hard choice.', 'B?', 'I cannot pick B.',
	'The answer is a matter of taste.', 'A.I. cannot say.', 'Plan B.', 'Both', '', '<think>A.',
	'It is not a tie.', 'A-list writing, twice.');

# A token, from the probabilities of its alternatives.
sub token
{
	my ($text, %chances) = @_;
	my @top = map { { token => $_, logprob => log $chances{$_} } } sort keys %chances;
	return { token => $text, logprob => log($chances{$text} // 1), top_logprobs => \@top };
}

check_replies(
	[ 'A', 0.8, [ token('A', A => 0.8, B => 0.2) ] ],
	[ 'B', 0.25, [ token('B', B => 0.5, ' b' => 0.1, A => 0.2, Both => 0.2) ] ],
	[ 'TIE', 0.6, [ token('T', T => 0.6, A => 0.3, B => 0.1), token('IE') ] ],
	[ 'Answer: B', 0.1, [ token('A'), token('nswer:'), token(' B', ' B' => 0.9, ' A' => 0.1) ] ],
	[ "**B**\nB", 0.3, [ token('**'), token('B', B => 0.7, A => 0.3), token("**\nB") ] ],
	[ 'A or B', 'NULL', [ token('A', A => 0.8, B => 0.2), token(' or B') ] ],
	# The verdict stands where they are of no use.
	[ 'A', 1, [] ],
	[ 'A', 1, [ token('B', B => 0.8, A => 0.2) ] ],
	[ 'B', 0, [ { token => 'B', logprob => undef, top_logprobs => undef } ] ]);

query($node, 'UPDATE llm_settings SET logprobs = false');
check_replies([ 'A', 1, [ token('A', A => 0.8, B => 0.2) ] ]);

done_testing();
