// SPDX-License-Identifier: GPL-2.0
/* The emulated ATA disk: its table of commands, reads and writes, and the TRUSTED commands. */
#include <endian.h>
#include <inttypes.h>

#include "ata/ata.h"

/* How a command ended: Status << 8 | Error, as on the responder's socket. */
#define ATA_GOOD		0x5000
#define ATA_ERR			0x0100
#define ATA_ABORTED		0x5104
#define ATA_ID_NOT_FOUND	0x5110
#define ATA_DEVICE_FAULT	0x7104

#define TRUSTED_NON_DATA	0x5b
#define TRUSTED_RECEIVE_BIT	0x01	/* LBA bit 24, which travels in Device */
#define DEVICE_LBA_BITS		0x0f
#define SET_TRANSFER_MODE	0x03
#define FIRST_DMA_MODE		0x10
#define POWER_MODE_ACTIVE	0xff

enum { OUT = 1, DMA = 2, EXT = 4 };

/* DOWNLOAD MICROCODE's subcommands, and what it returns in Count */
enum { WITH_OFFSETS = 0x03, WHOLE = 0x07, DEFERRED = 0x0e, ACTIVATE = 0x0f };
enum { MICROCODE_APPLIED = 0x02, MICROCODE_SAVED = 0x03 };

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

/* A taskfile in the host's byte order, with the flags of its command. */
struct fields {
	uint8_t command;
	uint8_t device;
	uint16_t feature;
	uint16_t count;
	uint64_t lba;
	unsigned int flags;
};

static uint16_t succeed(struct task *task, const struct fields *f)
{
	(void)task;
	(void)f;
	return ATA_GOOD;
}

static uint16_t standby(struct task *task, const struct fields *f)
{
	(void)f;
	slot_stopped(task->drive->slot);
	return ATA_GOOD;
}

/* The drive tells the host nothing more: only this command's success shows the change. */
static uint16_t download_microcode(struct task *task, const struct fields *f)
{
	const size_t len = ((f->lba & 0xff) << 8 | (f->count & 0xff)) * ATA_PAGE_SIZE;
	const size_t offset = f->feature == WHOLE ? 0 : (f->lba >> 8 & 0xffff) * ATA_PAGE_SIZE;

	if (f->feature == WITH_OFFSETS || f->feature == WHOLE || f->feature == DEFERRED) {
		if (!task_can_transfer(task, true, len) ||
		    !firmware_download(task->drive, offset, task->data, len) ||
		    !firmware_stage_image(task->drive))
			return ATA_ABORTED;
	} else if (f->feature != ACTIVATE) {
		return ATA_ABORTED;
	}
	task->reply.count = f->feature == DEFERRED ? MICROCODE_SAVED : MICROCODE_APPLIED;
	return f->feature == DEFERRED || firmware_activate(task->drive) ? ATA_GOOD : ATA_ABORTED;
}

static uint16_t check_power_mode(struct task *task, const struct fields *f)
{
	(void)f;
	task->reply.count = POWER_MODE_ACTIVE;
	return ATA_GOOD;
}

static uint16_t identify_device(struct task *task, const struct fields *f)
{
	uint8_t page[ATA_PAGE_SIZE] = { 0 };

	(void)f;
	ata_identify(task->drive, page);
	task_return(task, page, sizeof(page));
	return ATA_GOOD;
}

static uint16_t read_log(struct task *task, const struct fields *f)
{
	const unsigned int first = (f->lba >> 8 & 0xff) | (f->lba >> 24 & 0xff00);
	const size_t len = (size_t)f->count * ATA_PAGE_SIZE;

	if (!len || !task_can_transfer(task, false, len))
		return ATA_ABORTED;
	for (size_t i = 0; i < f->count; i++)
		if (!ata_log_page(task->drive, f->lba, first + i, task->data + i * ATA_PAGE_SIZE))
			return ATA_ABORTED;
	task->returned = len;
	return ATA_GOOD;
}

static uint16_t set_features(struct task *task, const struct fields *f)
{
	if (f->feature != SET_TRANSFER_MODE ||
	    (f->count >= FIRST_DMA_MODE && drive_has_fault(task->drive, DRIVE_FAULT_PIO_ONLY)))
		return ATA_ABORTED;
	return ATA_GOOD;
}

