// SPDX-License-Identifier: GPL-2.0
/* The emulated ATA disk: its table of commands, reads and writes, and how it reports errors. */
#include <endian.h>
#include <stdatomic.h>

#include "ata/ata.h"

#define DEVICE_LBA_BITS		0x0f
#define SET_TRANSFER_MODE	0x03
#define SENSE_DATA_REPORTING	0xc3
#define FIRST_DMA_MODE		0x10
#define POWER_MODE_ACTIVE	0xff

/* DOWNLOAD MICROCODE's subcommands, and what it returns in Count */
enum { WITH_OFFSETS = 0x03, WHOLE = 0x07, DEFERRED = 0x0e, ACTIVATE = 0x0f };
enum { MICROCODE_MORE_EXPECTED = 0x01, MICROCODE_APPLIED = 0x02, MICROCODE_SAVED = 0x03 };

static const struct data_command data_commands[] = {
	{ 0x20, DRIVE_STAT_READS }, { 0x24, DRIVE_STAT_READS }, { 0x25, DRIVE_STAT_READS },
	{ 0x60, DRIVE_STAT_READS }, { 0xc8, DRIVE_STAT_READS },
	{ 0x30, DRIVE_STAT_WRITES }, { 0x34, DRIVE_STAT_WRITES }, { 0x35, DRIVE_STAT_WRITES },
	{ 0x3d, DRIVE_STAT_WRITES }, { 0x61, DRIVE_STAT_WRITES }, { 0xca, DRIVE_STAT_WRITES },
	{ 0xe7, DRIVE_STAT_FLUSHES }, { 0xea, DRIVE_STAT_FLUSHES },
	{ 0x06, DRIVE_STAT_DISCARDS },
	{ 0x44, DRIVE_STAT_WRITE_ZEROES },
	{ 0x40, DRIVE_STAT_VERIFIES }, { 0x42, DRIVE_STAT_VERIFIES },
	{ }
};

uint16_t ata_abort(struct task *task, enum sense sense)
{
	if (!task->drive->reports_sense)
		return ATA_ABORTED;
	task->drive->sense = sense;
	return ATA_ABORTED | ATA_SENSE_AVAILABLE;
}

static uint16_t succeed(struct task *task, const struct ata_fields *f)
{
	(void)task;
	(void)f;
	return ATA_GOOD;
}

static uint16_t standby(struct task *task, const struct ata_fields *f)
{
	(void)f;
	slot_stopped(task->drive->slot);
	return ATA_GOOD;
}

/* ATA reports a firmware change only by this command's success. No event follows. */
static uint16_t download_microcode(struct task *task, const struct ata_fields *f)
{
	const size_t len = ((f->lba & 0xff) << 8 | (f->count & 0xff)) * ATA_PAGE_SIZE;
	const size_t offset = f->feature == WHOLE ? 0 : (f->lba >> 8 & 0xffff) * ATA_PAGE_SIZE;

	if (f->feature == WITH_OFFSETS || f->feature == WHOLE || f->feature == DEFERRED) {
		if (!task_can_transfer(task, true, len) ||
		    !firmware_download(task->drive, offset, task->data, len))
			return ATA_ABORTED;
		if (f->feature != WHOLE && firmware_is_partial(task->drive)) {
			task->reply.count = MICROCODE_MORE_EXPECTED;
			return ATA_GOOD;
		}
		if (!firmware_stage_image(task->drive))
			return ATA_ABORTED;
	} else if (f->feature != ACTIVATE) {
		return ATA_ABORTED;
	}
	task->reply.count = f->feature == DEFERRED ? MICROCODE_SAVED : MICROCODE_APPLIED;
	return f->feature == DEFERRED || firmware_activate(task->drive) ? ATA_GOOD : ATA_ABORTED;
}

static uint16_t check_power_mode(struct task *task, const struct ata_fields *f)
{
	(void)f;
	task->reply.count = POWER_MODE_ACTIVE;
	return ATA_GOOD;
}

static uint16_t identify_device(struct task *task, const struct ata_fields *f)
{
	uint8_t page[ATA_PAGE_SIZE] = { 0 };

	(void)f;
	ata_identify(task->drive, page);
	task_return(task, page, sizeof(page));
	return ATA_GOOD;
}

static uint16_t read_log(struct task *task, const struct ata_fields *f)
{
	const unsigned int first = (f->lba >> 8 & 0xff) | (f->lba >> 24 & 0xff00);
	const size_t len = (size_t)f->count * ATA_PAGE_SIZE;

	if (!len || !task_can_transfer(task, false, len))
		return ATA_ABORTED;
	if ((f->lba & 0xff) == ATA_LOG_DIRECTORY)
		task->reply.dropped = drive_take_fault(task->drive, DRIVE_FAULT_DROP_ON_LOG);
	for (size_t i = 0; i < f->count; i++)
		if (!ata_log_page(task->drive, f->lba, first + i, task->data + i * ATA_PAGE_SIZE))
			return ATA_ABORTED;
	task->returned = len;
	return ATA_GOOD;
}

static uint16_t set_features(struct task *task, const struct ata_fields *f)
{
	if (f->feature == SENSE_DATA_REPORTING && drive_number(task->drive, DRIVE_SENSE_DATA)) {
		task->drive->reports_sense = f->count & 1;
		return ATA_GOOD;
	}
	if (f->feature != SET_TRANSFER_MODE ||
	    (f->count >= FIRST_DMA_MODE && drive_has_fault(task->drive, DRIVE_FAULT_PIO_ONLY)))
		return ATA_ABORTED;
	return ATA_GOOD;
}

