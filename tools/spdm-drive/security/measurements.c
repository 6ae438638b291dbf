// SPDX-License-Identifier: GPL-2.0
/* What the drive measures, and GET_MEASUREMENTS.  The indices have gaps, as real ones do. */
#include <string.h>

#include "drive.h"

#define OPERATION_COUNT		0x00
#define OPERATION_ALL		0xff
#define FIRST_FILLER_INDEX	32
#define DMTF_HEADER_SIZE	3
#define CHANGING_INDEX		4
#define CONTENT_CHANGED		0x10
#define RAW			0x80

/* DMTFSpecMeasurementValueType */
enum { TYPE_ROM, TYPE_FIRMWARE, TYPE_FIRMWARE_CONFIGURATION = 3, TYPE_FIRMWARE_VERSION = 6 };

/* A block is @text, then the firmware's name if it @follows_firmware; hashed unless RAW. */
static const struct component {
	uint8_t index;
	uint8_t type;
	bool in_tcb;
	bool follows_firmware;
	const char *text;
} components[] = {
	{ 1,	TYPE_ROM,			true,	false,	"rom" },
	{ 2,	TYPE_FIRMWARE,			true,	true,	"firmware " },
	{ 4,	TYPE_FIRMWARE_CONFIGURATION,	false,	false,	"configuration" },
	{ 16,	TYPE_FIRMWARE_VERSION | RAW,	false,	true,	"" },
};

/* The blocks that one request selects */
struct selection {
	uint8_t operation;	/* an index, or OPERATION_* */
	bool tcb_only;
	bool headless;		/* @record lacks Index, MeasurementSpecification and the size */
	unsigned int total;	/* how many the drive has */
	unsigned int count;	/* how many are in @record */
	struct bytes record;
};

static void offer(struct selection *chosen, uint8_t index, uint8_t type, const struct bytes *value)
{
	chosen->total++;
	if (chosen->operation != OPERATION_ALL && chosen->operation != index)
		return;
	chosen->count++;
	if (!chosen->headless) {
		bytes_put_u8(&chosen->record, index);
		bytes_put_u8(&chosen->record, MEASUREMENT_SPEC_DMTF);
		bytes_put_le(&chosen->record, DMTF_HEADER_SIZE + value->len, 2);
	}
	bytes_put_u8(&chosen->record, type);
	bytes_put_le(&chosen->record, value->len, 2);
	bytes_put(&chosen->record, value->data, value->len);
}

static void offer_component(const struct exchange *x, struct selection *chosen,
			    const struct component *component)
{
	uint8_t type = component->type | (has_fault(x->sec, FAULT_RAW_ONLY) ? RAW : 0);
	struct bytes value = { 0 };
	char text[2 * NAME_SIZE];

	snprintf(text, sizeof(text), "%s%s", component->text,
		 component->follows_firmware ? x->sec->options.firmware : "");
	if (component->index == CHANGING_INDEX && has_fault(x->sec, FAULT_CHANGING_MEASUREMENT))
		snprintf(text, sizeof(text), "reading %u", ++x->sec->readings);
	if (type & RAW)
		bytes_put(&value, text, strlen(text));
	else
		hash_put(&value, x->state->measurement_hash, text, strlen(text));
	if (!(type & RAW) && has_fault(x->sec, FAULT_SHORT_DIGEST))
		value.len = 1;
	/* The measurement type for a firmware version is new in SPDM 1.2. */
	if (type == (TYPE_FIRMWARE_VERSION | RAW) && x->state->version < SPDM_12)
		type = TYPE_FIRMWARE_CONFIGURATION | RAW;
	offer(chosen, component->index, type, &value);
	bytes_free(&value);
}

/* As few blocks as can hold @size bytes, headers included, each filled with its index */
static void offer_filler(struct selection *chosen, size_t size)
{
	size_t blocks = (size + UINT16_MAX - 1) / UINT16_MAX;
	struct bytes value = { 0 };

	for (uint8_t index = FIRST_FILLER_INDEX; blocks; index++, blocks--) {
		size_t share = size / blocks;

		value.len = 0;
		bytes_fill(&value, index, share - BLOCK_HEADER_SIZE);
		offer(chosen, index, TYPE_FIRMWARE_CONFIGURATION | RAW, &value);
		size -= share;
	}
	bytes_free(&value);
}

