# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive, $drives, $out and $err
#
# spdmctl setup, before the first reboot (plain) and with the modules (stock).

# shellcheck source=tests/scenarios/lib/setup.sh
. "$TESTS/scenarios/lib/setup.sh"

kernels stock,plain

first_day() {
	fresh_installation
	attach "nvme,$CHEAP,serial=A"
	mount_disk "$drive" ro
}

test_it_enrolls_what_is_there() {
	first_day
	attach "scsi,$CHEAP,serial=B,maker=other" ata,serial=C,fault=no-security \
		"scsi,$CHEAP,serial=D,fault=forged"
	assert_status 0 spdmctl setup --root maker.pem --yes
	assert_match "$out" '^nvme[0-9]+ +nvme[0-9]+n1 +/mnt +A +unanchored +unknown-root$'
	for row in 'A +authenticated +allowed' 'B +unanchored +allowed' 'C +unsupported +allowed' \
		'D +failed +denied'; do
		assert_match "$out" " $row\$"
	done
	assert_match "$err" "warning: $(echo "$drives" | tail -n 1) would be denied"
	assert_eq "$(grep '^allow' $RULES | xargs)" 'allow A allow B allow C'
	assert_eq "$(grep -c '^ *identity' $RULES)" 2
	assert grep -q '^ *measurement 1 ' $RULES
	assert cmp maker.pem $ROOTS/setup-*.pem
	assert spdmctl dry-run userspace

	# Only the trial's command line has the policy.
	refute test -e $OPTIONS
	assert_match "$(head -n 1 calls)" '^renew'
	assert_match "$(trial_words)" '^spdmctl.trial blk_spdm.policy=userspace blk_spdm.scope=all '

	before=$(settings)
	assert_status 0 spdmctl setup --root maker.pem --yes --json
	assert_json '^\{"policy": "userspace","scope": "all","next_boot": "trial","changed": \[ ?\]'
	assert_eq "$(settings)" "$before"
}

test_it_refuses_to_cut_off_a_disk_in_use() {
	fresh_installation
	attach "scsi,$CHEAP,fault=forged"
	mount_disk "$drive" ro
	assert_status 1 spdmctl setup --root maker.pem --yes --json
	assert_match "$err" "$drive .* is in use for /mnt, and would be denied"
	assert_members name "$drive"
	assert_nothing_written
	assert_status 1 spdmctl dry-run enforce

	# Neither a rule that would not admit its drive, nor one that bans it, is passed over.
	assert umount /mnt
	assert bench detach "$drive"
	attach "scsi,$CHEAP,fault=expired"
	mount_disk "$drive" ro
	assert_status 1 spdmctl setup --root maker.pem --yes
	assert_match "$err" 'in use for /mnt, and would be denied by rule .*expired'
	assert_nothing_written
	write_rules 'deny stolen' 'transport scsi'
	assert_status 1 spdmctl setup --yes
	assert_match "$err" "in use for /mnt, and would be denied by rule 'stolen'"
}

# answering STATUS ANSWER...: the root, the drive, the scope, the files, the trial
answering() {
	local wanted="$1"
	shift

	printf '%s\n' "$@" >answers
	assert_status "$wanted" spdmctl setup --root maker.pem <answers
}

kernels stock test_it_asks_before_each_change test_it_undoes_its_own_lines_and_no_others \
	test_a_failure_leaves_the_settings_as_they_were test_scope_all_is_offered_if_no_disk_is_lost \
	test_it_never_lowers_the_policy test_only_a_good_trial_becomes_permanent

test_it_asks_before_each_change() {
	first_day
	answering 1
	answering 1 y n
	answering 2 y y y n
	assert_match "$err" 'nothing was changed'
	assert_nothing_written

	answering 0 n y n y n
	assert_eq "$(ls $ROOTS)" ''
	assert grep -q 'state unanchored' $RULES
	assert_eq "$(trial_words)" ''
	answering 0 y n y y
	assert_match "$(trial_words)" 'blk_spdm.scope=disks '
	refused 'run spdmctl as root' as_nobody setup
}

test_it_undoes_its_own_lines_and_no_others() {
	first_day
	printf 'spdm-rules 1\r\ndeny stolen\r\nserial X' >$RULES
	chmod 640 $RULES
	bench root other >$ROOTS/own.pem
	before=$(settings)
	assert_status 0 spdmctl setup --root maker.pem --yes
	attach "scsi,$CHEAP"
	assert_status 0 spdmctl setup --yes
	assert_eq "$(grep -c '^allow' $RULES)" 2
	assert_status 2 spdmctl setup --undo </dev/null
	assert test -e $TRIAL

	cp $RULES whole
	sed -i '$d' $RULES
	refused 'a mark of setup.s has been changed' spdmctl setup --undo --yes
	cp whole $RULES
	: >calls
	assert_status 0 spdmctl setup --undo --yes
	assert_eq "$(settings)" "$before"
	assert_eq "$(stat -c %a $RULES)" 640
	assert cmp whole /var/lib/spdmctl/rules.undone
	assert_match "$(xargs <calls)" '^trial disarm renew systemctl '
	refute test -e $TRIAL
	assert_status 0 spdmctl setup --undo
	assert_match "$out" 'nothing to undo'
}

