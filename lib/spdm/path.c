// SPDX-License-Identifier: GPL-2.0
/*
 * Path validation (RFC 5280, 6.1), from a chain's leaf up to a trusted root. What the device has
 * sent above that root constrains nothing. Dates are left to userspace: the kernel has no clock
 * that it can trust at boot.
 */

#include <linux/key.h>
#include <linux/sched.h>

#include "cert.h"
#include "der.h"

#define SPDM_LEAF_RULES	"DSP0274, \"Leaf certificate\""

/**
 * struct spdm_path_search - the search for a chain's best path
 * @chain: the chain
 * @best: the best so far
 * @issued: the index of the certificate that its root has issued
 * @root_cert: a reference to that root's certificate, or NULL
 */
struct spdm_path_search {
	const struct spdm_chain *chain;
	struct spdm_path *best;
	unsigned int issued;
	struct spdm_cert *root_cert;
};

/* Returns -EKEYREJECTED if there is a @flaw, else 0. */
static int spdm_refuse(struct spdm_path *path, unsigned int i, const struct spdm_flaw *flaw)
{
	path->flaw = flaw;
	path->flawed = i;
	return flaw ? -EKEYREJECTED : 0;
}

static const struct spdm_flaw *spdm_leaf_flaw(const struct spdm_x509 *leaf)
{
	if (leaf->ca)
		return SPDM_FLAW("is a CA, which a leaf may not be", SPDM_LEAF_RULES);
	if (!leaf->may_sign)
		return SPDM_FLAW("lacks the digitalSignature usage", SPDM_LEAF_RULES);
	if (leaf->for_requester && !leaf->for_responder)
		return SPDM_FLAW("is for an SPDM requester only", "RFC 5280 4.2.1.12");
	return NULL;
}

static const struct spdm_flaw *spdm_issuer_flaw(const struct spdm_x509 *issuer)
{
	if (!issuer->ca)
		return SPDM_FLAW("is not a CA", "RFC 5280 4.2.1.9");
	if (!issuer->may_sign_certs)
		return SPDM_FLAW("lacks the keyCertSign usage", "RFC 5280 4.2.1.3");
	return NULL;
}

/* What is wrong with @cert by itself, at the end of a path or else within it. */
static const struct spdm_flaw *spdm_cert_flaw(const struct spdm_cert *cert, bool is_leaf)
{
	if (cert->x509.flaw)
		return cert->x509.flaw;
	if (!cert->digest_size)
		return SPDM_FLAW("is signed with a weak or unsupported algorithm", SPDM_OWN_LIMIT);
	return is_leaf ? spdm_leaf_flaw(&cert->x509) : spdm_issuer_flaw(&cert->x509);
}

/* From the leaf up, so that a chain in the wrong order is named for what it is. */
static int spdm_check_certs(const struct spdm_chain *chain, struct spdm_path *path)
{
	unsigned int i = chain->nr_certs;
	int ret = 0;

	while (!ret && i-- > path->top)
		ret = spdm_refuse(path, i,
				  spdm_cert_flaw(chain->certs[i], i == chain->nr_certs - 1));
	return ret;
}

/* Checks that the one before certificate @i has issued that, with @key. */
static int spdm_check_link(const struct spdm_chain *chain, unsigned int i,
			   const struct spdm_key *key, struct spdm_path *path)
{
	struct spdm_cert *issuer = chain->certs[i - 1], *cert = chain->certs[i];
	int ret;

	if (!spdm_same_name(cert->x509.issuer, issuer->x509.subject))
		return spdm_refuse(path, i, SPDM_FLAW("names another issuer", "RFC 5280 6.1.3"));
	ret = spdm_cert_verify(cert, key, issuer->x509.flaw ? NULL : issuer);
	if (ret == -EKEYREJECTED)
		spdm_refuse(path, i, SPDM_FLAW("is not signed by the one before it",
					       "RFC 5280 6.1.3"));
	cond_resched();
	return ret;
}

