// SPDX-License-Identifier: GPL-2.0
/* What the NVMe drive says about itself.  Fields have the base specification's names. */
#include <string.h>

#include "nvme.h"

#define OACS_SECURITY	0x1
#define OACS_FIRMWARE	0x4
#define CMIC_MULTIPATH	0x3	/* several ports, several controllers */
#define PAGE_SHIFT	12

struct field {
	uint16_t offset;
	uint8_t width;
	uint32_t value;
};

static void put_fields(uint8_t *data, const struct field *fields, size_t count)
{
	for (size_t i = 0; i < count; i++)
		le_write(data + fields[i].offset, fields[i].value, fields[i].width);
}

static enum nvme_status identify_controller(struct drive *drive, uint32_t nsid, uint8_t *data)
{
	bool secure = !drive_has_fault(drive, DRIVE_FAULT_NO_SECURITY);
	const struct field fields[] = {
		{ 76, 1, *drive->label.multipath ? CMIC_MULTIPATH : 0 },	/* CMIC */
		{ 77, 1, __builtin_ctzl(DRIVE_MAX_TRANSFER) - PAGE_SHIFT },	/* MDTS */
		{ 78, 2, drive->slot->path },					/* CNTLID */
		{ 80, 4, NVME_VERSION },					/* VER */
		{ 92, 4, 1 << 9 },			/* OAES: Firmware Activation Notices */
		{ 111, 1, 1 },				/* CNTRLTYPE: I/O controller */
		{ 256, 2, OACS_FIRMWARE | (secure ? OACS_SECURITY : 0) },	/* OACS */
		{ 260, 1, 0x12 },			/* FRMW: one slot; needs no reset */
		{ 261, 1, 0x02 },			/* LPA: the effects log */
		{ 320, 2, 10 },				/* KAS: one second */
		{ 512, 1, 0x66 },			/* SQES */
		{ 513, 1, 0x44 },			/* CQES */
		{ 514, 2, NVME_QUEUE_DEPTH },		/* MAXCMD */
		{ 516, 4, NVME_NAMESPACE_ID },		/* NN */
		{ 525, 1, drive_number(drive, DRIVE_WRITE_CACHE) },		/* VWC */
		{ 536, 4, 1 << 20 | 1 },		/* SGLS: with offsets */
		{ 1792, 4, (NVME_SQE_SIZE + NVME_CAPSULE_DATA) / 16 },		/* IOCCSZ */
		{ 1796, 4, 1 },				/* IORCSZ */
		{ 1803, 1, 1 },				/* MSDBD */
	};

	(void)nsid;
	put_fields(data, fields, COUNT_OF(fields));
	put_text(data + 4, DRIVE_SERIAL_MAX, drive->label.serial);		/* SN */
	put_text(data + 24, DRIVE_MODEL_MAX, drive->label.model);		/* MN */
	firmware_put_revision(drive, data + 64, 8);				/* FR */
	/* SUBNQN */
	snprintf((char *)data + 768, 256, NVME_NQN_PREFIX "%u", drive->slot->first->id);
	return NVME_SUCCESS;
}

static enum nvme_status identify_namespace(struct drive *drive, uint32_t nsid, uint8_t *data)
{
	const struct field fields[] = {
		{ 0, 4, DRIVE_BLOCKS },				/* NSZE */
		{ 8, 4, DRIVE_BLOCKS },				/* NCAP */
		{ 16, 4, DRIVE_BLOCKS },			/* NUSE */
		{ 30, 1, !!*drive->label.multipath },		/* NMIC: shared */
		{ 130, 1, __builtin_ctz(DRIVE_BLOCK_SIZE) },	/* LBAF0's LBADS */
	};

	put_fields(data, fields, COUNT_OF(fields));
	return nsid == NVME_NAMESPACE_ID ? NVME_SUCCESS : NVME_INVALID_NAMESPACE;
}

static enum nvme_status list_namespaces(struct drive *drive, uint32_t nsid, uint8_t *data)
{
	(void)drive;
	if (nsid < NVME_NAMESPACE_ID)
		le_write(data, NVME_NAMESPACE_ID, 4);
	return NVME_SUCCESS;
}

static enum nvme_status list_identifiers(struct drive *drive, uint32_t nsid, uint8_t *data)
{
	const struct field fields[] = {
		{ 0, 1, 3 },		/* NIDT: a UUID */
		{ 1, 1, 16 },		/* NIDL */
		{ 4, 4, drive->slot->first->id },
		{ 10, 1, 0x80 },	/* its version: custom */
		{ 12, 1, 0x80 },	/* its variant */
	};

	put_fields(data, fields, COUNT_OF(fields));
	return nsid == NVME_NAMESPACE_ID ? NVME_SUCCESS : NVME_INVALID_NAMESPACE;
}

enum nvme_status nvme_identify(struct nvme_command *command)
{
	static enum nvme_status (*const by_cns[])(struct drive *, uint32_t, uint8_t *) = {
		identify_namespace, identify_controller, list_namespaces, list_identifiers,
	};
	uint8_t cns = command->sqe[SQE_CDW10];

	if (cns >= COUNT_OF(by_cns))
		return NVME_INVALID_FIELD;
	if (command->len != NVME_IDENTIFY_SIZE)
		return NVME_SGL_LENGTH_INVALID;
	command->reply_len = NVME_IDENTIFY_SIZE;
	return by_cns[cns](command->queue->drive, nvme_dword(command, SQE_NSID), command->data);
}
