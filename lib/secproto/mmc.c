// SPDX-License-Identifier: GPL-2.0
/*
 * PROTOCOL_WR and PROTOCOL_RD on eMMC (SIIS 6), and SECURE_SEND and SECURE_RECEIVE on SD
 * cards (SIIS 8). SIIS names the registers' fields; their places are JEDEC's and the SD
 * Association's.
 */

#include <linux/array_size.h>
#include <linux/bits.h>
#include <linux/export.h>
#include <linux/secproto.h>

#define CMD_PROTOCOL_RD			53
#define CMD_PROTOCOL_WR			54

#define CCC_CLASS_10			BIT(10)
#define SCR_SECURE_COMMANDS		BIT_ULL(36)

#define EXT_CSD_EXCEPTION_EVENTS_STATUS	54
#define EXTENDED_SECURITY_FAILURE	BIT(4)
#define EXT_CSD_EXT_SECURITY_ERR	505
#define SEC_INVALID_COMMAND_PARAMETERS	BIT(0)
#define SEC_ACCESS_DENIED		BIT(1)

/* Bits 498:496 of the SD Status */
#define SSR_SECURE_CMD_STATUS_BYTE	1
#define SSR_SECURE_CMD_STATUS		GENMASK(2, 0)

/**
 * secproto_mmc_command() - encode a command for a memory card
 * @transport: %SECPROTO_EMMC or %SECPROTO_SD, which order the argument's fields differently
 * @cmd: the command, whose length is a whole number of blocks
 *
 * Return: the fields of SIIS Tables 31 and 32, or of Tables 42 and 43.
 */
struct secproto_mmc_command secproto_mmc_command(enum secproto_transport transport,
						 const struct secproto_cmd *cmd)
{
	const u32 protocol = cmd->protocol, specific = cmd->specific;

	return (struct secproto_mmc_command){
		.blocks = cmd->len / SECPROTO_BLOCK_SIZE,
		.index = cmd->send ? CMD_PROTOCOL_WR : CMD_PROTOCOL_RD,
		.argument = transport == SECPROTO_SD ? protocol << 24 | specific << 8 :
						       specific << 16 | protocol << 8,
	};
}
EXPORT_SYMBOL_GPL(secproto_mmc_command);

/**
 * secproto_emmc_supported() - whether an eMMC has security commands (SIIS 6.5.1.1)
 * @ccc: the CCC field of its CSD register
 *
 * Return: true if it says so.
 */
bool secproto_emmc_supported(u16 ccc)
{
	return ccc & CCC_CLASS_10;
}
EXPORT_SYMBOL_GPL(secproto_emmc_supported);

/**
 * secproto_sd_supported() - whether an SD card has security commands (SIIS 8.5.1)
 * @scr: its SCR register
 *
 * Return: true if it says so. Whether it has TCG's protocol is left to protocol 00h.
 */
bool secproto_sd_supported(u64 scr)
{
	return scr & SCR_SECURE_COMMANDS;
}
EXPORT_SYMBOL_GPL(secproto_sd_supported);

/**
 * secproto_emmc_status() - decode how an eMMC's last security command ended (SIIS Table 33)
 * @ext_csd: its EXT_CSD register, read since
 *
 * Return: the status.
 */
enum secproto_status secproto_emmc_status(const u8 ext_csd[SECPROTO_EXT_CSD_SIZE])
{
	const u8 error = ext_csd[EXT_CSD_EXT_SECURITY_ERR];

	if (!(ext_csd[EXT_CSD_EXCEPTION_EVENTS_STATUS] & EXTENDED_SECURITY_FAILURE))
		return SECPROTO_OK;
	if (error & SEC_ACCESS_DENIED)
		return SECPROTO_ACCESS_DENIED;
	return error & SEC_INVALID_COMMAND_PARAMETERS ? SECPROTO_INVALID_FIELD : SECPROTO_IO_ERROR;
}
EXPORT_SYMBOL_GPL(secproto_emmc_status);

/**
 * secproto_sd_status() - decode how an SD card's last security command ended (SIIS Table 44)
 * @ssr: its SD Status register, read since
 *
 * Return: the status.
 */
enum secproto_status secproto_sd_status(const u8 ssr[SECPROTO_SSR_SIZE])
{
	static const enum secproto_status statuses[] = {
		SECPROTO_OK, SECPROTO_INVALID_FIELD, SECPROTO_SEQUENCE_ERROR,
		SECPROTO_ACCESS_DENIED,
	};
	const u8 code = ssr[SSR_SECURE_CMD_STATUS_BYTE] & SSR_SECURE_CMD_STATUS;

	return code < ARRAY_SIZE(statuses) ? statuses[code] : SECPROTO_IO_ERROR;
}
EXPORT_SYMBOL_GPL(secproto_sd_status);
