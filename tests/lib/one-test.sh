# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# one-test.sh FILE FUNCTION ROW: the process of one test.

# shellcheck source=tests/lib/assert.sh
. "$TESTS/lib/assert.sh"
# shellcheck source=tests/lib/drives.sh
[ "$SPDM_KERNEL" = host ] || . "$TESTS/lib/drives.sh"

# tests/lib/list has acted on these.
kernels() { :; }
debug_rows() { :; }
time_limit() { :; }
qemu_args() { :; }
vm_options() { :; }
variants() { :; }

set -eu
# shellcheck source=/dev/null
. "$TESTS/$1"
set -f
eval "set -- $2 $3"
set +f
"$@"
: >"$VERDICT/finished"
