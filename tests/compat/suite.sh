# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# What the guest's and the host's compat suites share.

export COMPAT="$TESTS/compat"

# Prints a row "RELEASE PROBE" for each of these probes that each release has facts of.
releases_with() {
	local probe facts

	for probe; do
		for facts in "$COMPAT"/*/"$probe.facts"; do
			facts=${facts%/*}
			echo "${facts##*/} $probe"
		done
	done
}

# lines_not_in KNOWN FILE: print the facts of FILE that KNOWN lacks.
lines_not_in() {
	awk 'FILENAME == ARGV[1] { seen[$0] = 1; next } !/^#/ && !seen[$0]++' "$1" "$2"
}

# assert_facts_hold RELEASE PROBE: today the probe prints every line that it did on the release.
assert_facts_hold() {
	local facts="$COMPAT/$1/$2.facts"

	assert grep -qv '^#' "$facts"
	mkdir probe
	(cd probe && FROZEN=$COMPAT/$1 exec "$COMPAT/probes/$2") >today ||
		fail "the probe $2 did not finish"
	lines_not_in today "$facts" >lost
	[ -s lost ] || return 0
	echo "New today:"
	lines_not_in "$facts" today | head -n 40
	fail "$(wc -l <lost) facts of release $1 no longer hold:" "$(head -n 40 lost)"
}
