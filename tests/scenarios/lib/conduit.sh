# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $out and $err
#
# What the suites of the conduit share. Each function is about $drive.

# shellcheck source=tests/scenarios/lib/session.sh
. "$TESTS/scenarios/lib/session.sh"
# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

# if_send|if_recv PROTOCOL [OPTION]...
if_send() {
	spdmctl security send "$drive" --protocol "$@"
}

if_recv() {
	spdmctl security recv "$drive" --protocol "$@"
}

# saw command|tunnelled FIELD...: the last one, in clear or in the tunnel, had these bytes.
saw() {
	local which="$1"
	shift

	assert_stat "last-$which" "$(printf %s "$@")"
}

# comes_back PROTOCOL FILE [OPTION]...: the drive returns what it was sent.
comes_back() {
	local protocol="$1" file="$2"
	shift 2

	assert if_send "$protocol" "$file" "$@"
	assert if_recv "$protocol" --length "$(wc -c <"$file")" "$@" >back
	assert cmp "$file" back
}

# unsent REGEX COMMAND...: it is refused with this message, and the drive gets no command.
unsent() {
	local before

	before=$(bench commands "$drive")
	refused "$@"
	assert_eq "$(bench commands "$drive")" "$before" "the drive's commands"
}