/* A self-issued certificate whose identifiers differ has a CA's new key, signed by its old one. */
static bool spdm_claims_own_signature(const struct spdm_x509 *x509)
{
	return spdm_is_self_issued(x509) &&
	       (!x509->key_id.len || !x509->issuer_key_id.len ||
		der_same(&x509->key_id, &x509->issuer_key_id));
}

static int spdm_check_self_signature(struct spdm_cert *first, struct spdm_path *path)
{
	int ret;

	if (first->x509.flaw || !first->digest_size || !spdm_claims_own_signature(&first->x509))
		return 0;
	ret = spdm_cert_verify(first, &first->x509.key, first);
	if (ret == -EKEYREJECTED)
		spdm_refuse(path, 0, SPDM_FLAW("has a bad self-signature", "RFC 5280 3.2"));
	return ret;
}

/* Holds the certificates from @i on against the constraints of @ca, which stands above them. */
static int spdm_check_below(const struct spdm_chain *chain, const struct spdm_x509 *ca,
			    unsigned int i, struct spdm_path *path)
{
	unsigned int cas_left = ca->path_len;
	int ret = 0;

	for (; !ret && i < chain->nr_certs; i++) {
		const struct spdm_x509 *x509 = &chain->certs[i]->x509;
		const bool is_leaf = i == chain->nr_certs - 1;

		/* A CA that certifies its own new key is no further CA, and has no new name. */
		if (!is_leaf && spdm_is_self_issued(x509))
			continue;
		if (!is_leaf && !cas_left--)
			return spdm_refuse(path, i, SPDM_FLAW("exceeds a path length constraint",
							      "RFC 5280 4.2.1.9"));
		ret = spdm_refuse(path, i, spdm_constraints_flaw(ca, x509));
	}
	return ret;
}

/* Validates the path from its top down. Returns 0, -EKEYREJECTED with a flaw, or -ENOMEM. */
static int spdm_check_path(const struct spdm_chain *chain, struct spdm_path *path)
{
	int ret = spdm_check_certs(chain, path);
	unsigned int i;

	for (i = path->top + 1; !ret && i < chain->nr_certs; i++)
		ret = spdm_check_link(chain, i, &chain->certs[i - 1]->x509.key, path);
	for (i = path->top; !ret && i < chain->nr_certs - 1; i++)
		ret = spdm_check_below(chain, &chain->certs[i]->x509, i + 1, path);
	return ret;
}

/* Whether certificate @i is the device's copy of @root, or of its renewal. */
static bool spdm_is_copy(const struct spdm_chain *chain, unsigned int i,
			 const struct spdm_root *root)
{
	const struct spdm_x509 *x509 = &chain->certs[i]->x509;
	const struct public_key *pub = &root->public.pub;
	const struct bytecursor key = bytecursor(x509->key.pub.key, x509->key.pub.keylen);
	const struct bytecursor root_key = bytecursor(pub->key, pub->keylen);

	return i < chain->nr_certs - 1 && der_same(&key, &root_key) &&
	       spdm_same_name(x509->subject, root->subject);
}

/* Returns 0 if @root has issued @cert, else -EKEYREJECTED or -ENOMEM. */
static int spdm_check_issued(struct spdm_cert *cert, const struct spdm_root *root)
{
	if (!spdm_same_name(cert->x509.issuer, root->subject))
		return -EKEYREJECTED;
	return spdm_cert_verify(cert, &root->public, root->cert);
}

/*
 * A copy of the root that the root has signed joins the path where it can add something: the
 * constraints of a root that has no certificate here, or the device's identity.
 * Returns 1 if the one before certificate @i does, else 0 or -ENOMEM.
 */
static int spdm_copy_counts(const struct spdm_chain *chain, unsigned int i,
			    const struct spdm_root *root)
{
	struct spdm_cert *copy = i && spdm_is_copy(chain, i - 1, root) ? chain->certs[i - 1] : NULL;
	int ret;

	if (!copy || (root->cert && !spdm_marks_device(&copy->x509)))
		return 0;
	ret = spdm_check_issued(copy, root);
	return ret == -ENOMEM ? ret : !ret;
}

