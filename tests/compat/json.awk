# SPDX-License-Identifier: GPL-2.0
#
# Prints "FILE PATH VALUE" for each value in files of JSON. With mode=exact a path numbers the
# elements of arrays, and all but prose is printed as it is. Otherwise only its shape is.

function path(    text, level) {
	for (level = 1; level <= depth; level++)
		text = text (is_array[level] ? "[" (exact ? count[level] : "") "]" : "." key[level])
	return text == "" ? "." : text
}

function nearest_key(    level) {
	for (level = depth; level && is_array[level]; level--)
		;
	return key[level]
}

function describe(token) {
	if (token !~ /^"/)
		return exact || token ~ /^[a-z]/ ? token : "<number>"
	if (exact && !is_prose(nearest_key()))
		return token
	return "\"" shape(nearest_key(), substr(token, 2, length(token) - 2)) "\""
}

function take(token) {
	if (token == "}" || token == "]") {
		depth--
	} else if (token == ",") {
		count[depth]++
		wants_key[depth] = !is_array[depth]
	} else if (wants_key[depth]) {
		key[depth] = substr(token, 2, length(token) - 2)
		wants_key[depth] = 0
	} else if (token == "{" || token == "[") {
		print FILENAME, path(), (token == "{" ? "<object>" : "<array>")
		is_array[++depth] = token == "["
		wants_key[depth] = token == "{"
		count[depth] = 0
	} else {
		print FILENAME, path(), describe(token)
	}
}

FNR == 1 {
	depth = 0
	exact = mode == "exact"
}

{
	for (rest = $0; match(rest, /"([^"\\]|\\.)*"|[-+.0-9a-zA-Z]+|[][{},]/); take(token)) {
		token = substr(rest, RSTART, RLENGTH)
		rest = substr(rest, RSTART + RLENGTH)
	}
}
