# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # the suites use the constants
#
# Revocation lists and DICE extensions, in hex. The openssl command cannot write an entry's
# extensions.

# shellcheck source=tests/host/lib/evidence.sh
. "$TESTS/host/lib/evidence.sh"

TCB_INFO=2.23.133.5.4.1
PAST=200101000000Z
RECENT=210101000000Z
FUTURE=491231000000Z

# der TAG HEX...
der() {
	local IFS='' size

	set -- "$1" "${*:2}"
	size=$((${#2} / 2))
	if ((size < 128)); then
		printf '%s%02x%s' "$1" $size "$2"
	elif ((size < 256)); then
		printf '%s81%02x%s' "$1" $size "$2"
	else
		printf '%s82%04x%s' "$1" $size "$2"
	fi
}

# text TAG ASCII
text() {
	local i bytes=''

	for ((i = 0; i < ${#2}; i++)); do
		printf -v bytes '%s%02x' "$bytes" "'${2:i:1}"
	done
	der "$1" "$bytes"
}

# critical OID VALUE, and optional OID VALUE: an extension
critical() {
	der 30 "$(der 06 "$1")" 0101ff "$(der 04 "$2")"
}

optional() {
	der 30 "$(der 06 "$1")" "$(der 04 "$2")"
}

# tcb_info MODEL DIGEST_BYTE...: it has a SHA-256 FWID for each.
tcb_info() {
	local byte fwids=''

	for byte in "${@:2}"; do
		fwids+=$(der 30 0609608648016503040201 "$(der 04 "${ROM_DIGEST//aa/$byte}")")
	done
	der 30 "$(text 81 "$1")" "${fwids:+$(der a6 "$fwids")}"
}

# entry SERIAL [EXTENSION]...
entry() {
	der 30 "$(der 02 "$1")" "$(text 17 $PAST)" "${2:+$(der 30 "${@:2}")}"
}

# list FILE ISSUER [SETTING]...: write a list that ISSUER.key has signed. The settings are name=,
# from= and until=; revoke=, hold= and remove= with a serial number; firmware= with a TcbInfo;
# number=, base=, key-id= and scope= with the contents of that extension; and whole entry= and
# extension=.
list() {
	local name=$2 from=$PAST until=$FUTURE entries='' extensions='' setting value signed
	local algorithm=300a06082a8648ce3d040302

	for setting in "${@:3}"; do
		value=${setting#*=}
		case ${setting%%=*} in
		name | from | until) local "$setting" ;;
		revoke) entries+=$(entry "$value") ;;
		hold) entries+=$(entry "$value" "$(optional 551d15 0a0106)") ;;
		remove) entries+=$(entry "$value" "$(optional 551d15 0a0108)") ;;
		firmware) entries+=$(entry 03 "$(critical 678105050401 "$value")") ;;
		entry) entries+=$value ;;
		number) extensions+=$(optional 551d14 "$(der 02 "$value")") ;;
		base) extensions+=$(critical 551d1b "$(der 02 "$value")") ;;
		key-id) extensions+=$(optional 551d23 "$(der 30 "$(der 80 "$value")")") ;;
		scope) extensions+=$(critical 551d1c "$(der 30 "$value")") ;;
		extension) extensions+=$value ;;
		*) fail "list has no setting $setting" ;;
		esac
	done
	name=$(der 30 "$(der 31 "$(der 30 0603550403 "$(text 0c "$name")")")")
	signed=$(der 30 020101 $algorithm "$name" "$(text 17 "$from")" \
		"${until:+$(text 17 "$until")}" "${entries:+$(der 30 "$entries")}" \
		"${extensions:+$(der a0 "$(der 30 "$extensions")")}")
	der 30 "$signed" $algorithm \
		"$(der 03 00 "$(unhex <<<"$signed" | openssl dgst -sha256 -sign "$2.key" | hex)")" |
		unhex >"$1"
}

# make_numbered_drive: as make_evidence, with the serial numbers 1, 2 and 3 from the root down.
# The key "other" is for a CA's second key.
make_numbered_drive() {
	issue root - $CA --set_serial=1
	issue ca root $CA --set_serial=2
	issue leaf ca keyUsage=digitalSignature --set_serial=3
	issue other - $CA
	cat ca.pem leaf.pem >chain.pem
	evidence 12 "$(exchange 12 01ff 0000 "$ROM")" >good.hex
}

# spoil NAME: print NAME.pem in DER, with a signature that does not verify.
spoil() {
	flip "$(openssl x509 -in "$1.pem" -outform DER | hex)" -1 | unhex
}
