# SPDX-License-Identifier: GPL-2.0
#
# Turn reST's simple tables into definition lists. tbl would give each column a fixed share of a
# terminal's width, and could not break the long names in them.

function cell(line, column,	text) {
	text = column < columns ? substr(line, start[column], start[column + 1] - start[column]) \
				: substr(line, start[column])
	gsub(/^ +| +$/, "", text)
	return text
}

function open_table(	rest, offset) {
	split("", cells)
	rows = columns = headed = 0
	for (rest = $0; match(rest, /=+/); rest = substr(rest, RSTART + RLENGTH)) {
		start[++columns] = offset + RSTART
		offset += RSTART + RLENGTH - 1
	}
	indent = substr($0, 1, start[1] - 1)
}

function add_line(	column, text) {
	rows += cell($0, 1) != "" || !rows
	for (column = 1; column <= columns; column++) {
		text = cell($0, column)
		if (text != "")
			cells[rows, column] = cells[rows, column] \
				(cells[rows, column] == "" ? "" : " ") text
	}
}

function close_table(	row, column, label) {
	# A heading with nothing beside it is a caption.
	if (headed && cells[1, 2] == "")
		print indent cells[1, 1] ":\n"
	for (row = 1 + headed; row <= rows; row++) {
		print indent cells[row, 1]
		for (column = 2; column <= columns; column++) {
			label = headed && columns > 2 ? cells[1, column] : ""
			if (label != "")
				label = label (label ~ /\?$/ ? " " : ": ")
			if (cells[row, column] != "")
				print indent "    | " label cells[row, column]
		}
		print ""
	}
	columns = 0
}

# The border under the heading differs from the last one only in what follows it.
bordered && !NF { close_table() }
bordered && NF { headed = 1 }
{ bordered = 0 }

/^ *=+( +=+)+ *$/ {
	if (columns)
		bordered = 1
	else
		open_table()
	next
}

columns { add_line(); next }
{ print }

END {
	if (columns)
		close_table()
}
