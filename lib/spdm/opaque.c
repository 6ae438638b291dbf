// SPDX-License-Identifier: GPL-2.0
/* The opaque data of a handshake, in which the two ends agree on a version of DSP0277. */

#include <kunit/static_stub.h>
#include <kunit/visibility.h>
#include <linux/export.h>

#include "session.h"

#define SPDM_REGISTRY_DMTF		0
#define SPDM_SM_DATA_VERSION		1
#define SPDM_SM_VERSION_SELECTION	0
#define SPDM_SM_SUPPORTED_VERSIONS	1

/* "General opaque data format". Before SPDM 1.2, DSP0277 gives it a longer header. */
struct bytecursor spdm_opaque_offer(const struct spdm_conn *conn)
{
	static const u8 before_1_2[] = {
		'F', 'T', 'M', 'D', 1,		/* SpecID, OpaqueVersion */
		1, 0, 0,			/* TotalElements, Reserved */
		SPDM_REGISTRY_DMTF, 0, 9, 0,	/* ID, VendorLen, OpaqueElementDataLen */
		SPDM_SM_DATA_VERSION, SPDM_SM_SUPPORTED_VERSIONS,
		3,				/* VersionCount */
		0, SPDM_V10, 0, SPDM_V11, 0, SPDM_V12,
		0, 0, 0,			/* AlignPadding */
	};
	static const u8 general[] = {
		1, 0, 0, 0,			/* TotalElements, Reserved; then as above */
		SPDM_REGISTRY_DMTF, 0, 9, 0,
		SPDM_SM_DATA_VERSION, SPDM_SM_SUPPORTED_VERSIONS,
		3,
		0, SPDM_V10, 0, SPDM_V11, 0, SPDM_V12,
		0, 0, 0,
	};

	if (conn->version < SPDM_V12)
		return bytecursor(before_1_2, sizeof(before_1_2));
	return bytecursor(general, sizeof(general));
}

/* Returns TotalElements. */
static unsigned int spdm_opaque_header(const struct spdm_conn *conn, struct bytecursor *c)
{
	unsigned int count;

	if (conn->version < SPDM_V12)
		cursor_take(c, 5);	/* SpecID and OpaqueVersion */
	count = cursor_u8(c);
	cursor_take(c, conn->version < SPDM_V12 ? 2 : 3);	/* Reserved */
	return count;
}

/* Finds the device's version selection among the opaque elements, and stores it in @session. */
int spdm_opaque_accept(struct spdm_session *session, struct bytecursor opaque)
{
	unsigned int count = spdm_opaque_header(session->conn, &opaque);
	u8 version = 0;

	KUNIT_STATIC_STUB_REDIRECT(spdm_opaque_accept, session, opaque);

	for (; count && !opaque.overrun; count--) {
		const u8 id = cursor_u8(&opaque);
		const struct bytecursor vendor = cursor_slice(&opaque, cursor_u8(&opaque));
		struct bytecursor data = cursor_slice(&opaque, cursor_le16(&opaque));

		/* AlignPadding, which the last element may lack */
		cursor_take(&opaque, min(-opaque.pos % 4, cursor_left(&opaque)));
		if (id == SPDM_REGISTRY_DMTF && !vendor.len &&
		    cursor_u8(&data) == SPDM_SM_DATA_VERSION &&
		    cursor_u8(&data) == SPDM_SM_VERSION_SELECTION)
			version = cursor_le16(&data) >> 8;
	}

	if (opaque.overrun || version < SPDM_V10 || version > SPDM_V12)
		return spdm_conn_fail(session->conn, SPDM_BAD_RESPONSE,
				      "the device selects none of our secured message versions");
	session->info.version = version;
	/* Only from 1.2 on does DSP0277 fix the byte order. */
	if (version >= SPDM_V12)
		session->big_endian = false;
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(spdm_opaque_accept);
