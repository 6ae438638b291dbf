// SPDX-License-Identifier: GPL-2.0
/*
 * Takes in revocation lists (RFC 5280, section 5). What is not understood may be a revocation, so
 * such a list is refused here, where a person sees it, and is never passed over later.
 */
#include <stdlib.h>
#include <time.h>

#include "internal.h"

#define INDIRECT	"is an indirect list; give one from the CA that issued the certificates"
#define ADVICE_LIST	"ask its issuer for another"

static const int list_extensions[] = {
	NID_authority_key_identifier, NID_issuer_alt_name, NID_crl_number, NID_delta_crl,
	NID_issuing_distribution_point, NID_freshest_crl, NID_info_access, NID_undef
};

static const int entry_extensions[] = {
	NID_crl_reason, NID_invalidity_date, NID_hold_instruction_code, NID_undef
};

static struct error *flawed(const char *words)
{
	return failure("%s; " ADVICE_LIST, words);
}

static struct error *check_known(X509_EXTENSION *extension, const int *known, const char *where)
{
	const ASN1_OBJECT *oid = X509_EXTENSION_get_object(extension);
	char text[MAX_OID_LENGTH] = "";

	while (*known && *known != OBJ_obj2nid(oid))
		known++;
	if (*known || !X509_EXTENSION_get_critical(extension))
		return NULL;
	OBJ_obj2txt(text, sizeof(text), oid, 1);
	return failure("has an unknown critical extension%s, %s; " ADVICE_LIST, where, text);
}

static struct error *check_distinct(const STACK_OF(X509_EXTENSION) *extensions)
{
	if (sk_X509_EXTENSION_num(extensions) > MAX_EXTENSIONS)
		return flawed("has over 64 extensions in one place");
	return extensions_repeat(extensions) ? flawed("has an extension twice") : NULL;
}

static struct error *read_reason(X509_EXTENSION *extension, struct revocation_entry *entry)
{
	ASN1_ENUMERATED *code = X509V3_EXT_d2i(extension);
	const long reason = code ? ASN1_ENUMERATED_get(code) : -1;

	ASN1_ENUMERATED_free(code);
	if (reason < 0 || reason > CRL_REASON_AA_COMPROMISE)
		return flawed("has an entry with a malformed reason");
	entry->reason = (int)reason;
	return NULL;
}

/* A reader may ignore the extension unless it is critical, so then the serial number counts too. */
static struct error *read_firmware(X509_EXTENSION *extension, struct revocation_entry *entry)
{
	struct bytecursor fields;

	entry->firmware = X509_EXTENSION_get_data(extension);
	entry->serial_is_counter = X509_EXTENSION_get_critical(extension);
	if (der_unwrap(der_of(entry->firmware), DER_SEQUENCE, &fields) && cursor_left(&fields) &&
	    tcb_info_is_valid(entry->firmware))
		return NULL;
	return flawed("has an entry whose TcbInfo is empty or malformed");
}

static struct error *read_entry(const X509_REVOKED *revoked, struct revocation_entry *entry)
{
	struct error *error = check_distinct(X509_REVOKED_get0_extensions(revoked));

	entry->serial = X509_REVOKED_get0_serialNumber(revoked);
	for (int i = 0; !error && i < X509_REVOKED_get_ext_count(revoked); i++) {
		X509_EXTENSION *extension = X509_REVOKED_get_ext(revoked, i);
		const ASN1_OBJECT *oid = X509_EXTENSION_get_object(extension);

		if (OBJ_obj2nid(oid) == NID_certificate_issuer)
			error = failure(INDIRECT);
		else if (OBJ_obj2nid(oid) == NID_crl_reason)
			error = read_reason(extension, entry);
		else if (oid_is(oid, OID_TCB_INFO))
			error = read_firmware(extension, entry);
		else
			error = check_known(extension, entry_extensions, " in an entry");
	}
	return error;
}

/* Returns NULL if the list lacks the extension, and also sets @error if that is malformed. */
static void *decode(const X509_CRL *crl, int nid, struct error **error)
{
	int critical;
	void *value = X509_CRL_get_ext_d2i(crl, nid, &critical, NULL);

	if (!value && critical != -1 && !*error)
		*error = failure("has a malformed %s extension; " ADVICE_LIST, OBJ_nid2sn(nid));
	return value;
}

