#!/usr/bin/env bash
# rifflesort_llm does not queue so many requests at a server that one of them times out. The clock
# is simulated, since on a real one any pause of the machine would look like a queue.
set -uo pipefail
# shellcheck source=test/shell/tap.sh
source test/shell/tap.sh

# wastes_none TIMEOUT SLOTS LEAST SECONDS...: at each of those speeds no request times out, though
# at least LEAST are in flight at once.
wastes_none() {
	local seconds timed_out most
	for seconds in "${@:4}"; do
		read -r timed_out most < <("$scratch/queue" "$seconds" "$1" "$2") &&
			echo "$seconds s: $timed_out timed out, with $most in flight" &&
			((timed_out == 0 && most >= $3)) || return
	done
}

check 'the simulation builds' cc -I "$("${PG_CONFIG:-pg_config}" --includedir-server)" \
	contrib/llm/test/queue.c contrib/llm/pace.c -lm -o "$scratch/queue"
check 'one at a time, with a short timeout' wastes_none 1.5 1 8 0.03
check 'one at a time, at any speed' wastes_none 120 1 1 {1..119}
check 'four at a time, each in under a third of the timeout' wastes_none 120 4 4 {1..39}
check 'a server with no queue gets all it may' wastes_none 120 64 64 0.05 {1..50}
finish_checks
