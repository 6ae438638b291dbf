// SPDX-License-Identifier: GPL-2.0
/* A drive's chain and signed transcript, put together from the pieces that netlink carries. */
#include <stdlib.h>

#include "evidence.h"

struct assembly {
	const uint8_t *nonce;
	struct evidence *evidence;
	size_t missing;		/* bytes that the current part still lacks */
	bool out_of_order;
};

static uint32_t number(struct attributes in, uint16_t type)
{
	return attribute_number(attribute_find(in, type, MNL_TYPE_U32));
}

static char *text(struct attributes in, uint16_t type)
{
	return attribute_text(attribute_need(in, type, MNL_TYPE_NUL_STRING));
}

static void put_nonce(struct nlmsghdr *message, void *context)
{
	const struct assembly *assembly = context;

	mnl_attr_put(message, BLK_SPDM_A_DRIVE_NONCE, BLK_SPDM_NONCE_SIZE, assembly->nonce);
}

static struct error *add_piece(const struct nlmsghdr *message, void *context)
{
	struct assembly *assembly = context;
	struct evidence *evidence = assembly->evidence;
	struct bytes *parts[] = {
		[BLK_SPDM_PART_CHAIN] = &evidence->chain,
		[BLK_SPDM_PART_TRANSCRIPT] = &evidence->transcript,
	};
	struct error *error = NULL;
	const struct attributes in = attributes_of(message, &error);
	const uint32_t part = number(in, BLK_SPDM_A_DRIVE_PART);
	const uint32_t offset = number(in, BLK_SPDM_A_DRIVE_OFFSET);
	const struct nlattr *data = attribute_find(in, BLK_SPDM_A_DRIVE_DATA, MNL_TYPE_BINARY);

	if (!evidence->hash_algorithm) {
		evidence->version =
			attribute_number(attribute_need(in, BLK_SPDM_A_DRIVE_VERSION, MNL_TYPE_U8));
		evidence->signature_algorithm = text(in, BLK_SPDM_A_DRIVE_SIGNATURE_ALGORITHM);
		evidence->hash_algorithm = text(in, BLK_SPDM_A_DRIVE_HASH_ALGORITHM);
	}
	if (!data || part >= ARRAY_SIZE(parts))
		return error;

	if (offset != parts[part]->size || (!offset && assembly->missing))
		assembly->out_of_order = true;
	bytes_append(parts[part], mnl_attr_get_payload(data), mnl_attr_get_payload_len(data));
	assembly->missing = number(in, BLK_SPDM_A_DRIVE_PART_SIZE) - parts[part]->size;
	return error;
}

/*
 * Reads the stored evidence or, given a nonce, has the drive sign again. ENODATA means that there
 * is none. @evidence is empty after an error.
 */
struct error *request_evidence(const char *name, const uint8_t *nonce, struct evidence *evidence)
{
	struct assembly assembly = { .nonce = nonce, .evidence = evidence };
	const struct request request = {
		.command = nonce ? BLK_SPDM_CMD_EVIDENCE_SIGN : BLK_SPDM_CMD_EVIDENCE_GET,
		.dump = true,
		.name = name,
		.put = nonce ? put_nonce : NULL,
		.on_reply = add_piece,
		.context = &assembly,
	};
	struct error *error = netlink_request(&request);

	if (!error && (!evidence->chain.size || assembly.missing || assembly.out_of_order))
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
