// SPDX-License-Identifier: GPL-2.0
/* .spdm_roots and .spdm_host, which userspace fills, and .spdm_drives, which we do. */

#include <linux/cred.h>
#include <linux/key.h>

#include "report.h"

/* Search is also what KEYCTL_PKEY_VERIFY needs. */
#define BLK_SPDM_KEY_PERM \
	((KEY_POS_ALL & ~KEY_POS_SETATTR) | KEY_USR_VIEW | KEY_USR_READ | KEY_USR_SEARCH)

struct key *blk_spdm_roots;
struct key *blk_spdm_host;
static struct key *blk_spdm_drive_keys;

/* The verdict stands even if its key cannot be added. */
void blk_spdm_add_key(struct blk_spdm_report *report, const struct spdm_chain *chain)
{
	struct key *key = spdm_key_add(blk_spdm_drive_keys, dev_name(report->dev), chain->leaf,
				       chain->leaf_len, BLK_SPDM_KEY_PERM);

	if (!IS_ERR(key))
		report->key = key;
	else if (blk_spdm_may_log(report))
		dev_warn(report->dev, "its key is missing from .spdm_drives: %pe\n", key);
}

/* Invalidating a key also ends its use through any link that somebody made. */
static void blk_spdm_destroy_key(struct key *key)
{
	if (IS_ERR(key))
		return;
	key_invalidate(key);
	key_put(key);
}

void blk_spdm_remove_key(struct blk_spdm_report *report)
{
	if (!report->key)
		return;
	/* The collector would unlink it too, but only later. */
	key_unlink(blk_spdm_drive_keys, report->key);
	blk_spdm_destroy_key(report->key);
	report->key = NULL;
}

static struct key * __init blk_spdm_keyring(const char *name, key_perm_t perm)
{
	return keyring_alloc(name, GLOBAL_ROOT_UID, GLOBAL_ROOT_GID, current_cred(), perm,
			     KEY_ALLOC_NOT_IN_QUOTA, NULL, NULL);
}

int __init blk_spdm_keyrings_init(void)
{
	/* keyctl restrict_keyring needs Setattr, and a keyring with no restriction yet. */
	const key_perm_t writable = BLK_SPDM_KEY_PERM | KEY_USR_WRITE | KEY_USR_SETATTR;
	int ret;

	blk_spdm_roots = blk_spdm_keyring(".spdm_roots", writable);
	blk_spdm_host = blk_spdm_keyring(".spdm_host", writable);
	/* Without Link, userspace cannot come to possess it, and so cannot write to it. */
	blk_spdm_drive_keys = blk_spdm_keyring(".spdm_drives", BLK_SPDM_KEY_PERM);

	ret = PTR_ERR_OR_ZERO(blk_spdm_roots) ?: PTR_ERR_OR_ZERO(blk_spdm_host) ?:
	      PTR_ERR_OR_ZERO(blk_spdm_drive_keys);
	if (ret) {
		blk_spdm_keyrings_exit();
		return ret;
	}

	spdm_key_add_all(blk_spdm_roots, blk_spdm_builtin_roots,
			 blk_spdm_builtin_roots_end - blk_spdm_builtin_roots,
			 (KEY_POS_ALL & ~KEY_POS_SETATTR) | KEY_USR_VIEW | KEY_USR_READ);
	return 0;
}

void blk_spdm_keyrings_exit(void)
{
	blk_spdm_destroy_key(blk_spdm_drive_keys);
	blk_spdm_destroy_key(blk_spdm_host);
	blk_spdm_destroy_key(blk_spdm_roots);
}
