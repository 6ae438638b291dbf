# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # tests/run sets $logs
#
# What the tests in $SCRATCH/chosen need to be installed and built.

# The host's tests that need more than the stock kernel
USES_SHIM=$'^host\t.*\t((rig|kunit):|agreement:kernel)'
BOOTS_DEBUG=$'^host\t.*\tharness:.*(checkers|rcu_stall)'

# is_chosen REGEX: the line of some chosen test matches.
is_chosen() {
	grep -Eq -e "$1" "$SCRATCH/chosen"
}

# Put the slow build that each test needs, or "-", before its other fields.
add_needs() {
	awk -F '\t' -v shim="$USES_SHIM" -v debug="$BOOTS_DEBUG" '{
		need = $0 ~ debug ? "debug" : $0 ~ shim ? "shim" : "-"
		print ($1 ~ /^(debug|builtin)$/ ? $1 : need) "\t" $0
	}' "$SCRATCH/chosen"
}

# skip_unless REGEX COMMAND...: if the command cannot download what it needs, skip the tests whose
# line matches.
skip_unless() {
	local status=0 kernel name

	is_chosen "$1" || return 0
	supervise "${@:2}" >/dev/null || status=$?
	((status == UNREACHABLE)) || return $status
	while IFS=$'\t' read -r kernel _ name _; do
		mkdir -p "$logs/$kernel-skipped"
		record "$logs/$kernel-skipped" skip "$name" "a newer Debian suite is out of reach"
	done < <(grep -E -e "$1" "$SCRATCH/chosen")
	sed -Ei "\,$1,d" "$SCRATCH/chosen"
}

# In the foreground, where sudo can ask for a password and no signal of ours interrupts dpkg.
install_packages() {
	local groups=(tools kernel vm)

	! is_chosen $'^(debug|builtin)\t|'"$BOOTS_DEBUG" || groups+=(debug)
	! is_chosen "$USES_SHIM" || groups+=(debug fuzz)
	! is_chosen $'^host\t.*\tmetrics:' || groups+=(promtool)
	# Without apt, what needs the newer Debian is skipped.
	! is_chosen $'^(debian13|latest)\t|\tpci/' || ! command -v apt-get >/dev/null ||
		groups+=(newer)
	"$TOP/tools/lib/deps" "${groups[@]}"
}

# What must be there before any test starts
build_first() {
	supervise make -s -C "$TOP" tools >&2
	supervise flock "$BUILD/tools.lock" make -s -C "$TOP" build/tests/responder >&2
	skip_unless $'^debian13\t' "$TOP/tools/kernel/fetch-newer" debian13
	skip_unless $'^latest\t' "$TOP/tools/kernel/fetch-newer" latest
	skip_unless $'\tpci/' "$TOP/tools/vm/qemu"
	# The host's tests boot guests too, and must not spend their time limit on a build.
	! is_chosen $'^(stock|host)\t' || supervise "$TOP/tools/kernel/build" stock
	! is_chosen $'^debian13\t' || supervise "$TOP/tools/kernel/build" debian13
	! is_chosen $'^plain\t' || supervise "$TOP/tools/kernel/build" plain
	! is_chosen $'^latest\t' || supervise "$TOP/tools/kernel/build" latest
	! is_chosen ' --tools storage' || supervise "$TOP/tools/vm/storage/layer"
}

# build_slow [WRAPPER]: build each thing that add_needs names, and then leave that build's status
# in $SCRATCH/built-NAME.
build_slow() {
	local need status command

	trap 'end_jobs; exit 143' HUP TERM
	for need in shim debug builtin; do
		grep -q "^$need" "$SCRATCH/needs" || continue
		command=("$TOP/tools/kernel/build" "$need") status=0
		[[ $need != shim ]] || command=("$TESTS/fuzz/build" build/fuzz/bin/kunit)
		supervise "$@" "${command[@]}" || status=$?
		echo $status >"$SCRATCH/built"
		mv "$SCRATCH/built" "$SCRATCH/built-$need"
	done
}
