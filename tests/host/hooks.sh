# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the library sets $out and $err
#
# Hooks follow the kernel's changes, and are refused when their place is gone or in doubt.

# shellcheck source=tests/host/lib/kernel-tree.sh
. "$TESTS/host/lib/kernel-tree.sh"

CORE=drivers/nvme/host/core.c
IOCTL=drivers/nvme/host/ioctl.c
PATHS=drivers/nvme/host/multipath.c

# edit FILE FUNCTION SED-SCRIPT: change that function in ./linux.
edit() {
	cp "linux/$1" unedited
	sed -i -E "/^([a-z].*[ *])?$2\\(.*[^;]\$/,/^\\}/ {"$'\n'"$3"$'\n}' "linux/$1"
	refute cmp -s "linux/$1" unedited
}

# move_to_end FILE FUNCTION
move_to_end() {
	sed -n "/^[a-z].* $2(/,/^}/p" "linux/$1" >moved
	edit "$1" "$2" d
	cat moved >>"linux/$1"
}

drift() {
	case $1 in
	neighbour-gone) edit $CORE nvme_uninit_ctrl '/cancel_work_sync|^\t.\*/d' ;;
	neighbours-new)
		edit $IOCTL nvme_submit_user_cmd '/nvme_passthru_start/a\\tbefore();'
		edit $IOCTL nvme_submit_user_cmd '/if \(result\)/i\\tafter();'
		;;
	neighbour-renamed) edit drivers/ata/libata-core.c ata_dev_configure 's/_config_cpr/_cpr/' ;;
	function-moved) move_to_end $CORE nvme_setup_cmd ;;
	call-wrapped) edit $IOCTL nvme_submit_user_cmd 's/(execute_rq\(req,) /\1 0,\n\t\t\t/' ;;
	call-in-comment)
		edit $IOCTL nvme_submit_user_cmd \
			's|^\{|&\n/*\n\tret = nvme_execute_rq(req, false);\n}\n*/|'
		;;
	call-in-string)
		edit $IOCTL nvme_submit_user_cmd 's|^\{|&\n\tpr_debug("\\" /* nvme_execute_rq(");|'
		;;
	declared-ahead) sed -i '1a static void nvme_scan_work(void *work);' linux/$CORE ;;
	esac
}

variants test_a_change_nearby_moves_no_hook neighbour-gone neighbours-new neighbour-renamed \
	function-moved call-wrapped call-in-comment call-in-string declared-ahead
test_a_change_nearby_moves_no_hook() {
	new_tree
	cp -r linux pristine
	assert place_hooks linux
	drift "$1"
	mv linux hooked-first
	mv pristine linux
	drift "$1"
	assert place_hooks linux
	assert diff -ru hooked-first linux
}

# lines_around FILE TEXT: the line that has it, and one on each side.
lines_around() {
	grep -F -C 1 -e "$2" "linux/$1" | tr -d '\t' | paste -sd '|'
}

test_hooks_land_beside_their_call_and_above_its_comment() {
	new_tree
	edit $IOCTL nvme_submit_user_cmd '/nvme_execute_rq/i\\t/* why */'
	assert place_hooks linux
	assert_eq "$(lines_around $IOCTL '/* why */')" \
		'nvme_spdm_passing_through(req);|/* why */|ret = nvme_execute_rq(req, false);'
	assert_match "$(lines_around $IOCTL 'nvme_execute_rq(')" '\|nvme_spdm_passed_through[^|]*$'
}

test_the_code_chooses_the_variant_and_not_the_version() {
	new_tree
	cp -r linux before
	assert place_hooks before
	refute grep -q nvme_spdm_has_shut_path before/$PATHS
	edit $PATHS nvme_available_path \
		's/^\treturn false;/\treturn nvme_mpath_queue_if_no_path(head);/'
	assert place_hooks linux
	assert grep -q nvme_spdm_has_shut_path linux/$PATHS
}

