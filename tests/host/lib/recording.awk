# SPDX-License-Identifier: GPL-2.0
#
# Print three lines of hex from a recording (lib/spdm/tests/recording.h): the transcript of its
# first signed MEASUREMENTS, the certificates of its first chain, and the nonce that was signed.

function bytes(message, at, count) {
	return substr(message, 2 * at + 1, 2 * count)
}

function from(message, at) {
	return substr(message, 2 * at + 1)
}

function answered(response, code, large) {
	code = bytes(request, 1, 1)
	if (code ~ /^(84|e1|e3)$/) {
		vca = vca request response
	} else if (code == "82" && !chain_is_whole) {
		large = bytes(request, 2, 1) ~ /^8/
		chain = chain from(response, large ? 16 : 8)
		chain_is_whole = (large ? bytes(response, 12, 4) : bytes(response, 6, 2)) ~ /^0+$/
	} else if (code == "e0") {
		transcript = transcript request response
		if (bytes(request, 2, 1) !~ /[13579bdf]$/)
			return
		print (bytes(request, 0, 1) ~ /1[01]/ ? "" : vca) transcript
		print from(chain, 4 + hash_size)
		print bytes(request, 4, 32)
		exit
	}
}

$1 == "base_hash:" {
	hash_size = $2 ~ /(01|08)$/ ? 32 : $2 ~ /(02|10)$/ ? 48 : 64
}

# CHUNK_GET belongs to the request before it.
$1 == ">" && bytes($2, 1, 1) != "86" {
	request = $2
	chunks = ""
}

# CHUNK_RESPONSE: the first has the whole message's size too, and Param1 marks the last.
$1 == "<" && bytes($2, 1, 1) == "06" {
	chunks = chunks from($2, chunks == "" ? 16 : 12)
	if (bytes($2, 2, 1) == "01")
		answered(chunks)
}

$1 == "<" && bytes($2, 1, 1) !~ /06|7f/ {
	answered($2)
}
