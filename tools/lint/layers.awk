# SPDX-License-Identifier: GPL-2.0
#
# Reads "nm -gAP" of the objects of one folder, and fails on:
#
# - a circle of more than two files. A circle is a set of files that all reach each other through
#   direct references, to functions or to data.
# - a reference from one layer to another that is not below it.
#
# "layers" lists the layers from the top down, with commas between those of equal rank. A layer is
# a subfolder, "./" for the files at the top, or one object. With no list only circles are checked.

function layer_of(object) {
	if (object in rank)
		return object
	return index(object, "/") ? substr(object, 1, index(object, "/")) : "./"
}

function fail(message) {
	print folder ": " message
	failed = 1
}

function reference(from, to) {
	return files[from] " -> " files[to] ":" uses[from, to]
}

function check_order(    i, j, from, to) {
	for (i = 1; i <= nr_files; i++) {
		from = layer_of(files[i])
		if (!(from in rank)) {
			fail(files[i] " is in none of the layers: " layers)
			continue
		}
		for (j = 1; j <= nr_files; j++) {
			to = layer_of(files[j])
			if (!((i, j) in uses) || !(to in rank) || to == from || rank[to] > rank[from])
				continue
			fail("a reference points " (rank[to] < rank[from] ? "up" : "sideways") ": " \
			     reference(i, j))
		}
	}
}

# Warshall's transitive closure
function find_paths(    pair, via, i, j) {
	for (pair in uses)
		reaches[pair]
	for (via = 1; via <= nr_files; via++)
		for (i = 1; i <= nr_files; i++)
			if ((i, via) in reaches)
				for (j = 1; j <= nr_files; j++)
					if ((via, j) in reaches)
						reaches[i, j]
}

# Returns the size of the circle whose first file is "first".
function check_circle(first,    members, size, names, i, j) {
	for (i = first; i <= nr_files; i++) {
		if ((first, i) in reaches && (i, first) in reaches) {
			members[++size] = i
			names = names " " files[i]
			in_circle[i]
		}
	}
	if (size <= 2)
		return size
	fail("a circle of " size " files:" names)
	for (i = 1; i <= size; i++)
		for (j = 1; j <= size; j++)
			if ((members[i], members[j]) in uses)
				print "\t" reference(members[i], members[j])
	return size
}

BEGIN {
	nr_ranks = split(layers, ranks, " ")
	for (i = 1; i <= nr_ranks; i++)
		for (j = split(ranks[i], peers, ","); j; j--)
			rank[peers[j]] = i
}

NF {
	sub(/:$/, "", $1)
	if ($1 != files[nr_files])
		files[++nr_files] = $1
	if ($3 ~ /^[Uvw]$/) {
		user[++nr_wanted] = nr_files
		wanted[nr_wanted] = $2
	} else {
		owner[$2] = nr_files
	}
}

END {
	for (i = 1; i <= nr_wanted; i++)
		if (wanted[i] in owner)
			uses[user[i], owner[wanted[i]]] = uses[user[i], owner[wanted[i]]] " " wanted[i]
	if (nr_ranks)
		check_order()
	find_paths()
	for (i = 1; i <= nr_files; i++)
		if (!(i in in_circle) && (size = check_circle(i)) > largest)
			largest = size
	print folder ": " nr_files " files, largest circle: " (largest ? largest : "none")
	exit failed
}
