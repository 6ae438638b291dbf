// SPDX-License-Identifier: GPL-2.0
/* One table gives each option its parser, its default and its line of help. */
#include <string.h>

#include "parsers.h"

#define MIB (1024U * 1024)

#define TPER_ERRORS \
	"none|invalid-protocol|invalid-length|invalid-parameter|sequence|data-protection|" \
	"invalid-security-state|operation-denied|incorrect-key|invalid-key"

#define AT(field) offsetof(struct security_options, field)
#define OPTION(key, values, preset, parse, field, help) \
	{ key, values, preset, parse, AT(field), help, 0, 0 }
#define NUMBER(key, min, max, preset, field, help) \
	{ key, "N", preset, parse_number, AT(field), help, min, max }
#define VERSIONS(key, last, preset, field, help) \
	{ key, "V[+V]...", preset, parse_versions, AT(field), help, 0, last }
#define HEX(key, min, max, field, help) { key, "HEX", NULL, parse_hex, AT(field), help, min, max }
#define SWITCH(key, preset, field, help) OPTION(key, "no|yes", preset, parse_choice, field, help)
#define SLOT(n, help) OPTION("slot" #n, "CHAIN", NULL, parse_slot, slots[n], help)

static const struct option_row rows[] = {
	VERSIONS("version", 4, "1.0+1.1+1.2+1.3+1.4", versions, "SPDM versions on offer"),
	OPTION("asym", "ALGORITHM", "ecdsa-p384", parse_asym, asym,
	       "ecdsa-p{256,384,521} or rsa{ssa,pss}-{2048,3072,4096}"),
	OPTION("hash", "HASH", "sha384", parse_hash, hash,
	       "sha{256,384,512} or sha3-{256,384,512}"),
	OPTION("measurement-hash", "HASH", NULL, parse_hash, measurement_hash,
	       "hash of the measurements, if not that of hash="),
	OPTION("measurements", "none|unsigned|signed", "signed", parse_choice, measurements,
	       "MEAS_CAP"),
	NUMBER("raw-size", 0, 8 * MIB, "0", raw_size,
	       "bytes of further raw blocks, headers included, from index 32 on"),
	SWITCH("challenge", "yes", challenge, "CHAL_CAP"),
	OPTION("multi-key", "no|yes|negotiated", "no", parse_choice, multi_key,
	       "MULTI_KEY_CAP, and a key for each slot"),
	NUMBER("transfer-size", MIN_TRANSFER_SIZE, MIB, "4096", transfer_size,
	       "DataTransferSize, and the largest chunk sent"),
	SWITCH("chunking", "yes", chunking, "CHUNK_CAP"),
	NUMBER("portion", 0, MIB, "0", portion, "largest certificate portion; 0 sets no limit"),
	SWITCH("large-certificates", "yes", large_certificates,
	       "LARGE_RESP_CAP, for SPDM 1.4's large GET_CERTIFICATE"),
	SWITCH("pending-info", "yes", pending_info,
	       "whether it has the Pending Info command"),
	NUMBER("connections", 1, CONNECTION_COUNT, "1", connections, "MaxConnectionID + 1"),
	NUMBER("sign-delay-ms", 0, 600000, "0", sign_delay_ms,
	       "how long an IF-SEND that needs a signature takes"),
	NUMBER("relay-to", 0, UINT32_MAX, "0", relay_to,
	       "number of the drive that answers protocol E8h in its place; 0 is none"),

	OPTION("maker", "NAME", "bench", parse_name, slots[0].maker, "who issued slot 0's chain"),
	SLOT(1, "MAKER, copy:MAKER (the drive lacks the key), unsound:MAKER or empty"),
	SLOT(2, "as slot1"),
	SLOT(3, "as slot1"),
	SLOT(4, "as slot1"),
	SLOT(5, "as slot1"),
	SLOT(6, "as slot1"),
	SLOT(7, "as slot1"),
	OPTION("owner-asym", "ALGORITHM", NULL, parse_asym, owner_asym,
	       "of the keys in slots 1 to 7; selected if asym= is not offered"),
	OPTION("key-usage", "USES[+USES]...|any", "any", parse_key_usage, key_usage,
	       "for each slot, some of c(hallenge), m(easurements) and k(ey exchange)"),
	OPTION("identity", "NAME", NULL, parse_name, identity,
	       "drives of one identity share their keys; else each has its own"),
	OPTION("firmware", "NAME", "1.0", parse_name, firmware,
	       "what is measured, and what an alias key follows"),
	OPTION("cert-model", "device|alias", "device", parse_choice, cert_model,
	       "alias adds a device CA above the leaf"),
	OPTION("ca-key", "ALGORITHM", "ecdsa-p384", parse_asym, ca_key,
	       "key of each CA below the root"),
	OPTION("ca-hash", "HASH", "sha384", parse_hash, ca_hash,
	       "hash in each certificate below the root"),
	NUMBER("chain-depth", 2, MAX_CHAIN_DEPTH, "3", chain_depth,
	       "certificates from the root to the hardware identity"),
	NUMBER("chain-padding", 0, MIB, "0", chain_padding, "bytes of filler in the leaf"),
	NUMBER("chain-size", 0, MIB, "0", chain_size,
	       "fills slot 0's chain to exactly this Length; 0 does not"),
	OPTION("chain-case", "NAME", NULL, parse_name, chain_case,
	       "slot 0 holds the generator's chain of that name, for seed="),

	SWITCH("sessions", "yes", sessions, "whether it has secure sessions"),
	SWITCH("key-exchange", "yes", key_exchange, "KEY_EX_CAP"),
	OPTION("dhe", "GROUP", "secp384r1", parse_dhe, dhe,
	       "secp{256,384,521}r1 or ffdhe{2048,3072,4096}"),
	OPTION("aead", "CIPHER", "aes-256-gcm", parse_aead, aead,
	       "aes-{128,256}-gcm or chacha20-poly1305"),
	SWITCH("encrypt", "yes", encrypt, "ENCRYPT_CAP; without it records have only a MAC"),
	SWITCH("clear-handshake", "no", clear_handshake, "HANDSHAKE_IN_THE_CLEAR_CAP"),
	VERSIONS("secured-version", 2, "1.0+1.1+1.2", secured_versions,
		 "secured message versions on offer"),
	OPTION("layout", "standard|libspdm", "standard", parse_choice, layout,
	       "of a record; libspdm's has no tunnel"),
	SWITCH("heartbeat", "yes", heartbeat, "HBEAT_CAP"),
	NUMBER("heartbeat-period", 0, UINT8_MAX, "0", heartbeat_period,
	       "seconds; twice as much silence ends a session, and 0 never does"),
	SWITCH("key-update", "yes", key_update, "KEY_UPD_CAP"),
	HEX("psk", 1, 128, psk, "the pre-shared key; it gives PSK_CAP"),
	OPTION("psk-hint", "TEXT", NULL, parse_text, psk_hint, "the PSKHint that a host must send"),
	SWITCH("psk-context", "yes", psk_context, "ResponderContext, and so PSK_FINISH"),
	OPTION("mutual", "no|encapsulated|implicit|known", "no", parse_choice, mutual,
	       "how KEY_EXCHANGE makes the host prove its key"),
	OPTION("host-asym", "ALGORITHM", NULL, parse_host_asym, host_asym,
	       "what the host must sign with, if not any RSA algorithm"),
	HEX("host-pin", SHA256_SIZE, SHA256_SIZE, host_pin,
	    "SHA-256 of the only root or leaf that a host may have"),
	SWITCH("tunnel", "yes", tunnel, "whether a session carries IF-SEND and IF-RECV"),

	SWITCH("echo", "no", echoes[ECHO_VENDOR],
	       "protocol F0h, whose IF-RECV returns the last IF-SEND"),
	SWITCH("trustedflash", "no", echoes[ECHO_TRUSTEDFLASH], "protocol EDh, which does the same"),
	SWITCH("protocol-06", "no", echoes[ECHO_TCG_06], "SCSI: protocol 06h, which does the same"),
	OPTION("certificates", "none|leaf|chain|copy|cut|garbage|overlong", "none", parse_choice,
	       certificates, "the certificate data of protocol 00h"),
	OPTION("tper-error", TPER_ERRORS, "none", parse_choice, tper_error,
	       "fails every protocol but 00h and E8h; the last four are NVMe's"),
	OPTION("esc", "TYPE:PREFIX[:POSTFIX][+...]", NULL, parse_esc, esc,
	       "SCSI: the ESC layers that it knows, and their descriptors' sizes"),
	SWITCH("opal", "no", opal, "whether it has a TCG Opal TPer"),
	OPTION("opal-pin", "TEXT", NULL, parse_pin, opal_pin,
	       "the TPer starts owned, activated and locked, with this PIN"),
	OPTION("lock-on-reset", "power-cycle|hardware-reset", "power-cycle", parse_choice,
	       lock_on_reset, "the mildest TCG reset that locks the range"),

	OPTION("fault", "NAME|none", NULL, parse_fault, fault, "adds a fault, or clears them all"),
	NUMBER("repeat", 1, 1000, "3", repeat, "how often busy and not-ready put a request off"),
	NUMBER("late-ms", 1, 600000, "100", late_ms, "the wait of late-response"),
	NUMBER("seed", 0, UINT32_MAX, "1", seed, "chooses garbage and a generated chain"),
	NUMBER("fault-from", 1, UINT32_MAX, "1", fault_from,
	       "first response that is garbage or truncated; VERSION is 1"),
	NUMBER("fault-at", 1, UINT32_MAX - 1, "1", fault_at,
	       "which handshake, record or tunnelled command a fault hits first"),
	OPTION("strikes", "always|once|each-session", "always", parse_choice, recurrence,
	       "from fault-at= on, only there, or there in each session"),
};

