/* SPDX-License-Identifier: GPL-2.0 */
/* What the files that make up an attestation share. */
#ifndef _SPDM_ATTEST_H
#define _SPDM_ATTEST_H

#include "internal.h"

/**
 * struct spdm_search - what the connections of one attestation hand on to each other
 * @quirks: how the next connection treats the device
 * @remembered: @quirks is still from an earlier attestation, and has a fallback in it
 * @silences: how many connections have ended in a request without a response
 * @settled: no further signature algorithm is to be tried
 * @has_valid: a connection has had a valid chain
 * @valid_avoid_asym: &spdm_quirks.avoid_asym of the first that had
 */
struct spdm_search {
	struct spdm_quirks quirks;
	bool remembered;
	u8 silences;
	bool settled;
	bool has_valid;
	u16 valid_avoid_asym;
};

/* fallback.c */
void spdm_search_begin(struct spdm_search *search, const struct spdm_quirks *quirks);
void spdm_forget(struct spdm_quirks *quirks);
bool spdm_seeks_anchor(const struct spdm_search *search, const struct spdm_conn *conn);
bool spdm_fall_back(struct spdm_search *search, struct spdm_conn *conn, int *ret);

/* prove.c */
int spdm_prove(struct spdm_conn *conn, const struct spdm_attest_args *args);

#endif /* _SPDM_ATTEST_H */
