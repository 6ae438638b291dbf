# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the library sets $out and $err
#
# The layers step of "make lint", on small trees of real objects.

BLK=drivers/block/spdm

# unit PATH [NAME]...: compile a file whose one function has the file's name and calls the others.
unit() {
	local name

	mkdir -p "${1%/*}"
	for name in "${@:2}"; do
		echo "void f_$name(void);"
	done >"$1.c"
	echo "void f_${1##*/}(void) { $(for name in "${@:2}"; do echo "f_$name();"; done) }" >>"$1.c"
	gcc -c -o "$1.o" "$1.c"
}

# Each file calls all that it may. The unit tests close a circle and call upwards.
layered_tree() {
	unit lib/spdm/attest request buf
	unit lib/spdm/request buf
	unit lib/spdm/buf
	unit $BLK/main netlink tunnel gate link log params
	unit $BLK/control/netlink tunnel gate link log params
	unit $BLK/session/tunnel gate link log params
	unit $BLK/core/gate link log params
	unit $BLK/transport/link params
	unit $BLK/report/log params
	unit $BLK/params suite
	unit $BLK/core/tests/suite main
}

layers() {
	"$TOP/tools/lint/layers" .
}

test_calls_that_point_down_pass() {
	layered_tree
	assert_status 0 layers
	assert_eq "$out" "lib/spdm: 3 files, largest circle: none
$BLK: 7 files, largest circle: none"
}

test_a_circle_of_two_passes_and_is_counted() {
	layered_tree
	unit lib/spdm/buf request
	assert_status 0 layers
	assert_match "$out" 'lib/spdm: 3 files, largest circle: 2'
}

variants test_a_circle_of_three_fails lib core
test_a_circle_of_three_fails() {
	case $1 in
	lib) set -- lib/spdm '' ;;
	core) set -- $BLK core/ ;;
	esac
	layered_tree
	unit "$1/$2a" b
	unit "$1/$2b" c
	unit "$1/$2c" a
	assert_status 1 layers
	assert_match "$out" "$1: a circle of 3 files: $2a.o $2b.o $2c.o"
	assert_match "$out" "$2c.o -> $2a.o: f_a"
	assert_match "$out" "$1: [0-9]+ files, largest circle: 3"
}

test_two_circles_that_share_a_file_are_one() {
	layered_tree
	unit lib/spdm/a b c
	unit lib/spdm/b a
	unit lib/spdm/c a
	assert_status 1 layers
	assert_match "$out" 'a circle of 3 files: a.o b.o c.o'
}

variants test_a_call_that_does_not_point_down_fails <<'EOF'
control/new main	'up: control/new.o -> main.o: f_main'
session/new netlink	'up: session/new.o -> control/netlink.o: f_netlink'
core/new tunnel		'up: core/new.o -> session/tunnel.o: f_tunnel'
transport/new gate	'up: transport/new.o -> core/gate.o: f_gate'
report/new gate		'up: report/new.o -> core/gate.o: f_gate'
params log		'up: params.o -> report/log.o: f_log'
transport/new log	'sideways: transport/new.o -> report/log.o: f_log'
report/new link		'sideways: report/new.o -> transport/link.o: f_link'
EOF
test_a_call_that_does_not_point_down_fails() {
	layered_tree
	unit "$BLK/$1" "$2"
	assert_status 1 layers
	assert_match "$out" "a reference points $3"
}

test_a_table_of_pointers_is_a_reference() {
	layered_tree
	echo 'void f_main(void); void (*table[])(void) = { f_main };' >$BLK/core/table.c
	gcc -c -o $BLK/core/table.o $BLK/core/table.c
	assert_status 1 layers
	assert_match "$out" 'points up: core/table.o -> main.o: f_main'
}

test_a_folder_that_is_no_layer_fails() {
	layered_tree
	unit $BLK/misc/new
	assert_status 1 layers
	assert_match "$out" 'misc/new.o is in none of the layers'
}

test_a_source_without_its_object_fails() {
	layered_tree
	rm lib/spdm/buf.o
	assert_status 1 layers
	assert_match "$err" 'an object of lib/spdm is missing'
}

test_an_object_without_its_source_is_not_read() {
	layered_tree
	unit $BLK/core/stale main
	rm $BLK/core/stale.c
	assert layers
}