enum security_option_result options_set(struct security_options *options, const char *key,
					const char *value, struct security_error *err)
{
	struct security_error advice;

	for (const struct option_row *row = rows; row < rows + COUNT_OF(rows); row++) {
		if (strcmp(row->key, key) != 0)
			continue;
		if (row->parse(row, value, (char *)options + row->offset, &advice))
			return SECURITY_OPTION_OK;
		security_fail(err, "%s=%.64s: %s", key, value, advice.text);
		return SECURITY_OPTION_BAD_VALUE;
	}
	return SECURITY_OPTION_UNKNOWN_KEY;
}

void options_init(struct security_options *options)
{
	struct security_error err;

	*options = (struct security_options){ .slots[0].content = SLOT_OWN };
	for (const struct option_row *row = rows; row < rows + COUNT_OF(rows); row++)
		if (row->preset)
			options_set(options, row->key, row->preset, &err);
}

static bool has_fault_among(const bool *fault, enum fault first, enum fault last)
{
	return memchr(fault + first, true, last + 1 - first);
}

static bool sessions_agree(const struct security_options *options, struct security_error *err)
{
	const bool *fault = options->fault;
	bool is_needed = options->psk.len || options->mutual || options->clear_handshake ||
			 has_fault_among(fault, FAULT_REFUSE_SESSION, FAULT_COUNT - 1) ||
			 fault[FAULT_UNOFFERED_DHE] || fault[FAULT_UNOFFERED_AEAD];

	if (is_needed && (!options->sessions || !options_reach(options, 1)))
		return security_fail(err, "psk=, mutual=, clear-handshake= and %s",
				     "faults of sessions need sessions=yes and version 1.1 on");
	if (!options->psk.len &&
	    (!options->key_exchange || options->psk_hint.len || !options->psk_context))
		return security_fail(err, "key-exchange=no, psk-hint=, psk-context=no need psk=");
	if (!options->key_exchange &&
	    (options->mutual || options->clear_handshake || fault[FAULT_FORGED_KEY_EXCHANGE] ||
	     fault[FAULT_BAD_DHE_POINT]))
		return security_fail(err, "mutual=, clear-handshake= and %s",
				     "faults of KEY_EXCHANGE need key-exchange=yes");
	if (!options->mutual &&
	    (options->host_asym || options->host_pin.len || fault[FAULT_NO_HOST_SLOT]))
		return security_fail(err, "host-asym=, host-pin= and no-host-slot need mutual=");
	if (options->heartbeat_period && !options->heartbeat)
		return security_fail(err, "heartbeat-period= needs heartbeat=yes");
	if (has_fault_among(fault, FAULT_LOST_RESPONSE, FAULT_TUNNEL_WITHDRAWN) &&
	    (!options->tunnel || options->layout != LAYOUT_STANDARD))
		return security_fail(err, "a fault of the tunnel needs tunnel=yes,layout=standard");
	return true;
}

