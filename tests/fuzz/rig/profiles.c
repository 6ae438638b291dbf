// SPDX-License-Identifier: GPL-2.0
/* The drives that the rig plays, and the keys that the host has for them. */

#include <linux/key.h>
#include <linux/string.h>

#include "rig.h"

/* Between them they take each branch that an honest drive can choose. */
const struct rig_profile rig_profiles[] = {
	{ "1.2", SECPROTO_SCSI, "version=1.2,hash=sha256,heartbeat-period=200" },
	{ "1.2-challenged", SECPROTO_NVME, "version=1.2,encrypt=no", .challenge = true },
	{ "1.0", SECPROTO_ATA, "version=1.0,sessions=no,fault=reversed-signature" },
	{ "1.1", SECPROTO_SCSI, "version=1.1,secured-version=1.0,aead=aes-128-gcm" },
	{ "1.1-big-endian", SECPROTO_NVME,
	  "version=1.1,secured-version=1.1,pending-info=no,fault=big-endian-sequence" },
	{ "1.1-psk", SECPROTO_ATA, "version=1.1,psk=70736b,psk-context=no", .psk = true },
	{ "1.3-psk", SECPROTO_SCSI, "version=1.3,psk=70736b,key-update=no", .psk = true },
	{ "1.3-unsigned", SECPROTO_SCSI, "version=1.3,measurements=unsigned,clear-handshake=yes" },
	{ "1.3-slots", SECPROTO_NVME, "version=1.3,multi-key=yes,maker=other,slot1=bench" },
	{ "1.3-mutual", SECPROTO_SCSI, "version=1.3,mutual=encapsulated", .mutual = true },
	{ "1.4", SECPROTO_ATA, "aead=chacha20-poly1305,hash=sha3-512,cert-model=alias" },
	{ "1.4-mutual", SECPROTO_NVME, "mutual=implicit,host-asym=rsapss-2048,transfer-size=512",
	  .mutual = true },
	{ "chunks", SECPROTO_SCSI, "version=1.2,transfer-size=128,fault=bare-large-response" },
	{ "portions", SECPROTO_NVME, "portion=400,chunking=no,raw-size=5000,fault=no-root" },
	{ "libspdm", SECPROTO_SCSI, "version=1.2,layout=libspdm,fault=generalized-time" },
	{ "pss", SECPROTO_SCSI, "version=1.2,asym=rsapss-2048,dhe=ffdhe2048" },
	{ "rsa", SECPROTO_NVME, "version=1.1,asym=rsassa-2048,ca-key=rsassa-2048,challenge=no" },
	{ "slow", SECPROTO_SCSI, "repeat=1,fault=busy,fault=not-ready,fault=resynch" },
	{ "odd", SECPROTO_ATA, "fault=opaque-elements,fault=reserved-set" },
	{ "challenge-first", SECPROTO_SCSI, "sessions=no,fault=challenge-first" },
	{ "by-index", SECPROTO_SCSI,
	  "version=1.0,measurements=unsigned,fault=by-index-only,fault=headless-summary" },
	{ "other-keys", SECPROTO_NVME,
	  "multi-key=yes,key-usage=c+mk,slot1=bench,fault=changing-measurement" },
	{ "key-exchange", SECPROTO_SCSI, "challenge=no,measurements=unsigned,key-update=no" },
	{ "forged", SECPROTO_SCSI, "fault=forged", .impostor = true },
	{ "forged-1.1", SECPROTO_NVME, "version=1.1,fault=forged", .impostor = true },
};

const unsigned int rig_nr_profiles = ARRAY_SIZE(rig_profiles);

struct key *rig_roots;
struct key *rig_host_key;
struct spdm_buf rig_host_chain;

const struct rig_profile *rig_profile(const char *name)
{
	unsigned int i;

	for (i = 0; i < rig_nr_profiles; i++)
		if (!strcmp(rig_profiles[i].name, name))
			return &rig_profiles[i];
	libc_die("there is no profile %s", name);
}

struct security *rig_create_drive(const struct rig_profile *profile)
{
	return drive_create(profile->options, profile->transport + 1);
}

static struct key *rig_add_key(struct key *keyring, const void *der, size_t len)
{
	key_ref_t key = key_create_or_update(make_key_ref(keyring, true), "asymmetric", "rig", der,
					     len, 0, 0);

	return IS_ERR(key) ? NULL : key_ref_to_ptr(key);
}

/* A new keyring, with the certificate in @der if the kernel takes that. */
struct key *rig_keyring(const void *der, size_t len)
{
	struct key *keyring = keyring_alloc("rig", GLOBAL_ROOT_UID, GLOBAL_ROOT_GID, NULL, 0, 0,
					    NULL, NULL);

	if (len)
		key_put(rig_add_key(keyring, der, len));
	return keyring;
}

/* Makes all keys, in an order that no input can change. */
void rig_prepare(void)
{
	struct rig_bytes root, chain, key;
	struct security *host;
	struct key *keyring;
	unsigned int i;

	host = drive_create("identity=host,asym=rsassa-2048,fault=both-purposes", 0);
	root = drive_root(host);
	chain = drive_certificates(host);
	key = drive_key(host);
	drive_destroy(host);

	rig_roots = rig_keyring(root.data, root.len);
	keyring = rig_keyring(NULL, 0);
	rig_host_key = rig_add_key(keyring, key.data, key.len);
	shim_require(rig_host_key && !spdm_buf_append(&rig_host_chain, chain.data, chain.len));
	key_put(keyring);
	libc_free(root.data);
	libc_free(chain.data);
	libc_free(key.data);

	for (i = 0; i < rig_nr_profiles; i++)
		drive_destroy(rig_create_drive(&rig_profiles[i]));
}
