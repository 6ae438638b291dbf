// SPDX-License-Identifier: GPL-2.0
/* The reasons for failure: their names, which are ABI, and their error numbers. */

#include <linux/errno.h>
#include <linux/export.h>
#include <linux/spdm_requester.h>
#include <linux/sprintf.h>
#include <linux/stdarg.h>

static const struct {
	const char *name;
	int err;
} spdm_reasons[] = {
	[SPDM_OK]			= { "none", 0 },
	[SPDM_BAD_CHAIN]		= { "bad-chain", -EKEYREJECTED },
	[SPDM_BAD_MEASUREMENTS]		= { "bad-measurements", -EKEYREJECTED },
	[SPDM_BAD_RECORD]		= { "bad-record", -EBADMSG },
	[SPDM_BAD_RESPONSE]		= { "bad-response", -EPROTO },
	[SPDM_BAD_SIGNATURE]		= { "bad-signature", -EKEYREJECTED },
	[SPDM_BLACKLISTED]		= { "blacklisted", -EKEYREJECTED },
	[SPDM_CANNOT_SIGN]		= { "cannot-sign", -EOPNOTSUPP },
	[SPDM_CHAIN_TOO_LARGE]		= { "chain-too-large", -EKEYREJECTED },
	[SPDM_COMMAND_REJECTED]		= { "command-rejected", -EIO },
	[SPDM_DRIVE_ERROR]		= { "drive-error", -EREMOTEIO },
	[SPDM_EMPTY_REPLY]		= { "empty-reply", -EIO },
	[SPDM_IDENTITY_CHANGED]		= { "identity-changed", -EKEYREJECTED },
	[SPDM_INTERNAL_ERROR]		= { "internal-error", -EINVAL },
	[SPDM_IO_ERROR]			= { "io-error", -EIO },
	[SPDM_MESSAGE_TOO_LARGE]	= { "message-too-large", -EMSGSIZE },
	[SPDM_NO_COMMON_ALGORITHM]	= { "no-common-algorithm", -EOPNOTSUPP },
	[SPDM_NO_COMMON_VERSION]	= { "no-common-version", -EOPNOTSUPP },
	[SPDM_NO_HOST_KEY]		= { "no-host-key", -ENOKEY },
	[SPDM_NO_MEMORY]		= { "no-memory", -ENOMEM },
	[SPDM_NO_SESSIONS]		= { "no-sessions", -EPROTONOSUPPORT },
	[SPDM_NOT_ATTESTED]		= { "not-attested", -EACCES },
	/* A restart is reported only once the retries are exhausted. */
	[SPDM_RESTART]			= { "too-many-restarts", -ECONNRESET },
	[SPDM_SESSION_ENDED]		= { "session-ended", -ENOTCONN },
	[SPDM_STANDBY]			= { "standby", -EHOSTDOWN },
	[SPDM_TIMEOUT]			= { "timeout", -ETIMEDOUT },
	[SPDM_TOO_MANY_CERTIFICATES]	= { "too-many-certificates", -EKEYREJECTED },
};

/**
 * spdm_reason_name() - the stable token for a reason
 * @reason: the reason
 *
 * Return: a static string.
 */
const char *spdm_reason_name(enum spdm_reason reason)
{
	return spdm_reasons[reason].name;
}
EXPORT_SYMBOL_GPL(spdm_reason_name);

/**
 * spdm_fail() - record a failure
 * @err: receives the reason and the message
 * @reason: the class of failure
 * @fmt: the message, as a printf format
 * @...: arguments for @fmt
 *
 * Return: the negative error number that goes with @reason.
 */
int spdm_fail(struct spdm_error *err, enum spdm_reason reason, const char *fmt, ...)
{
	va_list args;

	err->reason = reason;
	va_start(args, fmt);
	vsnprintf(err->detail, sizeof(err->detail), fmt, args);
	va_end(args);
	return spdm_reasons[reason].err;
}
EXPORT_SYMBOL_GPL(spdm_fail);

/**
 * spdm_error_complete() - make sure that the recorded failure matches an error number
 * @err: the recorded failure
 * @ret: a negative error number
 *
 * The host's own failures, such as those of allocations, return an error number
 * and record nothing. @err may then be stale, from a failure that was recovered from.
 */
void spdm_error_complete(struct spdm_error *err, int ret)
{
	if (ret == spdm_reasons[err->reason].err)
		return;
	if (ret == -ENOMEM)
		spdm_fail(err, SPDM_NO_MEMORY, "the host ran out of memory");
	else
		spdm_fail(err, SPDM_INTERNAL_ERROR, "the host failed with error %d", ret);
}
EXPORT_SYMBOL_GPL(spdm_error_complete);