/* Refuses options that would have no effect, since a test that used them would check nothing. */
bool options_agree(const struct security_options *options, struct security_error *err)
{
	const bool *fault = options->fault;

	if (options->multi_key && !options_reach(options, 3))
		return security_fail(err, "multi-key= needs version 1.3 or later");
	if (options->key_usage[0] && !options->multi_key)
		return security_fail(err, "key-usage= needs multi-key=");
	if (fault[FAULT_ONE_IDENTITY] &&
	    (!options->multi_key || options->cert_model != MODEL_ALIAS))
		return security_fail(err, "fault=one-identity needs multi-key= and %s",
				     "cert-model=alias");
	if (fault[FAULT_EARLY_RECEIVE_CANCELS] && !fault[FAULT_LATE_RESPONSE])
		return security_fail(err, "fault=early-receive-cancels needs fault=late-response");
	if (fault[FAULT_WRONG_CONTEXT] && !options_reach(options, 3))
		return security_fail(err, "fault=wrong-context needs version 1.3 or later");
	if ((fault[FAULT_ENDLESS_CHUNKS] || fault[FAULT_EMPTY_CHUNKS] ||
	     fault[FAULT_CHUNK_OUT_OF_SEQUENCE] || fault[FAULT_BARE_LARGE_RESPONSE]) &&
	    (!options->chunking || !options_reach(options, 2)))
		return security_fail(err, "a fault of chunks needs chunking=yes and SPDM 1.2 on");
	if (fault[FAULT_CHALLENGE_FIRST] && !options->challenge)
		return security_fail(err, "fault=challenge-first needs challenge=yes");
	if (fault[FAULT_HUGE_PENDING_LENGTH] && !options->pending_info)
		return security_fail(err, "fault=huge-pending-length needs pending-info=yes");
	if (options->raw_size && options->measurements == MEASUREMENTS_NONE)
		return security_fail(err, "raw-size= needs measurements=signed or unsigned");
	if (options->raw_size && options->raw_size <= BLOCK_HEADER_SIZE)
		return security_fail(err, "raw-size= must be 0, or over a block's header of %d",
				     BLOCK_HEADER_SIZE);
	if ((*options->opal_pin || options->lock_on_reset) && !options->opal)
		return security_fail(err, "opal-pin= and lock-on-reset= need opal=yes");
	if (options->chain_size && options->chain_padding)
		return security_fail(err, "give chain-size= or chain-padding=, not both");
	if ((options->chain_size > UINT16_MAX || options->chain_padding > UINT16_MAX) &&
	    !options_reach(options, 4))
		return security_fail(err, "a chain over 65535 bytes needs version 1.4");
	if (options->chain_depth < 3 && has_fault_among(fault, FAULT_EXPIRED_CA, FAULT_MISSING_CA))
		return security_fail(err, "a fault of a CA needs chain-depth=3 or more");
	if (fault[FAULT_SECOND_IDENTITY] && options->cert_model != MODEL_ALIAS)
		return security_fail(err, "fault=second-identity needs cert-model=alias");
	if (fault[FAULT_HIDDEN_CHALLENGE] && !options->challenge)
		return security_fail(err, "fault=hidden-challenge needs challenge=yes");
	if (fault[FAULT_DOWNGRADED_VERSION] && __builtin_popcount(options->versions) < 2)
		return security_fail(err, "fault=downgraded-version needs two versions or more");
	return sessions_agree(options, err);
}

void security_print_options(FILE *out)
{
	for (const struct option_row *row = rows; row < rows + COUNT_OF(rows); row++) {
		char usage[192];

		snprintf(usage, sizeof(usage), "%s=%s", row->key, row->values);
		fprintf(out, "  %-34s %s", usage, row->help);
		if (row->preset)
			fprintf(out, " (default %s)", row->preset);
		fputc('\n', out);
	}
}
