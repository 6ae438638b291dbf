/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An emulated drive, apart from its command set.  The NVMe, SCSI, ATA and card
 * front ends decode commands and encode statuses; what a command does is here.
 *
 * Every function may be called from any thread that holds a reference to its slot.
 */
#ifndef DRIVE_H
#define DRIVE_H

#include <pthread.h>

#include "card/state.h"
#include "scsi/zones.h"
#include "security/bytes.h"
#include "security/security.h"

#define DRIVE_SERIAL_MAX	20	/* the field's size in NVMe and in ATA */
#define DRIVE_MODEL		"spdm-drive"
#define DRIVE_MODEL_MAX		40	/* likewise; SCSI shows the first 16 */
#define DRIVE_NAME_MAX		32
#define DRIVE_BLOCK_SIZE	512
#define DRIVE_BLOCKS		((uint64_t)2 * 1024 * 1024)
#define DRIVE_MAX_TRANSFER	((size_t)2 * 1024 * 1024)
#define DRIVE_MAX_LUNS		2

/* SCSI's additional sense code and qualifier */
#define ATTENTION_RESET		0x2900
#define ATTENTION_POWER_ON	0x2901
#define ATTENTION_NEXUS_LOSS	0x2907
#define ATTENTION_ACCESS_STATE	0x2a06
#define ATTENTION_MICROCODE	0x3f01

/* One of each class can be pending, and they are reported in this order. */
enum attention_class { CLASS_RESET, CLASS_MICROCODE, CLASS_ACCESS_STATE, CLASS_COUNT };

/* The values of alua= and of raid= */
enum drive_alua { ALUA_ABSENT, ALUA_ACTIVE, ALUA_STANDBY };
enum drive_raid { RAID_ABSENT, RAID_VOLUME, RAID_MEMBER };

enum drive_kind { DRIVE_NVME, DRIVE_SCSI, DRIVE_ATA, DRIVE_EMMC, DRIVE_SD, DRIVE_KIND_COUNT };

static inline bool drive_kind_is_card(enum drive_kind kind)
{
	return kind == DRIVE_EMMC || kind == DRIVE_SD;
}

/* Each of these three has a row in a table of settings.c. */
enum drive_fault {
	DRIVE_FAULT_NO_SECURITY,
	DRIVE_FAULT_EMPTY_REPLY,
	DRIVE_FAULT_SHORT_RECV,
	DRIVE_FAULT_QEMU_LIMITS,
	DRIVE_FAULT_STALL,
	DRIVE_FAULT_COMMAND_ERROR,
	DRIVE_FAULT_RESET,
	DRIVE_FAULT_RESET_ON_READ,
	DRIVE_FAULT_STALL_ON_READ,
	DRIVE_FAULT_MICROCODE_CHANGES,
	DRIVE_FAULT_ONLY_INC_512,
	DRIVE_FAULT_NO_INC_512,
	DRIVE_FAULT_NO_OPCODE_REPORT,
	DRIVE_FAULT_OPCODE_REPORT_ERROR,
	DRIVE_FAULT_STOPPED,
	DRIVE_FAULT_NO_ATTENTION,
	DRIVE_FAULT_NO_SECURITY_LOG,
	DRIVE_FAULT_DROP_ON_LOG,
	DRIVE_FAULT_PIO_ONLY,
	DRIVE_FAULT_DCO_HIDDEN,
	DRIVE_FAULT_COUNT
};

enum drive_number {
	DRIVE_RESPONDER_PORT,
	DRIVE_SPDM_EMU_PORT,
	DRIVE_PEER_TIMEOUT_MS,
	DRIVE_FAULT_AT,
	DRIVE_FAULT_TIMES,
	DRIVE_IO_DELAY_MS,
	DRIVE_WRITE_CACHE,
	DRIVE_ATTENTION,
	DRIVE_LUNS,
	DRIVE_USB,
	DRIVE_ALUA,
	DRIVE_SPIN_UP_MS,
	DRIVE_OPTICAL,
	DRIVE_RAID,
	DRIVE_ZONED,
	DRIVE_ISCSI,
	DRIVE_DOE,
	DRIVE_SENSE_DATA,
	DRIVE_SSP,
	DRIVE_HOST_CMD23,
	DRIVE_RST_N,
	DRIVE_BUSY_POLLS,
	DRIVE_NUMBER_COUNT
};

