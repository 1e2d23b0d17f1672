#!/usr/bin/env bash
# `make rank`, `make psql FILE=...` and \copy take a file of votes to the server.
set -uo pipefail
# shellcheck source=test/shell/tap.sh
source test/shell/tap.sh

export XDG_STATE_HOME=$scratch
file="$scratch/it's \"my\" \$(votes; \`1\`.csv"
cat >"$file" <<'CSV'
Tasting, spring
Left;Right;Winner;Weight
\.;007;left;12,5
007;NA;Left;12
"crème ""brûlée""";NA;right;12
NA;007;;1
CSV
items=$(printf '%s\n' '\.' 007 NA 'crème "brûlée"')

ranks() {
	make -s rank FILE="$file" >"$scratch/board" &&
		diff <(awk -F ' *[|] *' '$1 ~ /[0-9]$/ && $4 < $3 && $3 < $5 { print $2 }' "$scratch/board") \
			- <<<"$items"
}

says_what_it_took() {
	head -n 1 "$scratch/board" |
		grep -F "$file: 3 votes from the columns Left, Right, Winner, Weight. Skipped 1 row"
}

opens_psql() {
	echo 'SELECT sum(weight * a_wins) FROM votes' | make -s psql FILE="$file" | grep -x ' *24.5'
}

takes_options() {
	printf 'won,lost\npear,fig\n' >"$scratch/other.csv"
	make -s rank FILE="$scratch/other.csv" OPTIONS='--winner won --loser lost' | grep '1 | pear'
}

# refuses MESSAGE COMMAND...: fails with the message, and prints nothing else.
refuses() {
	! "${@:2}" >"$scratch/printed" 2>"$scratch/error" && test ! -s "$scratch/printed" &&
		grep -F "$1" "$scratch/error"
}

copies_from_program() {
	scripts/with-server psql -XAtq -v ON_ERROR_STOP=1 \
		-c 'CREATE TABLE votes (a text, b text, a_wins float8, weight float8, judge text)' \
		-c "\\copy votes FROM PROGRAM 'rifflesort-votes -' (FORMAT csv, HEADER, ENCODING 'UTF8')" \
		-c "SELECT item FROM rifflesort_judgments('votes')" <"$file" | diff - <(echo "$items")
}

{ echo winner,loser && seq -f pear,%g 50000 && echo plum; } >"$scratch/late.csv"

check 'it prints ratings within their intervals' ranks
check 'after a line that says what it took' says_what_it_took
check 'make psql leaves the votes in a table' opens_psql
check 'the installed reader feeds \copy' copies_from_program
check 'options reach the reader' takes_options
check 'other columns need them' refuses OPTIONS make -s rank FILE="$scratch/other.csv"
check 'a file must be named' refuses usage make -s rank
check 'and exist' refuses 'No such file' make -s rank FILE="$scratch/none.csv"
check 'a late fault prints no vote' refuses 'line 50002' scripts/rifflesort-votes "$scratch/late.csv"
finish_checks
