// SPDX-License-Identifier: GPL-2.0
/* A drive's chain and signed transcript, put together from the pieces that netlink carries. */
#include <errno.h>
#include <stdlib.h>

#include "netlink.h"

#define SNAPSHOT_TRIES	10

struct assembly {
	const char *name;
	const uint8_t *nonce;
	struct evidence *evidence;
	size_t missing;		/* bytes that the part in hand still lacks */
};

static uint32_t number(const struct nlmsghdr *message, uint16_t type)
{
	const struct nlattr *attr = netlink_attribute(message, type, MNL_TYPE_U32);

	return attr ? mnl_attr_get_u32(attr) : 0;
}

static void put_nonce(struct nlmsghdr *message, void *context)
{
	const struct assembly *assembly = context;

	mnl_attr_put(message, BLK_SPDM_A_DRIVE_NONCE, BLK_SPDM_NONCE_SIZE, assembly->nonce);
}

static void add_piece(const struct nlmsghdr *message, void *context)
{
	struct assembly *assembly = context;
	struct evidence *evidence = assembly->evidence;
	struct bytes *parts[] = {
		[BLK_SPDM_PART_CHAIN] = &evidence->chain,
		[BLK_SPDM_PART_TRANSCRIPT] = &evidence->transcript,
	};
	uint32_t part = number(message, BLK_SPDM_A_DRIVE_PART);
	uint32_t offset = number(message, BLK_SPDM_A_DRIVE_OFFSET);
	const struct nlattr *data;

	if (!evidence->about)
		evidence->about = drive_from_message(message);

	data = netlink_attribute(message, BLK_SPDM_A_DRIVE_DATA, MNL_TYPE_BINARY);
	if (!data || part >= ARRAY_SIZE(parts))
		return;
	if (offset != parts[part]->size || (!offset && assembly->missing))
		die("%s: the kernel sent evidence out of order; try again", assembly->name);
	bytes_append(parts[part], mnl_attr_get_payload(data), mnl_attr_get_payload_len(data));
	assembly->missing = number(message, BLK_SPDM_A_DRIVE_PART_SIZE) - parts[part]->size;
}

/*
 * Reads the stored evidence or, given a nonce, has the drive sign afresh. Returns false if none is
 * stored.
 */
bool evidence_read(const char *name, const uint8_t *nonce, struct evidence *evidence)
{
	struct assembly assembly = { .name = name, .nonce = nonce, .evidence = evidence };
	struct request request = {
		.command = nonce ? BLK_SPDM_CMD_EVIDENCE_SIGN : BLK_SPDM_CMD_EVIDENCE_GET,
		.dump = true,
		.name = name,
		.put = nonce ? put_nonce : NULL,
		.on_reply = add_piece,
		.context = &assembly,
	};

	*evidence = (struct evidence){};
	if (netlink_request(&request) == ENODATA && !nonce)
		return false;
	if (request.error)
		netlink_die(&request, nonce ? "get evidence for the nonce" : "read its evidence");
	if (!evidence->chain.size || assembly.missing)
		die("%s: the kernel sent incomplete evidence; try again", name);
	return true;
}

void evidence_free(struct evidence *evidence)
{
	json_object_put(evidence->about);
	free(evidence->chain.data);
	free(evidence->transcript.data);
}

static json_object *chain_of(const char *name)
{
	json_object *chain = new_array();
	struct evidence evidence;
	STACK_OF(X509) *certs;

	if (!evidence_read(name, NULL, &evidence))
		return chain;
	certs = certs_from_der(&evidence.chain);
	if (!certs)
		die("%s: OpenSSL cannot parse its chain; see " SYSFS_CLASS "/%s/certificate_chain",
		    name, name);
	for (int i = 0; i < sk_X509_num(certs); i++)
		append(chain, cert_describe(sk_X509_value(certs, i)));
	certs_free(certs);
	evidence_free(&evidence);
	return chain;
}

/*
 * Takes over @drive, and returns it with its "chain" and "measurements". All is of one generation:
 * a later one, if the drive has been attested since.
 */
json_object *drive_add_evidence(json_object *drive)
{
	for (int try = 0; try < SNAPSHOT_TRIES; try++) {
		const char *name = text_of(drive, "name");
		json_object *after;

		set(drive, "chain", chain_of(name));
		set(drive, "measurements", measurements_of(name));

		after = drive_ask(BLK_SPDM_CMD_DRIVE_GET, name, "read its state");
		if (has_text(after, "generation", text_of(drive, "generation"))) {
			json_object_put(after);
			return drive;
		}
		json_object_put(drive);
		drive = after;
	}
	die("%s: its evidence keeps changing; 'spdmctl monitor' shows what is happening",
	    text_of(drive, "name"));
}
