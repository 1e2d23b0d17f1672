#!/usr/bin/env bash
# The check of includes in `make lint`, on small made-up trees.
set -uo pipefail
# shellcheck source=test/shell/tap.sh
source test/shell/tap.sh

# Checks a sound tree to which each FILE:HEADER has added an include.
check_tree() {
	local tree=$scratch/src entry file
	rm -rf "$tree"
	for entry in core/base/host.h: core/model/fit.h:core/base/host.h core/model/sites.h: \
		core/model/fit.c:core/model/{fit,sites}.h core/ranking.h:core/model/fit.h \
		place/rows.h:{postgres.h,core/ranking.h} "$@"; do
		file=$tree/${entry%:*}
		mkdir -p "${file%/*}"
		touch "$file"
		[[ $entry == *: ]] || echo "#include \"${entry#*:}\"" >>"$file"
	done
	scripts/python scripts/check-includes "$tree"
}

refuses() {
	! check_tree "$1" 2>"$scratch/faults" && grep "$2" "$scratch/faults"
}

check 'a sound tree passes' check_tree
check 'an include that points back' refuses core/base/host.h:core/model/sites.h \
	'core/base/host.h:1: "core/model/sites.h" points back'
check 'one of a front door' refuses core/model/sites.c:core/ranking.h 'points back'
check 'one within a layer' refuses collect/collect.c:place/rows.h 'points back'
check 'one by a relative path' refuses core/base/host.c:../model/fit.h 'by its path'
check 'PostgreSQL in the core' refuses core/model/fit.c:postgres.h 'not part of the core'
check 'a circle of modules' refuses core/model/sites.c:core/model/fit.h 'circle.*core/model/sites'
check 'a new folder' refuses extras/more.c:core/ranking.h 'has no layer'
finish_checks
