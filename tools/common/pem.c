// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the armor lines of PEM that has been through editors, word processors, mail, JSON and
 * Windows. OpenSSL's reader takes a line that is not exact for a comment, and skips the block.
 */
#include <ctype.h>
#include <openssl/crypto.h>
#include <stdlib.h>
#include <string.h>

#include "pem.h"

#define DASHES		"-----"
#define NR_DASHES	5
#define MAX_LABEL	64

/* Without their spaces, which may have been no-break spaces. */
static const struct label {
	const char *text;
	enum pem_content content;
	const char *name;
} labels[] = {
	{ "CERTIFICATE", PEM_X509, NULL },
	{ "X509CERTIFICATE", PEM_X509, NULL },
	{ "X.509CERTIFICATE", PEM_X509, NULL },
	{ "X509CRL", PEM_X509, NULL },
	{ "CRL", PEM_X509, NULL },
	{ "PKCS7", PEM_X509, NULL },
	{ "PKCS#7SIGNEDDATA", PEM_X509, NULL },
	{ "CMS", PEM_X509, NULL },
	{ "PKCS12", PEM_X509, NULL },
	{ "TRUSTEDCERTIFICATE", PEM_TRUSTED, NULL },
	{ "PRIVATEKEY", PEM_OTHER, "a private key" },
	{ "ENCRYPTEDPRIVATEKEY", PEM_OTHER, "a private key" },
	{ "RSAPRIVATEKEY", PEM_OTHER, "a private key" },
	{ "DSAPRIVATEKEY", PEM_OTHER, "a private key" },
	{ "ECPRIVATEKEY", PEM_OTHER, "a private key" },
	{ "OPENSSHPRIVATEKEY", PEM_OTHER, "a private key" },
	{ "TSS2PRIVATEKEY", PEM_OTHER, "a private key" },
	{ "PUBLICKEY", PEM_OTHER, "a bare public key" },
	{ "RSAPUBLICKEY", PEM_OTHER, "a bare public key" },
	{ "CERTIFICATEREQUEST", PEM_OTHER, "a signing request" },
	{ "NEWCERTIFICATEREQUEST", PEM_OTHER, "a signing request" },
	{ "ECPARAMETERS", PEM_OTHER, "a key's parameters" },
	{ "DHPARAMETERS", PEM_OTHER, "a key's parameters" },
	{ "DSAPARAMETERS", PEM_OTHER, "a key's parameters" },
};

/* Returns the character that the JSON escape at *@at stands for, and moves to the escape's last. */
static char unescape(const char **at)
{
	const char *next = *at + 1;

	if (*next && strchr("nrt/", *next)) {
		*at = next;
		return *next == '/' ? '/' : '\n';
	}
	if (!strncmp(next, "u00", 3) && next[3] >= '2' && next[3] <= '7' && isxdigit(next[4])) {
		*at = next + 4;
		return (char)(OPENSSL_hexchar2int(next[3]) << 4 | OPENSSL_hexchar2int(next[4]));
	}
	return **at;
}

/*
 * All that matters in PEM is ASCII, which UTF-16 and UTF-32 of either byte order only pad with
 * zeros. Dropping all else (byte-order marks, no-break spaces, typographic dashes) also copes with
 * a bundle that was concatenated from files in different encodings, as file_decode() cannot.
 */
char *pem_text(const uint8_t *at, const uint8_t *end)
{
	char *text = must(calloc(end - at + 1, 1)), *to = text;

	for (; at < end; at++) {
		if (*at == '\r' || *at == '\n')
			*to++ = '\n';
		else if (*at == '\t' || *at == '>')	/* which quotes a line in mail */
			*to++ = ' ';
		else if (*at >= ' ' && *at <= '~')
			*to++ = (char)*at;
	}
	to = text;
	for (const char *from = text; *from; from++)
		*to++ = (char)(*from == '\\' ? unescape(&from) : *from);
	*to = '\0';
	return text;
}

static const struct label *find_label(const char *text, size_t length)
{
	char letters[MAX_LABEL + 1] = "", *to = letters;

	for (size_t i = 0; i < length; i++) {
		if (text[i] != ' ')
			*to++ = text[i];
	}
	for (size_t i = 0; i < ARRAY_SIZE(labels); i++) {
		if (!strcmp(letters, labels[i].text))
			return &labels[i];
	}
	return NULL;
}

/*
 * A label that we know makes an armor line with any number of dashes. Another needs all five on
 * both sides, unless the file is cut off there: "--- END OF LIST ---" is a comment. @text is where
 * the search began.
 */
static bool is_armor(const char *text, const char *keyword, struct pem_armor *armor)
{
	const char *start = keyword, *end = armor->label;
	const struct label *label;

	while (start > text && (start[-1] == '-' || start[-1] == ' '))
		start--;
	while (*end && *end != '\n' && *end != '-' && end - armor->label < MAX_LABEL)
		end++;
	armor->start = start;
	armor->end = end + strspn(end, "- ");
	armor->label_length = end - armor->label;

	label = find_label(armor->label, armor->label_length);
	if (!label)
		return keyword - start >= NR_DASHES &&
		       !strncmp(keyword - NR_DASHES, DASHES, NR_DASHES) &&
		       (!*end || !strncmp(end, DASHES, NR_DASHES));
	armor->content = label->content;
	armor->name = label->name;
	return start == text || start[-1] == '\n' || memchr(start, '-', keyword - start);
}

/* Finds the first armor line in what pem_text() has returned, or in the rest of that. */
bool pem_find_armor(const char *text, struct pem_armor *armor)
{
	for (const char *at = text; (at = strpbrk(at, "BE")); at++) {
		const char *keyword = *at == 'B' ? "BEGIN" : "END";

		if (strncmp(at, keyword, strlen(keyword)))
			continue;
		*armor = (struct pem_armor){ .begins = *at == 'B', .label = at + strlen(keyword) };
		if (is_armor(text, at, armor))
			return true;
	}
	return false;
}