static uint16_t transfer(struct task *task, const struct fields *f)
{
	const bool ext = f->flags & EXT, write = f->flags & OUT;
	const uint64_t block = ext ? f->lba : f->lba | (f->device & DEVICE_LBA_BITS) << 24;
	const size_t count = f->count ?: (ext ? 65536 : 256);

	if (!task_can_transfer(task, write, count * DRIVE_BLOCK_SIZE))
		return ATA_ABORTED;
	/* TCG SIIS 4.4: without Sense Data Reporting, a lock looks like any other error. */
	if (drive_denies(task->drive, write))
		return ATA_ABORTED;
	if (write ? !drive_write(task->drive, block, count, task->data) :
		    !drive_read(task->drive, block, count, task->data))
		return ATA_ID_NOT_FOUND;
	task->returned = count * DRIVE_BLOCK_SIZE;
	return ATA_GOOD;
}

/* DSP0286 7.3.2; without Sense Data Reporting, Table 24 has one status for every error. */
static uint16_t trusted(struct task *task, const struct fields *f)
{
	const bool non_data = f->command == TRUSTED_NON_DATA;
	const size_t blocks = non_data ? 0 : (f->lba & 0xff) << 8 | (f->count & 0xff);
	char fields[80];
	struct drive_command command = {
		.send = non_data ? !(f->device & TRUSTED_RECEIVE_BIT) : f->flags & OUT,
		.protocol = f->feature,
		.specific = f->lba >> 8,
		.data = task->data,
		.len = blocks * ATA_PAGE_SIZE,
		.fields = fields,
	};
	enum drive_status status;

	if (!non_data && !blocks)
		return ATA_ABORTED;
	if (!task_can_transfer(task, command.send, command.len)) {
		drive_count(task->drive, DRIVE_STAT_OVERRUNS);
		return ATA_ABORTED;
	}

	snprintf(fields, sizeof(fields), "command=%02x feature=%02x count=%02x lba=%06" PRIx64,
		 f->command, f->feature, f->count, f->lba);
	status = drive_security(task->drive, &command);
	task->stalled = status == DRIVE_STALLED;
	task->reply.dropped = status == DRIVE_WAS_RESET;
	if (status == DRIVE_PEER_STATUS)
		return command.peer_status | ATA_ERR;
	if (status != DRIVE_GOOD)
		return status == DRIVE_INTERNAL_ERROR ? ATA_DEVICE_FAULT : ATA_ABORTED;
	task->returned = command.transfer;
	return ATA_GOOD;
}

static const struct operation {
	uint8_t command;
	unsigned int flags;
	uint16_t (*run)(struct task *task, const struct fields *f);
} operations[] = {
	{ 0x20, 0,		 transfer },
	{ 0x24, EXT,		 transfer },
	{ 0x25, DMA | EXT,	 transfer },
	{ 0x2f, EXT,		 read_log },
	{ 0x30, OUT,		 transfer },
	{ 0x34, OUT | EXT,	 transfer },
	{ 0x35, OUT | DMA | EXT, transfer },
	{ 0x40, 0,		 succeed },	/* READ VERIFY SECTORS, by which libata spins up */
	{ 0x5b, 0,		 trusted },
	{ 0x5c, 0,		 trusted },
	{ 0x5d, DMA,		 trusted },
	{ 0x5e, OUT,		 trusted },
	{ 0x5f, OUT | DMA,	 trusted },
	{ 0x92, OUT,		 download_microcode },
	{ 0x93, OUT | DMA,	 download_microcode },
	{ 0xc8, DMA,		 transfer },
	{ 0xca, OUT | DMA,	 transfer },
	{ 0xe0, 0,		 standby },
	{ 0xe1, 0,		 succeed },	/* IDLE IMMEDIATE */
	{ 0xe5, 0,		 check_power_mode },
	{ 0xe7, 0,		 succeed },	/* FLUSH CACHE */
	{ 0xea, EXT,		 succeed },	/* FLUSH CACHE EXT */
	{ 0xec, 0,		 identify_device },
	{ 0xef, 0,		 set_features },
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
	const struct fields f = {
		.command = taskfile->command,
		.device = taskfile->device,
		.feature = le16toh(taskfile->feature),
		.count = le16toh(taskfile->count),
		.lba = le64toh(taskfile->lba),
		.flags = op ? op->flags : 0,
	};
	const bool dma = f.flags & DMA;

	if (!op || dma != taskfile->dma ||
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

	return op && op->run == trusted;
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
