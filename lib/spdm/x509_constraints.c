// SPDX-License-Identifier: GPL-2.0
/* GeneralNames, and the name constraints on them (RFC 5280, 4.2.1.6 and 4.2.1.10). */

#include <kunit/visibility.h>
#include <linux/ctype.h>
#include <linux/export.h>
#include <linux/sched.h>

#include "der.h"
#include "x509.h"

#define X509_CONSTRAINTS	"RFC 5280 4.2.1.10"

/* The tags of GeneralName's choices */
#define X509_OTHER_NAME		DER_EXPLICIT(0)
#define X509_RFC822_NAME	DER_IMPLICIT(1)
#define X509_DNS_NAME		DER_IMPLICIT(2)
#define X509_X400_ADDRESS	DER_EXPLICIT(3)
#define X509_DIRECTORY_NAME	DER_EXPLICIT(4)
#define X509_EDI_PARTY_NAME	DER_EXPLICIT(5)
#define X509_URI		DER_IMPLICIT(6)
#define X509_IP_ADDRESS		DER_IMPLICIT(7)
#define X509_REGISTERED_ID	DER_IMPLICIT(8)

/**
 * struct x509_name - a GeneralName
 * @form: its tag
 * @value: its contents; for a directoryName the Name's, and for an otherName its type-id's
 */
struct x509_name {
	u8 form;
	struct bytecursor value;
};

enum x509_match {
	X509_OUTSIDE,
	X509_WITHIN,
	X509_UNDECIDED,
};

/* A malformed name leaves @c overrun. */
static struct x509_name x509_take_name(struct bytecursor *c)
{
	struct x509_name name;
	struct bytecursor contents = der_take_any(c, &name.form);

	name.value = contents;
	switch (name.form) {
	case X509_OTHER_NAME:
		name.value = der_take(&contents, ASN1_OID);
		der_take(&contents, DER_EXPLICIT(0));
		c->overrun |= !der_done(&contents);
		break;
	case X509_DIRECTORY_NAME:
		name.value = der_take(&contents, DER_SEQUENCE);
		c->overrun |= !der_done(&contents);
		break;
	case X509_RFC822_NAME:
	case X509_DNS_NAME:
	case X509_X400_ADDRESS:
	case X509_EDI_PARTY_NAME:
	case X509_URI:
	case X509_IP_ADDRESS:
	case X509_REGISTERED_ID:
		break;
	default:
		c->overrun = true;
	}
	return name;
}

static bool x509_take_valid_name(struct bytecursor *c)
{
	const struct x509_name name = x509_take_name(c);

	return !c->overrun && (name.form != X509_DIRECTORY_NAME || spdm_name_is_valid(name.value));
}

bool spdm_general_names_are_valid(struct bytecursor names)
{
	while (cursor_left(&names))
		if (!x509_take_valid_name(&names))
			return false;
	return !names.overrun;
}

static const struct spdm_flaw *x509_count_subtrees(struct bytecursor list, unsigned int *count)
{
	for (; cursor_left(&list); ++*count) {
		struct bytecursor subtree = der_take(&list, DER_SEQUENCE), minimum;

		if (!x509_take_valid_name(&subtree))
			return SPDM_FLAW("has malformed name constraints", X509_CONSTRAINTS);
		minimum = der_take_optional(&subtree, DER_IMPLICIT(0));
		if (!der_done(&subtree) || memchr_inv(minimum.data, 0, minimum.len))
			return SPDM_FLAW("has a name constraint with a minimum or a maximum",
					 X509_CONSTRAINTS);
	}
	if (*count > SPDM_MAX_NAMES)
		return SPDM_FLAW("has too many name constraints", SPDM_OWN_LIMIT);
	return NULL;
}

/* Checks the form of a certificate's constraints, once, for spdm_constraints_flaw(). */
const struct spdm_flaw *spdm_subtrees_flaw(struct bytecursor permitted, struct bytecursor excluded)
{
	unsigned int count = 0;

	return x509_count_subtrees(permitted, &count) ?: x509_count_subtrees(excluded, &count);
}

