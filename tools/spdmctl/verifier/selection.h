/* SPDX-License-Identifier: GPL-2.0 */
/* The algorithms of a piece of evidence. Each function needs the transcript in @appraisal. */
#ifndef VERIFIER_SELECTION_H
#define VERIFIER_SELECTION_H

#include "verifier.h"

/* algorithms.c: evidence that does not pass gets an untrusted() error. */
__must_check struct error *algorithms_select(const struct claim *claim,
					     struct appraisal *appraisal);
__must_check struct error *algorithms_verify(EVP_PKEY *key, struct appraisal *appraisal);
__must_check struct error *algorithms_check_digests(const struct appraisal *appraisal);

#endif /* VERIFIER_SELECTION_H */
