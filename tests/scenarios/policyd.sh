# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $daemon, $disk, $out and $err
#
# spdm-policyd at work, and an operator's decisions beside it.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"
# shellcheck source=tests/scenarios/lib/policyd.sh
. "$TESTS/scenarios/lib/policyd.sh"
# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

kernels stock

# update_under_a_read DRIVE: the job "reader" waits for the decision on the new firmware. A SCSI or
# ATA drive tells of an update only at its next command.
update_under_a_read() {
	bench update "$1" 2.0
	[ "$(attr "$1" transport)" != nvme ] || eventually 20 attr_is "$1" trigger firmware
	job reader read_block "$disk"
}

variants test_the_rules_gate_a_drive nvme scsi ata
test_the_rules_gate_a_drive() {
	set_param policy userspace
	attach "$1,serial=GOOD" "$1,serial=GOOD,fault=forged"
	# shellcheck disable=SC2086 # a list
	set -- $drives
	assert_attr "$1" access held
	assert_no_disk "$1"

	assert spdmctl enroll "$1" >rules
	start_daemon
	logged "$1: allowed by rule 'GOOD' at rules:4 .authenticated .*serial \"GOOD\""
	logged "$2: denied by default"
	has_working_disk "$1"
	disk=$(bench disk "$1")
	decided "$2" denied
	assert_no_disk "$2"
	assert_untouched "$2"

	spdmctl monitor --current >events &
	eventually 20 grep -qs synced events
	update_under_a_read "$1"
	logged "$1: denied by default.* measurement"
	assert_fails reader
	eventually 20 grep -q "measurements-changed $1: authenticated; access .*; trigger " events

	assert spdmctl enroll "$1" >>rules
	kill -HUP $daemon
	decided "$1" allowed
	has_working_disk "$1"
}

test_enroll_names_the_device_and_only_proved_measurements() {
	attach nvme,chain-case=dice-layers
	assert_ne "$(attr "$drive" device_identity)" "$(attr "$drive" identity)"
	assert_status 0 spdmctl enroll "$drive"
	assert_match "$out" "^ +identity $(attr "$drive" device_identity)$"

	attach nvme,measurements=unsigned,fault=changing-measurement
	assert_state "$drive" authenticated
	assert_status 1 spdmctl enroll "$drive"
	assert_match "$err" 'measurements are unproved'
	assert_eq "$out" ''
	write_rules 'deny old' 'measurement 1 immutable-rom raw 00' 'allow a' 'state authenticated'
	assert_status 0 spdm-policyd --rules rules --dry-run
	assert_match "$out" "^$drive .* denied +by rule 'old'"
}

test_unproved_measurements_keep_no_allowance() {
	set_param policy userspace
	attach nvme,measurements=unsigned
	assert spdmctl enroll "$drive" >rules
	start_daemon
	decided "$drive" allowed
	stop_daemon
	attest "$drive"
	assert_attr "$drive" access allowed

	# The values are the genuine ones. Only their proof is gone.
	assert bench set "$drive" fault=wrong-summary-hash
	attest "$drive"
	assert_state "$drive" authenticated
	assert_attr "$drive" access held
	start_daemon
	decided "$drive" denied
}

test_under_enforce_the_rules_overrule_the_kernel() {
	attach nvme,serial=TRUSTED
	trusted=$drive
	write_rules 'allow old' 'state unsupported' 'serial OLD'
	start_daemon
	logged "$trusted: would be denied by default.*the policy is 'report'"
	assert_attr "$trusted" access allowed

	set_param policy enforce
	decided "$trusted" denied
	attach nvme,serial=OLD,fault=no-spdm scsi,serial=OLD,fault=no-security,luns=2 \
		ata,serial=OLD,fault=no-spdm
	for drive in $drives; do
		case $drive in
		*:1) eventually 30 has_disk "$drive" ;;
		*) decided "$drive" allowed && has_working_disk "$drive" ;;
		esac
	done
	attach ata,serial=OTHER,fault=no-spdm
	decided "$drive" denied
	assert_untouched "$drive"
}

