# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive and $err
#
# Who may change a parameter, and the audit records of changes. Without auditd those go to the
# kernel's log.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"
# shellcheck source=tests/scenarios/lib/policyd.sh
. "$TESTS/scenarios/lib/policyd.sh"

kernels stock
vm_options --tools=storage

has_record() {
	dmesg | grep -Eq "audit: type=$1 .*$2"
}

# recorded REGEX
recorded() {
	eventually 10 has_record 1316 "$1"
}

log_every_record() {
	defer 'echo 5 >/proc/sys/kernel/printk_ratelimit'
	echo 0 >/proc/sys/kernel/printk_ratelimit
}

test_uid_0_without_capabilities_changes_no_parameter() {
	local file before

	log_every_record
	set_param policy enforce
	set_param tunnel required
	before=$(cat "$PARAMETERS"/*)
	for file in policy=report tunnel=off passthrough=guarded scope=all hold_ms=1 doe=N; do
		run /bin/setpriv --bounding-set -all --inh-caps -all \
			sh -c "echo ${file#*=} >$PARAMETERS/${file%=*}"
		assert_match "$err" 'not permitted'
	done
	assert_eq "$(cat "$PARAMETERS"/*)" "$before"
	recorded 'op=blk_spdm-parameter name=policy old=enforce new=report .* uid=0 .* res=0'
}

test_each_change_and_decision_names_its_caller() {
	log_every_record
	attach_under enforce nvme
	recorded 'op=blk_spdm-parameter name=policy old=report new=enforce .* comm="[a-z-]+" .* res=1'
	set_param usb 1
	recorded 'name=usb old=N new=Y '

	decide deny "$drive"
	recorded "op=blk_spdm-decision drive=$drive generation=[0-9]+ access=denied authority=operator .* comm=\"spdmctl\""
	decide withdraw "$drive"
	assert_status 0 spdmctl attest --new-identity "$drive"
	recorded "op=blk_spdm-new-identity drive=$drive .* comm=\"spdmctl\""

	write_rules 'allow genuine' '  state authenticated'
	start_daemon
	recorded "access=allowed authority=rules .* pid=$daemon "
}

# The rule is the manual's.
test_the_audit_rule_records_changes_of_roots() {
	local key

	log_every_record
	defer 'auditctl -D >/dev/null; auditctl -e 0 >/dev/null'
	assert auditctl -e 1
	assert auditctl -a always,exit -F arch=b64 -S add_key,keyctl -F euid=0 -k spdm-roots
	key=$(trust late)
	eventually 10 has_record 1300 'syscall=248 success=yes .*key="spdm-roots"'
	assert keyctl unlink "$key" %:.spdm_roots
	eventually 10 has_record 1300 'syscall=250 success=yes exit=0 a0=9 .*key="spdm-roots"'
}
