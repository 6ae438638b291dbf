# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive and $out
#
# What the suites of spdmctl scan share.

# shellcheck source=tests/scenarios/lib/common.sh
. "$TESTS/scenarios/lib/common.sh"
# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

# shellcheck disable=SC2034 # for the suites
NONCE=$(printf %064d 17)

# scan [ARGUMENT]...: under the bench's root
scan() {
	[ -e root.pem ] || bench root bench >root.pem
	assert_status 0 spdmctl scan --json --root root.pem "$@"
}

# assert_verdicts STATE/REASON...: of the drives in $out
assert_verdicts() {
	members state >states
	assert_eq "$(members reason | paste -d / states - | xargs)" "$*" "$(members detail | xargs)"
}