test_reloads_restarts_and_an_operator() {
	set_param policy userspace
	write_rules 'allow a' 'serial A' 'serial B'
	start_daemon
	attach nvme,serial=A
	first=$drive
	decided "$first" allowed

	reload 'deny a' 'serial A' 'serail B'
	logged "rules:4: unknown statement 'serail'"
	logged 'the old rules stay in force'
	attach nvme,serial=B
	decided "$drive" allowed
	assert_attr "$first" access allowed

	# As from the initramfs to the service.
	write_rules 'allow a' 'serial A'
	spdmctl monitor --current >events &
	eventually 20 grep -qs synced events
	stop_daemon
	start_daemon
	logged "$first: allowed by rule 'a'"
	decided "$drive" denied
	eventually 20 grep -q "$drive: authenticated; access denied by rules" events
	refute grep -E "$first: .*(held|denied)" events

	assert spdmctl allow "$drive"
	assert spdmctl deny "$first"
	reload 'allow a' 'serial A'
	logged "$first: would be allowed .*an operator has decided"
	logged "$drive: would be denied .*an operator has decided"
	assert_status 0 spdmctl list
	assert_match "$out" "^$first .* denied +operator +probe$"
	assert_match "$out" "^$drive .* allowed +operator +probe$"

	assert spdmctl withdraw "$first"
	assert spdmctl withdraw "$drive"
	decided "$first" allowed
	decided "$drive" denied
}

# nvme-tcp overlooks a connection that is lost as the controller goes live, and then fails I/O. So
# an NVMe drive times the second reset itself, to fall within the attestation.
reset_twice() {
	local before counter=signatures

	if [ "$1" = nvme ]; then
		await_live "$drive"
		bench set "$drive" fault=reset at=12 times=1
		counter=struck
	fi
	before=$(stat_of "$drive" $counter)
	bench reset "$drive"
	eventually 30 has_counted "$drive" $counter "$before"
	[ "$1" = nvme ] || bench reset "$drive"
}

# The verdict of an attestation that a reset cuts short says nothing of the drive, and a denial
# for it would fail the I/O that waits. A row's last word is the number of rounds.
variants test_resets_that_overlap_are_no_cause_to_deny <<EOF
nvme	userspace	2
scsi	enforce		8
ata	userspace	8
EOF
test_resets_that_overlap_are_no_cause_to_deny() {
	attach_under "$2" "$1"
	assert spdmctl enroll "$drive" >rules
	start_daemon
	decided "$drive" allowed
	[ "$1" != nvme ] || shorten_timeouts
	bench set "$drive" io-delay-ms=5 sign-delay-ms=300
	start_load "$(bench disk "$drive")"
	for _ in $(seq "$3"); do
		reset_twice "$1"
		assert_load_reaches "$drive"
	done
	decided "$drive" allowed
	refute grep ': denied' log
}

test_a_stale_decision_is_refused() {
	attach nvme
	refused "the policy 'report' gates no drive" spdmctl deny "$drive"
	bench detach "$drive"
	set_param policy userspace
	attach nvme
	judged=$(attr "$drive" generation)
	assert spdmctl enroll "$drive" >rules
	write_script slow 'echo $$ >verifier' 'until [ -e go ]; do sleep 0.1; done'
	printf '%s\n' 'verifier slow' 'timeout 100' >>rules
	start_daemon

	# The verifier approves of firmware that has gone by the time the daemon hears so.
	eventually 20 test -s verifier
	kill -STOP $daemon
	bench set "$drive" firmware=evil
	attest "$drive"
	touch go
	eventually 20 test ! -e "/proc/$(cat verifier)/exe"
	refused "generation $judged is stale" spdmctl allow "$drive" --generation "$judged"
	kill -CONT $daemon

	logged "$drive: would be allowed .*the decision is stale .*generation $judged,"
	decided "$drive" denied
	assert_untouched "$drive"
}

test_a_verifier_that_fails_is_asked_again() {
	set_param policy userspace
	attach nvme
	write_script flaky '[ -e up ] || exec sleep 1000'
	write_rules 'allow a' 'state authenticated' 'verifier flaky' 'timeout 1'
	start_daemon
	decided "$drive" denied
	touch up
	decided "$drive" allowed
}

test_a_drive_is_judged_again_when_the_clock_is_set() {
	set_param policy userspace
	attach nvme
	write_rules 'allow a' 'state authenticated'
	clock
	boot=$(($(date +%s) - now / 100))
	restore="date -s @\$(($boot + \$(cut -d . -f 1 /proc/uptime))) >/dev/null"
	defer "$restore"
	date -s 1980-01-01 >/dev/null
	start_daemon
	logged "$drive: denied .*not-yet-valid"
	eval "$restore"
	decided "$drive" allowed
}

