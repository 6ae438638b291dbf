// SPDX-License-Identifier: GPL-2.0
/* Creates and resets a TPer, and dispatches its commands by security protocol and ComID. */
#include <stdlib.h>
#include <string.h>

#include "state.h"

#define STACK_RESET	2

/* The MSID is public, so all drives share one. */
#define MSID		"spdm-drive-msid"

static struct pin pin_of(const char *text)
{
	struct pin pin = { .len = strlen(text) };

	must(strlen(text) <= sizeof(pin.data));
	memcpy(pin.data, text, pin.len);
	return pin;
}

struct tper *tper_create(const char *pin)
{
	struct tper *tper = calloc(1, sizeof(*tper));
	struct tables *tables;

	must(tper);
	tables = &tper->tables;
	tables->msid = pin_of(MSID);
	tables->sid = pin_of(pin ? pin : MSID);
	tables->life_cycle = MANUFACTURED_INACTIVE;
	if (pin) {
		tables->admin1 = tables->sid;
		tables->life_cycle = MANUFACTURED;
		tables->read_lock_enabled = true;
		tables->write_lock_enabled = true;
	}
	tper_lock(tper);
	return tper;
}

void tper_destroy(struct tper *tper)
{
	if (tper)
		bytes_free(&tper->response);
	free(tper);
}

void tper_reset(struct tper *tper)
{
	tper->session = (struct opal_session){ 0 };
	tper->response.len = 0;
	tper->stack_was_reset = false;
}

void tper_lock(struct tper *tper)
{
	if (tper->tables.life_cycle == MANUFACTURED) {
		tper->tables.read_locked = true;
		tper->tables.write_locked = true;
	}
}

bool tper_read_locked(const struct tper *tper)
{
	return tper->tables.read_lock_enabled && tper->tables.read_locked;
}

bool tper_write_locked(const struct tper *tper)
{
	return tper->tables.write_lock_enabled && tper->tables.write_locked;
}

struct tper_counts tper_counts(const struct tper *tper)
{
	return tper->counts;
}

void tper_clear_counts(struct tper *tper)
{
	tper->counts = (struct tper_counts){ 0 };
}

/* The ComID is static, so STACK_RESET is the only request that concerns it. */
static enum security_status manage_comid(struct tper *tper, struct cursor in)
{
	uint32_t comid = take_be(&in, 4);
	uint32_t request = take_be(&in, 4);

	if (in.bad)
		return SECURITY_INVALID_LENGTH;
	if (comid != EXTENDED_COMID || request != STACK_RESET)
		return SECURITY_INVALID_FIELD;
	tper_reset(tper);
	tper->stack_was_reset = true;
	return SECURITY_SUCCESS;
}

static void put_comid_response(struct tper *tper, struct bytes *out)
{
	size_t len = tper->stack_was_reset ? 4 : 0;

	bytes_put_be(out, EXTENDED_COMID, 4);
	bytes_put_be(out, tper->stack_was_reset ? STACK_RESET : 0, 4);
	bytes_put_be(out, 0, 2);	/* reserved */
	bytes_put_be(out, len, 2);	/* Available Data Length */
	bytes_put_be(out, 0, len);	/* Success */
	tper->stack_was_reset = false;
}

enum security_status tper_if_send(struct tper *tper, uint8_t protocol, uint16_t comid,
				  const void *buf, size_t len)
{
	struct cursor in = { buf, len, false };

	if (protocol == TPER_PROTOCOL_PACKETS && comid == TPER_BASE_COMID)
		return packets_receive(tper, in);
	if (protocol == TPER_PROTOCOL_COMID && comid == TPER_BASE_COMID)
		return manage_comid(tper, in);
	return SECURITY_INVALID_FIELD;
}

enum security_status tper_if_recv(struct tper *tper, uint8_t protocol, uint16_t comid,
				  void *buf, size_t len, size_t *count)
{
	struct bytes data = { 0 };

	*count = 0;
	if (protocol == TPER_PROTOCOL_PACKETS && comid == TPER_DISCOVERY_COMID)
		discovery_put(tper, &data);
	else if (protocol == TPER_PROTOCOL_PACKETS && comid == TPER_BASE_COMID)
		packets_put_response(tper, len, &data);
	else if (protocol == TPER_PROTOCOL_COMID && comid == TPER_BASE_COMID)
		put_comid_response(tper, &data);
	else
		return SECURITY_INVALID_FIELD;

	if (len) {
		*count = smaller(data.len, len);
		memset(buf, 0, len);
		memcpy(buf, data.data, *count);
	}
	bytes_free(&data);
	return SECURITY_SUCCESS;
}
