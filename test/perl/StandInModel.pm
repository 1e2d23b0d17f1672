# Runs test/python/stand_in_model.py, a stand-in for a chat-completions endpoint on loopback.
package StandInModel;

use strict;
use warnings;
use HTTP::Tiny;
use IPC::Open2;
use JSON::PP;
use Time::HiRes ();

# It ends when this process does, or when the result goes out of scope.
sub start
{
	my ($class, @certificate) = @_;
	my $pid = open2(my $output, my $input, 'python3', 'test/python/stand_in_model.py', @certificate);
	my ($port) = (<$output> // '') =~ /^(\d+)$/ or die "the stand-in model did not start\n";
	# A PostgreSQL server that is started afterwards must not send its requests elsewhere either.
	delete @ENV{ grep { /_proxy$/i } keys %ENV };
	my $address = "127.0.0.1:$port";
	my $url = "http://$address/v1/chat/completions";
	return bless { pid => $pid, input => $input, address => $address, url => $url }, $class;
}

# How many requests so far were "answered", "failed", "refused" and so on.
sub count
{
	my ($self, $outcome) = @_;
	my $response = HTTP::Tiny->new->get("http://$self->{address}/counts");
	return decode_json($response->{content})->{$outcome} // 0;
}

# Its path, headers and body.
sub last_request
{
	my ($self) = @_;
	return decode_json(HTTP::Tiny->new->get("http://$self->{address}/last")->{content});
}

sub wait_for
{
	my ($self, $outcome, $least) = @_;
	for (1 .. 1200)
	{
		return if $self->count($outcome) >= $least;
		Time::HiRes::sleep(0.05);
	}
	die "fewer than $least requests were $outcome\n";
}

sub DESTROY
{
	my ($self) = @_;
	local $?;
	kill 'TERM', $self->{pid};
	waitpid $self->{pid}, 0;
	return;
}

1;
