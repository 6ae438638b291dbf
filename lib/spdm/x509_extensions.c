// SPDX-License-Identifier: GPL-2.0
/* A certificate's extensions: RFC 5280's (4.2), DMTF's, and those of TCG's DICE. */

#include <linux/array_size.h>
#include <linux/bits.h>

#include "der.h"
#include "x509.h"

#define X509_EXTENSIONS			"RFC 5280 4.2"

#define KEY_USAGE_DIGITAL_SIGNATURE	BIT(7)
#define KEY_USAGE_KEY_CERT_SIGN		BIT(2)

/* A type byte and 48 bits (RFC 9711, 4.2.1) */
#define DICE_MIN_UEID_SIZE		7
#define DICE_MIN_DIGEST_SIZE		20
#define DICE_FWIDS			DER_EXPLICIT(6)

/* The encoded arcs 2.5.29, 1.3.6.1.4.1.412.274 and 2.23.133.5.4 */
#define OID_CE			"\x55\x1d"
#define OID_DMTF_SPDM		"\x2b\x06\x01\x04\x01\x83\x1c\x82\x12"
#define OID_TCG_DICE		"\x67\x81\x05\x05\x04"

#define OID_HARDWARE_IDENTITY	OID_DMTF_SPDM "\x02"
#define OID_RESPONDER_AUTH	OID_DMTF_SPDM "\x03"
#define OID_REQUESTER_AUTH	OID_DMTF_SPDM "\x04"
#define OID_IDENTITY_INIT	OID_TCG_DICE "\x64\x06"
#define OID_IDENTITY_LOC	OID_TCG_DICE "\x64\x07"

/**
 * struct x509_extension - one extension, as it came
 * @oid: the contents of extnID
 * @critical: its flag
 * @value: the contents of extnValue, which a reader takes whole or leaves overrun
 */
struct x509_extension {
	struct bytecursor oid;
	bool critical;
	struct bytecursor value;
};

/* Makes the extension malformed unless @good. */
static void x509_require(struct x509_extension *ext, bool good)
{
	ext->value.overrun |= !good;
}

static void x509_ignore(struct x509_extension *ext, struct spdm_x509 *x509)
{
	cursor_take(&ext->value, cursor_left(&ext->value));
}

static bool x509_take_flag(struct bytecursor *c)
{
	struct bytecursor flag;

	if (!der_next_is(*c, ASN1_BOOL))
		return false;
	flag = der_take(c, ASN1_BOOL);
	c->overrun |= flag.len != 1;
	return cursor_u8(&flag);
}

static void x509_basic_constraints(struct x509_extension *ext, struct spdm_x509 *x509)
{
	struct bytecursor fields = der_take(&ext->value, DER_SEQUENCE);

	x509->ca = x509_take_flag(&fields);
	if (der_next_is(fields, ASN1_INT))
		x509->path_len = der_take_count(&fields, SPDM_MAX_CERTS);
	x509_require(ext, der_done(&fields));
}

static void x509_key_usage(struct x509_extension *ext, struct spdm_x509 *x509)
{
	struct bytecursor bits = der_take(&ext->value, ASN1_BTS);
	const u8 unused = cursor_u8(&bits);
	u8 usage = cursor_u8(&bits);

	x509_require(ext, !bits.overrun && unused < BITS_PER_BYTE);
	if (!cursor_left(&bits))
		usage &= U8_MAX << unused % BITS_PER_BYTE;
	x509->may_sign = usage & KEY_USAGE_DIGITAL_SIGNATURE;
	x509->may_sign_certs = usage & KEY_USAGE_KEY_CERT_SIGN;
}

static void x509_key_purposes(struct x509_extension *ext, struct spdm_x509 *x509)
{
	struct bytecursor list = der_take(&ext->value, DER_SEQUENCE);

	while (cursor_left(&list)) {
		const struct bytecursor oid = der_take(&list, ASN1_OID);

		x509->for_responder |= der_is(oid, OID_RESPONDER_AUTH);
		x509->for_requester |= der_is(oid, OID_REQUESTER_AUTH);
		x509->hardware_identity |= der_is(oid, OID_HARDWARE_IDENTITY);
		x509->for_dice_identity |= der_is(oid, OID_IDENTITY_INIT) ||
					   der_is(oid, OID_IDENTITY_LOC);
	}
	x509_require(ext, der_done(&list));
}

static void x509_key_id(struct x509_extension *ext, struct spdm_x509 *x509)
{
	x509->key_id = der_take(&ext->value, ASN1_OTS);
}

