# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the objects of spdmctl and spdm-policyd may call. Each test compares with the exact list of
# callers, so it also fails if the search finds nothing.

# callers REGEX: the sources whose object refers to a symbol that matches, one to a line.
callers() {
	local source symbols

	while read -r source; do
		symbols=$(nm --undefined-only --just-symbols "$TOP/build/obj/tools/${source%.c}.o") ||
			echo "no object for $source"
		! grep -Eqx -e "$1" <<<"$symbols" || echo "$source"
	done < <(cd "$TOP/tools" && find common spdmctl spdm-policyd -name '*.c' | LC_ALL=C sort)
}

test_only_main_exits() {
	local ways='exit|quick_exit|abort|die|v?errx?|error|error_at_line|__assert_fail'

	assert_eq "$(callers "$ways")" "$(printf '%s\n' spdm-policyd/main.c spdmctl/main.c)"
}

# Four of them end a child that they have forked. The monitor ends in its handler of signals.
test_only_children_and_the_monitor_end_without_main() {
	assert_eq "$(callers '_exit|_Exit')" "$(printf '%s\n' spdm-policyd/{child,log}.c \
		spdmctl/direct/children.c spdmctl/parallel.c spdmctl/verbs/monitor.c)"
}

test_json_objects_stay_in_the_json_folders() {
	local builders users

	builders=$(nm --defined-only --extern-only --just-symbols \
		"$TOP"/build/obj/tools/common/json/{value,shared}.o | paste -sd '|')
	users=$(callers "json_(object|tokener)_.*|$builders")
	assert_match "$users" '^common/json/value.c$'
	assert_eq "$(grep -v /json/ <<<"$users")" ""
}
