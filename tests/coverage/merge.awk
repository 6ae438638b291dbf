# SPDX-License-Identifier: GPL-2.0
#
# Add up gcov's listings, whose lines are COUNT:NUMBER:TEXT, for the files in the folder "core".
# Write the sum to the file "listing", print each file's share, and fail below "floor" per cent.

function share(name, reached, lines) {
	printf "%-40s %5d lines %7.2f%%\n", name, lines, lines ? 100 * reached / lines : 0
}

BEGIN { FS = ":" }

$2 == 0 && $3 == "Source" {
	file = index($4, core) ? substr($4, index($4, core)) : ""
	if (file != "" && !(file in last))
		files[++count] = file
	if (file != "")
		last[file] = 0
}

# Where a macro defines several functions, gcov repeats its lines for each, after their sum.
file != "" && $2 + 0 > last[file] {
	n = last[file] = $2 + 0
	text[file, n] = substr($0, length($1 $2) + 3)
	if ($1 !~ /-/)
		runs[file, n] += $1
}

END {
	for (i = 1; i <= count; i++) {
		file = files[i]
		reached = lines = 0
		print file ":" >listing
		for (n = 1; n <= last[file]; n++) {
			mark = "-"
			if ((file, n) in runs) {
				lines++
				reached += runs[file, n] > 0
				mark = runs[file, n] ? sprintf("%.0f", runs[file, n]) : "#####"
			}
			printf "%12s:%5d:%s\n", mark, n, text[file, n] >listing
		}
		share(file, reached, lines)
		all_reached += reached
		all_lines += lines
	}
	share("TOTAL", all_reached, all_lines)
	exit !all_lines || 100 * all_reached < floor * all_lines
}
