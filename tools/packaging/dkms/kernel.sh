# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the scripts around DKMS must agree on: how a kernel's version is found, where it is
# recorded, and how a refusal is told from the compiler's output.

# For each kernel release: built-from, and the part of its source that the build uses
# shellcheck disable=SC2034 # for the scripts that source this
STATE=/var/lib/blk-spdm
REFUSAL='blk-spdm refuses: '

refuse() {
	echo "$REFUSAL$*" >&2
	exit 1
}

# package_version NAME...: of those whose files are in place, configured yet or not.
package_version() {
	# shellcheck disable=SC2016 # dpkg-query expands these
	{ dpkg-query -W -f '${db:Status-Status} ${Version}\n' "$@" 2>/dev/null || true; } |
		awk '$1 !~ /^(not-installed|config-files|half-installed)$/ { print $2 }'
}

# image_version RELEASE
image_version() {
	package_version "linux-image-$1" "linux-image-$1-unsigned"
}
