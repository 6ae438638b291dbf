# SPDX-License-Identifier: GPL-2.0
#
# Turn the KTAP in a kernel log into lines of "pass|fail|skip", name and reason, between tabs.
# A case with parameters counts once for each. A plan that is not kept is a failure.

function emit(result, name, reason,    level, path) {
	for (level = 1; level <= depth; level++)
		path = path parent[level] "/"
	print result "\t" path name "\t" reason
	if (result == "fail")
		failures++
}

{
	sub(/^\[[ 0-9.]*\] /, "")
	match($0, /^ */)
	depth = int(RLENGTH / 4)
	sub(/^ */, "")
}

/^# Subtest: / {
	parent[depth] = substr($0, 12)
	open[depth] = 1
	planned[depth] = seen[depth] = 0
	failures_before[depth] = failures
}

/^1\.\.[0-9]+$/ {
	if (!depth)
		seen[0] = 0
	planned[depth] = substr($0, 4) + 0
}

/^(not )?ok [0-9]+/ {
	result = /^not/ ? "fail" : "pass"
	name = $0
	reason = ""
	sub(/^(not )?ok [0-9]+ ?/, "", name)
	if (match(name, / ?# SKIP ?/)) {
		reason = substr(name, RSTART + RLENGTH)
		name = substr(name, 1, RSTART - 1)
		if (result == "pass")
			result = "skip"
	}
	seen[depth]++
	total++

	below = depth + 1
	if (!open[below])
		emit(result, name, reason)
	else if (result != "skip" && seen[below] < planned[below])
		emit("fail", name, "only " seen[below] " of " planned[below] " cases reported")
	else if (!seen[below])
		emit(result == "skip" ? result : "fail", name, reason ? reason : "it has no cases")
	else if (result == "fail" && failures == failures_before[below])
		emit(result, name, "it failed outside its cases")
	open[below] = 0
}

END {
	depth = 0
	if (open[1])
		emit("fail", parent[1], "it never finished")
	else if (!total || seen[0] < planned[0])
		emit("fail", "ktap", "a suite never reported")
}
