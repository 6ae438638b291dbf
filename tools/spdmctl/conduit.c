// SPDX-License-Identifier: GPL-2.0
/* Security commands as netlink carries them: an attribute is too small, so data goes in pieces. */
#include <linux/bytecursor.h>
#include <stdlib.h>
#include <string.h>

#include "conduit.h"

#define LAYER_OVERHEAD	32	/* four attribute headers, and padding */

struct exchange {
	struct command *command;
	struct command_result *result;
};

static void put_layer(struct nlmsghdr *message, const struct layer *layer)
{
	struct nlattr *nest = mnl_attr_nest_start(message, BLK_SPDM_A_DRIVE_LAYER);

	mnl_attr_put_u8(message, BLK_SPDM_A_LAYER_TYPE, layer->type);
	mnl_attr_put(message, BLK_SPDM_A_LAYER_PREFIX, layer->prefix.size, layer->prefix.data);
	if (layer->postfix.size)
		mnl_attr_put(message, BLK_SPDM_A_LAYER_POSTFIX, layer->postfix.size,
			     layer->postfix.data);
	mnl_attr_nest_end(message, nest);
}

static void put_command(struct nlmsghdr *message, void *context)
{
	struct command *command = ((struct exchange *)context)->command;
	struct bytes *data = &command->data;

	mnl_attr_put_u8(message, BLK_SPDM_A_DRIVE_PROTOCOL, command->protocol);
	mnl_attr_put_u16(message, BLK_SPDM_A_DRIVE_SPECIFIC, command->specific);
	if (command->tunnel)
		mnl_attr_put(message, BLK_SPDM_A_DRIVE_TUNNEL, 0, "");
	if (!command->send)
		mnl_attr_put_u32(message, BLK_SPDM_A_DRIVE_LENGTH, command->length);
	for_each(layer, &command->layers)
		put_layer(message, layer);

	for (size_t at = 0; at < data->size; at += BLK_SPDM_MAX_PIECE) {
		const size_t left = data->size - at;

		mnl_attr_put(message, BLK_SPDM_A_DRIVE_DATA,
			     left < BLK_SPDM_MAX_PIECE ? left : BLK_SPDM_MAX_PIECE,
			     data->data + at);
	}
	explicit_bzero(data->data, data->size);
	data->size = 0;
}

/* ID, VendorLen, VendorID, ErrorDataLen and the data. */
static struct error *take_vendor_status(const struct nlattr *attr, struct vendor_status *status)
{
	struct bytecursor in =
		bytecursor(mnl_attr_get_payload(attr), mnl_attr_get_payload_len(attr));
	struct bytecursor vendor, data;

	status->id = cursor_u8(&in);
	vendor = cursor_slice(&in, cursor_u8(&in));
	cursor_le16(&in);
	if (in.overrun)
		return failure("the kernel sent a malformed vendor status; update spdmctl");
	data = cursor_slice(&in, cursor_left(&in));
	status->vendor_id = bytes_copy(vendor.data, vendor.len);
	status->data = bytes_copy(data.data, data.len);
	return NULL;
}

static struct error *take_result(const struct nlmsghdr *message, struct command_result *result)
{
	struct error *error = NULL;
	const struct attributes in = attributes_of(message, &error);
	const struct nlattr *vendor;

	result->name =
		attribute_text(attribute_find(in, BLK_SPDM_A_DRIVE_NAME, MNL_TYPE_NUL_STRING));
	result->status =
		attribute_text(attribute_need(in, BLK_SPDM_A_DRIVE_STATUS, MNL_TYPE_NUL_STRING));
	result->detail =
		attribute_text(attribute_find(in, BLK_SPDM_A_DRIVE_DETAIL, MNL_TYPE_NUL_STRING));
	result->tunnelled = attribute_find(in, BLK_SPDM_A_DRIVE_TUNNEL, MNL_TYPE_FLAG);
	vendor = attribute_find(in, BLK_SPDM_A_DRIVE_VENDOR_STATUS, MNL_TYPE_BINARY);
	result->has_vendor_status = vendor;
	return error ?: vendor ? take_vendor_status(vendor, &result->vendor_status) : NULL;
}

static struct error *take_reply(const struct nlmsghdr *message, void *context)
{
	const struct exchange *exchange = context;
	struct bytes *data = &exchange->command->data;
	struct error *error =
		exchange->result->status ? NULL : take_result(message, exchange->result);
	const struct attributes in = attributes_of(message, &error);
	const struct nlattr *piece = attribute_find(in, BLK_SPDM_A_DRIVE_DATA, MNL_TYPE_BINARY);
	const struct nlattr *offset = attribute_find(in, BLK_SPDM_A_DRIVE_OFFSET, MNL_TYPE_U32);
	size_t size;

	if (error || !piece)
		return error;
	size = mnl_attr_get_payload_len(piece);
	if (!offset || mnl_attr_get_u32(offset) != data->size ||
	    size > exchange->command->length - data->size)
		return failure("the kernel sent other data than was asked for; update spdmctl");
	memcpy(data->data + data->size, mnl_attr_get_payload(piece), size);
	data->size += size;
	return NULL;
}

/* Succeeds if the drive has answered, even with a refusal. An error is for cannot() to complete. */
struct error *conduit_issue(const char *name, struct command *command,
			    struct command_result *result)
{
	struct exchange exchange = { command, result };
	struct request request = {
		.command = command->send ? BLK_SPDM_CMD_SECURITY_SEND : BLK_SPDM_CMD_SECURITY_RECV,
		.dump = !command->send,
		.name = name,
		.put = put_command,
		.payload_size = command->data.size,
		.on_reply = take_reply,
		.context = &exchange,
	};

	for_each(layer, &command->layers)
		request.payload_size += LAYER_OVERHEAD + layer->prefix.size + layer->postfix.size;
	return netlink_request(&request) ?:
	       result->status ? NULL : failure("the kernel sent no reply; update spdmctl");
}

/* Returns NULL if the drive has carried the command out. */
struct error *conduit_refusal(const struct command_result *result)
{
	const struct vendor_status *vendor = &result->vendor_status;
	char *vendor_id __free = to_hex(vendor->vendor_id.data, vendor->vendor_id.size);
	char *data __free = to_hex(vendor->data.data, vendor->data.size);

	if (!strcmp(result->status, "ok"))
		return NULL;
	if (result->has_vendor_status)
		return failure("the drive refused the command: %s (id=%u vendor_id=%s data=%s)",
			       result->status, vendor->id, vendor_id, data);
	if (result->detail && *result->detail)
		return failure("the drive refused the command: %s (%s)", result->status,
			       result->detail);
	return failure("the drive refused the command: %s", result->status);
}

void command_result_free(struct command_result *result)
{
	free(result->name);
	free(result->status);
	free(result->detail);
	bytes_free(&result->vendor_status.vendor_id);
	bytes_free(&result->vendor_status.data);
	*result = (struct command_result){};
}