enum drive_stat {
	DRIVE_STAT_COMMANDS,
	DRIVE_STAT_SENDS,
	DRIVE_STAT_RECEIVES,
	DRIVE_STAT_UNADVERTISED,
	DRIVE_STAT_OVER_LIMIT,
	DRIVE_STAT_INJECTED,
	DRIVE_STAT_DATA_COMMANDS,
	DRIVE_STAT_EARLY,
	DRIVE_STAT_READS,
	DRIVE_STAT_WRITES,
	DRIVE_STAT_FLUSHES,
	DRIVE_STAT_DISCARDS,
	DRIVE_STAT_WRITE_ZEROES,
	DRIVE_STAT_WRITE_SAMES,
	DRIVE_STAT_ZONE_OPERATIONS,
	DRIVE_STAT_VERIFIES,
	DRIVE_STAT_LUN0_READS,
	DRIVE_STAT_LUN1_READS,
	DRIVE_STAT_LUN0_WRITES,
	DRIVE_STAT_LUN1_WRITES,
	DRIVE_STAT_ABORTS,
	DRIVE_STAT_LUN_RESETS,
	DRIVE_STAT_TARGET_RESETS,
	DRIVE_STAT_BUS_RESETS,
	DRIVE_STAT_HOST_RESETS,
	DRIVE_STAT_LOGINS,
	DRIVE_STAT_PINGS,
	DRIVE_STAT_CONTROLLER_RESETS,
	DRIVE_STAT_SUBSYSTEM_RESETS,
	DRIVE_STAT_PIN_RESETS,
	DRIVE_STAT_GO_IDLES,
	DRIVE_STAT_POWER_CYCLES,
	DRIVE_STAT_ACTIVATIONS,
	DRIVE_STAT_INTERRUPTED_DOWNLOADS,
	DRIVE_STAT_UNIT_ATTENTIONS,
	DRIVE_STAT_NOT_READY,
	DRIVE_STAT_ZONE_REPORTS,
	DRIVE_STAT_OPCODE_REPORTS,
	DRIVE_STAT_OPCODE_QUESTIONS,
	DRIVE_STAT_REFUSED_FORMS,
	DRIVE_STAT_OTHER_LUN,
	DRIVE_STAT_OVERRUNS,
	DRIVE_STAT_TRUSTED_PIO,
	DRIVE_STAT_TRUSTED_DMA,
	DRIVE_STAT_TRUSTED_NON_DATA,
	DRIVE_STAT_CARD_MISTAKES,
	DRIVE_STAT_COUNT
};

struct drive_label {
	char serial[DRIVE_SERIAL_MAX + 1];
	char model[DRIVE_MODEL_MAX + 1];
	char multipath[DRIVE_NAME_MAX + 1];
};

struct drive_settings {
	bool faults[DRIVE_FAULT_COUNT];
	unsigned int numbers[DRIVE_NUMBER_COUNT];
	uint64_t spin_up_began_ms;	/* spin-up-ms= counts from this now_ms() */
};

/* A drive with several paths is one of these for each, and they share @blocks and @zones. */
struct drive {
	/* These never change once the drive is in service. */
	enum drive_kind kind;
	bool pci;		/* NVMe: the controller is QEMU's */
	bool in_service;
	bool owns_blocks;
	struct drive_label label;
	uint8_t *blocks;
	struct zones *zones;	/* @own_zones of the first path */
	struct peer *peer;
	struct slot *slot;
	struct drive *older;	/* the drive that was made for the slot before this one */

