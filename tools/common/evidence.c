// SPDX-License-Identifier: GPL-2.0
/* Asks the kernel for a drive's evidence. */
#include <stdlib.h>

#include "evidence.h"
#include "pieces.h"

struct assembly {
	const uint8_t *nonce;
	struct evidence *evidence;
	struct pieces pieces;
};

static char *text(struct attributes in, uint16_t type)
{
	return attribute_text(attribute_need(in, type, MNL_TYPE_NUL_STRING));
}

static void put_wishes(struct nlmsghdr *message, void *context)
{
	const struct assembly *assembly = context;

	if (assembly->nonce)
		mnl_attr_put(message, BLK_SPDM_A_DRIVE_NONCE, BLK_SPDM_NONCE_SIZE, assembly->nonce);
	else
		mnl_attr_put_u32(message, BLK_SPDM_A_DRIVE_PARTS, pieces_wanted(&assembly->pieces));
}

static struct error *add_piece(const struct nlmsghdr *message, void *context)
{
	struct assembly *assembly = context;
	struct evidence *evidence = assembly->evidence;
	struct error *error = NULL;
	const struct attributes in = attributes_of(message, &error);

	if (!evidence->hash_algorithm) {
		evidence->version =
			attribute_number(attribute_need(in, BLK_SPDM_A_DRIVE_VERSION, MNL_TYPE_U8));
		evidence->signature_algorithm = text(in, BLK_SPDM_A_DRIVE_SIGNATURE_ALGORITHM);
		evidence->hash_algorithm = text(in, BLK_SPDM_A_DRIVE_HASH_ALGORITHM);
	}
	pieces_add(&assembly->pieces, in);
	return error;
}

/*
 * Reads the stored evidence or, given a nonce, has the drive sign again. ENODATA means that there
 * is none. @evidence is empty after an error.
 */
struct error *request_evidence(const char *name, const uint8_t *nonce, struct evidence *evidence)
{
	struct assembly assembly = {
		.nonce = nonce,
		.evidence = evidence,
		.pieces.parts = {
			[BLK_SPDM_PART_CHAIN] = &evidence->chain,
			[BLK_SPDM_PART_TRANSCRIPT] = &evidence->transcript,
			[BLK_SPDM_PART_ANCHOR_SUBJECT] = &evidence->anchor.subject,
			[BLK_SPDM_PART_ANCHOR_KEY] = &evidence->anchor.key,
			[BLK_SPDM_PART_ANCHOR_CERTIFICATE] = &evidence->anchor.certificate,
			[BLK_SPDM_PART_UNPROVED_MEASUREMENTS] = &evidence->unproved,
		},
	};
	struct request request = {
		.command = nonce ? BLK_SPDM_CMD_EVIDENCE_SIGN : BLK_SPDM_CMD_EVIDENCE_GET,
		.dump = true,
		.name = name,
		.put = put_wishes,
		.on_reply = add_piece,
		.context = &assembly,
	};
	struct error *error = netlink_request(&request);

	/* Between an upgrade and the reboot, the module may be one that knows no "parts". */
	if (!nonce && error_number(error) == EINVAL) {
		error_free(error);
		request.put = NULL;
		error = netlink_request(&request);
	}
	if (!error && (!evidence->chain.size || !pieces_are_whole(&assembly.pieces)))
		error = netlink_error(EPROTO, "the kernel sent incomplete evidence; try again");
	if (error)
		evidence_free(evidence);
	return error;
}

struct error *unparsable_chain(const char *name)
{
	return failure("%s: OpenSSL cannot parse its chain; see " SYSFS_CLASS "/%s/%s", name, name,
		       "certificate_chain");
}

void evidence_free(struct evidence *evidence)
{
	free(evidence->signature_algorithm);
	free(evidence->hash_algorithm);
	free(evidence->chain.data);
	free(evidence->transcript.data);
	free(evidence->anchor.subject.data);
	free(evidence->anchor.key.data);
	free(evidence->anchor.certificate.data);
	free(evidence->unproved.data);
	*evidence = (struct evidence){};
}
