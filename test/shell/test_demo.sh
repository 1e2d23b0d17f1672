#!/usr/bin/env bash
# `make demo` shows what it claims to.
set -uo pipefail
# shellcheck source=test/shell/tap.sh
source test/shell/tap.sh

run_demo() {
	make -s demo | tr -d ' ' >"$scratch/demo"
}

# Whether the awk condition $1 holds for some row of the demo's tables.
shows() {
	awk -F '|' "$1 { found = 1 } END { exit !found }" "$scratch/demo"
}

check 'it runs' run_demo
# shellcheck disable=SC2016 # the dollars are awk's
{
	check 'the ordinary sort goes wrong' shows '$1 == "ordinarysort" && $3 > 10'
	check 'rifflesort does not' shows '$1 == "rifflesort" && $3 < 1.5'
	check 'the votes are ranked' shows '$1 == 1 && $2 == "mango"'
	check 'and rated' shows '$2 == "mango" && NF == 8 && 1000 < $4 && $4 < $3 && $3 < $5'
	check 'the new parcel is placed' shows 'NF == 5 && $1 == 51 && $2 >= 46 && $2 <= 56'
}
finish_checks
