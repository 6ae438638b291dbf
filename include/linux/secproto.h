/* SPDX-License-Identifier: GPL-2.0 */
/*
 * IF-SEND and IF-RECV: the commands that carry a security protocol to a drive,
 * and what comes back. These functions send nothing and keep no state.
 */
#ifndef _LINUX_SECPROTO_H
#define _LINUX_SECPROTO_H

#include <linux/bitmap.h>
#include <linux/secproto_esc.h>
#include <linux/types.h>

struct nvme_command;
struct scsi_sense_hdr;

/* SECURITY PROTOCOL */
#define SECPROTO_INFORMATION	0x00
#define SECPROTO_TCG		0x01
#define SECPROTO_TCG_COMID	0x02
#define SECPROTO_TCG_SCSI	0x06
#define SECPROTO_SPDM		0xe8
#define SECPROTO_TRUSTEDFLASH	0xed

#define SECPROTO_BLOCK_SIZE	512
#define SECPROTO_CDB_SIZE	12
#define SECPROTO_ATA_SIZE	12
#define SECPROTO_RSOC_SIZE	(4 + SECPROTO_CDB_SIZE)
#define SECPROTO_EXT_CSD_SIZE	512
#define SECPROTO_SSR_SIZE	64

/* The size of &scsi_cmnd.cmnd, and the most layers that fit there around a command */
#define SECPROTO_MAX_CDB_SIZE	32
#define SECPROTO_MAX_LAYERS	4
#define SECPROTO_CDB_TOO_LONG	"the layers make a CDB longer than the 32 bytes that Linux carries"

enum secproto_transport {
	SECPROTO_NVME,
	SECPROTO_SCSI,
	SECPROTO_ATA,
	SECPROTO_EMMC,
	SECPROTO_SD,
};

static inline bool secproto_is_card(enum secproto_transport transport)
{
	return transport == SECPROTO_EMMC || transport == SECPROTO_SD;
}

/* TCG's reset_type, to which SIIS maps each interface's resets; the weakest first */
enum secproto_reset {
	SECPROTO_NO_RESET,
	SECPROTO_HARDWARE_RESET,
	SECPROTO_POWER_CYCLE,
};

/* How a command counts its length: as the drive prefers, with INC_512 clear, or with it set */
enum secproto_form {
	SECPROTO_EITHER_FORM,
	SECPROTO_IN_BYTES,
	SECPROTO_IN_BLOCKS,
};

/**
 * enum secproto_status - how a command ended, on any interface
 * @SECPROTO_OK: it was carried out
 * @SECPROTO_INVALID_COMMAND: the drive lacks the command
 * @SECPROTO_INVALID_FIELD: it refused the protocol, the length or another field
 * @SECPROTO_INVALID_PARAMETER: it refused the data. Only SCSI tells this apart.
 * @SECPROTO_SEQUENCE_ERROR: it refused the order of commands
 * @SECPROTO_ACCESS_DENIED: the data is protected
 * @SECPROTO_INVALID_SECURITY_STATE: NVMe only, as are the next three; see SIIS Table 25
 * @SECPROTO_OPERATION_DENIED: NVMe's status of that name
 * @SECPROTO_INCORRECT_KEY: NVMe's status of that name
 * @SECPROTO_INVALID_KEY: NVMe's status of that name
 * @SECPROTO_ABORTED: an ATA drive refused it without saying why. The last of the refusals.
 * @SECPROTO_NOT_READY: the drive, or the path to it, is out of service for now
 * @SECPROTO_RESET: the drive was reset, and has lost its connections
 * @SECPROTO_TIMEOUT: the host gave up waiting
 * @SECPROTO_GONE: the drive is being removed
 * @SECPROTO_NO_MEMORY: the host could not issue the command
 * @SECPROTO_IO_ERROR: anything else
 * @SECPROTO_STANDBY: SCSI only: this path serves no I/O until it is made active
 */
enum secproto_status {
	SECPROTO_OK,
	SECPROTO_INVALID_COMMAND,
	SECPROTO_INVALID_FIELD,
	SECPROTO_INVALID_PARAMETER,
	SECPROTO_SEQUENCE_ERROR,
	SECPROTO_ACCESS_DENIED,
	SECPROTO_INVALID_SECURITY_STATE,
	SECPROTO_OPERATION_DENIED,
	SECPROTO_INCORRECT_KEY,
	SECPROTO_INVALID_KEY,
	SECPROTO_ABORTED,
	SECPROTO_NOT_READY,
	SECPROTO_RESET,
	SECPROTO_TIMEOUT,
	SECPROTO_GONE,
	SECPROTO_NO_MEMORY,
	SECPROTO_IO_ERROR,
	SECPROTO_STANDBY,
};

/* Whether the drive has refused a command, and so has done nothing. */
static inline bool secproto_is_refusal(enum secproto_status status)
{
	return status >= SECPROTO_INVALID_COMMAND && status <= SECPROTO_ABORTED;
}

/**
 * struct secproto_layers - what makes a command an Encapsulated SCSI Command
 * @count: how many layers there are
 * @layer: the innermost first
 */
struct secproto_layers {
	unsigned int count;
	struct secproto_esc_layer layer[SECPROTO_MAX_LAYERS];
};

