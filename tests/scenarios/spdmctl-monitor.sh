# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive, $out and $err
#
# spdmctl monitor, and spdmctl without the module.

# shellcheck source=tests/scenarios/lib/spdmctl.sh
. "$TESTS/scenarios/lib/spdmctl.sh"

kernels stock
kernels stock,debug test_an_overflow_is_followed_by_the_present_state

# start_monitor FILE [OPTION]...: set $monitor to its process, once it listens.
start_monitor() {
	local file="$1"
	shift

	spdmctl monitor --current "$@" >"$file" 2>"$file.err" &
	monitor=$!
	eventually 20 grep -qs synced "$file"
}

# events FILE: print the name of each JSON event, on one line.
events() {
	sed 's/^{"time":"[0-9T:.-]*Z","event":"\([a-z]*\)".*}$/\1/' "$1" | tr '\n' ' '
}

test_events_are_printed_as_they_happen() {
	start_monitor text
	start_monitor json --json

	attach nvme,fault=forged
	eventually 20 grep -q "verdict  $drive: failed (bad-signature)" text
	eventually 20 grep -q "\"verdict\",\"name\":\"$drive\",.*\"state\":\"failed\"" json
	bench detach "$drive"
	eventually 20 grep -q '"remove"' json
	assert_match "$(events json)" '^synced add (change )*verdict (change )*remove $'

	kill $monitor
	assert wait $monitor
}

test_a_session_raises_events() {
	attach nvme
	start_monitor text
	start_monitor json --json

	for verb in open update close; do
		assert spdmctl session $verb "$drive"
	done
	eventually 20 grep -q "session  $drive: no session" text
	assert grep -Eq "session  $drive: session [0-9a-f]{8} .*key updates: 1" text
	eventually 20 grep -q '"event":"session",.*"session":null' json
	assert_eq "$(events json)" 'present synced session session session '
	assert_match "$(sed -n 3p json)" '"session":\{"id":"[0-9a-f]{8}",.*"key_updates":0\}'
}

test_a_reset_is_told_with_its_tcg_class() {
	attach nvme,fault=no-spdm
	start_monitor text
	start_monitor json --json

	assert nvme reset "/dev/$drive"
	eventually 20 grep -q "reset    $drive: controller-reset; TCG class none$" text
	eventually 20 grep -q '"event":"reset",.*"reset":"controller-reset","tcg_reset":"none"' json
}

test_an_overflow_is_followed_by_the_present_state() {
	attach nvme,fault=no-spdm
	# A socket takes its size when it is opened, and this one is then full after a few events.
	size=$(cat /proc/sys/net/core/rmem_default)
	defer "echo $size >/proc/sys/net/core/rmem_default"
	echo 8192 >/proc/sys/net/core/rmem_default
	start_monitor json --json
	echo "$size" >/proc/sys/net/core/rmem_default

	kill -STOP $monitor
	for _ in $(seq 20); do
		attest "$drive"
	done
	kill -CONT $monitor
	eventually 20 awk '/synced/ { n++ } END { exit n < 2 }' json
	assert_match "$(events json)" '^present synced .*overflow present synced $'
	assert_match "$(tail -n 2 json)" "\"generation\":$(attr "$drive" generation),"

	attest "$drive"
	eventually 20 sh -c 'tail -n 1 json | grep -q verdict'
}

test_without_the_module_every_verb_says_so() {
	bench root bench >root.pem
	start_monitor text
	assert unload_modules

	ended=0
	wait $monitor || ended=$?
	assert_eq $ended 2 "the monitor's status"
	assert grep -q 'blk_spdm has been unloaded' text.err

	# Otherwise asking for the netlink family could load the module.
	read -r modprobe </proc/sys/kernel/modprobe
	defer "echo $modprobe >/proc/sys/kernel/modprobe"
	echo /bin/false >/proc/sys/kernel/modprobe
	for command in list 'show sda' monitor 'attest sda' 'evidence sda' 'trust list' \
		'trust add root.pem' 'trust remove root.pem' 'session open sda' \
		'security recv sda --protocol 0'; do
		# shellcheck disable=SC2086 # several words
		refused "modprobe blk_spdm" spdmctl $command
	done
}