test_it_catches_up_after_an_overflow() {
	set_param policy userspace
	attach nvme,fault=no-spdm
	write_rules 'allow a' 'state authenticated'
	# A socket takes its size when it is opened, and this one is then full after a few events.
	size=$(cat /proc/sys/net/core/rmem_default)
	defer "echo $size >/proc/sys/net/core/rmem_default"
	echo 8192 >/proc/sys/net/core/rmem_default
	start_daemon
	echo "$size" >/proc/sys/net/core/rmem_default

	kill -STOP $daemon
	for _ in $(seq 20); do
		attest "$drive"
	done
	attach scsi
	kill -CONT $daemon
	logged 'events were lost'
	decided "$drive" allowed
}

test_it_waits_for_rules_and_for_the_module() {
	assert_status 0 spdm-policyd --check
	spdm-policyd 2>>log &
	daemon=$!
	logged 'no such file; deciding nothing'
	set_param policy enforce
	attach nvme
	assert_attr "$drive" authority policy
	bench detach "$drive"

	assert unload_modules
	logged 'blk_spdm has been unloaded'
	defer 'rm -r /etc/blk-spdm'
	mkdir /etc/blk-spdm
	ln -s "$PWD/rules" /etc/blk-spdm/rules
	reload 'allow a' 'state unsupported' 'serial A'
	logged 'waiting: blk_spdm is not running'
	refute test -e "$CLASS"

	modprobe blk_spdm policy=userspace
	attach nvme,serial=A,fault=no-spdm
	decided "$drive" allowed
}

# start_daemon_from_disk FILE...: from $drive, with these files beside it. So far that has no
# SPDM, so only the daemon's own care can have brought the code for certificates into memory.
start_daemon_from_disk() {
	mount_disk "$drive"
	install_daemon
	cp "$@" /mnt
	mount -o remount,sync /mnt
	assert spdmctl allow "$drive"
	chroot /mnt spdm-policyd --rules /rules 2>/mnt/log &
	daemon=$!
	log=/mnt/log
	logged "$drive: would be"
	sync
	echo 3 >/proc/sys/vm/drop_caches
}

variants test_it_releases_its_own_disk nvme scsi ata
test_it_releases_its_own_disk() {
	attach "$1,cert-model=alias,fault=no-spdm,serial=OWN"
	set_param policy enforce
	assert spdmctl allow "$drive"
	bench root bench >root.pem
	bench crl "$drive" 1 empty >maker.crl
	write_rules 'crl maker.crl' 'allow own' 'root root.pem'
	start_daemon_from_disk rules root.pem maker.crl

	set_param policy userspace
	bench set "$drive" fault=none
	update_under_a_read "$drive"
	eventually 20 is_decided "$drive" allowed
	assert_succeeds reader
	logged "$drive: allowed by rule 'own'"
	stop_daemon
}

test_a_held_disk_stalls_no_other_drive() {
	attach nvme,fault=no-spdm,serial=OWN
	own=$drive
	set_param policy enforce
	assert spdmctl allow "$drive"
	cp /bin/busybox true
	write_rules 'allow own' 'serial OWN' 'verifier true' 'timeout 100' \
		'allow other' 'state authenticated'
	start_daemon_from_disk rules true
	defer "spdmctl allow $own"

	# Now the verifier, the reload and the log all wait for the disk.
	set_param policy userspace
	bench set "$own" fault=none
	attest "$own"
	kill -HUP $daemon
	attach scsi ata
	for drive in $drives; do
		eventually 20 is_decided "$drive" allowed
	done
	assert_attr "$own" access held

	assert spdmctl allow "$own"
	logged "$drive: allowed by rule 'other'"
	stop_daemon
}

time_limit 300 test_a_log_that_nobody_reads_stalls_nothing
test_a_log_that_nobody_reads_stalls_nothing() {
	set_param policy userspace
	attach nvme
	# Each stale list draws a warning, and with a long path these overfill the backlog.
	bench crl "$drive" 0 stale >stale.crl
	awk '{ all = all $0 "\n" } END { for (; n < 400; n++) printf "%s", all }' stale.crl >many.crl
	write_rules 'deny all'
	mkfifo pipe
	exec 5<>pipe
	spdm-policyd --rules rules 2>pipe &
	daemon=$!
	decided "$drive" denied

	reload "crl $(printf './%.0s' $(seq 1900))many.crl" 'allow a' 'state authenticated'
	# Reading so many lists can take most of a minute on a busy host. A stall would last for ever.
	eventually 180 is_decided "$drive" allowed
	cat <&5 >log &
	logged '[0-9]+ lines were lost while the log was stuck'
}
