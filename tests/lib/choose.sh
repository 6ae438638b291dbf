# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # tests/run sets $kernels, $folders and $patterns
#
# Which tests a run has. Each function that prints tests prints a line for each test on each of its
# kernels, with these fields between tabs: kernel, the guest's options, name, time limit, file,
# function, row.

# The suites of tests/scenarios that --all also runs on the latest kernel
LATEST_SAMPLE='algorithms|enforce|flushes|host-keys|keyrings|passthrough|preparation|session|smoke|suspend'

# list_folders FOLDER...: as tests/lib/list. Only the suites that $patterns name are read, so that
# a broken one does not stop work on another.
list_folders() {
	local folder file pattern default

	for folder; do
		compgen -G "$TESTS/$folder/*.sh" >/dev/null || die "tests/$folder holds no suite"
		default=stock,debug
		[[ $folder != host ]] || default=host
		for file in "$TESTS/$folder"/*.sh; do
			for pattern in "${patterns[@]:-*}"; do
				[[ ${file##*/} == ${pattern%%:*}.sh ]] || continue
				"$TESTS/lib/list" "$file" "$default" || exit
				break
			done
		done
	done
}

# on_kernels LIST: of the tests that list_folders printed, print those that run on these kernels.
on_kernels() {
	awk -F '\t' -v OFS='\t' -v wanted="$1" '
		{ lines[NR] = $0 }
		END {
			count = split(wanted, kernels, ",")
			for (k = 1; k <= count; k++)
				for (n = 1; n <= NR; n++) {
					$0 = lines[n]
					if (index("," $1 ",", "," kernels[k] ",")) {
						$1 = kernels[k]
						print
					}
				}
		}'
}

# matching PATTERN...: print the tests of the input that match any.
matching() {
	local line name pattern

	while IFS= read -r line; do
		name=${line#*$'\t'*$'\t'} name=${name%%$'\t'*}
		for pattern; do
			[[ $name/ == ${pattern}[:/]* ]] || continue
			printf '%s\n' "$line"
			break
		done
	done
}

# The tests that the command line names
choose_named() {
	local pattern

	list_folders "${folders[@]}" | on_kernels "$kernels" >"$SCRATCH/listed"
	for pattern in "${patterns[@]:-*}"; do
		[[ -n $(matching "$pattern" <"$SCRATCH/listed") ]] ||
			die "no test matches '$pattern' on $kernels; tests/run --list names them"
	done
	matching "${patterns[@]:-*}" <"$SCRATCH/listed"
}

# The tests that tests/quick names. Its skipped suites and their reasons go to $SCRATCH/left-out.
choose_quick() {
	local pattern reason suite file found
	local -A represented=()

	list_folders scenarios host | on_kernels stock,plain,host >"$SCRATCH/listed"
	while read -r pattern reason; do
		[[ -n $pattern && $pattern != '#'* ]] || continue
		suite=${pattern%%:*}
		[[ -f $TESTS/$suite.sh ]] || die "tests/quick: there is no suite '$suite'"
		represented[$suite]=1
		found=$(awk -F '\t' -v file="$suite.sh" '$5 == file' "$SCRATCH/listed" |
			matching "${pattern#*/}")
		if [[ -z $reason ]]; then
			[[ -n $found ]] ||
				die "tests/quick: no test matches '$pattern' on stock, plain or host"
			printf '%s\n' "$found"
		else
			[[ -z $found ]] ||
				die "tests/quick: '$pattern' can run here, and must not be skipped"
			printf '%s\t%s\n' "$suite" "$reason" >>"$SCRATCH/left-out"
		fi
	done <"$TESTS/quick" >"$SCRATCH/quick"

	for file in "$TESTS"/{scenarios,host,pci,slow}/*.sh; do
		suite=${file#"$TESTS"/} suite=${suite%.sh}
		[[ -n ${represented[$suite]:-} ]] ||
			die "tests/quick: the suite $suite has no representative; add a line for it"
	done
	# In the suites' own order, and once each
	grep -xFf "$SCRATCH/quick" "$SCRATCH/listed"
}

choose_all() {
	list_folders scenarios host pci | on_kernels debug,stock,plain,builtin,latest,host |
		awk -F '\t' -v sample="^(pci/.*|scenarios/($LATEST_SAMPLE)[.]sh)\$" \
			'$1 != "latest" || $5 ~ sample'
}

# Those of choose_all that choose_quick leaves out
choose_rest() {
	choose_quick >"$SCRATCH/done"
	rm -f "$SCRATCH/left-out"
	choose_all | grep -vxFf "$SCRATCH/done"
}
