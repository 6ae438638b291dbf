# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $out and $err
#
# TCG SIIS: the TPer errors of each interface, what a locked range refuses, and what each reset
# is to TCG and to SPDM. The resets of memory cards are in mmc.sh.

# shellcheck source=tests/scenarios/lib/protocols.sh
. "$TESTS/scenarios/lib/protocols.sh"

kernels stock

PIN=open-sesame

# The drive's tper-error=, and the status and the detail that the user sees
row_of_error() {
	assert bench set "$drive" "tper-error=$1"
	assert_refusal "$2 .*$3" vendor recv
}

# Tables 14, 18, 19, 25, 33 and 44. Without sense data ATA has one error, and eMMC has two.
variants test_a_tper_error_reaches_the_user_by_name nvme scsi ata,sense-data=1 ata emmc sd
test_a_tper_error_reaches_the_user_by_name() {
	local invalid=invalid-field sequence='sequence-error Synchronous.Protocol.Violation'
	local protection='access-denied Data.Protection.Error' protocol=Invalid.Security.Protocol.ID
	local length=Invalid.Transfer.Length parameter=Other.Invalid.Command.Parameter

	case $1 in
	ata)
		invalid=aborted protocol=Sense length=Sense parameter=Sense
		sequence='aborted Sense' protection='aborted Sense'
		;;
	emmc) sequence='invalid-field Synchronous.Protocol.Violation' ;;
	esac
	attach "$1,echo=yes,fault=no-spdm"
	each_row row_of_error <<-EOF
		invalid-protocol	$invalid $protocol
		invalid-length		$invalid $length
		invalid-parameter	$invalid $parameter
		sequence		$sequence
		data-protection		$protection
	EOF
	echo data >sent
	assert_refusal "${protection% *}" vendor send sent
	[ "$1" != nvme ] || each_row row_of_error <<-EOF
		invalid-security-state	invalid-security-state	Invalid.Security.State
		operation-denied	operation-denied	Operation.Denied
		incorrect-key		incorrect-key		Incorrect.Decryption.Key
		invalid-key		invalid-key		Invalid.Key
	EOF

	assert bench set "$drive" tper-error=none
	assert bench clear "$drive"
	assert vendor send sent
	assert_counted "$drive" echo-sends=1 card-mistakes=0
}

# NAME, "refused" or "served", and a command in which DISK stands for the disk
row_of_lock() {
	local outcome="$2" command
	shift 2

	command=$(echo "$*" | sed "s,DISK,$disk,")
	# shellcheck disable=SC2086 # its words
	run $command
	if [ "$outcome" = served ]; then
		assert_eq "$status" 0 "$err"
	else
		assert_match "$out$err" 'Access Denied|Access denied - no access rights'
	fi
}

# Tables 45, 46 and 47
variants test_a_locked_range_refuses_only_reads_and_writes nvme scsi ata,sense-data=1
test_a_locked_range_refuses_only_reads_and_writes() {
	local disk in='sg_raw -r 512 -o /dev/null DISK' from='sg_raw -s 512 -i /dev/zero DISK'

	attach "$1,opal=yes,fault=no-spdm"
	disk=$(bench disk "$drive")
	assert bench set "$drive" opal-pin=$PIN
	case $1 in
	nvme) each_row row_of_lock <<-EOF ;;
		read		refused	nvme read DISK --data-size 512 --data /dev/null
		write		refused	nvme write DISK --data-size 512 --data /dev/zero
		flush		served	nvme flush DISK
		identify	served	nvme id-ns DISK
	EOF
	scsi) each_row row_of_lock <<-EOF ;;
		read-16		refused	$in 88 00 00 00 00 00 00 00 00 00 00 00 00 01 00 00
		write-10	refused	$from 2a 00 00 00 00 00 00 00 01 00
		synchronize	served	sg_raw DISK 35 00 00 00 00 00 00 00 00 00
		read-capacity	served	$in 25 00 00 00 00 00 00 00 00 00
	EOF
	ata*) each_row row_of_lock <<-EOF ;;
		read-dma	refused	$in 28 00 00 00 00 00 00 00 01 00
		write-dma	refused	$from 2a 00 00 00 00 00 00 00 01 00
		read-verify	refused	sg_raw DISK 2f 00 00 00 00 00 00 00 01 00
		flush-cache	served	sg_raw DISK 85 06 00 00 00 00 00 00 00 00 00 00 00 40 e7 00
	EOF
	esac
}

# cause_and_hear RESET. A SCSI or ATA host hears of the drive's own only by sending a command.
cause_and_hear() {
	case $1 in
	nexus-loss) assert bench set "$drive" attention=7 && cause_and_hear reset ;;
	reset | power-cycle)
		cause "$1"
		attr_is "$drive" transport nvme || run sg_turs "$(generic_of "$drive")"
		;;
	*) cause "$1" ;;
	esac
}

# The cause, the event, and the range afterwards. It locks at a hardware reset or worse.
row_of_reset() {
	local generation

	assert opal "$disk" unlock $PIN
	generation=$(attr "$drive" generation)
	cause_and_hear "$1"
	await_verdict "$drive" "$generation" authenticated/none/allowed
	echo "$2" >>expected
	assert_resets "$(xargs <expected)"
	assert_status 0 opal "$disk" status
	assert_eq "$out" "$3" "the range"
}

# Tables 5, 10, 15 and 20. What the kernel says of a reset is what the drive has done at it.
variants test_a_reset_locks_as_its_class_says nvme scsi scsi,usb=1 ata ata,ssp=1
test_a_reset_locks_as_its_class_says() {
	local disk

	set_param tunnel off
	set_param usb 1
	attach_under report "$1,opal=yes,lock-on-reset=hardware-reset"
	disk=$(bench disk "$drive")
	assert bench set "$drive" opal-pin=$PIN
	start_monitor
	case $1 in
	nvme) each_row row_of_reset <<-EOF ;;
		host-driven	controller-reset/none		unlocked
		subsystem	subsystem-reset/hardware-reset	locked
	EOF
	scsi) each_row row_of_reset <<-EOF ;;
		host-driven	lun-reset/hardware-reset	locked
		target		target-reset/hardware-reset	locked
		bus		bus-reset/hardware-reset	locked
		host		host-reset/hardware-reset	locked
		reset		unit-attention/hardware-reset	locked
		power-cycle	power-on/power-cycle		locked
		nexus-loss	unit-attention/none		unlocked
	EOF
	*usb*) row_of_reset host-driven lun-reset/none unlocked ;;
	ata) row_of_reset host-driven link-reset/hardware-reset locked ;;
	*ssp*) row_of_reset host-driven link-reset/none unlocked ;;
	esac
}

test_a_subsystem_reset_is_one_on_every_path() {
	attach_under report nvme,multipath=shared nvme,multipath=shared
	start_monitor
	cause subsystem
	for drive in $drives; do
		assert_resets subsystem-reset/hardware-reset
	done
}

# DSP0286 Tables 15 and 23, and how many device resets the drive's SPDM side sees
variants test_spdm_has_a_mapping_of_its_own 'nvme 1' 'ata,ssp=1 0'
test_spdm_has_a_mapping_of_its_own() {
	local generation

	attach_under report "$1"
	assert_status 0 spdmctl session open "$drive"
	generation=$(attr "$drive" generation)
	assert bench clear "$drive"
	reset_by_host "$drive"
	await_verdict "$drive" "$generation" authenticated/none/allowed
	assert_counted "$drive" "spdm-resets=$2" sessions-active=0 violations=0
	refute test -e "$CLASS/$drive/session"
}
