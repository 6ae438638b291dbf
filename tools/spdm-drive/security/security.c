// SPDX-License-Identifier: GPL-2.0
/* Creates, configures and resets a drive's security side, and prints its certificates. */
#include <openssl/pem.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "drive.h"

struct security *security_create(void)
{
	static atomic_uint drives;
	struct security *sec = calloc(1, sizeof(*sec));

	must(sec);
	sec->number = atomic_fetch_add(&drives, 1) + 1;
	options_init(&sec->options);
	sec->staged = sec->options;
	return sec;
}

void security_share_keys(struct security *sec, const struct security *first)
{
	sec->number = first->number;
}

void security_imitate(struct security *sec, const struct security *genuine)
{
	sec->staged = genuine->options;
	sec->staged.identity[0] = '\0';
	sec->staged.relay_to = 0;
	memset(sec->staged.fault, 0, sizeof(sec->staged.fault));
}

const char *security_firmware(const struct security *sec)
{
	return sec->options.firmware;
}

unsigned int security_take_delay_ms(struct security *sec)
{
	unsigned int ms = sec->delay_ms;

	sec->delay_ms = 0;
	return ms;
}

void security_set_transport(struct security *sec, enum security_transport transport)
{
	sec->transport = transport;
}

static void reset_spdm(struct security *sec)
{
	sec->record.count[COUNT_RESETS]++;
	for (struct connection *conn = sec->connections;
	     conn < sec->connections + CONNECTION_COUNT; conn++) {
		session_expire(sec, conn);
		connection_reset(sec, conn);
		for (size_t i = 0; i < TRANSCRIPT_COUNT; i++)
			bytes_free(&conn->transcripts[i]);
		bytes_free(&conn->response);
		*conn = (struct connection){ 0 };
	}
	sec->has_signed = false;
}

void security_reset(struct security *sec, enum security_reset reset)
{
	for (size_t i = 0; i < ECHO_COUNT && reset >= RESET_LINK; i++)
		bytes_free(&sec->echoes[i]);
	if (reset >= RESET_SPDM)
		reset_spdm(sec);
	if (reset >= RESET_HARDWARE && sec->tper)
		tper_reset(sec->tper);
	if (reset >= (sec->options.lock_on_reset ? RESET_HARDWARE : RESET_POWER) && sec->tper)
		tper_lock(sec->tper);
}

bool security_has_tper(const struct security *sec)
{
	return sec->tper;
}

bool security_has_signed(const struct security *sec)
{
	return sec->has_signed;
}

bool security_read_locked(const struct security *sec)
{
	return sec->tper && tper_read_locked(sec->tper);
}

bool security_write_locked(const struct security *sec)
{
	return sec->tper && tper_write_locked(sec->tper);
}

void security_destroy(struct security *sec)
{
	if (!sec)
		return;
	security_reset(sec, RESET_SPDM);
	security_clear(sec);
	bytes_free(&sec->last_challenge_auth);
	bytes_free(&sec->last_measurements);
	bytes_free(&sec->last_key_exchange_rsp);
	bytes_free(&sec->last_record);
	bytes_free(&sec->known_host);
	tper_destroy(sec->tper);
	free(sec);
}

enum security_option_result security_option(struct security *sec, const char *key,
					    const char *value, struct security_error *err)
{
	return options_set(&sec->staged, key, value, err);
}

bool security_check(const struct security *sec, struct security_error *err)
{
	return options_agree(&sec->staged, err) &&
	       protocols_agree(&sec->staged, sec->transport, err);
}

void security_discard(struct security *sec)
{
	sec->staged = sec->options;
}

/* The options as they apply to @slot's key */
static struct security_options options_of_slot(const struct security_options *all,
					       unsigned int slot)
{
	struct security_options options = *all;

	if ((slot || all->fault[FAULT_OWNED_FIRST_SLOT]) && all->owner_asym)
		options.asym = all->owner_asym;
	/* Without multi-key= all slots have slot 0's device CA, and the firmware names the key. */
	if (slot && all->fault[FAULT_ONE_IDENTITY]) {
		options.multi_key = MULTI_KEY_NO;
		snprintf(options.firmware, NAME_SIZE, "%.24s slot %c", all->firmware, '0' + slot);
	}
	return options;
}

static bool build_chains(const struct security *sec, struct chain *chains,
			 struct security_error *err)
{
	const struct security_options *options = &sec->staged;
	size_t size;

	for (unsigned int slot = 0; slot < SLOT_COUNT; slot++) {
		const struct security_options own = options_of_slot(options, slot);

		if (!chain_build(&chains[slot], &own, slot, sec->number, err))
			return false;
	}
	size = chain_size(chains, options->hash);
	if (options->chain_size && size != options->chain_size)
		return security_fail(err, "chain-size=%u: the nearest that this chain comes is %zu",
				     options->chain_size, size);
	return true;
}

/* A TPer keeps its state for as long as its own options stay the same. */
static void commit_tper(struct security *sec)
{
	const char *pin = sec->staged.opal_pin;

	if (sec->staged.opal == sec->options.opal && !strcmp(pin, sec->options.opal_pin))
		return;
	tper_destroy(sec->tper);
	sec->tper = sec->staged.opal ? tper_create(*pin ? pin : NULL) : NULL;
}

bool security_commit(struct security *sec, struct security_error *err)
{
	struct chain chains[SLOT_COUNT];

	if (!security_check(sec, err) || !build_chains(sec, chains, err)) {
		security_discard(sec);
		return false;
	}
	commit_tper(sec);
	sec->options = sec->staged;
	memcpy(sec->chains, chains, sizeof(chains));
	memset(sec->fired, 0, sizeof(sec->fired));
	memset(sec->opportunities, 0, sizeof(sec->opportunities));
	return true;
}

void security_forward(struct security *sec, security_forward_fn *forward, void *context)
{
	sec->forward = forward;
	sec->forward_context = context;
}

static bool print_cert(const struct cert *cert, FILE *out, struct security_error *err)
{
	return PEM_write(out, PEM_STRING_X509, "", cert->der.data, (long)cert->der.len) > 0 ||
	       security_fail(err, "cannot write the certificate");
}

bool security_print_chain(const struct security *sec, unsigned int slot, FILE *out,
			  struct security_error *err)
{
	if (sec->forward)
		return security_fail(err, "an outside responder holds this drive's chains");
	if (sec->options.relay_to)
		return security_fail(err, "a relay has no chains of its own");
	if (slot >= SLOT_COUNT)
		return security_fail(err, "slots are numbered 0 to %d", SLOT_COUNT - 1);
	if (!sec->chains[slot].count)
		return security_fail(err, "slot %u is empty", slot);
	for (size_t i = 0; i < sec->chains[slot].count; i++)
		if (!print_cert(sec->chains[slot].certs[i], out, err))
			return false;
	return true;
}

bool security_print_root(const char *maker, FILE *out, struct security_error *err)
{
	const struct cert *root = options_name_is_valid(maker, err) ? maker_root(maker, err) : NULL;

	return root && print_cert(root, out, err);
}
