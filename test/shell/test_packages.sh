#!/usr/bin/env bash
# Installed from each kind of package, outside the checkout, the README's first query runs.
set -uo pipefail
# shellcheck source=test/shell/tap.sh
source test/shell/tap.sh

version=$(sed -n "s/^default_version = '\(.*\)'/\1/p" rifflesort.control)

# Of the tree $1 that was installed from a package, and that package's README $2.
first_query_runs() {
	{
		echo 'DROP EXTENSION rifflesort;'
		perl -I test/perl -MSqlBlocks -e 'print((sql_blocks(shift))[0]{sql})' "$2"
	} >"$scratch/first.sql" &&
		INSTALLED_TREE=$1 scripts/with-server psql -X -v ON_ERROR_STOP=1 -f "$scratch/first.sql" |
		grep -E '^\([1-9][0-9]* rows?\)'
}

# In a copy of PostgreSQL that has the tree $1 installed, as the ordinary user who runs its server.
command_works() (
	# shellcheck source=scripts/sandbox.sh
	source scripts/sandbox.sh
	INSTALLED_TREE=$1 open_sandbox
	printf 'winner,loser\npear,fig\n' |
		as_server_user env -u PG_CONFIG XDG_STATE_HOME="$sandbox/work" rifflesort rank - | grep '^1,pear,'
)

# The installed tree $1 has every SQL script, and a reader that runs away from the checkout.
is_complete() {
	diff <(printf '%s\n' rifflesort--*.sql | sort) \
		<(find "$1" -name 'rifflesort--*.sql' | sed 's|.*/||' | sort) &&
		printf 'winner,loser\npear,fig\n' |
		"$1$("${PG_CONFIG:-pg_config}" --bindir)/rifflesort-votes" - | grep -x pear,fig,1,1, &&
		find "$1" -name rifflesort_llm.control | grep . && command_works "$1"
}

# Without optimisation, which takes most of the time and is tested elsewhere.
source_works() {
	make -s -C "$1" install COPT=-O0 DESTDIR="$1.installed" && is_complete "$1.installed" &&
		first_query_runs "$1.installed" "$1/README.md"
}

archive_works() {
	make -s dist PACKAGE_FOLDER="$scratch" &&
		unzip -q "$scratch/rifflesort-$version.zip" -d "$scratch" &&
		test -f "$scratch/rifflesort-$version/META.json" &&
		source_works "$scratch/rifflesort-$version"
}

clone_works() {
	git clone -q "file://$PWD" "$scratch/clone" && source_works "$scratch/clone"
}

deb_works() {
	make -s deb PACKAGE_FOLDER="$scratch" &&
		dpkg-deb --extract "$scratch"/postgresql-*-rifflesort_"$version"-1_*.deb "$scratch/deb" &&
		is_complete "$scratch/deb" &&
		first_query_runs "$scratch/deb" "$scratch"/deb/usr/share/doc/*-rifflesort/README.md
}

deb_has_documents() (
	cd "$scratch"/deb/usr/share/doc/*-rifflesort || exit
	test -x examples/real_data && test -f LICENSE && test -f copyright || exit
	# Every link to a page or a picture leads somewhere; the source is not in the package.
	find . -name '*.md' -exec perl -MFile::Basename -ne '
		for my $link (/\]\(([^):#]+\.(?:md|svg)|LICENSE)[)#]/g) {
			-f dirname($ARGV) . "/$link" or die "$ARGV links to $link\n" }' {} +
)

# Runs the package's scripts with an update-alternatives that works under $scratch/deb.
deb_puts_reader_on_path() {
	local link=$scratch/deb/usr/bin/rifflesort-votes
	dpkg-deb --control "$scratch"/*.deb "$scratch/control" &&
		mkdir -p "$scratch"/deb/{usr/bin,etc/alternatives,var/lib/dpkg/alternatives,var/log} &&
		DPKG_ROOT=$scratch/deb "$scratch/control/postinst" configure && test -L "$link" &&
		test -L "${link%-votes}" &&
		DPKG_ROOT=$scratch/deb "$scratch/control/prerm" remove && test ! -L "$link"
}

metadata_agrees() {
	perl -MJSON::PP -0777 -ne 'BEGIN { $version = shift }
		my $meta = decode_json($_);
		my $provided = $meta->{provides}{rifflesort};
		exit !($meta->{version} eq $version && $provided->{version} eq $version
			&& -f $provided->{file} && -f $provided->{docfile})' "$version" META.json
}

exports_only_entry_points() {
	diff <(nm -D --defined-only rifflesort.so | awk '{ print $3 }' | sed 's/^pg_finfo_//' | sort -u |
		grep -v '^rifflesort') <(printf '%s\n' Pg_magic_func _PG_init | sort)
}

check 'META.json agrees with the control file' metadata_agrees
if [[ $(git rev-parse --show-toplevel 2>/dev/null) -ef . ]]; then
	check 'from the PGXN archive' archive_works
	check 'from a clone' clone_works
else
	skip 'the archive and a clone need a git checkout'
fi
if command -v dpkg-deb >/dev/null; then
	check 'from the Debian package' deb_works
	check 'which has the documents that its README links to' deb_has_documents
	check 'and puts the reader on PATH' deb_puts_reader_on_path
	check 'the library exports only its entry points' exports_only_entry_points
else
	skip 'not a Debian system'
fi
finish_checks
