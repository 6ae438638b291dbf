// SPDX-License-Identifier: GPL-2.0
/* A device's chain as SPDM carries it, and the identity in it. path.c validates the path. */

#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/key.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/spdm_log.h>

#include "cert.h"
#include "der.h"

#define SPDM_CHAIN_FORMAT	"DSP0274, \"Certificate chain format\""

/**
 * struct spdm_culprit - which certificate has made a chain bad, for the log
 * @number: from 1, or 0 if it is no single one
 * @clause: where the rule that it breaks is written
 */
struct spdm_culprit {
	unsigned int number;
	const char *clause;
};

/**
 * spdm_chain_append_der() - append a chain's certificates as they were sent, the leaf last
 * @chain: the chain
 * @out: the buffer to append to
 *
 * Return: 0 or -ENOMEM.
 */
int spdm_chain_append_der(const struct spdm_chain *chain, struct spdm_buf *out)
{
	unsigned int i;
	int ret = 0;

	for (i = 0; i < chain->nr_certs && !ret; i++)
		ret = spdm_buf_append(out, chain->certs[i]->der, chain->certs[i]->len);
	return ret;
}
EXPORT_SYMBOL_GPL(spdm_chain_append_der);

/* Sets @raw to the exact bytes that @chain was parsed from. */
int spdm_chain_rebuild(const struct spdm_chain *chain, struct spdm_buf *raw)
{
	raw->len = 0;
	return spdm_buf_append(raw, chain->header, sizeof(u32) + chain->hash->size) ?:
	       spdm_chain_append_der(chain, raw);
}

static void spdm_chain_release(struct kref *ref)
{
	struct spdm_chain *chain = container_of(ref, struct spdm_chain, ref);

	while (chain->nr_certs)
		spdm_cert_put(chain->certs[--chain->nr_certs]);
	key_put(chain->anchor);
	kfree(chain);
}

struct spdm_chain *spdm_chain_get(struct spdm_chain *chain)
{
	kref_get(&chain->ref);
	return chain;
}

void spdm_chain_put(struct spdm_chain *chain)
{
	if (!IS_ERR_OR_NULL(chain))
		kref_put(&chain->ref, spdm_chain_release);
}
EXPORT_SYMBOL_IF_KUNIT(spdm_chain_put);

/* Whether DIGESTS said that @slot holds exactly @chain. */
bool spdm_slot_holds(const struct spdm_conn *conn, u8 slot, const struct spdm_chain *chain)
{
	return (conn->slots & BIT(slot)) && chain->hash == conn->hash &&
	       !memcmp(chain->digest, conn->digests[slot], conn->hash->size);
}

static int spdm_bad_cert(struct spdm_conn *conn, struct spdm_culprit *culprit, unsigned int i,
			 const struct spdm_flaw *flaw)
{
	*culprit = (struct spdm_culprit){ i + 1, flaw->clause };
	return spdm_conn_fail(conn, SPDM_BAD_CHAIN, "certificate %u of the chain %s", i + 1,
			      flaw->words);
}

static int spdm_chain_add_cert(struct spdm_conn *conn, struct spdm_chain *chain,
			       struct bytecursor der, struct spdm_culprit *culprit)
{
	const unsigned int i = chain->nr_certs;
	struct spdm_cert *cert;
	int ret;

	if (i == SPDM_MAX_CERTS && !der.overrun)
		return spdm_conn_fail(conn, SPDM_TOO_MANY_CERTIFICATES,
				      "the chain has over %u certificates", SPDM_MAX_CERTS);

	cert = der.overrun ? ERR_PTR(-EINVAL) : spdm_cert_get(der.data, der.len);
	if (cert == ERR_PTR(-EINVAL))
		return spdm_bad_cert(conn, culprit, i, SPDM_FLAW("is malformed", "RFC 5280 4.1"));
	if (IS_ERR(cert))
		return PTR_ERR(cert);

	chain->certs[chain->nr_certs++] = cert;
	chain->leaf = cert->der;
	chain->leaf_len = cert->len;
	ret = spdm_cert_check_blacklist(cert);
	if (ret != -EKEYREJECTED)
		return ret;
	culprit->number = i + 1;
	return spdm_conn_fail(conn, SPDM_BLACKLISTED, "certificate %u of the chain is blacklisted",
			      i + 1);
}

/* A wrong RootHash rejects a chain that begins with its root. A right one confers no trust. */
static int spdm_check_root_hash(struct spdm_conn *conn, struct spdm_cert *first,
				const u8 *root_hash, struct spdm_culprit *culprit)
{
	u8 digest[SPDM_MAX_HASH_SIZE];
	int ret;

	if (first->x509.flaw || !spdm_is_self_issued(&first->x509))
		return 0;
	ret = spdm_digest(conn, first->der, first->len, digest);
	if (ret || !memcmp(digest, root_hash, conn->hash->size))
		return ret;

	ret = spdm_cert_verify(first, &first->x509.key, first);
	if (ret)
		return ret == -EKEYREJECTED ? 0 : ret;
	return spdm_bad_cert(conn, culprit, 0,
			     SPDM_FLAW("is not the root that RootHash names", SPDM_CHAIN_FORMAT));
}

