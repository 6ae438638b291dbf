// SPDX-License-Identifier: GPL-2.0
/* Unsigned measurements, and whether the signed MeasurementSummaryHash proves them. */

#include <linux/string.h>

#include "internal.h"

static int spdm_compare_summary(struct spdm_conn *conn, const struct spdm_buf *data, bool *same)
{
	u8 digest[SPDM_MAX_HASH_SIZE];
	const int ret = spdm_digest(conn, data->data, data->len, digest);

	*same = !ret && !memcmp(digest, conn->summary, conn->hash->size);
	return ret;
}

/*
 * Before 1.2, some devices hash each block without its Index, MeasurementSpecification and
 * MeasurementSize. What is left has the type and the size of each value, so blocks cannot be
 * split, joined, dropped or reordered. The indices are not covered: all that can be asked is that
 * they ascend.
 */
static int spdm_compare_headless(struct spdm_conn *conn, bool *same)
{
	struct bytecursor record = bytecursor(conn->blocks.data, conn->blocks.len);
	struct spdm_buf hashed __free(spdm_buf) = {};
	u8 previous = SPDM_COUNT_MEASUREMENTS;
	int ret;

	while (cursor_left(&record)) {
		const u8 index = cursor_u8(&record);
		const u8 spec = cursor_u8(&record);
		const struct bytecursor block = cursor_slice(&record, cursor_le16(&record));

		if (index <= previous || index == SPDM_ALL_MEASUREMENTS ||
		    spec != SPDM_MEASUREMENT_SPEC_DMTF)
			return 0;
		previous = index;
		ret = spdm_buf_append(&hashed, block.data, block.len);
		if (ret)
			return ret;
	}

	/* These bytes may be a sound device's whole record, which somebody has cut up anew. */
	if (spdm_count_blocks(bytecursor(hashed.data, hashed.len)) >= 0)
		return 0;
	return spdm_compare_summary(conn, &hashed, same);
}

/*
 * Moves conn->blocks to conn->record if conn->summary covers them, else to conn->unproved. A
 * measurement may have changed since the signature, or an interposer may have changed it.
 */
int spdm_check_summary(struct spdm_conn *conn)
{
	bool proved;
	int ret;

	ret = spdm_check_digest_sizes(conn, &conn->blocks) ?:
	      spdm_compare_summary(conn, &conn->blocks, &proved);
	if (!ret && !proved && conn->version < SPDM_V12)
		ret = spdm_compare_headless(conn, &proved);
	if (ret)
		return ret;

	/* With nothing to show as unproved, it would pass for a device that has no measurements. */
	if (!proved && !conn->blocks.len)
		return spdm_conn_fail(conn, SPDM_BAD_MEASUREMENTS,
				      "the device has signed for measurements, and gives none");

	spdm_buf_free(&conn->record);
	if (proved)
		swap(conn->record, conn->blocks);
	else
		swap(conn->unproved, conn->blocks);
	return 0;
}