	struct card card;
	struct zones own_zones;

	/* ATA's Sense Data Reporting: whether it is enabled, and the last command's enum sense */
	_Atomic bool reports_sense;
	_Atomic uint32_t sense;

	/* Held for the whole of a security command, and taken before @lock. */
	pthread_mutex_t command_lock;

	/* Guards the rest, which front ends reach by the functions below.  Dropped to wait. */
	pthread_mutex_t lock;
	pthread_cond_t changed;	/* @resets, @activations, or a firmware_watch */
	struct drive_settings settings;
	struct security *security;
	unsigned long stats[DRIVE_STAT_COUNT];
	unsigned long position;	/* security commands since the settings last changed */
	struct bytes capture;
	bool in_command;
	enum security_reset deferred_reset;	/* until the command in progress ends */
	bool has_proved;	/* the host has fetched a signature since the last reset */
	unsigned long resets;

	/* The pending UNIT ATTENTIONs of each LUN */
	uint16_t attentions[DRIVE_MAX_LUNS][CLASS_COUNT];

	struct bytes image;
	char next_firmware[DRIVE_NAME_MAX + 1];	/* runs from the next reset on */
	unsigned long activations;		/* of firmware, without a reset */
	uint64_t paused_until_ms;
};

enum drive_status {
	DRIVE_GOOD			= SECURITY_SUCCESS,
	DRIVE_INVALID_FIELD		= SECURITY_INVALID_FIELD,
	DRIVE_INVALID_LENGTH		= SECURITY_INVALID_LENGTH,
	DRIVE_INVALID_ENCAPSULATED	= SECURITY_INVALID_ENCAPSULATED,
	DRIVE_SEQUENCE_ERROR		= SECURITY_SEQUENCE_ERROR,
	DRIVE_DATA_PROTECTION		= SECURITY_DATA_PROTECTION,
	DRIVE_INVALID_STATE		= SECURITY_INVALID_STATE,
	DRIVE_OPERATION_DENIED		= SECURITY_OPERATION_DENIED,
	DRIVE_INCORRECT_KEY		= SECURITY_INCORRECT_KEY,
	DRIVE_INVALID_KEY		= SECURITY_INVALID_KEY,
	DRIVE_INVALID_OPCODE,	/* the drive has no security commands */
	DRIVE_INTERNAL_ERROR,
	DRIVE_PEER_STATUS,	/* responder= failed the command: see @peer_status */
	DRIVE_STALLED,		/* never complete this command, but go on serving others */
	DRIVE_WAS_RESET,	/* slot_reset_itself() took the place of this command */
	DRIVE_STATUS_COUNT
};

/* One IF-SEND or IF-RECV. */
struct drive_command {
	bool send;
	uint8_t protocol;
	uint16_t specific;
	uint8_t *data;
	size_t len;		/* in bytes, at most DRIVE_MAX_TRANSFER */
	const char *fields;	/* for the capture: the transport's own, as "cdb=a2e8..." */
	struct security_wire wire;	/* empty if the transport is a socket */
	struct security_wire whole;	/* SCSI: with any ESC layers */

	/* Results.  A good IF-RECV fills all of @data, with padding after @count bytes. */
	size_t count;
	size_t transfer;	/* how many bytes cross the bus: @len, but for a fault */
	uint16_t peer_status;	/* in the transport's own coding */
};

/* Blocks for as long as an outside responder takes, up to peer-timeout-ms. */
enum drive_status drive_security(struct drive *drive, struct drive_command *command);

/* The security_forward_fn of a drive with spdm-emu=. */
size_t drive_forward(void *context, const void *request, size_t request_len, void *response,
		     size_t capacity);

/* Whether Opal's lock forbids this access.  A front end asks before it reads or writes. */
bool drive_denies(struct drive *drive, bool write);

bool drive_has_tper(struct drive *drive);

