# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# What the probes share. A probe runs in an empty folder. $COMPAT is this folder, $FROZEN that of
# a release's data and, on the host, $TOP is the checkout to examine.

set -eu
export LC_ALL=C PATH="$PATH:/usr/sbin:/sbin"

# shellcheck disable=SC2034 # for the probes
CLASS=/sys/class/blk_spdm PARAMETERS=/sys/module/blk_spdm/parameters
# P-256 is several times quicker than the default under emulation.
# shellcheck disable=SC2034 # likewise
P256=asym=ecdsa-p256,hash=sha256,ca-key=ecdsa-p256,ca-hash=sha256
# shellcheck disable=SC2034 # likewise
NONCE=00112233445566778899aabbccddeeff0f1e2d3c4b5a69788796a5b4c3d2e1f0
# The modules that export our symbols
# shellcheck disable=SC2034 # likewise
EXPORTERS='secproto spdm blk_spdm scsi_mod'

# await COMMAND...: until it succeeds, for 30 s at most.
await() {
	local tries=300

	until "$@"; do
		[ $((tries -= 1)) != 0 ] || { echo "still false: $*" >&2 && exit 1; }
		sleep 0.1
	done
}

# shapes PROGRAM [ARGUMENT]...
shapes() {
	local program="$1"
	shift

	awk -f "$COMPAT/shape.awk" -f "$COMPAT/$program.awk" "$@"
}

# Copies the release's files here, less the licence line that the tree puts before each text.
unpack_files() {
	local file

	for file in "$FROZEN"/files/*; do
		case $file in
		*.der | *.bin | *.json) cp "$file" . ;;
		*) sed 1d "$file" >"${file##*/}" ;;
		esac
	done
}

# outcome FILE COMMAND...: print its exit status, and keep its output in the file.
outcome() {
	local file="$1" status=0
	shift

	"$@" >"$file" || status=$?
	echo "${file##*/} status $status"
}

# json NAME COMMAND...: the same with --json, for json_facts.
json() {
	local name="$1"
	shift

	[ -d json ] || mkdir json
	outcome "json/$name" "$@" --json
}

# json_facts exact|shapes
json_facts() {
	(cd json && shapes json mode="$1" [a-z]*)
}

# raise_each_event COMMAND...: take two drives through one event of each kind. The command runs
# before they are removed.
raise_each_event() {
	local first second

	first=$(bench attach "nvme,$P256,model=X100,serial=A1,identity=one")
	spdmctl session open "$first" >/dev/null
	bench set "$first" firmware=2.0
	echo 1 >"$CLASS/$first/attest"
	second=$(bench attach "nvme,$P256,model=X100,serial=A2,identity=one")
	nvme reset "/dev/$second"
	bench settle
	"$@"
	bench detach "$first" "$second"
}
