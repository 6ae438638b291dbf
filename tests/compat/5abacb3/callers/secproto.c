// SPDX-License-Identifier: GPL-2.0
/* What a module that includes only this header could use in release 5abacb3. */

#include <linux/secproto.h>

#include "released.h"

CONSTANT(SECPROTO_INFORMATION, 0x00);
CONSTANT(SECPROTO_TCG, 0x01);
CONSTANT(SECPROTO_TCG_COMID, 0x02);
CONSTANT(SECPROTO_TCG_SCSI, 0x06);
CONSTANT(SECPROTO_SPDM, 0xe8);
CONSTANT(SECPROTO_TRUSTEDFLASH, 0xed);
CONSTANT(SECPROTO_BLOCK_SIZE, 512);
CONSTANT(SECPROTO_CDB_SIZE, 12);
CONSTANT(SECPROTO_ATA_SIZE, 12);
CONSTANT(SECPROTO_RSOC_SIZE, 16);
CONSTANT(SECPROTO_EXT_CSD_SIZE, 512);
CONSTANT(SECPROTO_SSR_SIZE, 64);
CONSTANT(SECPROTO_MAX_CDB_SIZE, 32);
CONSTANT(SECPROTO_MAX_LAYERS, 4);
HAS_TYPE(&SECPROTO_CDB_TOO_LONG[0], char *);

ENUMERATORS(secproto_transport, SECPROTO_NVME, SECPROTO_SCSI, SECPROTO_ATA, SECPROTO_EMMC,
	    SECPROTO_SD);

ENUMERATORS(secproto_reset, SECPROTO_NO_RESET, SECPROTO_HARDWARE_RESET, SECPROTO_POWER_CYCLE);
CONSTANT(SECPROTO_NO_RESET, 0);

ENUMERATORS(secproto_form, SECPROTO_EITHER_FORM, SECPROTO_IN_BYTES, SECPROTO_IN_BLOCKS);

ENUMERATORS(secproto_status, SECPROTO_OK, SECPROTO_INVALID_COMMAND, SECPROTO_INVALID_FIELD,
	    SECPROTO_INVALID_PARAMETER, SECPROTO_SEQUENCE_ERROR, SECPROTO_ACCESS_DENIED,
	    SECPROTO_INVALID_SECURITY_STATE, SECPROTO_OPERATION_DENIED, SECPROTO_INCORRECT_KEY,
	    SECPROTO_INVALID_KEY, SECPROTO_ABORTED, SECPROTO_NOT_READY, SECPROTO_RESET,
	    SECPROTO_TIMEOUT, SECPROTO_GONE, SECPROTO_NO_MEMORY, SECPROTO_IO_ERROR);
CONSTANT(SECPROTO_OK, 0);

MEMBER(secproto_layers, count, unsigned int);
MEMBER(secproto_layers, layer, struct secproto_esc_layer[SECPROTO_MAX_LAYERS]);

MEMBER(secproto_cmd, send, bool);
MEMBER(secproto_cmd, inc_512, bool);
MEMBER(secproto_cmd, protocol, u8);
MEMBER(secproto_cmd, specific, u16);
MEMBER(secproto_cmd, len, u32);
MEMBER(secproto_cmd, buf, void *);
MEMBER(secproto_cmd, layers, const struct secproto_layers *);

MEMBER(secproto_list, bits, unsigned long[256 / BITS_PER_LONG]);

MEMBER(secproto_mmc_command, blocks, u32);
MEMBER(secproto_mmc_command, index, u32);
MEMBER(secproto_mmc_command, argument, u32);

FUNCTION(bool, secproto_is_card, enum secproto_transport);
FUNCTION(bool, secproto_is_refusal, enum secproto_status);
FUNCTION(struct secproto_cmd, secproto_cmd, bool, u8, u16, void *, u32);
FUNCTION(const char *, secproto_transport_name, enum secproto_transport);
FUNCTION(const char *, secproto_status_name, enum secproto_status);
FUNCTION(const char *, secproto_status_detail, enum secproto_transport, enum secproto_status);
FUNCTION(const char *, secproto_reset_name, enum secproto_reset);
FUNCTION(enum secproto_form, secproto_form, enum secproto_transport, u8);
FUNCTION(const char *, secproto_check, enum secproto_transport, const struct secproto_cmd *);
FUNCTION(void, secproto_nvme_command, const struct secproto_cmd *, struct nvme_command *);
FUNCTION(enum secproto_status, secproto_nvme_status, int);
FUNCTION(void, secproto_scsi_cdb, const struct secproto_cmd *, u8 *);
FUNCTION(const char *, secproto_scsi_command, const struct secproto_cmd *, struct secproto_cdb *);
FUNCTION(enum secproto_status, secproto_scsi_status, int, const struct scsi_sense_hdr *);
FUNCTION(void, secproto_scsi_rsoc_cdb, u8 *);
FUNCTION(bool, secproto_scsi_rsoc_supported, const void *, size_t);
FUNCTION(void, secproto_ata_command, const struct secproto_cmd *, u8 *);
FUNCTION(void, secproto_ata_non_data_cdb, const struct secproto_cmd *, struct secproto_cdb *);
FUNCTION(struct secproto_mmc_command, secproto_mmc_command, enum secproto_transport,
	 const struct secproto_cmd *);
FUNCTION(bool, secproto_emmc_supported, u16);
FUNCTION(bool, secproto_sd_supported, u64);
FUNCTION(enum secproto_status, secproto_emmc_status, const u8 *);
FUNCTION(enum secproto_status, secproto_sd_status, const u8 *);
FUNCTION(bool, secproto_nvme_activates, const struct nvme_command *);
FUNCTION(bool, secproto_scsi_activates, const u8 *, const u8 *);
FUNCTION(int, secproto_parse_list, const void *, size_t, struct secproto_list *);