/* As security_unwrap(), but a drive without esc= leaves @cdb as it is. */
bool drive_unwrap(struct drive *drive, struct security_wire *cdb, enum esc_transfer actual);

/* False if the range is not on the disk. */
bool drive_read(struct drive *drive, uint64_t block, size_t count, void *data);
bool drive_write(struct drive *drive, uint64_t block, size_t count, const void *data);

/* Fills a range that is on the disk with zeroes. */
void drive_erase(struct drive *drive, uint64_t block, size_t count);

bool drive_has_fault(struct drive *drive, enum drive_fault fault);
void drive_set_fault(struct drive *drive, enum drive_fault fault, bool active);

/* For a fault that acts once: whether it was set.  It is then counted and cleared. */
bool drive_take_fault(struct drive *drive, enum drive_fault fault);

unsigned int drive_number(struct drive *drive, enum drive_number number);
void drive_count(struct drive *drive, enum drive_stat stat);

/* A front end's command codes that touch user data.  The table ends with a @stat of 0. */
struct data_command {
	uint8_t code;
	enum drive_stat stat;
};

/* Counts a command on arrival, even one that later fails.  True for a READ or a WRITE. */
bool drive_count_arrival(struct drive *drive, const struct data_command *table, uint8_t code,
			 unsigned int lun);

/* Resets the drive's state, without notifying the host. */
void drive_reset(struct drive *drive, enum security_reset reset);

/* On every LUN.  Any attention drops an ATA drive's link, and sends a card to its idle state. */
void drive_raise_attention(struct drive *drive, uint16_t attention);
void drive_raise_attention_locked(struct drive *drive, uint16_t attention);

/* Raises a reset's attention on each LUN that has none pending. */
void drive_ensure_attention(struct drive *drive, uint16_t attention);

/* Returns each attention once, a reset's first, and then 0. */
uint16_t drive_take_attention(struct drive *drive, unsigned int lun);

/* Starts the time of spin-up-ms=, for a drive that has just been plugged in. */
void drive_spin_up(struct drive *drive);
bool drive_is_spinning_up(struct drive *drive);

/* A drive is created, given its settings, and started. */
struct drive *drive_create(void);
bool drive_start(struct drive *drive, struct security_error *err);
void drive_destroy(struct drive *drive);

/* Before it starts: makes @drive another path to @first, which must outlive it. */
void drive_share(struct drive *drive, const struct drive *first);

/* Whether slot_add() would understand @spec. */
bool drive_check(const char *spec, struct security_error *err);

/* ASCII, padded with spaces. */
void put_text(uint8_t *field, size_t width, const char *text);

/* firmware.c.  The pieces of an image come in order. */
bool firmware_download(struct drive *drive, uint64_t offset, const void *data, size_t len);

/* Whether the image that has begun to arrive states a length, and is still shorter. */
bool firmware_is_partial(struct drive *drive);
bool firmware_is_partial_locked(const struct drive *drive);

/* Both choose the firmware that runs from the next reset on.  It must be whole, and well named. */
bool firmware_stage(struct drive *drive, const char *name, struct security_error *err);
bool firmware_stage_image(struct drive *drive);

/* Runs the staged firmware now, which ends SPDM's connections.  False if there is none. */
bool firmware_activate(struct drive *drive);
bool firmware_is_activating(struct drive *drive);
void firmware_boot_locked(struct drive *drive);
void firmware_put_revision(struct drive *drive, uint8_t *field, size_t width);

/* Under the drive's lock */
struct firmware_watch {
	unsigned long seen;
	bool ended;
};

void firmware_watch_begin(struct drive *drive, struct firmware_watch *watch);
void firmware_watch_end(struct drive *drive, struct firmware_watch *watch);

/* Waits for a firmware_activate() that @watch has not seen.  False once the watch has ended. */
bool firmware_watch_next(struct drive *drive, struct firmware_watch *watch);

#endif
