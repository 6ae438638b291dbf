# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive and $out
#
# Where the tools get a drive's measurements: from netlink if they are signed, else from sysfs.

# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

kernels stock

values_in_sysfs() {
	local index

	# shellcheck disable=SC2012 # the names are numbers
	for index in $(ls "$CLASS/$drive/measurements" | sort -n); do
		attr "$drive" "measurements/$index/value"
	done
}

variants test_signed_ones_need_no_sysfs 1.0 1.1 1.2 1.3 1.4
test_signed_ones_need_no_sysfs() {
	attach "nvme,version=$1"
	values=$(values_in_sysfs)
	assert_match "$values" '^[0-9a-f]+$'

	mkdir empty
	assert mount --bind empty "$CLASS/$drive/measurements"
	defer "umount $CLASS/$drive/measurements"
	assert_status 0 spdmctl attest --json "$drive"
	assert_eq "$(members value)" "$values"
}

test_unsigned_ones_come_from_sysfs() {
	attach nvme,measurements=unsigned
	assert_status 0 spdmctl attest --json "$drive"
	assert_match "$(members value)" '^[0-9a-f]+$'
	assert_eq "$(members value)" "$(values_in_sysfs)"
}
