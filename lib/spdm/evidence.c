// SPDX-License-Identifier: GPL-2.0
/* Evidence: the results of an attestation, which outlive its connection. */

#include <linux/export.h>
#include <linux/slab.h>

#include "internal.h"

/* Moves the verified transcript and the measurements out of @conn into new evidence. */
struct spdm_evidence *spdm_take_evidence(struct spdm_conn *conn)
{
	struct spdm_evidence *evidence = kzalloc(sizeof(*evidence), GFP_KERNEL);

	if (!evidence)
		return ERR_PTR(-ENOMEM);

	kref_init(&evidence->ref);
	evidence->version = conn->version;
	evidence->slot = conn->slot;
	evidence->multi_key = conn->multi_key;
	evidence->signature_alg = conn->asym->name;
	evidence->hash_alg = conn->hash->name;
	evidence->measurement_alg = conn->unproved.len ? NULL : conn->measurement_alg;
	evidence->chain = spdm_chain_get(conn->chain);
	swap(evidence->transcript, conn->signed_l1);
	swap(evidence->record, conn->record);
	swap(evidence->unproved, conn->unproved);
	return evidence;
}

static void spdm_evidence_release(struct kref *ref)
{
	struct spdm_evidence *evidence = container_of(ref, struct spdm_evidence, ref);

	spdm_chain_put(evidence->chain);
	spdm_buf_free(&evidence->transcript);
	spdm_buf_free(&evidence->record);
	spdm_buf_free(&evidence->unproved);
	kfree(evidence);
}

/**
 * spdm_evidence_put() - drop a reference to evidence
 * @evidence: the evidence, NULL or an error pointer
 *
 * Context: may sleep.
 */
void spdm_evidence_put(struct spdm_evidence *evidence)
{
	if (!IS_ERR_OR_NULL(evidence))
		kref_put(&evidence->ref, spdm_evidence_release);
}
EXPORT_SYMBOL_GPL(spdm_evidence_put);
