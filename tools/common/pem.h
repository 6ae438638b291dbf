/* SPDX-License-Identifier: GPL-2.0 */
/* The text of PEM files (RFC 7468). */
#ifndef COMMON_PEM_H
#define COMMON_PEM_H

#include "common.h"

enum pem_content {
	PEM_UNKNOWN,
	PEM_X509,		/* a certificate, a revocation list, or a container of them */
	PEM_TRUSTED,		/* a certificate with OpenSSL's trust settings */
	PEM_OTHER,
};

/* A BEGIN or END line. The pointers are into the text. */
struct pem_armor {
	const char *start;
	const char *end;
	bool begins;
	const char *label;
	size_t label_length;
	enum pem_content content;
	const char *name;	/* for PEM_OTHER, as in "a private key" */
};

char *pem_text(const uint8_t *at, const uint8_t *end);
bool pem_find_armor(const char *text, struct pem_armor *armor);

#endif /* COMMON_PEM_H */
