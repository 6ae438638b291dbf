// SPDX-License-Identifier: GPL-2.0
/* The extensions of TCG's DICE Attestation Architecture: TcbInfo, MultiTcbInfo and Ueid. */
#include "internal.h"

#define TAG_FWIDS	(V_ASN1_CONTEXT_SPECIFIC | V_ASN1_CONSTRUCTED | 6)
#define MIN_DIGEST_SIZE	20
#define MIN_UEID_SIZE	7

static const struct digest {
	int nid;
	size_t size;
} digests[] = {
	{ NID_sha1, 20 },
	{ NID_sha224, 28 }, { NID_sha256, 32 }, { NID_sha384, 48 }, { NID_sha512, 64 },
	{ NID_sha512_224, 28 }, { NID_sha512_256, 32 },
	{ NID_sha3_224, 28 }, { NID_sha3_256, 32 }, { NID_sha3_384, 48 }, { NID_sha3_512, 64 },
};

/* FWID ::= SEQUENCE { hashAlg OBJECT IDENTIFIER, digest OCTET STRING } */
static bool fwid_is_valid(struct bytecursor fwid)
{
	ASN1_OBJECT *oid = der_take_oid(&fwid);
	const int nid = OBJ_obj2nid(oid);
	struct bytecursor digest;
	const bool whole = oid && der_unwrap(fwid, V_ASN1_OCTET_STRING, &digest);

	ASN1_OBJECT_free(oid);
	if (!whole)
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(digests); i++) {
		if (digests[i].nid == nid)
			return cursor_left(&digest) == digests[i].size;
	}
	return cursor_left(&digest) >= MIN_DIGEST_SIZE;
}

/* Whether @list is SEQUENCEs, each with contents that are @valid. */
static bool each_is(struct bytecursor list, bool (*valid)(struct bytecursor contents))
{
	struct bytecursor item;

	while (der_take(&list, DER_SEQUENCE, &item)) {
		if (!valid(item))
			return false;
	}
	return !cursor_left(&list);
}

static bool fields_are_valid(struct bytecursor fields)
{
	struct bytecursor field;
	uint8_t tag;

	while (der_next(&fields, &tag, &field)) {
		if (tag == TAG_FWIDS && !each_is(field, fwid_is_valid))
			return false;
	}
	return !cursor_left(&fields);
}

bool tcb_info_is_valid(const ASN1_OCTET_STRING *value)
{
	struct bytecursor fields;

	return der_unwrap(der_of(value), DER_SEQUENCE, &fields) && fields_are_valid(fields);
}

bool multi_tcb_info_is_valid(const ASN1_OCTET_STRING *value)
{
	struct bytecursor infos;

	return der_unwrap(der_of(value), DER_SEQUENCE, &infos) && each_is(infos, fields_are_valid);
}

bool ueid_is_valid(const ASN1_OCTET_STRING *value)
{
	struct bytecursor fields, ueid;

	return der_unwrap(der_of(value), DER_SEQUENCE, &fields) &&
	       der_unwrap(fields, V_ASN1_OCTET_STRING, &ueid) &&
	       cursor_left(&ueid) >= MIN_UEID_SIZE;
}

/* Whether @list has an element with @tag whose contents @match @wanted. */
static bool has_element(struct bytecursor list, uint8_t tag, struct bytecursor wanted,
			bool (*match)(struct bytecursor contents, struct bytecursor wanted))
{
	struct bytecursor contents;
	uint8_t found;

	while (der_next(&list, &found, &contents)) {
		if (found == tag && match(contents, wanted))
			return true;
	}
	return false;
}

static bool has_fwids(struct bytecursor fwids, struct bytecursor wanted)
{
	struct bytecursor fwid;

	while (der_take(&wanted, DER_SEQUENCE, &fwid)) {
		if (!has_element(fwids, DER_SEQUENCE, fwid, der_same))
			return false;
	}
	return true;
}

static bool has_fields(struct bytecursor fields, struct bytecursor wanted)
{
	struct bytecursor field;
	uint8_t tag;

	while (der_next(&wanted, &tag, &field)) {
		if (!has_element(fields, tag, field, tag == TAG_FWIDS ? has_fwids : der_same))
			return false;
	}
	return true;
}

/* Whether one TcbInfo of @cert has all the values of @tcb_info. It may have more. */
bool cert_has_firmware(const X509 *cert, const ASN1_OCTET_STRING *tcb_info)
{
	struct bytecursor wanted;

	if (!der_unwrap(der_of(tcb_info), DER_SEQUENCE, &wanted))
		return false;
	for (int i = 0; i < X509_get_ext_count(cert); i++) {
		X509_EXTENSION *extension = X509_get_ext(cert, i);
		const ASN1_OBJECT *oid = X509_EXTENSION_get_object(extension);
		struct bytecursor infos = der_of(X509_EXTENSION_get_data(extension));
		const bool several = oid_is(oid, OID_MULTI_TCB_INFO);

		if (!(several ? der_take(&infos, DER_SEQUENCE, &infos) : oid_is(oid, OID_TCB_INFO)))
			continue;
		if (has_element(infos, DER_SEQUENCE, wanted, has_fields))
			return true;
	}
	return false;
}
