# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # assert_status sets $out and $err
#
# What the spdmctl suites share. The guest has no JSON parser, but spdmctl's indented JSON has one
# member a line.

# members KEY: print its value wherever it occurs in $out, one a line, without quotes.
members() {
	sed -n "s/^ *\"$1\": \"\{0,1\}\([^\"]*[^\",]\)\"\{0,1\},\{0,1\}\$/\1/p" <<-EOF
		$out
	EOF
}

# assert_members KEY VALUE...: these are all its values in $out, in order.
assert_members() {
	local key="$1"
	shift

	assert_eq "$(members "$key")" "$(printf '%s\n' "$@")" "\"$key\""
}

# assert_json REGEX: it matches $out with line breaks and indentation removed.
assert_json() {
	assert_match "$(printf '%s\n' "$out" | sed 's/^ *//' | tr -d '\n')" "$1"
}

# refused REGEX COMMAND...: it could not be done, says this, and prints no result.
refused() {
	local message="$1"
	shift

	assert_status 2 "$@"
	assert_match "$err" "^spdmctl: .*$message"
	assert_eq "$out" '' "standard output"
}

hex() {
	od -A n -v -t x1 | tr -d ' \n'
}

# as_nobody ARGUMENT...: run spdmctl without privilege.
as_nobody() {
	# shellcheck disable=SC2016 # the inner shell expands it
	su -s /bin/sh -c 'exec spdmctl "$@"' -- nobody sh "$@"
}
