/* SPDX-License-Identifier: GPL-2.0 */
/* Files of revocation lists. What a list says is not judged here. */
#ifndef COMMON_CRLFILE_H
#define COMMON_CRLFILE_H

#include <openssl/x509.h>

#include "file.h"

/* certfile.c: on success there is at least one list. */
extern const struct file_kind crl_file;

__must_check struct error *crls_from_bytes(const char *path, const struct bytes *content,
					   STACK_OF(X509_CRL) **crls);
__must_check struct error *crls_from_file(const char *path, STACK_OF(X509_CRL) **crls);
void crls_free(STACK_OF(X509_CRL) **crls);

#endif /* COMMON_CRLFILE_H */
