# SPDX-License-Identifier: GPL-2.0
#
# Turns the output of tests/fuzz/kunit/recorder.c into a recording: the messages in the order of the
# drive's log, each sealed record above its contents, and then the drive's secrets with their names.

function name(labels,    list, count, i) {
	count = split(labels, list, " ")
	for (i = 1; i <= count; i++)
		if (list[i] == "-")
			named++
		else
			print list[i] ": " secrets[++named]
}

function keys(prefix, suffix) {
	name(prefix "_secret" suffix " " prefix "_key" suffix " " prefix "_iv" suffix)
}

function traffic(phase, suffix) {
	keys("request_" phase, suffix)
	keys("response_" phase, suffix)
}

$1 == "chain:" || $1 == "layout:" { print }
$1 == "requester_dhe_private:" { dhe_key = $0 }
$1 == ">>" || $1 == "<<" { records[++nr_records] = $0 }
$1 == ">" || $1 == "<" { messages = messages $0 "\n" }
$1 == "}" || $1 == "{" { messages = messages records[++opened] "\nplain: " $2 "\n" }
$1 == "hosts-authenticated" && $2 { print "mutual: yes" }
$1 == "key-updates" { updates = $2 }
$1 == "secrets" { nr_secrets = split(substr($0, length("secrets ")), secrets, " ") }

# The order is that in which tools/spdm-drive/security/session/schedule.c derives them.
END {
	if (!dhe_key)
		name("psk")
	printf "%s", messages
	if (dhe_key) {
		print dhe_key
		name("dhe_secret")
	}
	name("handshake_secret")
	traffic("handshake")
	name("request_finished_key response_finished_key - master_secret")
	traffic("data")
	name("export_master_secret")
	for (update = 1; update <= updates; update++)
		traffic("data", "_" update)
	print "session_id: " substr(records[1], length(">> 00000000") + 1, 8)
	exit named != nr_secrets || opened != nr_records
}