/*
 * What stands above certificate @i is on no path. But DSP0274 has each certificate of a chain
 * signed by the one before it, and whoever reads the chain from the kernel relies on that.
 */
static int spdm_check_above(const struct spdm_chain *chain, unsigned int i,
			    const struct spdm_root *root, struct spdm_path *path)
{
	int ret = 0;

	for (; !ret && i; i--) {
		const struct spdm_x509 *issuer = &chain->certs[i - 1]->x509;

		if (spdm_is_copy(chain, i - 1, root))
			ret = spdm_check_link(chain, i, &root->public, path);
		else
			ret = spdm_refuse(path, i - 1, issuer->flaw ?: spdm_issuer_flaw(issuer)) ?:
			      spdm_check_link(chain, i, &issuer->key, path);
	}
	if (ret || chain->certs[0] == root->cert)
		return ret;
	return spdm_check_self_signature(chain->certs[0], path);
}

/* Validates the path from certificate @i, which @root has issued. Returns 0 or -ENOMEM. */
static int spdm_check_rooted(const struct spdm_chain *chain, unsigned int i,
			     const struct spdm_root *root, struct spdm_path *path)
{
	const int copies = spdm_copy_counts(chain, i, root);
	int ret;

	if (copies < 0)
		return copies;
	path->top = root->cert ? i : i - copies;
	ret = spdm_check_path(chain, path) ?:
	      (root->cert ? spdm_check_below(chain, &root->cert->x509, i, path) : 0) ?:
	      spdm_check_above(chain, i, root, path);
	path->top = i - copies;
	return ret == -EKEYREJECTED ? 0 : ret;
}

/* Valid beats flawed, then the higher root wins, and then the one that lasts longer. */
static bool spdm_is_better(const struct spdm_path_search *search, const struct spdm_path *path,
			   unsigned int issued, const struct spdm_root *root)
{
	if (!search->best->root)
		return true;
	if (!path->flaw != !search->best->flaw)
		return !path->flaw;
	if (issued != search->issued)
		return issued < search->issued;
	return root->cert && (!search->root_cert ||
			      spdm_x509_outlasts(&root->cert->x509, &search->root_cert->x509));
}

static void spdm_keep_path(struct spdm_path_search *search, const struct spdm_path *path,
			   unsigned int issued, const struct spdm_root *root)
{
	struct spdm_cert *old __free(spdm_cert_put) = search->root_cert;

	key_put(search->best->root);
	*search->best = *path;
	search->best->root = key_get(root->key);
	search->issued = issued;
	search->root_cert = root->cert;
	if (root->cert)
		kref_get(&root->cert->ref);
}

static int spdm_try_root(const struct spdm_root *root, void *arg)
{
	struct spdm_path_search *search = arg;
	const struct spdm_chain *chain = search->chain;
	unsigned int i;
	int ret;

	for (i = 0; i < chain->nr_certs; i++) {
		struct spdm_path path = {};

		if (spdm_is_copy(chain, i, root))
			continue;
		ret = spdm_check_issued(chain->certs[i], root) ?:
		      spdm_check_rooted(chain, i, root, &path);
		if (ret == -ENOMEM)
			return ret;
		if (!ret && spdm_is_better(search, &path, i, root))
			spdm_keep_path(search, &path, i, root);
		if (!ret && !path.flaw)
			break;
		cond_resched();
	}
	return 0;
}

/*
 * Fills in the zeroed @path, valid or not, from the roots in the keyring @roots. Returns 0 or
 * -ENOMEM. In either case the caller puts its root.
 */
int spdm_find_path(const struct spdm_chain *chain, struct key *roots, struct spdm_path *path)
{
	struct spdm_path_search search = { .chain = chain, .best = path };
	int ret = spdm_visit_roots(roots, chain, spdm_try_root, &search);

	spdm_cert_put(search.root_cert);
	if (ret || path->root)
		return ret;

	/* Without a root here, the path is the whole chain. */
	ret = spdm_check_path(chain, path) ?: spdm_check_self_signature(chain->certs[0], path);
	return ret == -EKEYREJECTED ? 0 : ret;
}
