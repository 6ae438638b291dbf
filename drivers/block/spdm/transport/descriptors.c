// SPDX-License-Identifier: GPL-2.0
/*
 * The application data of a secured message: descriptors, and the SPDM message
 * or the storage command that they describe. docs/protocol.rst
 * has the choices that are made here where DSP0286 leaves one.
 */

#include <kunit/visibility.h>
#include <linux/array_size.h>
#include <linux/export.h>
#include <linux/mm.h>
#include <linux/nvme.h>

#include "descriptors.h"

/* Table 7: the byte of the record at which Num Descriptors lies */
#define SPDM_APP_DATA_OFFSET	16

/* Table 8 */
struct spdm_descriptor {
	u8 reserved1;
	u8 desc_type;
	u8 status;
	u8 reserved2;
	__le32 length;
	__le32 offset;
	u8 reserved3[4];
} __packed;

static_assert(sizeof(struct spdm_descriptor) == BLK_SPDM_DESCRIPTOR_SIZE);

/* Table 9 */
#define SPDM_DESC_NVME		0x01
#define SPDM_DESC_SCSI		0x02
#define SPDM_DESC_ATA		0x03
#define SPDM_DESC_SPDM		0x04
#define SPDM_DESC_DATA_BUFFER	0x40

#define SPDM_STATUS_VENDOR	0xff

/* Table 11 */
static const struct {
	u8 code;
	const char *name;
	int err;
	const char *detail;
} blk_spdm_statuses[] = {
	{ 0x00, "ok", 0 },
	{ 0x01, "general-error", -EIO, "in a session the drive does not say why" },
	{ 0x02, "invalid-command", -EOPNOTSUPP, "the drive does not take it in a session" },
	{ 0x03, "invalid-field", -EINVAL, "the protocol, the length or another field is invalid" },
	{ SPDM_STATUS_VENDOR, "vendor-defined", -EREMOTEIO, "the drive's maker defines it" },
};

static const u8 blk_spdm_command_types[] = {
	[SECPROTO_NVME] = SPDM_DESC_NVME,
	[SECPROTO_SCSI] = SPDM_DESC_SCSI,
	[SECPROTO_ATA] = SPDM_DESC_ATA,
};

/* One descriptor of a record that has arrived. @type is 0 if there was none. */
struct blk_spdm_element {
	u8 type;
	u8 status;
	struct bytecursor data;
};

/*
 * Appends Num Descriptors and the descriptors, and makes room for what they describe.
 * With no @data_len there is no buffer.
 */
static int blk_spdm_describe(struct spdm_buf *app, u8 type, size_t command_len, size_t data_len)
{
	const u8 head[4] = { data_len ? 2 : 1 };
	const size_t size = head[0] * sizeof(struct spdm_descriptor);
	const size_t offset = SPDM_APP_DATA_OFFSET + sizeof(head) + size;
	const struct spdm_descriptor descriptors[] = {
		{
			.desc_type = type,
			.length = cpu_to_le32(command_len),
			.offset = cpu_to_le32(offset),
		}, {
			.desc_type = SPDM_DESC_DATA_BUFFER,
			.length = cpu_to_le32(data_len),
			.offset = cpu_to_le32(offset + command_len),
		},
	};

	return spdm_buf_reserve(app, sizeof(head) + size + command_len + data_len) ?:
	       spdm_buf_append(app, head, sizeof(head)) ?:
	       spdm_buf_append(app, descriptors, size);
}

/* What @desc points to in @app, in which no more than the descriptors has been read. */
static struct bytecursor blk_spdm_locate(struct bytecursor app, const struct spdm_descriptor *desc)
{
	const u32 offset = le32_to_cpu(desc->offset);
	const u32 length = le32_to_cpu(desc->length);
	const size_t first = SPDM_APP_DATA_OFFSET + app.pos;

	if (length && offset < first)
		app.overrun = true;
	else if (length)
		cursor_take(&app, offset - first);
	return cursor_slice(&app, length);
}