static struct error *read_extensions(struct revocation_list *list)
{
	const X509_CRL *crl = list->crl;
	struct error *error = check_distinct(X509_CRL_get0_extensions(crl));

	for (int i = 0; !error && i < X509_CRL_get_ext_count(crl); i++)
		error = check_known(X509_CRL_get_ext(crl, i), list_extensions, "");
	list->signer = decode(crl, NID_authority_key_identifier, &error);
	list->number = decode(crl, NID_crl_number, &error);
	list->base = decode(crl, NID_delta_crl, &error);
	list->scope = decode(crl, NID_issuing_distribution_point, &error);
	return error;
}

/* RFC 5280, 5.1.1.2. OpenSSL 3.0 neither compares the two nor gives out the inner one. */
static bool names_one_algorithm(const X509_CRL *crl)
{
	struct bytecursor list, fields, version, inner, outer;
	uint8_t *der = NULL;
	const int size = i2d_X509_CRL(crl, &der);
	bool same = der_unwrap(bytecursor(must(der), size), DER_SEQUENCE, &list) &&
		    der_take(&list, DER_SEQUENCE, &fields) && der_take(&list, DER_SEQUENCE, &outer);

	if (same) {
		der_take(&fields, V_ASN1_INTEGER, &version);
		same = der_take(&fields, DER_SEQUENCE, &inner) && der_same(inner, outer);
	}
	OPENSSL_free(der);
	return same;
}

static struct error *check_fields(const struct revocation_list *list)
{
	const ISSUING_DIST_POINT *scope = list->scope;
	const long version = X509_CRL_get_version(list->crl);

	if (scope && scope->indirectCRL > 0)
		return failure(INDIRECT);
	if (scope && (scope->onlyuser > 0) + (scope->onlyCA > 0) + (scope->onlyattr > 0) > 1)
		return flawed("has a scope that contradicts itself");
	if (list->base && !list->number)
		return flawed("is a delta without a number");
	if (version != X509_CRL_VERSION_1 && version != X509_CRL_VERSION_2)
		return flawed("is of an unknown version");
	if (!names_one_algorithm(list->crl))
		return flawed("names two different signature algorithms");
	if (!X509_NAME_entry_count(X509_CRL_get_issuer(list->crl)))
		return flawed("names no issuer");
	if (list_validity(list, time(NULL)) == VALIDITY_UNREADABLE)
		return flawed("has a date that cannot be read");
	return NULL;
}

static struct error *read_list(struct revocation_list *list)
{
	const STACK_OF(X509_REVOKED) *revoked = X509_CRL_get_REVOKED(list->crl);
	struct error *error = read_extensions(list) ?: check_fields(list);

	for (int i = 0; !error && i < sk_X509_REVOKED_num(revoked); i++)
		error = read_entry(sk_X509_REVOKED_value(revoked, i), list_add(&list->entries));
	return error;
}

/* Moves the lists out of @crls, which came from the file @path. */
struct error *revocation_lists_add(struct revocation_lists *lists, const char *path,
				   STACK_OF(X509_CRL) *crls, bool must_be_fresh)
{
	for (int number = 1; sk_X509_CRL_num(crls); number++) {
		struct revocation_list *list = list_add(lists);
		struct error *error, *placed;

		list->crl = sk_X509_CRL_shift(crls);
		list->file = printable(path);
		list->must_be_fresh = must_be_fresh;
		error = read_list(list);
		if (error) {
			placed = failure("%s: list %d %s", path, number, error->text);
			error_free(error);
			return placed;
		}
	}
	return NULL;
}

void revocation_lists_free(struct revocation_lists *lists)
{
	for_each(list, lists) {
		X509_CRL_free(list->crl);
		AUTHORITY_KEYID_free(list->signer);
		ASN1_INTEGER_free(list->number);
		ASN1_INTEGER_free(list->base);
		ISSUING_DIST_POINT_free(list->scope);
		free(list->entries.items);
		free(list->file);
	}
	free(lists->items);
	*lists = (struct revocation_lists){};
}

/* A list that announces no next update does not expire. */
enum validity list_validity(const struct revocation_list *list, time_t when)
{
	return period_validity(X509_CRL_get0_lastUpdate(list->crl),
			       X509_CRL_get0_nextUpdate(list->crl), when);
}
