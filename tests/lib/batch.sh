# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The host's side of one batch: a folder whose "plan" holds the tests that have no result yet,
# and whose "results" holds the others. It takes as many boots as the tests make it need.

BOOT_LIMIT=300
# Seconds for cleaning up after a test's own limit. After them the guest counts as hung.
GRACE=120
# Guests that one batch may lose before the rest of it is given up.
LOSSES=4

# record BATCH RESULT NAME NOTE [LOG]: count a result and show it, in one piece.
record() {
	local kernel=${1##*/} text
	local -A label=([pass]=ok [fail]=FAIL [skip]=skip)

	kernel=${kernel%-*}
	printf '%s\t%s\t%s\n' "$2" "$kernel" "$3" >>"$1/results"
	printf -v text '%-4s %-7s %s%s\n%s' "${label[$2]}" "$kernel" "$3" "${4:+: $4}" "${5-}"
	(lock "$SCRATCH/output.lock" && printf '%s' "$text")
}

# abandon BATCH REASON: fail whatever is still in its plan.
abandon() {
	local name

	while IFS=$'\t' read -r name _; do
		record "$1" fail "$name" "$2"
	done <"$1/plan"
	: >"$1/plan"
}

indent() {
	tr -d '\r' | sed 's/^/\t/'
}

first_report() {
	grep -E -m 1 -A 60 -f "$TESTS/lib/kernel-reports" "$console"
}

start_runner() {
	local batch=$1 kernel words options=()

	IFS=$'\t' read -r kernel words <"$batch/guest"
	cp "$batch/plan" "$batch/boot"
	if [[ $kernel == host ]]; then
		spawn env SPDM_KERNEL=host TOP="$TOP" TMPDIR="$SCRATCH" \
			bash "$TESTS/lib/runner.sh" "$batch/boot"
		return
	fi
	read -r -a options <<<"${words%-}"
	[[ ! -d $TOP/../shared/vectors ]] || options+=(--copy "$TOP/../shared/vectors:/vectors/shared")
	[[ ! -d $TESTS/vectors ]] || options+=(--copy "$TESTS/vectors:/vectors/own")
	spawn "$TOP/tools/vm/run" --kernel "$kernel" --console "$console" "${options[@]}" \
		--copy "$TESTS:/tests" --copy "$batch/boot:/run/plan" \
		--copy "$TOP/tools/packaging:/packaging" \
		-- sh /tests/lib/runner.sh /run/plan
}

# listen BATCH: act on the runner's lines. Leaves in $running a test that began and did not end.
listen() {
	local batch=$1 limit=$BOOT_LIMIT kind line result name reason log start cases

	while IFS= read -r -t "$limit" line; do
		kind=${line%%$'\t'*} line=${line#*$'\t'}
		case $kind in
		begin)
			running=${line%$'\t'*} limit=$((${line##*$'\t'} + GRACE))
			log='' start=$SECONDS cases=0
			;;
		log)
			log+=$'\t'$line$'\n'
			;;
		case)
			IFS=$'\t' read -r result name reason <<<"$line"
			record "$batch" "$result" "${running%%:*}:$name" "$reason"
			cases=$((cases + 1))
			;;
		tally)
			echo "$line" >>"$SCRATCH/tally"
			;;
		end)
			IFS=$'\t' read -r result reason <<<"$line"
			[[ $result == pass && $cases != 0 ]] ||
				record "$batch" "$result" "$running" \
					"${reason:-$((SECONDS - start)) s}" "$log"
			sed -i 1d "$batch/plan"
			running=
			;;
		counters)
			mkdir -p "$BUILD/debug/counters"
			echo "$line" >"$(mktemp -p "$BUILD/debug/counters")"
			;;
		esac
	done
}

# boot BATCH: false if the guest was lost.
boot() {
	local batch=$1 running='' status=0 before reports

	before=$(wc -l <"$batch/results")
	: >"$console"
	# Opening a pipe waits for its other end, so something must hold both for a moment.
	mkfifo "$batch/pipe"
	exec 3<>"$batch/pipe"
	exec 4<"$batch/pipe"
	start_runner "$batch" >"$batch/pipe" 2>"$batch/stderr" </dev/null 3>&- 4<&-
	runner=$!
	exec 3>&-
	rm "$batch/pipe"
	listen "$batch" <&4
	exec 4<&-
	[[ -z $running && $(wc -l <"$batch/results") != "$before" ]] ||
		kill "$runner" 2>/dev/null || true
	wait "$runner" || status=$?

	if [[ -n $running ]]; then
		record "$batch" fail "$running" "the guest crashed or hung" \
			"$({ first_report || tail -n 20 "$console"; } | indent)"$'\n'
		sed -i 1d "$batch/plan"
		return 1
	elif ((status)) || cmp -s "$batch/plan" "$batch/boot"; then
		record "$batch" fail boot "the guest failed outside any test" \
			"$(indent <"$batch/stderr")"$'\n'
		abandon "$batch" "it was not run"
		return 1
	fi
	# This catches reports that no test was blamed for: from the boot, or cleared from the log.
	reports=$(first_report) || return 0
	tail -n +$((before + 1)) "$batch/results" | grep '^fail' >/dev/null ||
		record "$batch" fail console "the kernel made a report" "$(indent <<<"$reports")"$'\n'
}

run_batch() {
	local batch=$1 boots=0 losses=0 console

	: >"$batch/results"
	[[ ${batch##*/} == host-* ]] || "$TESTS/lib/list" "$TESTS/lib/shutdown.sh" - |
		cut -f 3- >>"$batch/plan"
	while [[ -s $batch/plan ]] && ((losses < LOSSES)); do
		console=$batch/console-$((++boots))
		boot "$batch" || losses=$((losses + 1))
	done
	abandon "$batch" "it was not run, because $LOSSES guests had been lost"
}