static bool blk_spdm_overlap(const struct bytecursor *a, const struct bytecursor *b)
{
	return a->len && b->len && a->data < b->data + b->len && b->data < a->data + a->len;
}

/* Sorts the descriptors into the zeroed @command and @buffer. False if they are unsound. */
static bool blk_spdm_read_descriptors(struct bytecursor app, struct blk_spdm_element *command,
				      struct blk_spdm_element *buffer)
{
	const unsigned int count = cursor_u8(&app);
	const struct spdm_descriptor *desc;
	struct bytecursor list;

	cursor_take(&app, 3);	/* Reserved */
	list = cursor_slice(&app, count * sizeof(*desc));
	if (!count || list.overrun)
		return false;

	while ((desc = cursor_take(&list, sizeof(*desc)))) {
		struct blk_spdm_element *element =
			desc->desc_type == SPDM_DESC_DATA_BUFFER ? buffer : command;

		if (element->type || !desc->desc_type)
			return false;
		element->type = desc->desc_type;
		element->status = desc->status;
		element->data = blk_spdm_locate(app, desc);
		if (element->data.overrun)
			return false;
	}
	return !blk_spdm_overlap(&command->data, &buffer->data);
}

static int blk_spdm_wrap_standard(struct spdm_buf *app, const void *msg, size_t len)
{
	return blk_spdm_describe(app, SPDM_DESC_SPDM, len, 0) ?: spdm_buf_append(app, msg, len);
}

static struct bytecursor blk_spdm_unwrap_standard(struct bytecursor app)
{
	struct blk_spdm_element command = {}, buffer = {};

	if (!blk_spdm_read_descriptors(app, &command, &buffer) || command.type != SPDM_DESC_SPDM ||
	    buffer.type)
		return (struct bytecursor){ .overrun = true };
	return command.data;
}

const struct spdm_layout blk_spdm_standard_layout = {
	.name = "dsp0286",
	.prefix = 4,
	.gap = 2,
	.always_has_length = true,
	.wrap = blk_spdm_wrap_standard,
	.unwrap = blk_spdm_unwrap_standard,
};
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_standard_layout);

/* What libspdm puts before a message. Its Offset is where Table 7 would have that. */
struct libspdm_head {
	u8 num_descriptors;
	u8 reserved[2];
	struct spdm_descriptor descriptor;
	u8 zero;
} __packed;

static int blk_spdm_wrap_libspdm(struct spdm_buf *app, const void *msg, size_t len)
{
	const struct libspdm_head head = {
		.num_descriptors = 1,
		.descriptor = {
			.desc_type = SPDM_DESC_SPDM,
			.length = cpu_to_le32(len),
			.offset = cpu_to_le32(SPDM_APP_DATA_OFFSET + sizeof(head)),
		},
	};

	return spdm_buf_append(app, &head, sizeof(head)) ?: spdm_buf_append(app, msg, len);
}

static struct bytecursor blk_spdm_unwrap_libspdm(struct bytecursor app)
{
	const struct libspdm_head *head = cursor_take(&app, sizeof(*head));

	if (!head || head->num_descriptors != 1 || head->descriptor.desc_type != SPDM_DESC_SPDM)
		return (struct bytecursor){ .overrun = true };
	return blk_spdm_locate(app, &head->descriptor);
}

const struct spdm_layout blk_spdm_libspdm_layout = {
	.name = "libspdm",
	.prefix = 4,
	.aad_start = 4,
	.wrap = blk_spdm_wrap_libspdm,
	.unwrap = blk_spdm_unwrap_libspdm,
};
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_libspdm_layout);

