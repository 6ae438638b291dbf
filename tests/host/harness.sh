# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the library sets $out and $err
#
# tests/run itself: whatever should fail a run does. The suites that it is given to fail on
# are in tests/selftest.

time_limit 600

# failing_run FOLDER
failing_run() {
	assert_status 1 "$TESTS/run" --jobs 1 --from "selftest/$1" --logs "$PWD/logs"
}

test_each_of_the_kernels_checkers_fails_the_run() {
	failing_run checkers
	assert_match "$out" '^FAIL .*bug/lockdep: .*circular locking'
	assert_match "$out" '^FAIL .*bug/ubsan: .*UBSAN: shift-out-of-bounds'
	assert_match "$out" '^FAIL .*bug/kasan: .*KASAN: slab-out-of-bounds'
	assert_match "$out" '^FAIL .*bug/warn: the kernel reported'
	assert_match "$out" '^FAIL .*shutdown:.*kmemleak found a leak'
	assert_match "$out" 'unreferenced object .*size 256'
	assert_eq "${out##*$'\n'}" '1 passed, 5 failed, 0 skipped'
}

test_an_rcu_stall_and_a_hung_task_fail_the_run() {
	failing_run stalls
	assert_match "$out" '^FAIL .*:hung_task: the kernel reported: INFO: task .* blocked'
	assert_match "$out" '^FAIL .*:rcu_stall: the kernel reported: rcu: INFO: .*detected stall'
	assert_eq "${out##*$'\n'}" '2 passed, 2 failed, 0 skipped'
}

test_each_way_to_go_wrong_fails_and_the_next_test_starts_clean() {
	failing_run verdicts
	assert_eq "$(grep -c '^FAIL .*:false_assertion/' <<<"$out")" 9
	assert_match "$out" '^FAIL .*:fails_in_a_subshell: status 1 from: false'
	assert_match "$out" '^FAIL .*:stray_failure: a command outside any assertion'
	assert_match "$out" '^FAIL .*:rows/false: status 1 from: false'
	assert_match "$out" '^FAIL .*:rows/stray: a command outside any assertion'
	assert_match "$out" '^FAIL .*:rows/idle: it asserted nothing'
	assert_match "$out" '^ok .*:rows/true'
	assert_match "$out" '^FAIL .*:no_rows: its table has no rows'
	assert_match "$out" '^FAIL .*:asserts_nothing: it asserted nothing'
	assert_match "$out" '^FAIL .*:exits_early: it exited before its end'
	assert_match "$out" '^FAIL .*:hangs: not finished after 1 s'
	assert_match "$out" '^skip .*:skips: for a reason'
	assert_match "$out" '^ok .*:finds_no_mess'
	assert_match "$out" '^FAIL .*:crashes: the guest crashed'
	assert_match "$out" '^ok .*:follows_a_crash'
	assert_eq "${out##*$'\n'}" '5 passed, 19 failed, 1 skipped'
}

test_a_newer_debian_that_is_out_of_reach_costs_only_skips() {
	assert_status 0 env BLK_SPDM_CACHE="$PWD/cache" BLK_SPDM_ARCHIVE="file:$PWD/absent" \
		"$TESTS/run" --kernel latest --logs "$PWD/logs" 'smoke:a_genuine*/ata'
	assert_match "$out" '^skip +latest +smoke:.*out of reach'
	assert_eq "${out##*$'\n'}" '0 passed, 0 failed, 1 skipped'
}

# Every process of a run inherits its TMPDIR, or one inside it.
has_processes() {
	grep -qszF "TMPDIR=$PWD/tmp" /proc/[0-9]*/environ
}

is_all_gone() {
	! has_processes && [[ -z $(ls -A tmp) ]]
}

# start_run ARGUMENT...: set $runner. A background job would otherwise inherit an ignored SIGINT.
start_run() {
	mkdir tmp
	TMPDIR=$PWD/tmp setsid env --default-signal "$TESTS/run" --logs "$PWD/logs" "$@" &>output &
	runner=$!
}

# assert_ends_at SIGNAL process|group
assert_ends_at() {
	local status=0 target=$runner

	[[ $2 == process ]] || target=-$runner
	assert has_processes
	assert kill -s "$1" -- "$target"
	eventually 20 is_all_gone
	wait "$runner" || status=$?
	assert_eq "$status" $((128 + $(kill -l "$1"))) "the runner's status"
}

# With an empty cache, the build waits for the lock that the test holds.
variants test_a_signal_ends_a_run_that_builds {TERM,INT,HUP}' '{process,group}
test_a_signal_ends_a_run_that_builds() {
	mkdir cache
	exec 5>cache/fetch.lock
	assert flock 5
	BLK_SPDM_CACHE=$PWD/cache start_run --kernel stock smoke 5>&-
	eventually 100 grep -q 'waiting for another build.*fetch.lock' output
	assert_ends_at "$@"
}

are_both_asleep() {
	[[ -e host-is-asleep ]] && grep -qs 'asleep' logs/*/stock-*/console-1
}

variants test_a_signal_ends_a_run_and_its_guests 'TERM group' 'INT group' 'HUP process'
test_a_signal_ends_a_run_and_its_guests() {
	ASLEEP=$PWD/host-is-asleep start_run --jobs 2 --from selftest/sleepers
	eventually 200 are_both_asleep
	assert_ends_at "$@"
}