# spoil HOW: take a hook's place away, and set $why to what the refusal must say.
spoil() {
	local call='/nvme_execute_rq/' place="$IOCTL: nvme_submit_user_cmd(): " script

	why="$place'ret = nvme_execute_rq(req, ...);' is not where the hook needs it"
	case $1 in
	call-gone) script="${call}d" ;;
	call-commented-out) script="$call s,.*,/*\n&\n*/," ;;
	call-nested) script="$call s/.*/\tif (bio) {\n\t&\n\t}/" ;;
	call-under-ifdef) script="$call s/.*/#ifdef CONFIG_X\n&\n#endif/" ;;
	call-doubled)
		script="${call}p"
		why="$place'ret = nvme_execute_rq(req, ...);' is there more than once"
		;;
	call-also-nested)
		script="${call}i\\\\tif (!bio)\n\t\treturn nvme_execute_rq(req, true);"
		why="$place'execute_rq' is there 2 times"
		;;
	function-gone) script=d why="${place}there is no such function" ;;
	function-doubled) script='H; /^\}/G' why="${place}it is defined 2 times" ;;
	way-round-the-gate)
		edit $CORE nvme_setup_cmd '/RQF_DONTPREP/i\\tif (fast)\n\t\treturn 0;'
		why="$CORE: nvme_setup_cmd(): 'nvme_clear_nvme_request(req);' is not where the hook"
		why+=" needs it; line $(sed -n '/if (fast)/ { n; =; }' linux/$CORE) is in the way"
		;;
	no-braces)
		edit drivers/ata/libata-core.c ata_dev_configure '/_config_trusted/i\\tif (rc)'
		why="ata_dev_configure(): 'ata_spdm_configured(dev);' would be under 'if (rc)'"
		;;
	no-variant)
		edit $PATHS nvme_available_path 's/^\treturn false;/\treturn may_wait(head);/'
		why="$PATHS: nvme_available_path(): 'return nvme_mpath_queue_if_no_path(head);'"
		;;
	file-gone) rm linux/$IOCTL && why="$IOCTL: cannot read it" ;;
	older-hook)
		script="${call}i\\\\tnvme_spdm_older(req);"
		why="$IOCTL: 'nvme_spdm_older(req);' is misplaced, or is none of this release's"
		;;
	hook-half-gone)
		assert overlay
		script=/nvme_spdm_passed_through/d
		why="$IOCTL: 'nvme_spdm_passing_through(req);' is misplaced"
		;;
	call-doubled-later)
		assert overlay
		script='s/^\{/&\n\tnvme_execute_rq(req, true);/'
		why="$place'execute_rq' is there 2 times"
		;;
	esac
	[[ -z ${script:-} ]] || edit $IOCTL nvme_submit_user_cmd "$script"
}

variants test_a_place_in_doubt_is_named_and_nothing_changes call-gone call-commented-out \
	call-nested call-under-ifdef call-doubled call-also-nested function-gone function-doubled \
	way-round-the-gate no-braces no-variant file-gone older-hook hook-half-gone \
	call-doubled-later
test_a_place_in_doubt_is_named_and_nothing_changes() {
	local before why

	new_tree
	spoil "$1"
	before=$(snapshot)
	refute place_hooks linux
	assert_status 2 overlay
	echo "$err"
	assert grep -qF -e "$why" <<<"$err"
	assert_eq "$(snapshot)" "$before"
}

test_every_function_that_is_gone_is_named() {
	local functions name

	new_tree
	functions=$(sed -n 's/^@@ \(.*\)()$/\1/p' "$HOOKS"/*.hooks)
	find linux -name '*.c' -exec \
		sed -i -E "s/\\<($(paste -sd '|' <<<"$functions"))\\(/x_&/" {} +
	assert_status 1 place_hooks linux
	for name in $functions; do
		assert_match "$err" "\\.c: $name\\(\\): there is no such function"
	done
}

test_a_hard_linked_copy_of_the_tree_stays_as_it_is() {
	new_tree
	cp -al linux other
	assert overlay
	assert grep -q spdm linux/$CORE
	refute grep -q spdm other/$CORE
}

variants test_a_mistake_in_a_hook_is_named <<'EOF'
word	'--- lib/Makefile|@@|onse obj'	'hooks:3: this line is not understood'
file	'@@| obj-y'			'hooks:1: this line is in no hook'
scope	'--- lib/Makefile|@@ probe'	'hooks:2: this line is in no hook'
loose	'--- lib/Makefile|@@|+x|...| obj-...PLDMFW...'	'.x. touches no anchor'
EOF
test_a_mistake_in_a_hook_is_named() {
	new_tree
	tr '|' '\n' <<<"$2" >bad.hooks
	HOOKS=$PWD assert_status 1 place_hooks linux
	assert_match "$err" "$3"
}
