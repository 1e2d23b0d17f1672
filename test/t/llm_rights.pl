# Who may set up and call a model's server, which options it takes, and where its key can be seen.
use strict;
use warnings;
use PostgreSQL::Test::Utils;
use RifflesortTest;
use StandInModel;
use Test::More;

my $certificate = PostgreSQL::Test::Utils::tempdir() . '/stand_in.pem';
system_or_bail(qw(openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1),
	qw(-subj /CN=127.0.0.1 -keyout), $certificate, '-out', $certificate);
my $model = StandInModel->start($certificate);
my $node = start_node('llm_rights', 'log_statement = none');
plan skip_all => 'rifflesort_llm is not built' unless has_extension($node, 'rifflesort_llm');

my $ask = q{SELECT a_wins FROM llm_compare('{a}', '{bb}', '?'};
my $create = 'CREATE SERVER other FOREIGN DATA WRAPPER rifflesort_llm OPTIONS';
query($node, 'CREATE ROLE visitor; GRANT CREATE ON DATABASE postgres TO visitor');
like(error_of($node, 'SET ROLE visitor; CREATE EXTENSION rifflesort_llm'), qr/42501/, 'only a superuser creates it');
query(
	$node, qq{
	CREATE EXTENSION rifflesort_llm;
	CREATE SERVER model FOREIGN DATA WRAPPER rifflesort_llm OPTIONS (url '$model->{url}', model 'steady');
	CREATE USER MAPPING FOR PUBLIC SERVER model OPTIONS (api_key 'secret')});

like(error_of($node, "SET ROLE visitor; $ask)"), qr/42704.*no model server/, 'a server needs USAGE');
like(error_of($node, "SET ROLE visitor; $ask, 'model')"), qr/42501/, 'by name too');
is($model->count('answered'), 0, 'and nothing was sent');
query($node, 'ALTER SERVER model OWNER TO visitor; GRANT USAGE ON FOREIGN DATA WRAPPER rifflesort_llm TO visitor');
is(query($node, "SET ROLE visitor; $ask)"), 1, 'with it, the only server is found');
like(error_of($node, "SET ROLE visitor; $_"), qr/42501.*only a superuser/, 'the URL is for superusers')
  for "ALTER SERVER model OPTIONS (SET url 'http://127.0.0.1:1')", "$create (url '$model->{url}', model 'm')";

my $set_key = "LOAD 'rifflesort_llm'; SET ROLE visitor; SET rifflesort_llm.api_key = 'hush-hush ';";
like(error_of($node, "$set_key $ask)"), qr/28000.*Wrong key: Bearer \[key\]/, 'the setting replaces the mapping');
like(error_of($node, "$set_key SHOW rifflesort_llm.api_key"), qr/42501/, 'and cannot be read back');
like(error_of($node, "SET rifflesort_llm.api_key = E'hush-hush\\nX: y'; $ask)"), qr/line break/, 'nor add a header');
unlike(slurp_file($node->logfile), qr/hush-hush|secret/, 'no key is in the log');

for my $options (
	"url 'file:///dev/null'", "url 'ftp://127.0.0.1/'", "url 'http://me:word\@127.0.0.1/'", "url 'nowhere'",
	"model E'a\\nb'", "concurrency '0'", "concurrency '1.5'", "timeout 'soon'", "attempts 'NaN'",
	"logprobs 'perhaps'", "request '[1]'", "request '{\"stream\": null}'", "request '{\"messages\": []}'",
	"key_header 'X: y'")
{
	like(error_of($node, "$create ($options)"), qr/HV024.*HINT/s, "refuses $options");
}
like(error_of($node, "$create (api_key 'k')"), qr/HV00D.*user mapping/s, 'a server holds no key');
like(error_of($node, "$create (model 'm')"), qr/"url" is missing/, 'a URL is needed');
like(error_of($node, "CREATE USER MAPPING FOR visitor SERVER model OPTIONS (url 'x')"), qr/HV00D/, 'a mapping holds only a key');
like(error_of($node, 'CREATE FOREIGN TABLE t (n integer) SERVER model'), qr/0A000/, 'there are no foreign tables');

query($node, "$create (url 'https://$model->{address}/v1', model 'steady')");
like(error_of($node, "$ask)"), qr/42P08.*Name one/s, 'two servers need a name');
like(error_of($node, "$ask, 'other')"), qr/certificate/, 'certificates are verified');

like(error_of($node, "SELECT llm_compare('{a}', '{}', '?', 'model')"), qr/2202E/, 'arrays must be equally long');
like(error_of($node, "SELECT llm_compare('{a}', '{b}', NULL, 'model')"), qr/22004/, 'a question is needed');
like(error_of($node, "SELECT llm_order('{a,b}', '{2,1}', '?', 'model')"), qr/22023/, 'lists must ascend');
is(query($node, "SELECT count(*) FROM llm_compare(NULL, NULL, '?', 'model')"), 0, 'no pairs give no rows');

done_testing();
