# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive and $err
#
# Who may decide on a drive or send it commands, and that a decision is for one generation only.

# shellcheck source=tests/scenarios/lib/session.sh
. "$TESTS/scenarios/lib/session.sh"

NONCE=000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f
PIN=open-sesame

debug_rows 0

# as_user SCRIPT: as $user, who is nobody, or nobody as root of new namespaces.
as_user() {
	case $user in
	nobody) su -s /bin/sh -c "$1" nobody ;;
	namespace-root) su -s /bin/sh -c "exec unshare -rmn sh -c '$1'" nobody ;;
	esac
}

# All that a decision or a command could change
observe() {
	local name

	for name in $drives; do
		(cd "$CLASS/$name" && cat state access authority generation)
		stat_of "$name" security-commands
	done
	cat "$PARAMETERS"/*
	keyctl list %:.spdm_roots
}

# refused NAME REGEX COMMAND...
refused() {
	local message="$2"
	shift 2

	run as_user "$*"
	assert_ne "$status" 0 "exit status"
	assert_match "$err" "$message"
}

# The drives' files are opened to everyone, so it is the kernel's own checks that refuse.
variants test_a_user_can_decide_nothing_and_send_nothing 'nvme nobody' 'scsi namespace-root' \
	'ata namespace-root' 'nvme namespace-root'
test_a_user_can_decide_nothing_and_send_nothing() {
	local user="$2" before disk forged

	set_param policy enforce
	set_param tunnel required
	attach "$1,$QUICK,opal=yes" "$1,$QUICK,fault=forged"
	forged=${drives##*[[:space:]]}
	disk=$(bench disk "$drive")
	assert bench set "$drive" opal-pin=$PIN
	chmod 666 "$disk" "$CLASS/$drive/attest"
	bench root unknown | openssl x509 -outform DER >/tmp/root.der
	[ "$user" = nobody ] || assert_eq "$(as_user 'id -u')" 0 "the user in the namespace"
	assert_status 0 as_user "spdmctl show $drive"

	before=$(observe)
	each_row refused <<-EOF
	allow		CAP_SYS_ADMIN	spdmctl allow $forged
	deny		CAP_SYS_ADMIN	spdmctl deny $drive
	attest		CAP_SYS_ADMIN	spdmctl attest $drive
	new-identity	CAP_SYS_ADMIN	spdmctl attest $drive --new-identity
	nonce		CAP_SYS_ADMIN	spdmctl evidence $drive --nonce $NONCE
	session-open	CAP_SYS_ADMIN	spdmctl session open $drive
	session-update	CAP_SYS_ADMIN	spdmctl session update $drive
	session-close	CAP_SYS_ADMIN	spdmctl session close $drive
	send		CAP_SYS_ADMIN	spdmctl security send $drive --protocol $ECHO /etc/passwd
	recv		CAP_SYS_ADMIN	spdmctl security recv $drive --protocol $ECHO
	sysfs-attest	not.permitted	echo 1 >$CLASS/$drive/attest
	sysfs-identity	not.permitted	echo new-identity >$CLASS/$drive/attest
	policy		denied		echo report >$PARAMETERS/policy
	root		denied		keyctl padd asymmetric x $(keyctl id %:.spdm_roots) </tmp/root.der
	opal		EACCES		opal $disk unlock $PIN
	EOF
	assert_match "$(as_user 'echo rules-serve | raw-request')" '^EPERM .*CAP_SYS_ADMIN'
	assert_eq "$(observe)" "$before" "the drives and the settings"
	assert_no_disk "$forged"

	# The control: root is not refused.
	assert opal "$disk" unlock $PIN
	assert spdmctl allow "$forged"
	assert_disk_works "$forged"
}

# assert_stale allow|deny GENERATION: and nothing changes.
assert_stale() {
	local before

	before=$(cat "$CLASS/$drive/access" "$CLASS/$drive/authority")
	assert_status 2 spdmctl "$1" "$drive" --generation "$2"
	assert_match "$err" stale
	assert_eq "$(cat "$CLASS/$drive/access" "$CLASS/$drive/authority")" "$before"
}

debug_rows 1 test_a_stale_decision_is_refused
variants test_a_stale_decision_is_refused nvme scsi ata
test_a_stale_decision_is_refused() {
	local judged

	set_param policy userspace
	attach_quick "$1"
	judged=$(attr "$drive" generation)
	assert_stale allow $((judged + 1))

	# The drive that was judged has left by the time that the decision comes.
	assert bench swap "$drive"
	eventually 30 attests_as failed
	assert_stale allow "$judged"
	assert_stale deny "$judged"
	assert_no_disk "$drive"
	assert_untouched "$drive/impostor"

	# Nor can a verdict be allowed before it is known.
	await_live "$drive"
	assert bench restore "$drive"
	eventually 30 attests_as authenticated
	assert bench set "$drive" fault=not-ready-forever
	attest "$drive" &
	eventually 10 attr_is "$drive" state pending
	assert_stale allow "$(attr "$drive" generation)"
	assert bench set "$drive" fault=none
	assert wait $!

	assert_stale allow "$judged"
	assert spdmctl allow "$drive" --generation "$(attr "$drive" generation)"
	assert_disk_works "$drive"
}

attests_as() {
	echo 1 >"$CLASS/$drive/attest" && attr_is "$drive" state "$1"
}

test_a_decision_does_not_pass_to_the_next_drive_of_that_name() {
	local judged name

	set_param policy userspace
	attach_quick nvme
	name=$drive judged=$(attr "$drive" generation)
	assert bench detach "$drive"
	attach_quick nvme,fault=forged
	assert_eq "$drive" "$name" "the new drive's name"
	assert_stale allow "$judged"
	assert_no_disk "$drive"
}
