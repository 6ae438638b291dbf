# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The version that spdmctl prints is the packages' too. Their date is the last commit's, so that
# two builds of one commit are alike.

VERSION=$(sed -n 's/^#define VERSION\s*"\(.*\)"/\1/p' "$TOP/tools/common/common.h")
[[ -n $VERSION ]] || die "tools/common/common.h defines no VERSION"
: "${SOURCE_DATE_EPOCH:=$(git -C "$TOP" log -1 --format=%ct 2>/dev/null || date +%s)}"
export SOURCE_DATE_EPOCH
