# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# What loading the modules adds to a boot, in millions of instructions. It is paid once, so there
# is one sample.

for link in /sys/module/*/holders/spdm; do
	[ ! -e "$link" ] || die "spdm needs a module whose self-tests are not counted: $link"
done
dmesg | awk '/initcall .* \[(secproto|spdm|blk_spdm)\] returned 0 after/ { us += $(NF - 1); n++ }
	END { if (n < 2) exit 1; print "load", us / 1000 }' || die "the log lacks the modules' initcalls"