static uint16_t transfer(struct task *task, const struct ata_fields *f)
{
	const bool ext = f->flags & ATA_EXT, write = f->flags & ATA_OUT;
	const uint64_t block = ext ? f->lba : f->lba | (f->device & DEVICE_LBA_BITS) << 24;
	const size_t count = f->count ?: (ext ? 65536 : 256);

	if (!task_can_transfer(task, write, count * DRIVE_BLOCK_SIZE))
		return ATA_ABORTED;
	if (drive_denies(task->drive, write))
		return ata_abort(task, SENSE_NO_ACCESS_RIGHTS);
	if (write ? !drive_write(task->drive, block, count, task->data) :
		    !drive_read(task->drive, block, count, task->data))
		return ATA_ID_NOT_FOUND;
	task->returned = count * DRIVE_BLOCK_SIZE;
	return ATA_GOOD;
}

/* libata spins a drive up with this.  To a locked range it is a read: TCG SIIS Table 46. */
static uint16_t read_verify(struct task *task, const struct ata_fields *f)
{
	(void)f;
	return drive_denies(task->drive, false) ? ata_abort(task, SENSE_NO_ACCESS_RIGHTS) : ATA_GOOD;
}

/* The sense key, the additional sense code and its qualifier come back in LBA. */
static uint16_t request_sense_data(struct task *task, const struct ata_fields *f)
{
	const uint32_t sense = atomic_exchange(&task->drive->sense, SENSE_NONE);

	(void)f;
	if (!drive_number(task->drive, DRIVE_SENSE_DATA))
		return ATA_ABORTED;
	task->reply.lba = htole32(sense);
	return ATA_GOOD | (sense ? ATA_SENSE_AVAILABLE : 0);
}

static const struct operation {
	uint8_t command;
	unsigned int flags;
	uint16_t (*run)(struct task *task, const struct ata_fields *f);
} operations[] = {
	{ 0x0b, ATA_EXT,			request_sense_data },
	{ 0x20, 0,				transfer },
	{ 0x24, ATA_EXT,			transfer },
	{ 0x25, ATA_DMA | ATA_EXT,		transfer },
	{ 0x2f, ATA_EXT,			read_log },
	{ 0x30, ATA_OUT,			transfer },
	{ 0x34, ATA_OUT | ATA_EXT,		transfer },
	{ 0x35, ATA_OUT | ATA_DMA | ATA_EXT,	transfer },
	{ 0x40, 0,				read_verify },
	{ 0x5b, 0,				ata_trusted },
	{ 0x5c, 0,				ata_trusted },
	{ 0x5d, ATA_DMA,			ata_trusted },
	{ 0x5e, ATA_OUT,			ata_trusted },
	{ 0x5f, ATA_OUT | ATA_DMA,		ata_trusted },
	{ 0x92, ATA_OUT,			download_microcode },
	{ 0x93, ATA_OUT | ATA_DMA,		download_microcode },
	{ 0xb1, 0,				ata_overlay },
	{ 0xc8, ATA_DMA,			transfer },
	{ 0xca, ATA_OUT | ATA_DMA,		transfer },
	{ 0xe0, 0,				standby },
	{ 0xe1, 0,				succeed },	/* IDLE IMMEDIATE */
	{ 0xe5, 0,				check_power_mode },
	{ 0xe7, 0,				succeed },	/* FLUSH CACHE */
	{ 0xea, ATA_EXT,			succeed },	/* FLUSH CACHE EXT */
	{ 0xec, 0,				identify_device },
	{ 0xef, 0,				set_features },
};

static const struct operation *find_operation(const struct task *task)
{
	for (const struct operation *op = operations; op < operations + COUNT_OF(operations); op++)
		if (op->command == task->request.taskfile.command)
			return op;
	return NULL;
}

static uint16_t dispatch(struct task *task)
{
	const struct relay_taskfile *taskfile = &task->request.taskfile;
	const struct operation *op = find_operation(task);
	const struct ata_fields f = {
		.command = taskfile->command,
		.device = taskfile->device,
		.feature = le16toh(taskfile->feature),
		.count = le16toh(taskfile->count),
		.lba = le64toh(taskfile->lba),
		.flags = op ? op->flags : 0,
	};
	const bool dma = f.flags & ATA_DMA;

	if (!op || op->run != request_sense_data)
		task->drive->sense = SENSE_NONE;
	if (!op || (task->len && dma != taskfile->dma) ||
	    (dma && drive_has_fault(task->drive, DRIVE_FAULT_PIO_ONLY)))
		return ATA_ABORTED;
	return op->run(task, &f);
}

static void execute(struct task *task)
{
	uint16_t outcome;

	/* ATA has no unit attention: a drive that resets itself drops the link, and a command. */
	if (drive_take_attention(task->drive, 0)) {
		task->reply.dropped = true;
		return;
	}

	if (drive_count_arrival(task->drive, data_commands, task->request.taskfile.command, 0))
		task->delay_ms = drive_number(task->drive, DRIVE_IO_DELAY_MS);
	outcome = dispatch(task);
	task->reply.status = outcome >> 8;
	task->reply.error = outcome;
}

static bool is_trusted(const struct task *task)
{
	const struct operation *op = find_operation(task);

	return op && op->run == ata_trusted;
}

/* A COMRESET: DSP0286 Table 23 and TCG SIIS Table 15 */
static void reset(struct task *task)
{
	slot_host_reset(task->drive->slot, DRIVE_STAT_BUS_RESETS,
			drive_number(task->drive, DRIVE_SSP) ? RESET_LINK : RESET_HARDWARE,
			ATTENTION_RESET);
}

const struct command_set ata_command_set = {
	.is_slow = is_trusted,
	.execute = execute,
	.reset = reset,
};
