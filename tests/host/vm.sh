# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154,SC2016 # the library sets $out; the guest expands scripts
#
# What tools/vm/run promises its callers. Each boot costs seconds, so each shows several things.

time_limit 300

vm() {
	"$TOP/tools/vm/run" "$@"
}

# start_responder NAME: of a maker with that name. NAME.log gets its root and its frames.
start_responder() {
	"$TOP/build/tests/responder" "$1" >"$1.log" 2>&1 &
	eventually 20 grep -qs '^port ' "$1.log"
	port=$(sed -n 's/^port //p' "$1.log")
}

test_output_and_status_are_the_commands_alone() {
	local status=0

	head -c 1000000 /dev/urandom >random
	vm --drive nvme --copy "$PWD/random:/data/" -- \
		'echo "<3>noise" >/dev/kmsg; sleep 999 & cat /data/random; id -u >&2; exit 42' \
		>stdout 2>stderr || status=$?
	assert_eq "$status" 42
	assert cmp stdout random
	assert_eq "$(tail -n 1 stderr)" 0
}

test_guests_run_side_by_side_with_their_own_arguments() {
	local first

	vm -- printf '[%s]' 'a b' "it's" '$HOME' '' '*' >first &
	first=$!
	assert_status 0 vm --param timeout_ms=1234 --param challenge=always -- \
		'cd /sys/module/blk_spdm/parameters && cat timeout_ms challenge'
	assert_eq "$out" $'1234\nalways'
	assert wait $first
	assert_eq "$(<first)" "[a b][it's][\$HOME][][*]"
}

test_without_a_command_input_is_a_script_and_the_tools_work() {
	assert_status 3 vm --drive nvme,serial=N1 --drive scsi,serial=S1 <<-'EOF'
		set -e
		nvme id-ctrl /dev/nvme0
		sg_inq /dev/sda
		keyctl list %:.spdm_roots
		openssl x509 -noout -subject -in /sys/class/blk_spdm/nvme0/certificate_chain
		spdmctl list
		exit 3
	EOF
	assert_match "$out" '^sn +: N1'
	assert_match "$out" 'serial number: S1'
	assert_match "$out" '^1 key in keyring'
	assert_match "$out" '^subject='
	assert_match "$out" 'nvme0 .*authenticated'
}

test_without_a_command_a_terminal_gets_a_shell() {
	local status=0 session

	mkfifo keyboard
	script -qec "$(printf %q "$TOP/tools/vm/run")" /dev/null <keyboard >screen &
	session=$!
	exec 5>keyboard
	eventually 100 grep -q '# ' screen
	echo 'tty; echo $((6 * 7)); exit 7' >&5
	wait $session || status=$?
	assert_eq "$status" 7
	assert_match "$(<screen)" '^/dev/hvc0'
	assert_match "$(<screen)" '^42'
}

test_forty_drives_have_verdicts_when_the_command_starts() {
	local kinds=(nvme scsi ata) options=() expected='' n

	for n in {10..49}; do
		options+=(--drive "${kinds[n % 3]},serial=D$n")
		expected+="D$n ${kinds[n % 3]} authenticated"$'\n'
	done
	assert_status 0 vm "${options[@]}" -- 'for d in /sys/class/blk_spdm/*; do
			echo $(cat $d/serial $d/transport $d/state)
		done | sort; ls /sys/block | grep -cE "^(sd[a-z]+|nvme[0-9]+n1)$"'
	assert_eq "$out" "${expected}40"
}

test_outside_responders_answer_and_only_the_given_roots_are_trusted() {
	local options=() kind

	for kind in nvme scsi ata; do
		start_responder $kind
		options+=(--drive "$kind,serial=$kind,responder=$port")
	done
	start_responder emu
	options+=(--drive "ata,serial=emu,spdm-emu=$port" --drive 'nvme,serial=own')
	openssl x509 -in emu.log -outform DER -out emu.der
	cat nvme.log scsi.log >two.pem

	assert_status 0 vm "${options[@]}" --root two.pem --root ata.log --root emu.der -- \
		'for d in /sys/class/blk_spdm/*; do echo $(cat $d/serial $d/state); done | sort'
	assert_eq "$out" "$(printf '%s\n' {ata,emu,nvme}' authenticated' 'own unanchored' \
		'scsi authenticated')"
	for kind in scsi:3 nvme:4 ata:5; do
		assert grep -qx "recv transport=${kind#*:} protocol=00" "${kind%:*}.log"
		assert grep -qx "send transport=${kind#*:} protocol=e8" "${kind%:*}.log"
	done
	# GET_VERSION, without ATA's padding
	assert_eq "$(grep -m 1 '^plain' emu.log)" 'plain transport=0 code=84 size=4'
	refute grep -E '^(send|recv)' emu.log
	for kind in nvme scsi ata emu; do
		eventually 20 grep -qx closed $kind.log
	done
}

# Every process of the run inherits its TMPDIR.
is_all_gone() {
	! grep -qsxzF "TMPDIR=$PWD/tmp" /proc/[0-9]*/environ && [[ -z $(ls -A tmp) ]]
}

variants test_a_killed_run_leaves_nothing_behind <<'EOF'
KILL	stdout	running
TERM	console	.
EOF
test_a_killed_run_leaves_nothing_behind() {
	mkdir tmp
	TMPDIR=$PWD/tmp "$TOP/tools/vm/run" --drive scsi --console console --append ignore_loglevel \
		-- 'echo running; sleep 999' >stdout &
	eventually 200 grep -qs "$3" "$2"
	refute is_all_gone
	kill "-$1" $!
	eventually 20 is_all_gone
}

test_a_crash_is_not_taken_for_the_commands_status() {
	assert_status 125 vm -- 'echo c >/proc/sysrq-trigger'
	assert_eq "$out" ''
	assert_match "$err" 'Kernel panic'
}

test_the_timeout_ends_the_guest() {
	assert_status 124 vm --timeout 1 -- sleep 999
	assert_match "$err" 'did not finish in 1 s'
}

variants test_bad_arguments_are_named <<'EOF'
--kernel	newest			newest
--drive		floppy			floppy
--drive		nvme,fault=gremlins	gremlins
--root		absent.pem		absent.pem
--root		text			'not a certificate'
--param		policy			NAME=VALUE
--param		colour=red		'no parameter .colour'
--param		policy=lenient		lenient
--copy		text:relative		ABSOLUTE
--memory	64			384
--boot-from	floppy			floppy
--drive		nvme,doe=1		'only nvme-pci'
--bays		113			'room for 112'
--timeout	soon			soon
--colour	red			'unknown option'
EOF
test_bad_arguments_are_named() {
	echo text >text
	assert_status 125 vm "$1" "$2" -- echo ran
	assert_eq "$out" ''
	assert_match "$err" "$3"
}
