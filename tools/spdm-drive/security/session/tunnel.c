// SPDX-License-Identifier: GPL-2.0
/* IF-SEND and IF-RECV inside a secured message: DSP0286 5.6 and 6.4.2. */
#include "../drive.h"

#define BLOCK_SIZE		512
#define AT_LBA_24		6	/* its direction, here or as a 28-bit command has it */
#define AT_DEVICE		10
#define VENDOR_ERROR		"worn out"

/* Table 11 */
enum tunnel_status {
	STATUS_SUCCESS,
	STATUS_GENERAL_ERROR,
	STATUS_INVALID_COMMAND,
	STATUS_INVALID_FIELD,
	STATUS_RESERVED = 0x42,
	STATUS_VENDOR = 0xff,
};

/*
 * Where each transport's command keeps its fields.  A field is a list of byte
 * offsets, most significant first.  DSP0286 gives an ATA command no form, so it
 * is ACS's fields in their order: FEATURE, COUNT, LBA, DEVICE and COMMAND.
 */
static const struct command_form {
	uint16_t unit;		/* of the length */
	uint8_t size;
	uint8_t sends[2], receives[2];
	uint8_t at_opcode, at_protocol, at_specific[2], at_length[4], length_width;
	uint8_t at_inc_512;	/* 0: there is no such bit */
} forms[] = {
	[SECURITY_NVME] = {
		.size = 64, .at_opcode = 0, .sends = { 0x81, 0x81 }, .receives = { 0x82, 0x82 },
		.at_protocol = 43, .at_specific = { 42, 41 },
		.at_length = { 47, 46, 45, 44 }, .length_width = 4, .unit = 1,
	},
	[SECURITY_SCSI] = {
		.size = 12, .at_opcode = 0, .sends = { 0xb5, 0xb5 }, .receives = { 0xa2, 0xa2 },
		.at_protocol = 1, .at_specific = { 2, 3 }, .at_inc_512 = 4,
		.at_length = { 6, 7, 8, 9 }, .length_width = 4, .unit = 1,
	},
	[SECURITY_ATA] = {
		.size = 12, .at_opcode = 11, .sends = { 0x5e, 0x5f }, .receives = { 0x5c, 0x5d },
		.at_protocol = 1, .at_specific = { 7, 8 },
		.at_length = { 9, 3 }, .length_width = 2, .unit = BLOCK_SIZE,
	},
};

static const struct {
	enum fault fault;
	enum tunnel_status status;
} false_statuses[] = {
	{ FAULT_STATUS_GENERAL_ERROR,	STATUS_GENERAL_ERROR },
	{ FAULT_STATUS_INVALID_COMMAND,	STATUS_INVALID_COMMAND },
	{ FAULT_STATUS_INVALID_FIELD,	STATUS_INVALID_FIELD },
	{ FAULT_STATUS_VENDOR,		STATUS_VENDOR },
	{ FAULT_STATUS_VENDOR_OVERRUN,	STATUS_VENDOR },
	{ FAULT_STATUS_RESERVED,	STATUS_RESERVED },
};

static uint32_t gather(const uint8_t *command, const uint8_t *offsets, size_t width)
{
	uint32_t value = 0;

	for (size_t i = 0; i < width; i++)
		value = value << 8 | command[offsets[i]];
	return value;
}

static void scatter(uint8_t *command, const uint8_t *offsets, size_t width, uint32_t value)
{
	for (; width--; value >>= 8)
		command[offsets[width]] = (uint8_t)value;
}

/* An IF-RECV of a secured message of @len bytes */
void tunnel_put_nested(struct bytes *command, uint8_t type, size_t len)
{
	const struct command_form *form = &forms[type];
	uint8_t *raw = bytes_fill(command, 0, form->size);

	raw[form->at_opcode] = form->receives[0];
	raw[form->at_protocol] = PROTOCOL_SPDM;
	scatter(raw, form->at_specific, 2, SPECIFIC_FOR(OP_SECURED_MESSAGE));
	scatter(raw, form->at_length, form->length_width, (len + form->unit - 1) / form->unit);
}

/* Says why 5.6 does not permit the command, if so. */
static const char *read_command(struct security_command *command)
{
	const struct command_form *form = &forms[command->transport];
	const uint8_t *raw = command->wire.data;
	uint8_t opcode;

	if (command->wire.len != form->size)
		return "a tunnelled command has the wrong size";
	opcode = raw[form->at_opcode];
	if (command->transport == SECURITY_ATA && opcode == TRUSTED_NON_DATA)
		opcode = (raw[AT_LBA_24] | raw[AT_DEVICE]) & 1 ? form->receives[0] : form->sends[0];
	command->is_send = opcode == form->sends[0] || opcode == form->sends[1];
	if (!command->is_send && opcode != form->receives[0] && opcode != form->receives[1])
		return "a tunnelled command is neither IF-SEND nor IF-RECV";
	command->protocol = raw[form->at_protocol];
	command->specific = gather(raw, form->at_specific, 2);
	command->len = gather(raw, form->at_length, form->length_width);
	command->len *= form->at_inc_512 && raw[form->at_inc_512] & INC_512 ? BLOCK_SIZE :
									      form->unit;
	if (command->protocol == PROTOCOL_SPDM &&
	    operation_of(command->specific) == OP_SECURED_MESSAGE)
		return "a secured message inside another";
	return NULL;
}

