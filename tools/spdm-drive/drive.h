/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An emulated drive, apart from its command set.  The NVMe, SCSI and ATA front
 * ends decode commands and encode statuses; what a command does is here.
 *
 * Every function may be called from any thread that holds a reference.
 */
#ifndef DRIVE_H
#define DRIVE_H

#include <pthread.h>

#include "security/bytes.h"
#include "security/security.h"

#define DRIVE_MODEL		"spdm-drive"
#define DRIVE_FIRMWARE		"1.0"
#define DRIVE_SERIAL_MAX	20	/* the field's size in NVMe and in ATA */
#define DRIVE_BLOCK_SIZE	512
#define DRIVE_BLOCKS		((uint64_t)2 * 1024 * 1024)
#define DRIVE_MAX_TRANSFER	((size_t)2 * 1024 * 1024)
#define DRIVE_MAX_LINKS		16

enum drive_kind { DRIVE_NVME, DRIVE_SCSI, DRIVE_ATA, DRIVE_KIND_COUNT };

/* Each of these three has a row in a table of settings.c. */
enum drive_fault {
	DRIVE_FAULT_NO_SECURITY,
	DRIVE_FAULT_EMPTY_REPLY,
	DRIVE_FAULT_SHORT_RECV,
	DRIVE_FAULT_QEMU_LIMITS,
	DRIVE_FAULT_STALL,
	DRIVE_FAULT_COMMAND_ERROR,
	DRIVE_FAULT_RESET,
	DRIVE_FAULT_ONLY_INC_512,
	DRIVE_FAULT_NO_INC_512,
	DRIVE_FAULT_NO_OPCODE_REPORT,
	DRIVE_FAULT_OPCODE_REPORT_ERROR,
	DRIVE_FAULT_NO_SECURITY_LOG,
	DRIVE_FAULT_PIO_ONLY,
	DRIVE_FAULT_COUNT
};

enum drive_number {
	DRIVE_RESPONDER_PORT,
	DRIVE_SPDM_EMU_PORT,
	DRIVE_PEER_TIMEOUT_MS,
	DRIVE_FAULT_AT,
	DRIVE_FAULT_TIMES,
	DRIVE_LUNS,
	DRIVE_USB,
	DRIVE_NUMBER_COUNT
};

enum drive_stat {
	DRIVE_STAT_COMMANDS,
	DRIVE_STAT_SENDS,
	DRIVE_STAT_RECEIVES,
	DRIVE_STAT_UNADVERTISED,
	DRIVE_STAT_OVER_LIMIT,
	DRIVE_STAT_STRUCK,
	DRIVE_STAT_READS,
	DRIVE_STAT_WRITES,
	DRIVE_STAT_ABORTS,
	DRIVE_STAT_BUS_RESETS,
	DRIVE_STAT_UNIT_ATTENTIONS,
	DRIVE_STAT_OPCODE_QUESTIONS,
	DRIVE_STAT_REFUSED_FORMS,
	DRIVE_STAT_OTHER_LUN,
	DRIVE_STAT_OVERRUNS,
	DRIVE_STAT_COUNT
};

struct drive_settings {
	char serial[DRIVE_SERIAL_MAX + 1];
	bool faults[DRIVE_FAULT_COUNT];
	unsigned int numbers[DRIVE_NUMBER_COUNT];
};

struct drive {
	/* These never change once the drive is in service. */
	unsigned int id;
	enum drive_kind kind;
	char serial[DRIVE_SERIAL_MAX + 1];
	uint8_t *blocks;
	struct peer *peer;

	struct drive *next;	/* under the lock of the list of drives in service */

	/* Held for the whole of a security command, and taken before @lock. */
	pthread_mutex_t command_lock;

	/* Guards the rest, which front ends reach by the functions below.  Never held to wait. */
	pthread_mutex_t lock;
	unsigned int references;
	struct drive_settings settings;
	struct security *security;
	unsigned long stats[DRIVE_STAT_COUNT];
	unsigned long position;	/* security commands since the settings last changed */
	struct bytes capture;
	int links[DRIVE_MAX_LINKS];
	size_t link_count;
	bool in_command;
	bool reset_deferred;	/* until the command in progress ends */
	bool attention;
	bool removed;
};

enum drive_status {
	DRIVE_GOOD,
	/* DSP0286 Table 10 */
	DRIVE_INVALID_FIELD,
	DRIVE_INVALID_LENGTH,
	DRIVE_INVALID_ENCAPSULATED,
	DRIVE_INVALID_OPCODE,	/* the drive has no security commands */
	DRIVE_INTERNAL_ERROR,
	DRIVE_PEER_STATUS,	/* responder= failed the command: see @peer_status */
	DRIVE_STALLED,		/* never complete this command, but go on serving others */
	DRIVE_WAS_RESET,	/* drive_reset_itself() took the place of this command */
};

/* One IF-SEND or IF-RECV. */
struct drive_command {
	bool send;
	uint8_t protocol;
	uint16_t specific;
	uint8_t *data;
	size_t len;		/* in bytes, at most DRIVE_MAX_TRANSFER */
	const char *fields;	/* for the capture: the transport's own, as "cdb=a2e8..." */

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

/* False if the range is not on the disk. */
bool drive_read(struct drive *drive, uint64_t block, size_t count, void *data);
bool drive_write(struct drive *drive, uint64_t block, size_t count, const void *data);

bool drive_has_fault(struct drive *drive, enum drive_fault fault);
unsigned int drive_number(struct drive *drive, enum drive_number number);
void drive_count(struct drive *drive, enum drive_stat stat);

/* The host reset the drive. */
void drive_reset(struct drive *drive);

/* The host learns of this from NVMe's closed links, or else from drive_take_attention(). */
void drive_reset_itself(struct drive *drive);

/* As drive_reset_itself(), and an Opal drive locks.  Waits for a security command to end. */
void drive_power_cycle(struct drive *drive);

/* True once after the drive has reset itself. */
bool drive_take_attention(struct drive *drive);

/* A link is a socket that removal shuts down.  False if the drive can have no more. */
bool drive_link(struct drive *drive, int fd);
void drive_unlink(struct drive *drive, int fd);

/* Puts a drive in service and returns a reference, or NULL and @err. */
struct drive *drive_add(const char *spec, struct security_error *err);

/* Whether drive_add() would understand @spec. */
bool drive_check(const char *spec, struct security_error *err);

/* A reference, or NULL. */
struct drive *drive_find(unsigned int id);
void drive_put(struct drive *drive);
void drive_remove(struct drive *drive);
void drive_remove_all(void);

/*
 * Front ends.  Each serves one connection, on a thread of its own, and returns
 * when it ends.  The server closes @fd.
 */
void nvme_serve(int fd);

/* For a client that sent the line "link ID" and was told "ok".  @fd is a link already. */
void relay_serve(struct drive *drive, int fd);

#endif