test_one_test_can_be_chosen() {
	assert_status 0 "$TESTS/run" --list --kernel debug 'smoke:a_genuine*/ata'
	assert_eq "$out" $'debug\tsmoke:a_genuine_drive_is_authenticated/ata'
}

test_a_name_that_matches_nothing_is_an_error() {
	assert_status 1 "$TESTS/run" smoke smoke:misspelt
	assert_match "$err" "no test matches 'smoke:misspelt'"
}

test_the_quick_tests_and_the_rest_are_all_tests_once() {
	local selection

	for selection in quick rest all; do
		assert "$TESTS/run" --list --$selection >$selection
		assert test -s $selection
	done
	assert diff <(sort quick rest) <(sort all)
	assert_eq "$(cut -f 1 quick | uniq | xargs)" 'stock plain host' "the quick tests' kernels"
}

# A checkout with one suite in each folder
make_checkout() {
	local folder

	mkdir -p tools tests/{scenarios,host,pci,slow}
	cp -r "$TOP/tools/lib" tools
	cp -r "$TESTS"/{run,lib} tests
	for folder in scenarios host pci slow; do
		echo 'test_one() { assert true; }' >tests/$folder/only.sh
	done
	printf '%s\n' scenarios/only:one host/only 'pci/only a reason' 'slow/only too' >tests/quick
}

# A name, a script for sed that spoils tests/quick, and the complaint
variants test_a_wrong_quick_list_fails_the_run <<'EOF'
no-scenario	'/^scenarios/d'		'the suite scenarios/only has no representative'
no-pci		'/^pci/d'		'the suite pci/only has no representative'
renamed-test	's/:one/:two/'		"no test matches 'scenarios/only:two'"
removed-suite	'$ahost/gone'		"there is no suite 'host/gone'"
no-reason	'/^pci/s/ .*//'		"no test matches 'pci/only'"
needless-skip	'/^host/s/$/ why not/'	"'host/only' can run here"
EOF
test_a_wrong_quick_list_fails_the_run() {
	make_checkout
	assert_status 0 tests/run --quick --list
	assert_eq "$out" $'stock\tonly:one\nhost\tonly:one'
	sed -i "$2" tests/quick
	assert_status 1 tests/run --quick
	assert_match "$err" "$3"
}

# ci_with RULE...: run .ci/run in a checkout whose Makefile has these, and else does nothing.
ci_with() {
	local program

	mkdir -p .ci tools/kernel
	cp "$TOP/.ci/run" .ci
	cp -r "$TOP/tools/lib" tools
	for program in lib/deps kernel/{fetch,build}; do
		echo '#!/bin/sh' >"tools/$program"
		chmod +x "tools/$program"
	done
	printf '%s\n' "$@" '%: ; @:' >Makefile
	run .ci/run
}

# shellcheck disable=SC2016 # make expands it
test_ci_counts_each_test_once_and_each_other_step() {
	local quick='test: ; @printf "%s\t%s\t%s\n" pass stock a skip none pci/b skip none slow/c'

	quick+=' >>$(RESULTS)'
	ci_with "$quick" 'test-all: ; @printf "pass\tstock\tb\n" >>$(RESULTS)'
	assert_eq "$status ${out##*$'\n'}" '0 7 passed, 0 failed, 1 skipped'
	ci_with "$quick" 'test-all: ; @printf "fail\tstock\tb\n" >>$(RESULTS); false'
	assert_eq "$status ${out##*$'\n'}" '1 6 passed, 1 failed, 1 skipped'
	ci_with "$quick" 'lint test-all: ; @false'
	assert_eq "$status ${out##*$'\n'}" '1 5 passed, 2 failed, 1 skipped'
}

ktap() {
	sed 's/^/[    1.000000] /' | awk -f "$TESTS/lib/ktap.awk" | tr '\t' '|'
}

test_ktap_counts_each_parameter_and_skip() {
	assert_eq "$(ktap <<-'EOF'
		KTAP version 1
		1..1
		    KTAP version 1
		    # Subtest: suite
		    1..3
		    ok 1 plain
		        KTAP version 1
		        # Subtest: table
		        ok 1 first
		        not ok 2 second row
		        ok 3 third # SKIP no vectors
		    # table: pass:1 fail:1 skip:1 total:3
		    not ok 2 table
		    ok 3 absent # SKIP no cipher
		not ok 1 suite
	EOF
	)" 'pass|suite/plain|
pass|suite/table/first|
fail|suite/table/second row|
skip|suite/table/third|no vectors
skip|suite/absent|no cipher'
}

variants test_unfinished_ktap_is_a_failure <<'EOF'
silent		''
cut		'1..1;    # Subtest: s;    1..2;    ok 1 a'
short		'1..1;    # Subtest: s;    1..2;    ok 1 a;ok 1 s'
missing		'1..2;    # Subtest: s;    1..1;    ok 1 a;ok 1 s'
suite-init	'1..1;not ok 1 s'
suite-exit	'1..1;    # Subtest: s;    1..1;    ok 1 a;not ok 1 s'
EOF
test_unfinished_ktap_is_a_failure() {
	assert_match "$(tr ';' '\n' <<<"$2" | ktap)" '^fail'
}
