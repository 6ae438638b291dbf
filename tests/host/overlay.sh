# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the library sets $out and $err
#
# The command that puts blk-spdm into a kernel tree. The debug kernel shows that the result builds.

# shellcheck source=tests/host/lib/kernel-tree.sh
. "$TESTS/host/lib/kernel-tree.sh"

# A header with the names that Linux's SPDM series declares. Its spdm_transport is a typedef, where
# ours is a struct, and its guard is the one that our header had under this name.
add_linux_header() {
	mkdir -p linux/include/linux
	cat >linux/include/linux/spdm.h <<-'EOF'
		#ifndef _LINUX_SPDM_H
		#define _LINUX_SPDM_H
		#define _SPDM_H_
		struct spdm_state;
		typedef int spdm_transport(void *);
		typedef int spdm_validate(void *);
		struct spdm_state *spdm_create(spdm_transport *, spdm_validate *);
		int spdm_authenticate(struct spdm_state *);
		void spdm_await(struct spdm_state *);
		void spdm_destroy(struct spdm_state *);
		extern const struct attribute_group spdm_attr_group;
		#endif
	EOF
}

# compile STATEMENTS HEADER...: build a module's object against Debian's headers and ./linux's.
compile() {
	local headers

	"$TOP/tools/lib/deps" kernel
	headers=$(echo "$("$TOP/tools/kernel/fetch")"/debian/usr/src/linux-headers-*-common)
	mkdir -p user
	printf '%s\n' 'obj-m := user.o' "ccflags-y := -Werror -I$PWD/linux/include" >user/Kbuild
	printf '#include <linux/%s.h>\n' "${@:2}" >user/user.c
	echo "void use(void); void use(void) { $1 }" >>user/user.c
	make -s -C "$headers" O="${headers%-common}-amd64" M="$PWD/user" user.o
}

test_it_copies_the_code_and_applies_the_hooks() {
	new_tree
	assert overlay
	assert diff -r "$TOP/lib/spdm" linux/lib/spdm
	assert cmp "$TOP/include/uapi/linux/blk_spdm.h" linux/include/uapi/linux/blk_spdm.h
	assert grep -q spdm linux/drivers/nvme/host/core.c
	assert grep -q spdm linux/drivers/scsi/sd.c
	assert_match "$(tail -n 2 linux/Documentation/block/index.rst | xargs)" '^ublk spdm/index$'
	refute test -e linux/drivers/hooks
	assert_eq "$(find linux -name '*.orig' -o -name '*.rej')" ''
}

test_the_kernel_sources_our_top_kconfig() {
	local file

	new_tree
	cp linux/Kconfig before
	assert overlay
	assert cmp before linux/Kconfig
	assert cmp "$TOP/Kconfig" linux/Kconfig.blk-spdm
	assert_eq "$(grep -r '^source.*\(spdm\|secproto\)' linux --exclude=Kconfig.blk-spdm)" \
		'linux/drivers/block/Kconfig:source "Kconfig.blk-spdm"'
	for file in $(cd "$TOP" && find lib drivers -name Kconfig); do
		assert grep -qx "source \"$file\"" linux/Kconfig.blk-spdm
	done
}

test_code_for_the_former_header_name_builds() {
	new_tree
	assert overlay
	assert compile 'struct spdm_transport t = {}; spdm_evidence_put(spdm_attest(&t, 0));' spdm
}

test_our_header_under_its_former_name_is_renewed() {
	new_tree
	assert overlay
	cp "$TOP/include/linux/spdm_requester.h" linux/include/linux/spdm.h
	assert overlay
	assert cmp "$TOP/include/linux/spdm.h" linux/include/linux/spdm.h
}

variants test_it_lives_beside_the_header_of_linux before after
test_it_lives_beside_the_header_of_linux() {
	local both='struct spdm_transport t = {}; spdm_transport *theirs = 0;
		spdm_attest(&t, 0); spdm_session_open(&t, 0); spdm_destroy(spdm_create(theirs, 0));'

	new_tree
	[[ $1 == before ]] || assert overlay
	add_linux_header
	cp linux/include/linux/spdm.h theirs.h
	mkdir linux/lib/rspdm
	echo 'config RSPDM' >linux/lib/Kconfig
	assert_status 0 overlay
	assert_match "$out" 'own include/linux/spdm.h is kept'
	assert cmp theirs.h linux/include/linux/spdm.h
	if [[ $1 == before ]]; then
		assert compile "$both" spdm spdm_requester spdm_session blk-spdm
	else
		assert compile "$both" blk-spdm spdm_session spdm_requester spdm
	fi
}

# In a kernel that has its own header of that name, such a file would not compile.
test_our_code_does_not_use_the_former_header_name() {
	assert_eq "$(cd "$TOP" && grep -rl '^+\?#include <linux/spdm\.h>' include lib drivers)" ''
}

test_a_second_run_touches_nothing() {
	local before

	new_tree
	assert overlay
	before=$(snapshot)
	assert overlay
	assert_eq "$(snapshot)" "$before"
}

test_a_second_run_renews_what_is_stale() {
	new_tree
	assert overlay
	echo stale >linux/lib/spdm/Makefile
	assert overlay
	assert cmp "$TOP/lib/spdm/Makefile" linux/lib/spdm/Makefile
}

variants test_a_refusal_says_why_and_changes_nothing <<'EOF'
conflict	'sd.c: sd_probe..: there is no such function'
series		'no hooks for Linux 6.1,'
stranger	'not a kernel source tree'
library		'is unchanged.* needs: lib/spdm/Makefile\.'
header		'is unchanged.* needs: include/linux/spdm_session.h\.'
option		'is unchanged.* needs: lib/Kconfig:config SPDM\.'
merged		'is unchanged.* needs: lib/Kconfig:config SPDM\.'
EOF
test_a_refusal_says_why_and_changes_nothing() {
	local before

	new_tree
	case $1 in
	conflict) echo 'int rewritten;' >linux/drivers/scsi/sd.c ;;
	series) sed -i 's/^PATCHLEVEL = .*/PATCHLEVEL = 1/' linux/Makefile ;;
	stranger) rm linux/Kconfig ;;
	library) install -D <(echo 'spdm-y := core.o') linux/lib/spdm/Makefile ;;
	header) install -D <(echo 'int theirs;') linux/include/linux/spdm_session.h ;;
	option) echo 'config SPDM' >linux/lib/Kconfig ;;
	merged)
		overlay
		echo 'spdm-y := core.o' >linux/lib/spdm/Makefile
		echo 'config SPDM' >linux/lib/Kconfig
		;;
	esac
	before=$(snapshot)
	assert_status 2 overlay
	assert_match "$err" "$2"
	assert_eq "$(snapshot)" "$before"
}
