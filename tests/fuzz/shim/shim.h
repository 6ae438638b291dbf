/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The shim: as much of a kernel as lib/ and the binding call, for one task in an
 * ordinary process. They are compiled against the kernel's own headers.
 *
 * It ends the process at what a drive must never cause: a WARN or BUG, a line in
 * the log, a lock that is taken twice, or an algorithm that would run modprobe.
 */
#ifndef _SHIM_H
#define _SHIM_H

#include <linux/ktime.h>

#include "../../../tools/requester/crypto/crypto.h"
#include "libc.h"

/**
 * struct shim - what a test can set and see
 * @no_crypto: every signature and MAC verifies, and records are not encrypted. That
 *	lets unauthenticated bytes reach the code behind those checks.
 * @may_log: log lines are allowed, as no drive causes them. A failed allocation sets this.
 * @random: the state of get_random_bytes()
 * @now: the clock, which moves only in a sleep or when a test moves it
 * @fail_in: the allocation that is so many from now fails; 0 once it has
 * @held: bytes that are allocated
 * @most_held: the most that have been
 * @blacklisted: a digest on the system blacklist, or NULL
 * @blacklisted_size: its size
 * @see_dhe_key: if set, it is given each ephemeral private key, as wide as its group
 */
struct shim {
	bool no_crypto;
	bool may_log;
	u64 random;
	ktime_t now;
	unsigned int fail_in;
	size_t held;
	size_t most_held;
	const u8 *blacklisted;
	size_t blacklisted_size;
	void (*see_dhe_key)(const u8 *key, size_t len);
};

extern struct shim shim;

extern void *const shim_initcalls[], *const shim_initcalls_end[];
extern void *const shim_suites[], *const shim_suites_end[];

/* Walks a table that sections.lds has gathered. ASan puts zeros between the entries. */
#define shim_for_each(entry, table) \
	for (void *const *at = table; (entry = shim_next_entry(&at, table##_end));)

void *shim_next_entry(void *const **at, void *const *end);
void shim_boot(void);
__printf(1, 2) void shim_print(const char *format, ...);

#endif /* _SHIM_H */
