// SPDX-License-Identifier: GPL-2.0
/*
 * Path validation (RFC 5280, 6.1) by the rules of lib/spdm/chain.c, so that a verifier and the
 * kernel agree on a chain and on the identity in it. Unlike the keyring we have a root's whole
 * certificate, so its path length binds also where the chain leaves it out.
 */
#include "verifier.h"

static struct error *bad_cert(X509 *cert, const char *flaw)
{
	struct cert_info info __cleanup(cert_info_free) = {};

	return cert_describe(cert, &info) ?: untrusted("certificate '%s' %s", info.subject, flaw);
}

static bool signed_by(X509 *cert, const X509 *issuer)
{
	return X509_verify(cert, X509_get0_pubkey(issuer)) == 1;
}

static struct error *read_certs(struct chain *chain, STACK_OF(X509) *certs)
{
	if (sk_X509_num(certs) > MAX_CERTS)
		return untrusted("the chain has over %d certificates", MAX_CERTS);

	for (; chain->count < sk_X509_num(certs); chain->count++) {
		X509 *cert = sk_X509_value(certs, chain->count);
		const char *flaw = profile_read(cert, &chain->profiles[chain->count]);

		if (flaw)
			return bad_cert(cert, flaw);
		if (!cert_signature_is_strong(cert))
			return bad_cert(cert, "is signed with a weak or unsupported algorithm");
		if (X509_self_signed(cert, false) == 1 && !signed_by(cert, cert))
			return bad_cert(cert, "has a bad self-signature");
		chain->certs[chain->count] = cert;
	}
	return NULL;
}

static struct error *check_leaf(const struct chain *chain)
{
	const struct profile *leaf = &chain->profiles[chain->count - 1];
	X509 *cert = chain->certs[chain->count - 1];

	if (leaf->ca)
		return bad_cert(cert, "is a CA, which a leaf may not be");
	if (!leaf->may_sign)
		return bad_cert(cert, "lacks the digitalSignature usage");
	if (leaf->for_requester && !leaf->for_responder)
		return bad_cert(cert, "is for an SPDM requester only");
	return NULL;
}

static struct error *check_links(const struct chain *chain)
{
	for (int i = 1; i < chain->count; i++) {
		X509 *issuer = chain->certs[i - 1], *cert = chain->certs[i];

		if (!cert_names_issuer(cert, issuer))
			return bad_cert(cert, "names another issuer than the one before it");
		if (!chain->profiles[i - 1].ca)
			return bad_cert(issuer, "is not a CA");
		if (!chain->profiles[i - 1].may_sign_certs)
			return bad_cert(issuer, "lacks the keyCertSign usage");
		if (!signed_by(cert, issuer))
			return bad_cert(cert, "is not signed by its issuer");
	}
	return NULL;
}

/* The certificates from @first on, below one that allows @cas_left CAs under it. */
static struct error *check_path_length(const struct chain *chain, int first, int cas_left)
{
	for (int i = first; i < chain->count - 1; i++) {
		X509 *cert = chain->certs[i];

		/* Neither the leaf nor a self-issued certificate counts. */
		if (!cert_names_issuer(cert, cert) && !cas_left--)
			return bad_cert(cert, "exceeds a path length constraint");
		if (chain->profiles[i].path_length < cas_left)
			cas_left = chain->profiles[i].path_length;
	}
	return NULL;
}

/* Of a root and its renewal, the one that is within its dates is chosen. */
static X509 *find_root(X509 *cert, STACK_OF(X509) *roots, time_t when)
{
	X509 *found = NULL;

	for (int i = 0; i < sk_X509_num(roots); i++) {
		X509 *root = sk_X509_value(roots, i);
		struct profile profile;

		if (cert_names_issuer(cert, root) && !profile_read(root, &profile) && profile.ca &&
		    profile.may_sign_certs && signed_by(cert, root) &&
		    (!found || cert_validity(root, when) == VALIDITY_VALID))
			found = root;
	}
	return found;
}

/* Sets the root if one has issued any certificate. Returns the index of that one, or 0. */
static int anchor(struct chain *chain, STACK_OF(X509) *roots, time_t when)
{
	for (int i = 0; i < chain->count; i++) {
		chain->root = find_root(chain->certs[i], roots, when);
		if (chain->root)
			return i;
	}
	return 0;
}

/*
 * The identity is the key of the hardware identity certificate that is nearest to the anchor, or
 * else the leaf's. Firmware could put that OID on a lower certificate, with a key of its choice.
 */
static struct error *identify(struct chain *chain, int first)
{
	uint8_t *spki = NULL;
	int i = first, size;
	bool hashed;

	while (i < chain->count - 1 && !chain->profiles[i].hardware_identity)
		i++;
	size = i2d_X509_PUBKEY(X509_get_X509_PUBKEY(chain->certs[i]), &spki);
	hashed = size >= 0 && SHA256(spki, size, chain->identity);
	OPENSSL_free(spki);
	return hashed ? NULL : failure(NO_SHA256);
}

/*
 * @certs is at least one certificate, the leaf last. Returns NULL if they are a valid chain,
 * anchored or not, and an untrusted() error if they are not. Dates are not checked.
 */
struct error *chain_validate(struct chain *chain, STACK_OF(X509) *certs, STACK_OF(X509) *roots,
			     time_t when)
{
	struct profile root;
	struct error *error;
	int first;

	*chain = (struct chain){};
	error = read_certs(chain, certs) ?: check_leaf(chain) ?: check_links(chain) ?:
		check_path_length(chain, 0, MAX_CERTS);
	if (error)
		return error;

	first = anchor(chain, roots, when);
	error = identify(chain, first);
	if (error || !chain->root)
		return error;
	profile_read(chain->root, &root);
	return check_path_length(chain, first, root.path_length);
}
