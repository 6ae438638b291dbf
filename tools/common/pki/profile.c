// SPDX-License-Identifier: GPL-2.0
/* What one certificate permits, and whether it keeps to SPDM's profile and the kernel's limits. */
#include <stdlib.h>

#include "internal.h"

#define MAX_SUBTREES		256
#define MAX_RDN_ATTRIBUTES	16

#define OID_DMTF_SPDM		"1.3.6.1.4.1.412.274."
#define OID_HARDWARE_IDENTITY	OID_DMTF_SPDM "2"
#define OID_RESPONDER_AUTH	OID_DMTF_SPDM "3"
#define OID_REQUESTER_AUTH	OID_DMTF_SPDM "4"
#define OID_IDENTITY_INIT	OID_TCG_DICE "100.6"
#define OID_IDENTITY_LOC	OID_TCG_DICE "100.7"

#define MALFORMED		"has a malformed"
#define NO_POLICY_TREE		"needs a policy tree, which is not supported, for its critical"

struct error *bad_cert(X509 *cert, const char *fmt, ...)
{
	struct cert_info info __cleanup(cert_info_free) = {};
	char *flaw __free = NULL;
	va_list args;

	va_start(args, fmt);
	flaw = vformat(fmt, args);
	va_end(args);
	return cert_describe(cert, &info) ?:
	       untrusted("certificate '%.200s' %s", info.subject, flaw);
}

/* Returns NULL unless the value is of the extension's type, with nothing after it. */
static void *decode(X509_EXTENSION *extension)
{
	struct bytecursor in = der_of(X509_EXTENSION_get_data(extension)), contents;
	uint8_t tag;

	if (!der_next(&in, &tag, &contents) || cursor_left(&in))
		return NULL;
	return X509V3_EXT_d2i(extension);
}

/* Each reader returns NULL, or the words that go between "the certificate" and the extension. */

static const char *read_form(X509_EXTENSION *extension, struct profile *profile)
{
	ASN1_VALUE *value = decode(extension);

	(void)profile;
	if (!value)
		return MALFORMED;
	ASN1_item_free(value, ASN1_ITEM_ptr(X509V3_EXT_get(extension)->it));
	return NULL;
}

static const char *read_constraints(X509_EXTENSION *extension, struct profile *profile)
{
	BASIC_CONSTRAINTS *constraints = decode(extension);
	const bool valid = constraints &&
			   (!constraints->pathlen ||
			    ASN1_STRING_type(constraints->pathlen) != V_ASN1_NEG_INTEGER);

	profile->ca = valid && constraints->ca;
	BASIC_CONSTRAINTS_free(constraints);
	return valid ? NULL : MALFORMED;
}

static const char *read_usage(X509_EXTENSION *extension, struct profile *profile)
{
	ASN1_BIT_STRING *bits = decode(extension);
	const bool valid = bits && ASN1_STRING_length(bits);
	const uint8_t usage = valid ? *ASN1_STRING_get0_data(bits) : 0;

	profile->may_sign = usage & KU_DIGITAL_SIGNATURE;
	profile->may_sign_certs = usage & KU_KEY_CERT_SIGN;
	profile->may_sign_lists = usage & KU_CRL_SIGN;
	ASN1_BIT_STRING_free(bits);
	return valid ? NULL : MALFORMED;
}

static const char *read_purposes(X509_EXTENSION *extension, struct profile *profile)
{
	EXTENDED_KEY_USAGE *purposes = decode(extension);
	const bool valid = purposes;

	for (int i = 0; i < sk_ASN1_OBJECT_num(purposes); i++) {
		const ASN1_OBJECT *oid = sk_ASN1_OBJECT_value(purposes, i);

		profile->for_responder |= oid_is(oid, OID_RESPONDER_AUTH);
		profile->for_requester |= oid_is(oid, OID_REQUESTER_AUTH);
		profile->hardware_identity |= oid_is(oid, OID_HARDWARE_IDENTITY);
		profile->for_identity |= oid_is(oid, OID_IDENTITY_INIT) ||
					 oid_is(oid, OID_IDENTITY_LOC);
	}
	EXTENDED_KEY_USAGE_free(purposes);
	return valid ? NULL : MALFORMED;
}

