/* SPDX-License-Identifier: GPL-2.0 */
/* What a device has said in an attestation, kept to explain a failure. None of it is verified. */
#ifndef _LINUX_SPDM_LOG_H
#define _LINUX_SPDM_LOG_H

#include <linux/ktime.h>
#include <linux/spdm_requester.h>

/* The longest chain fits, with the rest of an ordinary exchange. */
#define SPDM_LOG_SIZE	(SPDM_MAX_CHAIN_SIZE + SZ_32K)

/**
 * struct spdm_log_entry - stands before each message in a log, unaligned
 * @len: the length of the message
 * @time_us: since the first message
 * @is_response: 1 if the device has sent it, else 0
 */
struct spdm_log_entry {
	__le32 len;
	__le32 time_us;
	u8 is_response;
} __packed;

/**
 * struct spdm_log - the plain messages of one attempt; all zero is an empty one
 * @messages: each with its &struct spdm_log_entry, up to %SPDM_LOG_SIZE bytes in all
 * @incomplete: later messages are missing, for want of room or of memory
 * @certs: the certificates of the chain that was chosen, or else of the first that was refused
 * @flawed: the number of the one that was refused, from 1; or 0
 * @clause: where the rule that it breaks is written, as a static string; or NULL
 * @start: private, like the next; when the first message was sent
 * @last: the offset of the last entry
 */
struct spdm_log {
	struct spdm_buf messages;
	bool incomplete;
	struct spdm_buf certs;
	u8 flawed;
	const char *clause;
	ktime_t start;
	size_t last;
};

void spdm_log_free(struct spdm_log *log);

#endif /* _LINUX_SPDM_LOG_H */
