// SPDX-License-Identifier: GPL-2.0
/* The names of transports and statuses, as sysfs, traces and messages show them. */

#include <linux/module.h>
#include <linux/secproto.h>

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
	static const char * const names[] = {
		[SECPROTO_OK] = "ok",
		[SECPROTO_INVALID_COMMAND] = "invalid-command",
		[SECPROTO_INVALID_FIELD] = "invalid-field",
		[SECPROTO_INVALID_PARAMETER] = "invalid-parameter",
		[SECPROTO_NOT_READY] = "not-ready",
		[SECPROTO_RESET] = "reset",
		[SECPROTO_TIMEOUT] = "timeout",
		[SECPROTO_GONE] = "gone",
		[SECPROTO_NO_MEMORY] = "no-memory",
		[SECPROTO_IO_ERROR] = "io-error",
	};

	return names[status];
}
EXPORT_SYMBOL_GPL(secproto_status_name);

MODULE_DESCRIPTION("Security protocol commands for NVMe, SCSI and ATA");
MODULE_LICENSE("GPL");
