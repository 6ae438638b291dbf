# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $drives and $daemon
#
# No I/O fails across a change of policy, of roots or of the daemon, unless the drive ends up
# denied. A stopped daemon stands for one that is slow to decide.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"
# shellcheck source=tests/scenarios/lib/policyd.sh
. "$TESTS/scenarios/lib/policyd.sh"

debug_rows 0

# use_drive SPEC: under report, with the daemon running and $rules, which allow it in any state.
use_drive() {
	attach_under report "$1,io-delay-ms=10,serial=MINE"
	rules='allow plain
  state unsupported
  serial MINE'
	[ ! -e "$CLASS/$drive/identity" ] || rules="allow known
  state authenticated unanchored
  identity $(attr "$drive" identity)"
	write_rules "$rules"
	start_daemon
	start_load "$(bench disk "$drive")" reading
	assert_load_reaches "$drive"
}

variants test_a_drive_that_the_rules_allow_keeps_its_io \
	nvme,fault=no-security scsi,maker=other ata,fault=no-spdm
test_a_drive_that_the_rules_allow_keeps_its_io() {
	local policy

	use_drive "$1"
	for policy in enforce userspace enforce report userspace report enforce; do
		set_param policy $policy
		assert_load_reaches "$drive"
	done
	decided "$drive" allowed

	reload "$rules"
	logged 'allowed by rule'
	assert_load_reaches "$drive"
	stop_daemon
	assert_load_reaches "$drive"
	start_daemon
	logged 'allowed by rule'
	assert_load_reaches "$drive"
}

test_io_waits_for_a_daemon_that_restarts_before_it_has_decided() {
	use_drive scsi,fault=no-spdm
	kill -STOP "$daemon"
	set_param policy userspace
	set_param policy enforce
	assert_verdict unsupported/no-spdm/held
	kill -KILL "$daemon"
	wait "$daemon" || true
	start_daemon
	decided "$drive" allowed
	assert_load_reaches "$drive"
}

test_a_drive_that_loses_its_root_waits_for_the_rules() {
	local key

	key=$(trust late)
	use_drive nvme,maker=late
	set_param policy enforce
	decided "$drive" allowed
	kill -STOP "$daemon"
	assert keyctl unlink "$key" %:.spdm_roots
	attest "$drive"
	assert_verdict unanchored/unknown-root/held
	kill -CONT "$daemon"
	decided "$drive" allowed
	assert_load_reaches "$drive"
}

test_no_drive_waits_for_rules_that_cannot_allow_it() {
	local forged

	attach_under report scsi,fault=forged
	forged=$drive
	use_drive scsi,fault=no-spdm
	kill -STOP "$daemon"
	set_param policy enforce
	assert_verdict "$forged" failed/bad-signature/denied

	# Neither a daemon without rules nor a monitor will decide.
	set_param policy report
	kill -CONT "$daemon"
	stop_daemon
	spdm-policyd 2>log &
	logged listening
	start_monitor
	set_param policy enforce
	assert_verdict unsupported/no-spdm/denied
}
