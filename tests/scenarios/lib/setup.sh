# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154,SC2034 # the libraries set $out, and the suites use the rest
#
# A guest for spdmctl setup. What would rebuild an initramfs, make a boot entry or reload a service
# only adds a line to ./calls, and ends with the status in the file of its name, if there is one.
# tests/install has the real ones.

# shellcheck source=tests/scenarios/lib/installed.sh
. "$TESTS/scenarios/lib/installed.sh"

RULES=/etc/blk-spdm/rules
OPTIONS=/etc/modprobe.d/blk-spdm.conf
TRIAL=/var/lib/spdmctl/trial
LIBEXEC=/usr/libexec/blk-spdm

fresh_installation() {
	local file

	defer 'rm -rf /etc/blk-spdm /etc/modprobe.d /run/blk-spdm /usr/libexec /var/lib/spdmctl'
	mkdir -p $ROOTS $LIBEXEC /etc/modprobe.d bin
	for file in $LIBEXEC/renew $LIBEXEC/trial bin/systemctl; do
		write_script "$file" "echo ${file##*/} \"\$@\" >>$PWD/calls" \
			"exit \$(cat $PWD/${file##*/}.status 2>/dev/null)"
	done
	PATH=$PWD/bin:$PATH
	: >calls
	ln -s $RULES rules
	bench root bench >maker.pem
}

settings() {
	find /etc/blk-spdm /etc/modprobe.d -type f -exec md5sum {} + | sort
}

assert_nothing_written() {
	assert_eq "$(settings)$(cat calls)" ''
	refute test -e $TRIAL
}

# booted_with WORDS COMMAND...: as if the kernel's command line had those
booted_with() {
	echo "quiet $1" >cmdline
	shift
	# shellcheck disable=SC2016 # the inner shell expands it
	unshare -m sh -c 'mount --bind cmdline /proc/cmdline && exec "$@"' sh "$@"
}

trial_words() {
	sed -n 's/^trial arm //p' calls | tail -n 1
}
