// SPDX-License-Identifier: GPL-2.0
/* The verdict that a drive's chain would get from other roots. */
#include <openssl/err.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "forecast.h"

static void set_state(struct drive *drive, enum blk_spdm_state state, const char *reason)
{
	drive->state = state;
	free(drive->reason);
	drive->reason = format("%s", reason);
}

static void replace_bytes(struct bytes *bytes, const void *data, size_t size)
{
	bytes_free(bytes);
	bytes_append(bytes, data, size);
}

static void set_anchor(struct snapshot *snapshot, const struct path *path)
{
	struct kernel_anchor *anchor = &snapshot->evidence.anchor;
	struct proof *proof = &snapshot->drive.proof;
	uint8_t *der = NULL;
	const int size = path->anchor.cert ? i2d_X509(path->anchor.cert, &der) : 0;

	bytes_free(&anchor->subject);
	bytes_free(&anchor->key);
	bytes_free(&anchor->certificate);
	if (size > 0)
		bytes_append(&anchor->certificate, der, size);
	OPENSSL_free(der);
	replace_bytes(&proof->identity, path->identity, IDENTITY_SIZE);
	replace_bytes(&proof->device_identity, path->device_identity, IDENTITY_SIZE);
}

/* Whether the kernel would prefer another anchor to the one that it has: it takes the highest. */
static bool is_outranked(const struct snapshot *snapshot, const struct path *path)
{
	struct anchors present __cleanup(anchors_free) = {};
	struct path own = {};

	error_free(anchors_add_kernel(&present, &snapshot->evidence.anchor) ?:
		   path_build(snapshot->chain, &present, time(NULL), &own));
	return path->anchor.key && own.anchor.key && path->first < own.first;
}

/* Rewrites @snapshot, and says whether its state or its anchor has @changed. */
struct error *verdict_under(const struct planned_roots *roots, struct snapshot *snapshot,
			    bool *changed)
{
	struct drive *drive = &snapshot->drive;
	const bool anchored = drive->state == BLK_SPDM_STATE_AUTHENTICATED;
	const bool kept = anchored && texts_contain(&roots->kept, drive->proof.root ?: "");
	struct error *error = NULL;
	struct path path = {};

	*changed = false;
	if (!anchored && drive->state != BLK_SPDM_STATE_UNANCHORED)
		return NULL;
	if (sk_X509_num(snapshot->chain) > 0)
		error = path_build(snapshot->chain, &roots->certs, time(NULL), &path);
	if (error && !is_untrusted(error))
		return error;

	if (kept)
		*changed = !error && path.count && is_outranked(snapshot, &path);
	else
		*changed = anchored || error || path.anchor.key;
	if (*changed && error) {
		set_state(drive, BLK_SPDM_STATE_FAILED, "bad-chain");
	} else if (*changed) {
		set_anchor(snapshot, &path);
		if (path.anchor.key)
			set_state(drive, BLK_SPDM_STATE_AUTHENTICATED, "none");
		else
			set_state(drive, BLK_SPDM_STATE_UNANCHORED, "unknown-root");
	}
	error_free(error);
	ERR_clear_error();
	return NULL;
}

void planned_roots_free(struct planned_roots *roots)
{
	texts_free(&roots->kept);
	anchors_free(&roots->certs);
}