static void x509_authority_key(struct x509_extension *ext, struct spdm_x509 *x509)
{
	struct bytecursor fields = der_take(&ext->value, DER_SEQUENCE), issuer;

	x509->issuer_key_id = der_take_optional(&fields, DER_IMPLICIT(0));
	issuer = der_take_optional(&fields, DER_EXPLICIT(1));	/* authorityCertIssuer */
	der_take_optional(&fields, DER_IMPLICIT(2));		/* authorityCertSerialNumber */
	x509_require(ext, der_done(&fields) && spdm_general_names_are_valid(issuer));
}

static void x509_alt_names(struct x509_extension *ext, struct spdm_x509 *x509)
{
	x509->alt_names = der_take(&ext->value, DER_SEQUENCE);
	x509_require(ext, spdm_general_names_are_valid(x509->alt_names));
}

static void x509_name_constraints(struct x509_extension *ext, struct spdm_x509 *x509)
{
	struct bytecursor fields = der_take(&ext->value, DER_SEQUENCE);

	x509->permitted = der_take_optional(&fields, DER_EXPLICIT(0));
	x509->excluded = der_take_optional(&fields, DER_EXPLICIT(1));
	x509_require(ext, der_done(&fields));
}

/* Revocation is for userspace to check. */
static void x509_distribution_points(struct x509_extension *ext, struct spdm_x509 *x509)
{
	struct bytecursor list = der_take(&ext->value, DER_SEQUENCE);

	while (cursor_left(&list))
		der_take(&list, DER_SEQUENCE);
	x509_require(ext, der_done(&list));
}

/* A list of SEQUENCEs that each begin with an OID. Early devices have one bare OID. */
static void x509_spdm_extension(struct x509_extension *ext, struct spdm_x509 *x509)
{
	struct bytecursor list = ext->value, rest = ext->value;

	if (der_next_is(rest, DER_SEQUENCE))
		list = der_take(&rest, DER_SEQUENCE);
	x509_ignore(ext, x509);

	while (cursor_left(&list)) {
		struct bytecursor item = der_next_is(list, ASN1_OID) ?
			der_take_whole(&list, ASN1_OID) : der_take(&list, DER_SEQUENCE);

		x509->hardware_identity |= der_is(der_take(&item, ASN1_OID), OID_HARDWARE_IDENTITY);
	}
	x509_require(ext, der_done(&list));
}

/* A UEID of another form marks no device, and does no harm. */
static void x509_ueid(struct x509_extension *ext, struct spdm_x509 *x509)
{
	struct bytecursor value = ext->value;
	struct bytecursor fields = der_take(&value, DER_SEQUENCE);

	x509->has_ueid = der_take(&fields, ASN1_OTS).len >= DICE_MIN_UEID_SIZE &&
			 der_done(&fields) && der_done(&value);
	x509_ignore(ext, x509);
}

static bool x509_fwids_are_valid(struct bytecursor list)
{
	while (cursor_left(&list)) {
		struct bytecursor fwid = der_take(&list, DER_SEQUENCE);
		const size_t size = spdm_digest_size_of(der_take(&fwid, ASN1_OID));
		const size_t len = der_take(&fwid, ASN1_OTS).len;

		if (!der_done(&fwid) || (size ? len != size : len < DICE_MIN_DIGEST_SIZE))
			return false;
	}
	return !list.overrun;
}

/* A malformed TcbInfo leaves @c overrun. */
static void x509_take_tcb_info(struct bytecursor *c)
{
	struct bytecursor fields = der_take(c, DER_SEQUENCE);
	u8 tag;

	while (cursor_left(&fields)) {
		const struct bytecursor field = der_take_any(&fields, &tag);

		c->overrun |= tag == DICE_FWIDS && !x509_fwids_are_valid(field);
	}
	c->overrun |= fields.overrun;
}

/* Devices on sale have other structures under this OID, but not marked critical. */
static void x509_tcb_info(struct x509_extension *ext, struct spdm_x509 *x509)
{
	if (ext->critical)
		x509_take_tcb_info(&ext->value);
	else
		x509_ignore(ext, x509);
}

static void x509_tcb_infos(struct x509_extension *ext, struct spdm_x509 *x509)
{
	struct bytecursor list;

	if (!ext->critical) {
		x509_ignore(ext, x509);
		return;
	}
	list = der_take(&ext->value, DER_SEQUENCE);
	while (cursor_left(&list))
		x509_take_tcb_info(&list);
	x509_require(ext, der_done(&list));
}

