# SPDX-License-Identifier: GPL-2.0
#
# Turns each line "LABEL KEY=VALUE" into "LABEL KEY SHAPE".

{
	at = index($2, "=")
	key = substr($2, 1, at - 1)
	print $1, key, shape(key, substr($0, length($1) + at + 2))
}
