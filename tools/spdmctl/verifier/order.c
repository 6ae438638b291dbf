// SPDX-License-Identifier: GPL-2.0
/*
 * Puts certificates in SPDM's order, the leaf last, whichever order a file had. It goes by names
 * and verifies nothing. Certificates that form no chain keep their neighbours, so that the error
 * names the link that is broken.
 */
#include "verifier.h"

static void drop_repeats(STACK_OF(X509) *certs)
{
	for (int i = 0; i < sk_X509_num(certs) && i < MAX_CERTS; i++) {
		for (int later = sk_X509_num(certs) - 1; later > i; later--) {
			if (!X509_cmp(sk_X509_value(certs, i), sk_X509_value(certs, later)))
				X509_free(sk_X509_delete(certs, later));
		}
	}
}

static void swap(STACK_OF(X509) *certs, int one, int other)
{
	X509 *cert = sk_X509_value(certs, one);

	(void)sk_X509_set(certs, one, sk_X509_value(certs, other));
	(void)sk_X509_set(certs, other, cert);
}

static void reverse(STACK_OF(X509) *certs)
{
	for (int low = 0, high = sk_X509_num(certs) - 1; low < high; low++, high--)
		swap(certs, low, high);
}

static bool is_issuer(STACK_OF(X509) *certs, int issuer, int of)
{
	return cert_names_issuer(sk_X509_value(certs, of), sk_X509_value(certs, issuer));
}

static int count_links(STACK_OF(X509) *certs)
{
	int links = 0;

	for (int i = 1; i < sk_X509_num(certs); i++)
		links += is_issuer(certs, i - 1, i);
	return links;
}

/* Where names do not tell the direction, the end that is no CA is the leaf. */
static int plausibility(STACK_OF(X509) *certs)
{
	X509 *last = sk_X509_value(certs, sk_X509_num(certs) - 1);

	return 2 * count_links(certs) + !cert_is_ca(last);
}

/* Tries to arrange all of @certs above the one at @leaf. */
static bool arrange(STACK_OF(X509) *certs, int leaf)
{
	swap(certs, leaf, sk_X509_num(certs) - 1);
	for (int below = sk_X509_num(certs) - 1; below > 0; below--) {
		int issuer = below - 1;

		while (issuer >= 0 && !is_issuer(certs, issuer, below))
			issuer--;
		if (issuer < 0)
			return false;
		swap(certs, issuer, below - 1);
	}
	return true;
}

void chain_order(STACK_OF(X509) *certs)
{
	int count, forwards;

	drop_repeats(certs);
	count = sk_X509_num(certs);
	if (count > MAX_CERTS)
		return;

	forwards = plausibility(certs);
	reverse(certs);
	if (plausibility(certs) < forwards)
		reverse(certs);

	for (int leaf = 0; leaf < count && count_links(certs) < count - 1; leaf++) {
		STACK_OF(X509) *trial = must(sk_X509_dup(certs));

		if (arrange(trial, leaf)) {
			for (int i = 0; i < count; i++)
				(void)sk_X509_set(certs, i, sk_X509_value(trial, i));
		}
		sk_X509_free(trial);
	}
}
