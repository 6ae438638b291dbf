// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses the path: from the leaf up to an anchor of the host's. The drive chooses what it sends
 * above that anchor, so none of that has a say.
 */
#include <openssl/err.h>
#include <time.h>

#include "internal.h"

static bool can_anchor(const struct anchor *anchor)
{
	struct profile profile __cleanup(profile_free) = {};

	if (!anchor->cert)
		return true;
	profile = profile_of(anchor->cert);
	return !profile.flaw && profile.ca && profile.may_sign_certs;
}

/* The drive's copy of an anchor is never the first of a path, unless it is the leaf. */
static bool starts_path(const struct anchor *anchor, STACK_OF(X509) *chain, int first)
{
	X509 *cert = sk_X509_value(chain, first);

	return (first == sk_X509_num(chain) - 1 || !anchor_is(anchor, cert)) &&
	       anchor_has_issued(anchor, cert) && can_anchor(anchor);
}

static struct path path_from(STACK_OF(X509) *chain, int first, const struct anchor *anchor)
{
	struct path path = { .anchor = *anchor, .first = first };

	if (first && anchor_is(anchor, sk_X509_value(chain, first - 1)))
		path.copy = sk_X509_value(chain, first - 1);
	for (int i = first; i < sk_X509_num(chain); i++)
		path.certs[path.count++] = sk_X509_value(chain, i);
	return path;
}

static bool is_in_date(X509 *cert, time_t when)
{
	return cert_validity(cert, when) == VALIDITY_VALID;
}

/* Of a root and its renewal, the one within its dates is the better. A bare key has no dates. */
static int merit(const struct anchor *anchor, time_t when)
{
	return anchor->cert ? 2 * is_in_date(anchor->cert, when) : 1;
}

/* Takes the highest valid path. If there is none, the error is that of the shortest. */
static struct error *find_anchored(STACK_OF(X509) *chain, const struct anchors *anchors,
				   time_t when, struct path *path)
{
	struct error *error = NULL;

	for (int first = 0; !path->count && first < sk_X509_num(chain); first++) {
		for_each(anchor, anchors) {
			struct path trial;

			if ((path->count && merit(anchor, when) <= merit(&path->anchor, when)) ||
			    !starts_path(anchor, chain, first))
				continue;
			trial = path_from(chain, first, anchor);
			error_free(error);
			error = path_validate(&trial);
			if (!error)
				*path = trial;
			else if (!is_untrusted(error))
				return error;
		}
	}
	if (!path->count)
		return error;
	error_free(error);
	return NULL;
}

static bool hash_key(const X509 *cert, uint8_t *hash)
{
	uint8_t *spki = NULL;
	const int size = i2d_X509_PUBKEY(X509_get_X509_PUBKEY(cert), &spki);
	const bool hashed = size >= 0 && SHA256(spki, size, hash);

	OPENSSL_free(spki);
	return hashed;
}

/*
 * The mark that is nearest to the anchor counts: firmware could put one on a lower certificate,
 * with a key of its choice. A maker's CA has TCG's purposes too, but only one device has a UEID.
 */
static struct error *identify(struct path *path)
{
	X509 *hardware = path_leaf(path), *device = hardware;
	const bool with_copy = path->copy && anchor_has_issued(&path->anchor, path->copy);

	for (int i = path->count - 1; i >= -with_copy; i--) {
		X509 *cert = i < 0 ? path->copy : path->certs[i];
		struct profile profile __cleanup(profile_free) = profile_of(cert);

		if (profile.hardware_identity)
			hardware = cert;
		if (profile.hardware_identity || (profile.for_identity && profile.has_ueid))
			device = cert;
	}
	if (hash_key(hardware, path->identity) && hash_key(device, path->device_identity))
		return NULL;
	return failure(NO_SHA256);
}

/*
 * Returns NULL if @chain, which is not empty, holds a valid path. If no anchor has issued any of
 * its certificates, the path is all of it, and unanchored. @when only chooses between anchors.
 */
struct error *path_build(STACK_OF(X509) *chain, const struct anchors *anchors, time_t when,
			 struct path *path)
{
	struct error *error;

	*path = (struct path){};
	if (sk_X509_num(chain) > MAX_CERTS)
		return untrusted("the chain has over %d certificates", MAX_CERTS);

	error = find_anchored(chain, anchors, when, path);
	if (!error && !path->count) {
		*path = path_from(chain, 0, &(struct anchor){});
		error = path_validate(path);
	}
	return error ?: identify(path);
}

/* Whether names and signatures lead from the leaf to one of @anchors, be that path valid or not. */
bool chain_descends(STACK_OF(X509) *chain, const struct anchors *anchors)
{
	for (int i = sk_X509_num(chain) - 1; i >= 0; i--) {
		X509 *cert = sk_X509_value(chain, i);
		const struct anchor above = i ? anchor_of(sk_X509_value(chain, i - 1)) :
						(struct anchor){};

		for_each(anchor, anchors) {
			if (anchor_has_issued(anchor, cert))
				return true;
		}
		if (!anchor_has_issued(&above, cert))
			break;
	}
	return false;
}

/* Describes the certificates whose dates count: the path's, or the whole chain's if it has none. */
struct error *chain_describe_path(STACK_OF(X509) *chain, const struct kernel_anchor *anchor,
				  struct cert_infos *infos)
{
	struct anchors anchors __cleanup(anchors_free) = {};
	struct error *error = anchors_add_kernel(&anchors, anchor);
	struct path path = {};

	if (!error && anchors.count && sk_X509_num(chain) > 0)
		error = path_build(chain, &anchors, time(NULL), &path);
	error_free(error);
	ERR_clear_error();

	error = path.anchor.cert ? cert_describe(path.anchor.cert, list_add(infos)) : NULL;
	for (int i = path.first; !error && i < sk_X509_num(chain); i++)
		error = cert_describe(sk_X509_value(chain, i), list_add(infos));
	return error;
}

/* The first certificate that is not within its dates, the anchor's included, or NULL. */
X509 *path_out_of_date(const struct path *path, time_t when)
{
	for (int i = 0; i < path->count; i++) {
		if (!is_in_date(path->certs[i], when))
			return path->certs[i];
	}
	return path->anchor.cert && !is_in_date(path->anchor.cert, when) ? path->anchor.cert : NULL;
}