static const char *read_alt_names(X509_EXTENSION *extension, struct profile *profile)
{
	GENERAL_NAMES *names = decode(extension);

	profile->alt_names = sk_GENERAL_NAME_num(names);
	GENERAL_NAMES_free(names);
	return profile->alt_names < 0 ? MALFORMED : NULL;
}

static const char *read_name_constraints(X509_EXTENSION *extension, struct profile *profile)
{
	NAME_CONSTRAINTS *constraints = decode(extension);
	const char *flaw = NULL;
	int count = 0;

	if (!constraints)
		return MALFORMED;
	profile->constrains_names = true;
	for (int excluded = 0; excluded <= 1; excluded++) {
		const STACK_OF(GENERAL_SUBTREE) *subtrees =
			excluded ? constraints->excludedSubtrees : constraints->permittedSubtrees;

		for (int i = 0; i < sk_GENERAL_SUBTREE_num(subtrees); i++, count++) {
			const GENERAL_SUBTREE *subtree = sk_GENERAL_SUBTREE_value(subtrees, i);

			if (subtree->maximum || ASN1_INTEGER_get(subtree->minimum))
				flaw = "has a minimum or a maximum in its";
		}
	}
	NAME_CONSTRAINTS_free(constraints);
	return count > MAX_SUBTREES ? "has over 256 subtrees in its" : flaw;
}

/* A list of SEQUENCEs that each begin with an OID. Early devices have one bare OID. */
static const char *read_spdm_extension(X509_EXTENSION *extension, struct profile *profile)
{
	struct bytecursor in = der_of(X509_EXTENSION_get_data(extension)), item;

	der_take(&in, DER_SEQUENCE, &in);
	while (cursor_left(&in)) {
		const bool wrapped = der_take(&in, DER_SEQUENCE, &item);
		ASN1_OBJECT *oid = der_take_oid(wrapped ? &item : &in);

		if (!oid && !wrapped)
			return MALFORMED;
		profile->hardware_identity |= oid && oid_is(oid, OID_HARDWARE_IDENTITY);
		ASN1_OBJECT_free(oid);
	}
	return NULL;
}

/* NVIDIA's, which is not critical, has another shape. */
static const char *read_tcb_info(X509_EXTENSION *extension, struct profile *profile)
{
	const ASN1_OCTET_STRING *value = X509_EXTENSION_get_data(extension);
	const bool several = oid_is(X509_EXTENSION_get_object(extension), OID_MULTI_TCB_INFO);

	(void)profile;
	if (!X509_EXTENSION_get_critical(extension) ||
	    (several ? multi_tcb_info_is_valid(value) : tcb_info_is_valid(value)))
		return NULL;
	return "has a malformed field, or a digest of the wrong size, in its";
}

static const char *read_ueid(X509_EXTENSION *extension, struct profile *profile)
{
	profile->has_ueid = ueid_is_valid(X509_EXTENSION_get_data(extension));
	return NULL;
}

static const char *read_policy_control(X509_EXTENSION *extension, struct profile *profile)
{
	(void)profile;
	return X509_EXTENSION_get_critical(extension) ? NO_POLICY_TREE : NULL;
}