static void select_blocks(const struct exchange *x, struct selection *chosen)
{
	for (size_t i = 0; i < COUNT_OF(components); i++)
		if (components[i].in_tcb || !chosen->tcb_only)
			offer_component(x, chosen, &components[i]);
	if (chosen->tcb_only)
		return;
	offer_filler(chosen, x->sec->options.raw_size);
	if (has_fault(x->sec, FAULT_DUPLICATE_INDEX))
		offer_component(x, chosen, &components[COUNT_OF(components) - 1]);
}

void put_measurement_summary(struct exchange *x, enum summary_type type)
{
	struct selection chosen = {
		.operation = OPERATION_ALL,
		.tcb_only = type == SUMMARY_TCB,
		.headless = has_fault(x->sec, FAULT_HEADLESS_SUMMARY),
	};

	select_blocks(x, &chosen);
	hash_put(x->response, x->state->hash, chosen.record.data, chosen.record.len);
	bytes_free(&chosen.record);
}

static bool admits(struct exchange *x, bool sign, unsigned int slot)
{
	if (!x->state->measurement_hash)
		return refuse(x, ERROR_UNEXPECTED_REQUEST, "no measurement format was agreed");
	if (sign && !(x->state->flags & CAP_MEAS_SIGNED))
		return refuse(x, ERROR_INVALID_REQUEST, "a signature that MEAS_CAP does not offer");
	return !sign || slot_can_sign(x, slot, USE_MEASUREMENT);
}

static void put_measurements(struct exchange *x, const struct selection *chosen, bool sign,
			     unsigned int slot)
{
	/* Param2 gained SlotID in 1.1, and ContentChanged in 1.2. */
	static const uint8_t reserved_bits[] = { 0xff, 0xf0, 0xc0, 0xc0, 0xc0 };
	uint8_t version = x->state->version;
	bool changed = sign && version >= SPDM_12 &&
		       has_fault(x->sec, FAULT_CHANGING_MEASUREMENT) &&
		       transcript_of(x, TRANSCRIPT_MEASUREMENTS)->len;
	struct bytes *out = x->response;

	answer_begin(x, chosen->operation == OPERATION_COUNT ? chosen->total :
							       reserved(x->sec, 0xff),
		     (sign && version >= SPDM_11 ? reported_slot(x, slot) : 0) |
		     (changed ? CONTENT_CHANGED : 0) |
		     reserved(x->sec, reserved_bits[version - SPDM_10]));
	bytes_put_u8(out, chosen->count + has_fault(x->sec, FAULT_WRONG_BLOCK_COUNT));
	bytes_put_le(out, chosen->record.len, 3);
	bytes_put(out, chosen->record.data, chosen->record.len);
	bytes_put_random(out, NONCE_SIZE);
	put_opaque_data_and_context(x);
	if (sign)
		put_signature(x, slot, TRANSCRIPT_MEASUREMENTS, "responder-measurements signing");
}

/* ResponseTooLarge is new in 1.2. */
static void refuse_all_at_once(struct exchange *x, size_t size)
{
	bool has_code = x->state->version >= SPDM_12;

	answer_error(x, has_code ? ERROR_RESPONSE_TOO_LARGE : ERROR_UNSPECIFIED);
	if (has_code)
		bytes_put_le(x->response, size, 4);	/* ActualSize, of the blocks alone */
}

void answer_get_measurements(struct exchange *x)
{
	struct selection chosen = { .operation = x->request[AT_PARAM2] };
	bool sign = x->request[AT_PARAM1] & SIGNATURE_REQUESTED;
	unsigned int slot = 0;

	if (sign && x->state->version >= SPDM_11)
		slot = x->request[HEADER_SIZE + NONCE_SIZE] & SLOT_ID_MASK;
	if (!admits(x, sign, slot))
		return;
	select_blocks(x, &chosen);
	/* Not a violation: a requester cannot know which indices are missing. */
	if (!chosen.count && chosen.operation != OPERATION_COUNT)
		answer_error(x, ERROR_INVALID_REQUEST);
	else if (chosen.operation == OPERATION_ALL && has_fault(x->sec, FAULT_BY_INDEX_ONLY))
		refuse_all_at_once(x, chosen.record.len);
	else
		put_measurements(x, &chosen, sign, slot);
	bytes_free(&chosen.record);
}