/* The extensions that may be critical. Those that are ignored limit nothing here. */
static const struct {
	const char *oid;
	void (*read)(struct x509_extension *ext, struct spdm_x509 *x509);
} x509_known[] = {
	{ OID_CE "\x0e", x509_key_id },
	{ OID_CE "\x0f", x509_key_usage },
	{ OID_CE "\x11", x509_alt_names },
	{ OID_CE "\x13", x509_basic_constraints },
	{ OID_CE "\x1e", x509_name_constraints },
	{ OID_CE "\x1f", x509_distribution_points },
	{ OID_CE "\x20", x509_ignore },		/* certificatePolicies: any policy will do */
	{ OID_CE "\x23", x509_authority_key },
	{ OID_CE "\x25", x509_key_purposes },
	{ OID_DMTF_SPDM "\x06", x509_spdm_extension },
	{ OID_TCG_DICE "\x01", x509_tcb_info },
	{ OID_TCG_DICE "\x02", x509_ignore },	/* endorsement manifest */
	{ OID_TCG_DICE "\x03", x509_ignore },	/* its URI */
	{ OID_TCG_DICE "\x04", x509_ueid },
	{ OID_TCG_DICE "\x05", x509_tcb_infos },
	{ OID_TCG_DICE "\x06", x509_ignore },	/* UCCS evidence */
	{ OID_TCG_DICE "\x07", x509_ignore },	/* manifest evidence */
	{ OID_TCG_DICE "\x08", x509_ignore },	/* MultiTcbInfoComp */
	{ OID_TCG_DICE "\x09", x509_ignore },	/* conceptual message wrapper */
	{ OID_TCG_DICE "\x0b", x509_ignore },	/* TcbFreshness */
};

/* These would need the policy tree of RFC 5280 6.1. */
static const struct {
	const char *oid;
	struct spdm_flaw flaw;
} x509_policies[] = {
	{ OID_CE "\x21", { "has a critical policyMappings", SPDM_OWN_LIMIT } },
	{ OID_CE "\x24", { "has a critical policyConstraints", SPDM_OWN_LIMIT } },
	{ OID_CE "\x36", { "has a critical inhibitAnyPolicy", SPDM_OWN_LIMIT } },
};

static const struct spdm_flaw x509_malformed = { "has a malformed extension", X509_EXTENSIONS };

static const struct spdm_flaw *x509_read_extension(struct x509_extension *ext,
						   struct spdm_x509 *x509)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(x509_known); i++) {
		if (!der_is(ext->oid, x509_known[i].oid))
			continue;
		x509_known[i].read(ext, x509);
		return der_done(&ext->value) ? NULL : &x509_malformed;
	}
	if (!ext->critical)
		return NULL;
	for (i = 0; i < ARRAY_SIZE(x509_policies); i++)
		if (der_is(ext->oid, x509_policies[i].oid))
			return &x509_policies[i].flaw;
	return SPDM_FLAW("has an unknown critical extension", X509_EXTENSIONS);
}

/* A malformed one leaves @list overrun. */
static struct x509_extension x509_take_extension(struct bytecursor *list)
{
	struct bytecursor fields = der_take(list, DER_SEQUENCE);
	struct x509_extension ext;

	ext.oid = der_take(&fields, ASN1_OID);
	ext.critical = x509_take_flag(&fields);
	ext.value = der_take(&fields, ASN1_OTS);
	list->overrun |= !der_done(&fields);
	return ext;
}

static bool x509_has_extension(struct bytecursor list, const struct bytecursor *oid)
{
	while (cursor_left(&list)) {
		const struct x509_extension ext = x509_take_extension(&list);

		if (der_same(&ext.oid, oid))
			return true;
	}
	return false;
}

/* Takes the contents of Extensions. */
const struct spdm_flaw *spdm_read_extensions(struct bytecursor list, struct spdm_x509 *x509)
{
	const struct spdm_flaw *flaw = NULL;
	unsigned int count;

	for (count = 0; !flaw && cursor_left(&list); count++) {
		const struct bytecursor earlier = bytecursor(list.data, list.pos);
		struct x509_extension ext = x509_take_extension(&list);

		if (list.overrun)
			return &x509_malformed;
		if (count == SPDM_MAX_EXTENSIONS)
			return SPDM_FLAW("has too many extensions", SPDM_OWN_LIMIT);
		if (x509_has_extension(earlier, &ext.oid))
			return SPDM_FLAW("has an extension twice", X509_EXTENSIONS);
		flaw = x509_read_extension(&ext, x509);
	}
	return flaw ?: spdm_subtrees_flaw(x509->permitted, x509->excluded);
}
