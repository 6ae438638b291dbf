// SPDX-License-Identifier: GPL-2.0
/* Parses an evidence file that is Redfish's SPDMGetSignedMeasurements response. */
#include <json-c/json.h>
#include <string.h>

#include "../verifier/verifier.h"
#include "redfish.h"
#include "scan.h"

/* json-c takes most of a KiB for an empty object. */
#define MAX_VALUES	10000

static void release(json_object **file)
{
	json_object_put(*file);
}

/*
 * Each value but the outermost follows one of these marks. Those in strings count too: base64 and
 * PEM have none, and so no quote or comment can hide a value from the count.
 */
static struct error *check_size(const char *path, const char *text)
{
	for (int values = 0; (text = strpbrk(text, "{[,")); text++) {
		if (++values > MAX_VALUES)
			return failure("%s: JSON of over %d values is too large to be evidence; %s",
				       path, MAX_VALUES, ADVICE_EVIDENCE);
	}
	return NULL;
}

static struct error *parse(const char *path, const char *text, json_object **file)
{
	json_tokener *tokener = must(json_tokener_new());
	enum json_tokener_error result;
	const char *end;

	*file = json_tokener_parse_ex(tokener, text, (int)strlen(text));
	result = json_tokener_get_error(tokener);
	end = text + json_tokener_get_parse_end(tokener);
	json_tokener_free(tokener);

	if (result == json_tokener_continue)
		return failure("%s: the JSON is cut short", path);
	if (result != json_tokener_success)
		return failure("%s:%u: not JSON: %s", path, line_of(text, end),
			       json_tokener_error_desc(result));
	end += strspn(end, WHITE_SPACE);
	if (*end)
		return failure("%s:%u: more follows the JSON object; give one drive's evidence",
			       path, line_of(text, end));
	return NULL;
}

/* @text is NULL if the member is absent, null or empty. */
static struct error *member(json_object *file, const char *key, const char **text)
{
	json_object *value = json_object_object_get(file, key);
	const char *string = json_object_get_string(value);

	if (value && (!json_object_is_type(value, json_type_string) ||
		      strlen(string) != (size_t)json_object_get_string_len(value)))
		return failure("%s is not a string of text", key);
	*text = string && *string ? string : NULL;
	return NULL;
}

static struct error *take_algorithm(json_object *file, const char *key,
				    const struct algorithm *table, const struct algorithm **row)
{
	const char *name = NULL;
	struct error *error = member(file, key, &name);

	if (!name)
		return error;
	*row = algorithm_named(table, name);
	if (*row)
		return NULL;
	return failure("%s is '%.40s', which %s does not support", key, name, program_name);
}

static struct error *take_version(json_object *file, uint8_t *version)
{
	const char *text = NULL;
	struct error *error = member(file, "Version", &text);

	if (!text || !strcasecmp(text, "unknown"))
		return error;
	if (text[0] != '1' || text[1] != '.' || text[2] < '0' || text[2] > '4' ||
	    (text[3] && text[3] != '.'))
		return failure("Version is '%.40s', and not one of SPDM 1.0 to 1.4", text);
	*version = SPDM_V10 + (text[2] - '0');
	return NULL;
}

/* The chain is at the top level, or where Redfish's schema allows it. */
static struct error *find_chain(json_object *file, const char **pem)
{
	json_object *oem = json_object_object_get(json_object_object_get(file, "Oem"), REDFISH_OEM);
	const char *other = NULL;
	struct error *error = member(file, "CertificateString", pem) ?:
			      member(oem, "CertificateString", &other);

	if (!error && *pem && other && strcmp(*pem, other))
		return failure("has one CertificateString at the top and another under Oem; %s",
			       "remove one");
	*pem = *pem ?: other;
	return error;
}

static struct error *take_members(json_object *file, struct claim *claim)
{
	const char *base64 = NULL, *pem = NULL;
	struct error *error = member(file, "SignedMeasurements", &base64) ?: find_chain(file, &pem);

	if (error)
		return error;
	if (!base64)
		return failure("has no SignedMeasurements; " ADVICE_EVIDENCE);
	if (!base64_decode(base64, strlen(base64), &claim->transcript))
		return failure("SignedMeasurements is not base64");

	error = take_version(file, &claim->version) ?:
		take_algorithm(file, "HashingAlgorithm", hash_algorithms, &claim->hash) ?:
		take_algorithm(file, "SigningAlgorithm", signature_algorithms, &claim->signature);
	if (error || !pem)
		return error;
	return certs_from_bytes("CertificateString", &(struct bytes){ (uint8_t *)pem, strlen(pem) },
				&claim->chain);
}

struct error *claim_from_redfish(const char *text, struct claim *claim)
{
	json_object *file __cleanup(release) = NULL;

	return check_size(claim->path, text) ?: parse(claim->path, text, &file) ?:
	       error_prefix(take_members(file, claim), "%s", claim->path);
}