/* Table 12 */
static void put_vendor_error(struct security *sec, struct bytes *out)
{
	size_t len = sizeof(VENDOR_ERROR) - 1;

	bytes_put_u8(out, REGISTRY_IANA);
	bytes_put_u8(out, 4);
	bytes_put_le(out, EXAMPLE_ENTERPRISE, 4);
	bytes_put_le(out, has_fault(sec, FAULT_STATUS_VENDOR_OVERRUN) ? UINT16_MAX : len, 2);
	bytes_put(out, VENDOR_ERROR, len);
}

static enum tunnel_status refusal(struct security *sec, const struct contents *request,
				  const struct security_command *command)
{
	enum tunnel_status status = STATUS_SUCCESS;

	if (!sec->options.tunnel || (sec->has_tunnelled && has_fault(sec, FAULT_TUNNEL_WITHDRAWN)))
		return STATUS_INVALID_COMMAND;
	if (sec->transport && sec->transport != request->command.type) {
		record_violation(&sec->record, COUNT_BAD_CONTENTS,
				 "a tunnelled command is of another transport");
		return STATUS_INVALID_COMMAND;
	}
	if (request->buffer.len != (command->is_send ? command->len : 0)) {
		record_violation(&sec->record, COUNT_BAD_CONTENTS,
				 "a data buffer is not as long as its command says");
		return STATUS_INVALID_FIELD;
	}
	if (!rules_admit(sec, command))
		return STATUS_INVALID_FIELD;
	for (size_t i = 0; i < COUNT_OF(false_statuses); i++)
		if (fault_fires(sec, false_statuses[i].fault))
			status = false_statuses[i].status;
	return status;
}

static enum tunnel_status execute(struct security *sec, const struct contents *request,
				  const struct security_command *command, struct bytes *data)
{
	enum security_status status;

	sec->record.count[COUNT_TUNNELLED]++;
	sec->has_tunnelled = true;
	if (command->is_send)
		status = protocols_send(sec, command->protocol, command->specific,
					request->buffer.data, request->buffer.len);
	else
		status = protocols_receive(sec, command->protocol, command->specific,
					   smaller(command->len, UINT16_MAX), data);
	if (status == SECURITY_SUCCESS && request->command.len + data->len <= MAX_ELEMENTS_SIZE)
		return STATUS_SUCCESS;
	data->len = 0;
	if (status == SECURITY_INVALID_FIELD || status == SECURITY_INVALID_LENGTH)
		return STATUS_INVALID_FIELD;
	return STATUS_GENERAL_ERROR;
}

/* False if the command has ESC layers that are unsound. */
static bool unwrap(struct security *sec, const struct contents *request,
		   struct security_command *command)
{
	if (command->transport != SECURITY_SCSI || !security_has_esc(sec) || !command->wire.len ||
	    command->wire.data[0] != ESC_OPERATION_CODE)
		return true;
	return security_unwrap(sec, &command->wire, request->buffer.len ? ESC_DATA_OUT : ESC_NO_DATA);
}

/*
 * Points @response into @storage, or says why the record is not permitted.
 * Table 8 wants a command in every record, so a response repeats the request's.
 */
const char *tunnel_answer(struct security *sec, struct connection *conn,
			  const struct contents *request, struct contents *response,
			  struct bytes *storage)
{
	const struct element *asked = &request->command;
	struct security_command command = {
		.transport = asked->type,
		.wire = { asked->data, asked->len },
	};
	const bool is_sound = unwrap(sec, request, &command);
	const char *violation = is_sound ? read_command(&command) : NULL;
	enum tunnel_status status;
	size_t data_len;

	bytes_set(&sec->record.last_tunnelled, asked->data, asked->len);
	if (violation)
		return violation;
	if (conn->session.phase != SESSION_APPLICATION)
		return "a tunnelled command before the handshake has ended";
	if (conn->incoming.active || conn->outgoing.active)
		return "a tunnelled command interrupts a large message";

	status = is_sound ? refusal(sec, request, &command) : STATUS_INVALID_FIELD;
	if (status == STATUS_SUCCESS) {
		status = execute(sec, request, &command, storage);
		conn->response_is_lost = fault_fires(sec, FAULT_LOST_RESPONSE);
	} else if (status == STATUS_VENDOR) {
		put_vendor_error(sec, storage);
	}
	data_len = storage->len;
	bytes_put(storage, asked->data, asked->len);

	*response = (struct contents){
		.command = { asked->type, 0, storage->data + data_len, asked->len, 0 },
		.buffer = { DESCRIPTOR_DATA, status, storage->data, data_len, 0 },
	};
	if (fault_fires(sec, FAULT_WRONG_COMMAND_ECHO))
		response->command.type = asked->type % SECURITY_ATA + 1;
	return NULL;
}