static struct bytecursor x509_span(struct bytecursor text, size_t from, size_t to)
{
	cursor_take(&text, from);
	return cursor_slice(&text, to - from);
}

/* The offset of the first of @stops in @text, or else its length. */
static size_t x509_find(struct bytecursor text, const char *stops)
{
	while (cursor_left(&text))
		if (memchr(stops, cursor_u8(&text), strlen(stops)))
			return text.pos - 1;
	return text.len;
}

/* The offset just past the last "@" in @text, or else 0. */
static size_t x509_past_at(struct bytecursor text)
{
	size_t past = 0;

	while (cursor_left(&text))
		if (cursor_u8(&text) == '@')
			past = text.pos;
	return past;
}

static u8 x509_fold(u8 byte)
{
	return isascii(byte) ? tolower(byte) : byte;
}

static bool x509_ends_with(struct bytecursor text, struct bytecursor end)
{
	if (end.len > text.len)
		return false;
	cursor_take(&text, text.len - end.len);
	while (cursor_left(&end))
		if (x509_fold(cursor_u8(&text)) != x509_fold(cursor_u8(&end)))
			return false;
	return true;
}

/* A @base with a leading period stands for the hosts in that domain, and any other for one host. */
static bool x509_host_is_within(struct bytecursor host, struct bytecursor base)
{
	return x509_ends_with(host, base) &&
	       (der_next_is(base, '.') ? host.len > base.len : host.len == base.len);
}

static enum x509_match x509_match_dns(struct bytecursor name, struct bytecursor base)
{
	if (!x509_ends_with(name, base))
		return X509_OUTSIDE;
	if (!base.len || name.len == base.len || der_next_is(base, '.'))
		return X509_WITHIN;
	cursor_take(&name, name.len - base.len - 1);
	return der_next_is(name, '.') ? X509_WITHIN : X509_OUTSIDE;
}

static enum x509_match x509_match_email(struct bytecursor name, struct bytecursor base)
{
	const size_t host = x509_past_at(name), base_host = x509_past_at(base);
	const struct bytecursor mailbox = x509_span(name, 0, host);
	const struct bytecursor base_mailbox = x509_span(base, 0, base_host);

	if (!host)
		return X509_UNDECIDED;
	if (base_host > 1 && !der_same(&mailbox, &base_mailbox))
		return X509_OUTSIDE;
	return x509_host_is_within(x509_span(name, host, name.len),
				   x509_span(base, base_host, base.len)) ?
	       X509_WITHIN : X509_OUTSIDE;
}

/* The constraint is on the host of scheme://[user@]host[:port][/path], which must be a name. */
static enum x509_match x509_match_uri(struct bytecursor name, struct bytecursor base)
{
	struct bytecursor host;
	const u8 *slashes;

	cursor_take(&name, x509_find(name, ":"));
	slashes = cursor_take(&name, strlen("://"));
	if (!slashes || memcmp(slashes, "://", strlen("://")))
		return X509_UNDECIDED;

	host = cursor_slice(&name, cursor_left(&name));
	host = x509_span(host, 0, x509_find(host, "/?#"));
	host = x509_span(host, x509_past_at(host), host.len);
	host = x509_span(host, 0, x509_find(host, ":"));
	if (!host.len || der_next_is(host, '['))
		return X509_UNDECIDED;
	return x509_host_is_within(host, base) ? X509_WITHIN : X509_OUTSIDE;
}

/* @base is an address and then a mask. */
static enum x509_match x509_match_address(struct bytecursor name, struct bytecursor base)
{
	struct bytecursor address = cursor_slice(&base, base.len / 2);

	if ((name.len != 4 && name.len != 16) || (base.len != 8 && base.len != 32))
		return X509_UNDECIDED;
	if (name.len != address.len)
		return X509_OUTSIDE;
	while (cursor_left(&name))
		if ((cursor_u8(&name) ^ cursor_u8(&address)) & cursor_u8(&base))
			return X509_OUTSIDE;
	return X509_WITHIN;
}

