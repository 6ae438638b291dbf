// SPDX-License-Identifier: GPL-2.0
/* The names of transports, statuses and resets, as sysfs, traces and messages show them. */

#include <linux/module.h>
#include <linux/secproto.h>

#define SECPROTO_INVALID_FIELDS \
	"Invalid Security Protocol ID, Invalid Transfer Length or Other Invalid Command Parameter"

/* Details in capitals are the TPer errors of SIIS Tables 14, 18, 19, 25, 33 and 44. */
static const struct {
	const char *name;
	const char *detail;
} secproto_statuses[] = {
	[SECPROTO_OK] = { "ok" },
	[SECPROTO_INVALID_COMMAND] = { "invalid-command", "the drive lacks the command" },
	[SECPROTO_INVALID_FIELD] = { "invalid-field", SECPROTO_INVALID_FIELDS },
	[SECPROTO_INVALID_PARAMETER] = { "invalid-parameter", "a field of the data is invalid" },
	[SECPROTO_SEQUENCE_ERROR] = { "sequence-error", "Synchronous Protocol Violation" },
	[SECPROTO_ACCESS_DENIED] = { "access-denied", "Data Protection Error" },
	[SECPROTO_INVALID_SECURITY_STATE] = { "invalid-security-state", "Invalid Security State" },
	[SECPROTO_OPERATION_DENIED] = { "operation-denied", "Operation Denied" },
	[SECPROTO_INCORRECT_KEY] = { "incorrect-key", "Incorrect Decryption Key" },
	[SECPROTO_INVALID_KEY] = { "invalid-key", "Invalid Key" },
	[SECPROTO_ABORTED] = {
		"aborted", "without Sense Data Reporting an ATA drive does not say why",
	},
	[SECPROTO_NOT_READY] = { "not-ready" },
	[SECPROTO_RESET] = { "reset" },
	[SECPROTO_TIMEOUT] = { "timeout" },
	[SECPROTO_GONE] = { "gone" },
	[SECPROTO_NO_MEMORY] = { "no-memory" },
	[SECPROTO_IO_ERROR] = { "io-error" },
	[SECPROTO_STANDBY] = { "standby" },
};

/**
 * secproto_transport_name() - the stable token for a transport
 * @transport: the transport
 *
 * Return: a static string.
 */
const char *secproto_transport_name(enum secproto_transport transport)
{
	static const char * const names[] = {
		[SECPROTO_NVME] = "nvme",
		[SECPROTO_SCSI] = "scsi",
		[SECPROTO_ATA] = "ata",
		[SECPROTO_EMMC] = "emmc",
		[SECPROTO_SD] = "sd",
	};

	return names[transport];
}
EXPORT_SYMBOL_GPL(secproto_transport_name);

/**
 * secproto_status_name() - the token for a status
 * @status: the status
 *
 * Return: a static string.
 */
const char *secproto_status_name(enum secproto_status status)
{
	return secproto_statuses[status].name;
}
EXPORT_SYMBOL_GPL(secproto_status_name);

/**
 * secproto_status_detail() - what a drive can mean by a refusal
 * @transport: the drive's interface
 * @status: a status for which secproto_is_refusal()
 *
 * Return: a static string, for people.
 */
const char *secproto_status_detail(enum secproto_transport transport, enum secproto_status status)
{
	/* eMMC has one bit for all four (SIIS Table 33). */
	if (transport == SECPROTO_EMMC && status == SECPROTO_INVALID_FIELD)
		return "Synchronous Protocol Violation, " SECPROTO_INVALID_FIELDS;
	return secproto_statuses[status].detail;
}
EXPORT_SYMBOL_GPL(secproto_status_detail);

/**
 * secproto_reset_name() - the stable token for a class of reset
 * @reset: the class
 *
 * Return: a static string.
 */
const char *secproto_reset_name(enum secproto_reset reset)
{
	static const char * const names[] = {
		[SECPROTO_NO_RESET] = "none",
		[SECPROTO_HARDWARE_RESET] = "hardware-reset",
		[SECPROTO_POWER_CYCLE] = "power-cycle",
	};

	return names[reset];
}
EXPORT_SYMBOL_GPL(secproto_reset_name);

MODULE_DESCRIPTION("Security protocol commands for storage devices");
MODULE_LICENSE("GPL");