/* DSP0274, "Certificate chain format" */
static int spdm_chain_parse(struct spdm_conn *conn, struct spdm_chain *chain,
			    const struct spdm_buf *raw, struct spdm_culprit *culprit)
{
	struct bytecursor c = bytecursor(raw->data, raw->len);
	u32 length = cursor_le32(&c);
	const u8 *root_hash;
	int ret;

	if (conn->version < SPDM_V14)
		length &= U16_MAX;
	root_hash = cursor_take(&c, conn->hash->size);
	if (!cursor_left(&c) || length != c.len) {
		culprit->clause = SPDM_CHAIN_FORMAT;
		return spdm_conn_fail(conn, SPDM_BAD_CHAIN, "the chain has a wrong length");
	}

	memcpy(chain->header, raw->data, c.pos);
	while (cursor_left(&c)) {
		ret = spdm_chain_add_cert(conn, chain, der_take_whole(&c, DER_SEQUENCE), culprit);
		if (ret)
			return ret;
		cond_resched();
	}
	return spdm_check_root_hash(conn, chain->certs[0], root_hash, culprit);
}

static void spdm_hash_key(const struct spdm_chain *chain, unsigned int i, u8 *digest)
{
	const struct bytecursor *spki = &chain->certs[i]->x509.spki;

	sha256(spki->data, spki->len, digest);
}

/*
 * An identity is the key of the highest certificate on the path that is marked as one. Those
 * below it are issued by the device, whose firmware could mark any key.
 */
static void spdm_chain_identify(struct spdm_chain *chain, unsigned int top)
{
	const unsigned int leaf = chain->nr_certs - 1;
	unsigned int i = top;

	while (i < leaf && !spdm_marks_device(&chain->certs[i]->x509))
		i++;
	spdm_hash_key(chain, i, chain->device_identity);
	while (i < leaf && !chain->certs[i]->x509.hardware_identity)
		i++;
	spdm_hash_key(chain, i, chain->identity);
	spdm_hash_key(chain, leaf, chain->leaf_key);
}

static int spdm_chain_follow_path(struct spdm_conn *conn, struct spdm_chain *chain,
				  struct key *roots, struct spdm_culprit *culprit)
{
	struct spdm_path path = {};
	int ret = spdm_find_path(chain, roots, &path);

	chain->anchor = path.root;
	if (ret)
		return ret;
	if (path.flaw)
		return spdm_bad_cert(conn, culprit, path.flawed, path.flaw);
	spdm_chain_identify(chain, path.top);
	if (!chain->anchor)
		return 0;

	chain->root = chain->anchor->description;
	ret = spdm_root_check_blacklist(chain->anchor);
	if (ret == -EKEYREJECTED)
		return spdm_conn_fail(conn, SPDM_BLACKLISTED, "the root is blacklisted");
	return ret;
}

static int spdm_check_leaf_key(struct spdm_conn *conn, const struct spdm_chain *chain,
			       struct spdm_culprit *culprit)
{
	const struct spdm_key *key = &spdm_chain_leaf(chain)->key;
	const struct spdm_signing signing = spdm_conn_signing(conn);

	if (key->bits == conn->asym->key_bits && spdm_key_allows(key, &signing))
		return 0;
	conn->wants_other_asym = true;
	return spdm_bad_cert(conn, culprit, chain->nr_certs - 1,
			     SPDM_FLAW("has no key for the negotiated algorithm",
				       "DSP0274, \"Leaf certificate\""));
}

static int spdm_check_digest(struct spdm_conn *conn, u8 slot, struct spdm_chain *chain,
			     const struct spdm_buf *raw, struct spdm_culprit *culprit)
{
	const int ret = spdm_digest(conn, raw->data, raw->len, chain->digest);

	if (ret || spdm_slot_holds(conn, slot, chain))
		return ret;
	culprit->clause = "DSP0274, \"GET_DIGESTS request and DIGESTS response messages\"";
	return spdm_conn_fail(conn, SPDM_BAD_CHAIN, "the chain in slot %u does not match DIGESTS",
			      slot);
}

/* An attestation goes by the first anchored chain, else the first valid one, else the first. */
static void spdm_log_chain(struct spdm_conn *conn, const struct spdm_buf *raw,
			   const struct spdm_chain *valid, struct spdm_culprit culprit)
{
	struct bytecursor c = bytecursor(raw->data, raw->len);
	struct spdm_log *log = conn->transport->log;

	if (!log || (conn->chain && (conn->chain->root || !valid || !valid->root)) ||
	    (!valid && (log->flawed || log->clause)))
		return;
	cursor_take(&c, sizeof(u32) + conn->hash->size);
	spdm_log_certs(log, cursor_slice(&c, cursor_left(&c)), culprit.number, culprit.clause);
}

/**
 * spdm_chain_validate() - validate the chain in a slot
 * @conn: a connection that has had DIGESTS
 * @slot: the slot
 * @raw: what the device holds there
 * @roots: keyring of the trusted roots
 *
 * A valid chain proves nothing until its key has signed.
 *
 * Return: the chain if it is valid, anchored or not, -EKEYREJECTED if it is not,
 * or another error.
 */
struct spdm_chain *spdm_chain_validate(struct spdm_conn *conn, u8 slot,
				       const struct spdm_buf *raw, struct key *roots)
{
	struct spdm_chain *chain __free(spdm_chain_put) = kzalloc(sizeof(*chain), GFP_KERNEL);
	struct spdm_culprit culprit = {};
	int ret;

	if (!chain)
		return ERR_PTR(-ENOMEM);
	kref_init(&chain->ref);
	chain->hash = conn->hash;

	ret = spdm_check_digest(conn, slot, chain, raw, &culprit) ?:
	      spdm_chain_parse(conn, chain, raw, &culprit) ?:
	      spdm_chain_follow_path(conn, chain, roots, &culprit) ?:
	      spdm_check_leaf_key(conn, chain, &culprit);
	spdm_log_chain(conn, raw, ret ? NULL : chain, culprit);
	if (ret)
		return ERR_PTR(ret);
	return_ptr(chain);
}
EXPORT_SYMBOL_IF_KUNIT(spdm_chain_validate);
