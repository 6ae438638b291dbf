# SPDX-License-Identifier: GPL-2.0
#
# What is held of a value. The other awk programs here are run together with this one.

# The wording of these keys is not stable.
function is_prose(key) {
	return key ~ /^(detail|why|text|help|warnings)$/
}

# A token stands for itself. A value that differs between two runs is replaced by its format.
function shape(key, value) {
	key = tolower(key)
	if (is_prose(key) || key ~ /shared_with$/ ||
	    key ~ /^((blk_spdm_)?name|disks|drive|subject|issuer|rule|used_for)$/)
		return "<text>"
	if (key ~ /(generation|duration_us|time)$/ && value ~ /^[0-9]+$/)
		return "<number>"
	if (value ~ /^[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]T[0-9:.]+Z$/)
		return "<UTC>"
	if (match(value, /(^|[ :])[0-9a-f]+$/) && RLENGTH >= 8) {
		sub(/[0-9a-f]+$/, "<" (RSTART == 1 ? RLENGTH : RLENGTH - 1) " hex digits>", value)
		# The name of the bench's root, in the description of its key
		sub(/^.*: /, "<text>: ", value)
	}
	return value
}