static enum x509_match x509_match(struct x509_name name, struct bytecursor base)
{
	switch (name.form) {
	case X509_DIRECTORY_NAME:
		return spdm_name_is_within(name.value, base) ? X509_WITHIN : X509_OUTSIDE;
	case X509_DNS_NAME:
		return x509_match_dns(name.value, base);
	case X509_RFC822_NAME:
		return x509_match_email(name.value, base);
	case X509_URI:
		return x509_match_uri(name.value, base);
	case X509_IP_ADDRESS:
		return x509_match_address(name.value, base);
	default:
		return X509_UNDECIDED;
	}
}

/* Compares @name with the subtrees of its own form. Returns @none if there are none. */
static enum x509_match x509_match_subtrees(struct x509_name name, struct bytecursor subtrees,
					   enum x509_match none)
{
	enum x509_match match = none;

	while (cursor_left(&subtrees)) {
		struct bytecursor subtree = der_take(&subtrees, DER_SEQUENCE);
		const struct x509_name base = x509_take_name(&subtree);

		if (base.form != name.form ||
		    (name.form == X509_OTHER_NAME && !der_same(&name.value, &base.value)))
			continue;
		match = x509_match(name, base.value);
		if (match != X509_OUTSIDE)
			break;
	}
	return match;
}

static const struct spdm_flaw *x509_name_flaw(const struct spdm_x509 *ca, struct x509_name name,
					      unsigned int *count)
{
	enum x509_match permitted, excluded;

	if (++*count > SPDM_MAX_NAMES)
		return SPDM_FLAW("has too many names to compare with constraints", SPDM_OWN_LIMIT);
	permitted = x509_match_subtrees(name, ca->permitted, X509_WITHIN);
	excluded = x509_match_subtrees(name, ca->excluded, X509_OUTSIDE);
	cond_resched();

	if (permitted == X509_UNDECIDED || excluded == X509_UNDECIDED)
		return SPDM_FLAW("has a name that a constraint on it cannot be applied to",
				 X509_CONSTRAINTS);
	if (permitted == X509_OUTSIDE)
		return SPDM_FLAW("has a name that a CA's constraints do not permit",
				 X509_CONSTRAINTS);
	if (excluded == X509_WITHIN)
		return SPDM_FLAW("has a name that a CA's constraints exclude", X509_CONSTRAINTS);
	return NULL;
}

static const struct spdm_flaw *x509_subject_flaw(const struct spdm_x509 *ca,
						 struct bytecursor subject)
{
	struct x509_name name = { X509_DIRECTORY_NAME, subject };
	struct spdm_attribute attribute;
	const struct spdm_flaw *flaw;
	struct bytecursor rdn = {};
	unsigned int count = 0;

	flaw = subject.len ? x509_name_flaw(ca, name, &count) : NULL;
	while (!flaw && spdm_next_attribute(&subject, &rdn, &attribute)) {
		name = (struct x509_name){ X509_RFC822_NAME, attribute.value };
		/* In a string of another type than IA5String, no address can be recognised. */
		if (attribute.tag != ASN1_IA5STR)
			name.value.len = 0;
		if (der_is(attribute.type, OID_EMAIL_ADDRESS))
			flaw = x509_name_flaw(ca, name, &count);
	}
	return flaw;
}

/* Holds the names of @cert against the constraints of @ca. Neither has a flaw of its own. */
const struct spdm_flaw *spdm_constraints_flaw(const struct spdm_x509 *ca,
					      const struct spdm_x509 *cert)
{
	struct bytecursor names = cert->alt_names;
	const struct spdm_flaw *flaw;
	unsigned int count = 0;

	if (!ca->permitted.len && !ca->excluded.len)
		return NULL;
	flaw = x509_subject_flaw(ca, cert->subject);
	while (!flaw && cursor_left(&names))
		flaw = x509_name_flaw(ca, x509_take_name(&names), &count);
	return flaw;
}
EXPORT_SYMBOL_IF_KUNIT(spdm_constraints_flaw);