/**
 * struct secproto_cmd - one IF-SEND or IF-RECV
 * @send: it is an IF-SEND
 * @inc_512: SCSI is to count in blocks; @len is a whole number of them
 * @protocol: SECURITY PROTOCOL
 * @specific: SECURITY PROTOCOL SPECIFIC
 * @len: bytes to transfer or to make room for, padding included
 * @buf: the data
 * @layers: to wrap its CDB in, or NULL
 */
struct secproto_cmd {
	bool send;
	bool inc_512;
	u8 protocol;
	u16 specific;
	u32 len;
	void *buf;
	const struct secproto_layers *layers;
};

static inline struct secproto_cmd secproto_cmd(bool send, u8 protocol, u16 specific, void *buf,
					       u32 len)
{
	return (struct secproto_cmd){
		.send = send, .protocol = protocol, .specific = specific, .buf = buf, .len = len,
	};
}

/* TCG's Level 0 Discovery */
#define SECPROTO_LEVEL_0_COMID	0x0001

static inline bool secproto_is_level_0(const struct secproto_cmd *cmd)
{
	return cmd->protocol == SECPROTO_TCG && cmd->specific == SECPROTO_LEVEL_0_COMID;
}

/* Discovery holds no secret, and is read before there is any verdict. */
static inline bool secproto_is_discovery(const struct secproto_cmd *cmd)
{
	return !cmd->send && (cmd->protocol == SECPROTO_INFORMATION || secproto_is_level_0(cmd));
}

/**
 * enum secproto_payload - what a passthrough command carries
 * @SECPROTO_MANAGEMENT: what identifies, configures or updates the drive
 * @SECPROTO_USER_DATA: user data, a promise about it, or anything unknown
 * @SECPROTO_SECURITY: a security protocol's data, or a password
 */
enum secproto_payload {
	SECPROTO_MANAGEMENT,
	SECPROTO_USER_DATA,
	SECPROTO_SECURITY,
};

/* Whether a command is only for a drive that is trusted. Protocols 00h and E8h establish that. */
static inline bool secproto_needs_trust(enum secproto_payload payload,
					const struct secproto_cmd *cmd)
{
	if (payload != SECPROTO_SECURITY)
		return payload == SECPROTO_USER_DATA;
	return cmd->protocol != SECPROTO_INFORMATION && cmd->protocol != SECPROTO_SPDM;
}

/**
 * struct secproto_list - the protocols that a drive supports
 * @bits: bit N is set for protocol N
 */
struct secproto_list {
	DECLARE_BITMAP(bits, U8_MAX + 1);
};

/**
 * struct secproto_mmc_command - an IF-SEND or IF-RECV as a memory card takes it
 * @blocks: the argument of the CMD23 that comes first
 * @index: 53 or 54; on an SD card it is an application command
 * @argument: of that command
 */
struct secproto_mmc_command {
	u32 blocks;
	u32 index;
	u32 argument;
};

const char *secproto_transport_name(enum secproto_transport transport);
const char *secproto_status_name(enum secproto_status status);
const char *secproto_status_detail(enum secproto_transport transport, enum secproto_status status);
const char *secproto_reset_name(enum secproto_reset reset);

enum secproto_form secproto_form(enum secproto_transport transport, u8 protocol);
const char *secproto_check(enum secproto_transport transport, const struct secproto_cmd *cmd);

void secproto_nvme_command(const struct secproto_cmd *cmd, struct nvme_command *sqe);
enum secproto_status secproto_nvme_status(int result);

void secproto_scsi_cdb(const struct secproto_cmd *cmd, u8 cdb[SECPROTO_CDB_SIZE]);
const char *secproto_scsi_command(const struct secproto_cmd *cmd, struct secproto_cdb *cdb);
enum secproto_status secproto_scsi_status(int result, const struct scsi_sense_hdr *sense);
void secproto_scsi_rsoc_cdb(u8 cdb[SECPROTO_CDB_SIZE]);
bool secproto_scsi_rsoc_supported(const void *data, size_t len);
bool secproto_scsi_is_volume(const u8 *inquiry, const char *driver, unsigned int channel);

void secproto_ata_command(const struct secproto_cmd *cmd, u8 fields[SECPROTO_ATA_SIZE]);
void secproto_ata_non_data_cdb(const struct secproto_cmd *cmd, struct secproto_cdb *cdb);

struct secproto_mmc_command secproto_mmc_command(enum secproto_transport transport,
						 const struct secproto_cmd *cmd);
bool secproto_emmc_supported(u16 ccc);
bool secproto_sd_supported(u64 scr);
enum secproto_status secproto_emmc_status(const u8 ext_csd[SECPROTO_EXT_CSD_SIZE]);
enum secproto_status secproto_sd_status(const u8 ssr[SECPROTO_SSR_SIZE]);

bool secproto_nvme_activates(const struct nvme_command *sqe);
bool secproto_scsi_activates(const u8 *cdb, const u8 *sense);
bool secproto_scsi_may_activate(const u8 *cdb);

enum secproto_payload secproto_nvme_payload(const struct nvme_command *sqe, bool admin,
					    struct secproto_cmd *cmd);
enum secproto_payload secproto_scsi_payload(const u8 *cdb, struct secproto_cmd *cmd);

int secproto_parse_list(const void *data, size_t len, struct secproto_list *list);

#endif /* _LINUX_SECPROTO_H */