/* Describes @cmd. For an IF-SEND its buffer has @data_len bytes, and zeros pad those. */
int blk_spdm_wrap_command(struct spdm_buf *app, enum secproto_transport transport,
			  const struct secproto_cmd *cmd, size_t data_len)
{
	union {
		struct nvme_command sqe;
		struct secproto_cdb cdb;
		u8 fields[SECPROTO_ATA_SIZE];
	} command;
	const void *bytes = &command;
	size_t len;
	int ret;

	switch (transport) {
	case SECPROTO_NVME:
		secproto_nvme_command(cmd, &command.sqe);
		len = sizeof(command.sqe);
		break;
	case SECPROTO_SCSI:
		if (secproto_scsi_command(cmd, &command.cdb))
			return -EINVAL;
		bytes = command.cdb.bytes;
		len = command.cdb.len;
		break;
	case SECPROTO_ATA:
		secproto_ata_command(cmd, command.fields);
		len = sizeof(command.fields);
		break;
	default:
		return -EPROTONOSUPPORT;
	}

	ret = blk_spdm_describe(app, blk_spdm_command_types[transport], len,
				cmd->send ? cmd->len : 0) ?:
	      spdm_buf_append(app, bytes, len);
	if (ret || !cmd->send)
		return ret;
	return spdm_buf_append(app, cmd->buf, data_len) ?:
	       spdm_buf_append(app, page_address(ZERO_PAGE(0)), cmd->len - data_len);
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_wrap_command);

/* Table 12. Returns the status without what may follow it; overrun if it is not whole. */
static struct bytecursor blk_spdm_vendor_status(struct bytecursor data)
{
	struct bytecursor c = data;

	cursor_u8(&c);				/* ID */
	cursor_take(&c, cursor_u8(&c));		/* VendorID */
	cursor_take(&c, cursor_le16(&c));	/* VenErrorData */
	return c.overrun ? c : cursor_slice(&data, c.pos);
}

/* Reads the answer to a command that can bring at most @max_len bytes (6.4.2). */
int blk_spdm_unwrap_result(const struct spdm_buf *app, enum secproto_transport transport,
			   size_t max_len, struct blk_spdm_result *result, struct spdm_error *err)
{
	struct blk_spdm_element command = {}, buffer = {};
	struct bytecursor data = {};
	unsigned int i;

	if (!blk_spdm_read_descriptors(bytecursor(app->data, app->len), &command, &buffer))
		return spdm_fail(err, SPDM_BAD_RECORD, "a secured message has unsound descriptors");
	if (!buffer.type || (command.type && command.type != blk_spdm_command_types[transport]))
		return spdm_fail(err, SPDM_BAD_RECORD,
				 "a secured message holds no status for the command");

	for (i = 0; i < ARRAY_SIZE(blk_spdm_statuses); i++)
		if (blk_spdm_statuses[i].code == buffer.status)
			break;
	if (i == ARRAY_SIZE(blk_spdm_statuses))
		return spdm_fail(err, SPDM_BAD_RECORD, "a command has the reserved status 0x%02x",
				 buffer.status);

	if (buffer.status == SPDM_STATUS_VENDOR)
		data = blk_spdm_vendor_status(buffer.data);
	else if (!buffer.status)
		data = buffer.data;
	if (data.overrun || (!buffer.status && data.len > max_len))
		return spdm_fail(err, SPDM_BAD_RECORD, "a command's %s has a wrong length",
				 buffer.status ? "status" : "data");

	result->status = blk_spdm_statuses[i].name;
	result->detail = blk_spdm_statuses[i].detail;
	result->err = blk_spdm_statuses[i].err;
	result->tunnelled = true;
	return spdm_buf_append(&result->data, data.data, data.len);
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_unwrap_result);

static struct bytecursor blk_spdm_command_in(const struct spdm_buf *app)
{
	struct blk_spdm_element command = {}, buffer = {};

	blk_spdm_read_descriptors(bytecursor(app->data, app->len), &command, &buffer);
	return command.data;
}

/*
 * An answer whose descriptors are sound may leave the command out, but must not
 * hold another, such as one that would make its data a nested secured message.
 */
int blk_spdm_check_echo(const struct spdm_buf *req, const struct spdm_buf *rsp,
			struct spdm_error *err)
{
	const struct bytecursor asked = blk_spdm_command_in(req);
	const struct bytecursor echo = blk_spdm_command_in(rsp);

	if (echo.len && (echo.len != asked.len || memcmp(echo.data, asked.data, asked.len)))
		return spdm_fail(err, SPDM_BAD_RECORD, "a secured message answers another command");
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(blk_spdm_check_echo);