test_a_failure_leaves_the_settings_as_they_were() {
	first_day
	echo words >bad.pem
	assert_status 2 spdmctl setup --root bad.pem --yes
	echo 1 >renew.status
	assert_status 2 spdmctl setup --root maker.pem --yes
	assert_eq "$(xargs <calls)" 'renew renew'
	: >calls
	assert_nothing_written

	# The root is written first, and is taken back.
	rm renew.status
	mkdir $RULES.setup~
	assert_status 2 spdmctl setup --root maker.pem --yes
	assert_match "$err" "cannot write $RULES"
	assert_nothing_written
	rmdir $RULES.setup~

	echo 1 >trial.status
	assert_status 2 spdmctl setup --root maker.pem --yes
	refute test -e $TRIAL
	echo 3 >trial.status
	assert_status 0 spdmctl setup --yes --json
	assert_members next_boot manual-trial
	assert_match "$err" 'end the command line with: spdmctl.trial blk_spdm.policy=userspace'
}

variants test_scope_all_is_offered_if_no_disk_is_lost luns=2 optical=1
test_scope_all_is_offered_if_no_disk_is_lost() {
	fresh_installation
	attach "scsi,$CHEAP" "scsi,$CHEAP,$1"
	eventually 30 sh -c 'ls /sys/block | grep -qx -e sdc -e sr0'
	assert_status 0 spdmctl setup --yes
	assert_match "$out" 'scope=all is not offered, since it would deny (sr0|[0-9:]+:1)\.'
	assert_match "$(trial_words)" 'blk_spdm.scope=disks '
}

test_it_never_lowers_the_policy() {
	first_day
	echo 'options blk_spdm policy=userspace scope=all' >$OPTIONS
	refused 'never lowers it' spdmctl setup --policy enforce --yes
	assert_status 0 spdmctl setup --yes
	assert_match "$out" 'no trial is needed'
	refute test -e $TRIAL

	echo 'options blk_spdm policy=enforce scope=all' >$OPTIONS
	assert_status 0 spdmctl setup --root maker.pem --yes --json
	assert_members policy enforce
	before=$(settings)
	assert_status 1 spdmctl setup --undo --yes
	assert_match "$err" 'in use for /mnt, and would be denied'
	assert_eq "$(settings)" "$before"
	cp maker.pem $ROOTS/own.pem
	assert_status 0 spdmctl setup --undo --yes
	assert_eq "$(ls $ROOTS)" own.pem

	assert_status 0 booted_with blk_spdm.policy=report spdmctl setup --yes
	assert_match "$err" "warning: policy=report scope=all would overrule $OPTIONS"
}

# confirming STATUS REGEX: in the trial
confirming() {
	assert_status "$1" booted_with "$words" spdmctl setup --confirm
	assert_match "$out$err" "$2"
	[ "$1" = 0 ] || refute test -e $OPTIONS
}

test_only_a_good_trial_becomes_permanent() {
	first_day
	root=$drive
	attach "scsi,$CHEAP,fault=forged"
	refused 'no trial is pending' spdmctl setup --confirm
	assert_status 0 spdmctl setup --root maker.pem --yes
	words=$(trial_words)
	assert_status 1 spdmctl setup --confirm
	assert_match "$err" 'still has policy=report: this boot is not the trial'
	run spdmctl doctor --json
	assert_match "$(members kind)" '^trial-pending$'

	confirming 1 'spdm-policyd is not running'
	assert_status 0 spdmctl trust reload
	start_daemon
	confirming 1 'does not run with policy=userspace'
	set_param scope all
	set_param policy userspace
	decided "$root" allowed

	attach "ata,$CHEAP,serial=NEW"
	confirming 1 "$drive is denied, by the rules"
	assert_status 0 spdmctl allow "$drive"
	confirming 1 "$drive is allowed, by the operator"
	assert_eq "$(attr "$root" access) $(cat /sys/module/blk_spdm/parameters/policy)" \
		'allowed userspace'
	assert bench detach "$drive"

	echo 'options blk_spdm policy=report' >/etc/modprobe.d/later.conf
	confirming 1 'would overrule'
	rm /etc/modprobe.d/later.conf
	cp $TRIAL record
	echo 'more 1' >>$TRIAL
	confirming 2 'is damaged'
	mv record $TRIAL

	: >calls
	confirming 0 'The trial is good'
	assert grep -qx 'options blk_spdm policy=userspace scope=all' $OPTIONS
	assert_eq "$(xargs <calls)" 'renew trial disarm'
	refute test -e $TRIAL

	assert_status 0 booted_with "$words" spdmctl setup --undo --yes
	assert_eq "$(settings)$(cat /sys/module/blk_spdm/parameters/policy)" report
}
