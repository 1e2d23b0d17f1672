# shellcheck shell=bash
# A private copy of PostgreSQL in a temporary folder, which goes when the script ends.
#
# PostgreSQL finds its libraries and extensions relative to its own program, so the copy can hold
# this extension while the system's installation stays as it is.

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
pg_config=${PG_CONFIG:-pg_config}

# PostgreSQL refuses to run as root.
server_user=$(id -un)
if ((EUID == 0)); then
	server_user=$(id -un postgres 2>/dev/null || echo nobody)
fi

# Runs a command in the sandbox, as the user that may run a server.
as_server_user() (
	cd "$sandbox/work" || exit
	if ((EUID == 0)); then
		HOME=$PWD USER=$server_user LOGNAME=$server_user exec setpriv --reuid "$server_user" \
			--regid "$(id -g "$server_user")" --clear-groups "$@"
	fi
	exec "$@"
)

hand_to_server_user() {
	chown -R "$server_user" "$@"
}

close_sandbox() {
	local pid_file
	while read -r pid_file; do
		as_server_user pg_ctl stop -s -m immediate -D "${pid_file%/*}" || true
	done < <(find "$sandbox/work" -name postmaster.pid)
	rm -rf "$sandbox"
}

# Links what a folder of the system's installation holds, but for any copy of this extension.
link_entries() {
	local entry links=()
	for entry in "$1"/*; do
		[[ ${entry##*/} == rifflesort* || -e $sandbox/root$entry ]] || links+=("$entry")
	done
	ln -s "${links[@]}" "$sandbox/root$1/"
}

# Sets $sandbox and puts the copy first on PATH. The extension comes from the checkout, or from the
# tree $INSTALLED_TREE, as `make install DESTDIR=...` leaves one.
open_sandbox() {
	local bindir libdir sharedir name
	bindir=$("$pg_config" --bindir)
	libdir=$("$pg_config" --pkglibdir)
	sharedir=$("$pg_config" --sharedir)

	# Not $TMPDIR: the server's user must reach it, and a socket's path must be short.
	sandbox=$(mktemp -d /tmp/rifflesort.XXXXXX)
	trap close_sandbox EXIT
	trap 'exit 130' INT
	trap 'exit 143' TERM HUP
	mkdir -p "$sandbox/work" "$sandbox/root"{"$bindir","$libdir","$sharedir/extension"}

	if [[ ${INSTALLED_TREE:-} ]]; then
		cp -R "$INSTALLED_TREE/." "$sandbox/root"
	else
		make -s --no-print-directory -C "$checkout" install DESTDIR="$sandbox/root" >&2
	fi
	# Copies, because a program follows a link to itself back to the system's folders.
	cp "$bindir"/{postgres,initdb,pg_ctl} "$sandbox/root$bindir"
	# Clients written in Python then find the drivers that scripts/need has installed.
	[[ ! -e /etc/debian_version ]] || cp "$checkout/scripts/python" "$sandbox/root$bindir/python3"
	for name in "$bindir" "$libdir" "$sharedir" "$sharedir/extension"; do
		link_entries "$name"
	done
	chmod -R go=u-w "$sandbox"
	chmod 700 "$sandbox/work"
	hand_to_server_user "$sandbox/work"

	# No setting of the caller's may lead a client to another server.
	for name in "${!PG@}"; do
		[[ $name == PG_* ]] || unset "$name"
	done
	export PATH=$sandbox/root$bindir:$PATH
}