/* No other may be critical. Those without a reader constrain nothing here. */
static const struct extension {
	const char *oid;
	const char *name;
	const char *(*read)(X509_EXTENSION *extension, struct profile *profile);
} extensions[] = {
	{ "2.5.29.14",		"subjectKeyIdentifier",		read_form },
	{ "2.5.29.15",		"keyUsage",			read_usage },
	{ "2.5.29.17",		"subjectAltName",		read_alt_names },
	{ "2.5.29.19",		"basicConstraints",		read_constraints },
	{ "2.5.29.30",		"nameConstraints",		read_name_constraints },
	{ "2.5.29.31",		"cRLDistributionPoints",	read_form },
	{ "2.5.29.32",		"certificatePolicies",		NULL },
	{ "2.5.29.33",		"policyMappings",		read_policy_control },
	{ "2.5.29.35",		"authorityKeyIdentifier",	read_form },
	{ "2.5.29.36",		"policyConstraints",		read_policy_control },
	{ "2.5.29.37",		"extKeyUsage",			read_purposes },
	{ "2.5.29.54",		"inhibitAnyPolicy",		read_policy_control },
	{ OID_DMTF_SPDM "6",	"SPDM",				read_spdm_extension },
	{ OID_TCB_INFO,		"TcbInfo",			read_tcb_info },
	{ OID_TCG_DICE "2",	"DICE",				NULL },
	{ OID_TCG_DICE "3",	"DICE",				NULL },
	{ OID_TCG_DICE "4",	"Ueid",				read_ueid },
	{ OID_MULTI_TCB_INFO,	"MultiTcbInfo",			read_tcb_info },
	{ OID_TCG_DICE "6",	"DICE",				NULL },
	{ OID_TCG_DICE "7",	"DICE",				NULL },
	{ OID_TCG_DICE "8",	"DICE",				NULL },
	{ OID_TCG_DICE "9",	"DICE",				NULL },
	{ OID_TCG_DICE "11",	"DICE",				NULL },
};

static char *read_extension(X509_EXTENSION *extension, struct profile *profile)
{
	const ASN1_OBJECT *oid = X509_EXTENSION_get_object(extension);
	char text[MAX_OID_LENGTH] = "";

	for (size_t i = 0; i < ARRAY_SIZE(extensions); i++) {
		const struct extension *known = &extensions[i];
		const char *words;

		if (!oid_is(oid, known->oid))
			continue;
		words = known->read ? known->read(extension, profile) : NULL;
		return words ? format("%s %s extension", words, known->name) : NULL;
	}
	if (!X509_EXTENSION_get_critical(extension))
		return NULL;
	OBJ_obj2txt(text, sizeof(text), oid, 1);
	return format("has an unknown critical extension, %s", text);
}

static bool has_large_rdn(const X509_NAME *name)
{
	for (int i = MAX_RDN_ATTRIBUTES; i < X509_NAME_entry_count(name); i++) {
		if (X509_NAME_ENTRY_set(X509_NAME_get_entry(name, i)) ==
		    X509_NAME_ENTRY_set(X509_NAME_get_entry(name, i - MAX_RDN_ATTRIBUTES)))
			return true;
	}
	return false;
}

static const char *fields_flaw(const X509 *cert)
{
	const long version = X509_get_version(cert);
	const int count = X509_get_ext_count(cert);

	if (version < X509_VERSION_1 || version > X509_VERSION_3)
		return "is of an unknown version";
	if (count && version != X509_VERSION_3)
		return "has extensions, but is not of version 3";
	if (count > MAX_EXTENSIONS)
		return "has over 64 extensions";
	if (extensions_repeat(X509_get0_extensions(cert)))
		return "has an extension twice";
	if (has_large_rdn(X509_get_subject_name(cert)) || has_large_rdn(X509_get_issuer_name(cert)))
		return "has over 16 attributes in one part of a name";
	return cert_key_is_strong(cert) ? NULL : "has a weak or unsupported key";
}

/* Leaves out the signature, since that of an anchor does not matter. Keeps the first flaw. */
struct profile profile_of(const X509 *cert)
{
	struct profile profile = { .may_sign = true, .may_sign_certs = true,
				   .may_sign_lists = true };
	const char *words = fields_flaw(cert);

	profile.flaw = words ? format("%s", words) : NULL;
	for (int i = 0; i < X509_get_ext_count(cert) && i < MAX_EXTENSIONS; i++) {
		char *flaw = read_extension(X509_get_ext(cert, i), &profile);

		if (profile.flaw)
			free(flaw);
		else
			profile.flaw = flaw;
	}
	return profile;
}

void profile_free(struct profile *profile)
{
	free(profile->flaw);
	profile->flaw = NULL;
}
