// SPDX-License-Identifier: GPL-2.0
/* libFuzzer's entry points. With WRITE_SEEDS=FOLDER, a target first writes its seeds there. */

#include <linux/sprintf.h>
#include <linux/string.h>

#include "target.h"

static const char *target_folder;

/* A valid seed must be accepted, or the fuzzer would silently cover only the first check. */
void target_seed(bool valid, const void *head, size_t head_len, const void *body, size_t body_len)
{
	const size_t len = head_len + body_len;
	u8 *seed = libc_resize(NULL, len);
	static unsigned int count;
	char name[16];

	memcpy(seed, head, head_len);
	memcpy(seed + head_len, body, body_len);
	snprintf(name, sizeof(name), "seed-%03u", count++);
	libc_write_file(target_folder, name, seed, len);
	if (target_run(bytecursor(seed, len)) != valid)
		libc_die("%s is %s", name, valid ? "refused" : "accepted");
	libc_free(seed);
}

int target_initialize(int *argc, char ***argv)
{
	shim_boot();
	rig_prepare();
	target_folder = libc_getenv("WRITE_SEEDS");
	if (target_folder)
		target_make_seeds();
	return 0;
}

int target_test_one(const u8 *data, size_t len)
{
	target_run(bytecursor(data, len));
	return 0;
}
