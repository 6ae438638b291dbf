// SPDX-License-Identifier: GPL-2.0
/* The lifetime of a connection, and the transcripts that it keeps. */

#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/slab.h>
#include <linux/time64.h>

#include "internal.h"

#define SPDM_MAX_RESTARTS	8

struct spdm_conn *spdm_conn_alloc(struct spdm_transport *transport, struct spdm_quirks *quirks)
{
	struct spdm_conn *conn = kzalloc(sizeof(*conn), GFP_KERNEL);

	if (!conn)
		return NULL;
	conn->transport = transport;
	conn->quirks = quirks;
	conn->offer.asym = ~quirks->avoid_asym;
	conn->offer.hash = U32_MAX;
	conn->version = SPDM_V10;
	conn->send_size = U32_MAX;
	conn->recv_size = quirks->large_transfers ? SPDM_LARGE_TRANSFER_SIZE : SPDM_TRANSFER_SIZE;
	conn->recv_size -= transport->header_size;
	return conn;
}
EXPORT_SYMBOL_IF_KUNIT(spdm_conn_alloc);

void spdm_conn_free(struct spdm_conn *conn)
{
	if (!conn)
		return;
	spdm_buf_free(&conn->vca);
	spdm_buf_free(&conn->l1);
	spdm_buf_free(&conn->first_digests);
	spdm_buf_free(&conn->portions);
	spdm_buf_free(&conn->blocks);
	spdm_buf_free(&conn->record);
	spdm_buf_free(&conn->unproved);
	spdm_buf_free(&conn->signed_l1);
	spdm_chain_put(conn->chain);
	kfree(conn->m1);
	crypto_free_shash(conn->tfm);
	kfree(conn);
}
EXPORT_SYMBOL_IF_KUNIT(spdm_conn_free);

/* Whether to make a new connection after one has failed with *@ret, which this may change. */
bool spdm_may_restart(struct spdm_transport *transport, int *ret, unsigned int *restarts)
{
	if (*ret != -ECONNRESET || *restarts == SPDM_MAX_RESTARTS)
		return false;
	*ret = transport->sleep(transport, USEC_PER_MSEC << (*restarts)++);
	return !*ret;
}

int spdm_malformed(struct spdm_conn *conn, const char *what)
{
	return spdm_conn_fail(conn, SPDM_BAD_RESPONSE, "malformed %s", what);
}

/* Called once, when the hash is negotiated and the VCA transcript is complete. */
int spdm_start_hashing(struct spdm_conn *conn)
{
	struct crypto_shash *tfm = crypto_alloc_shash(conn->hash->crypto, 0, 0);

	if (IS_ERR(tfm))
		return PTR_ERR(tfm);
	conn->tfm = tfm;

	conn->m1 = kzalloc(sizeof(*conn->m1) + crypto_shash_descsize(tfm), GFP_KERNEL);
	if (!conn->m1)
		return -ENOMEM;
	conn->m1->tfm = tfm;
	return spdm_m1_restart(conn);
}

/* Adds the request, and the response as far as it has been read. */
int spdm_transcript_add(struct spdm_buf *transcript, const struct spdm_exchange *x)
{
	return spdm_buf_append(transcript, x->req.data, x->req.len) ?:
	       spdm_buf_append(transcript, x->rsp.data, x->rsp.pos);
}

/* M1 is a running hash and not a buffer, since it includes every portion of every chain. */
int spdm_m1_restart(struct spdm_conn *conn)
{
	return crypto_shash_init(conn->m1) ?:
	       crypto_shash_update(conn->m1, conn->vca.data, conn->vca.len);
}

int spdm_m1_add(struct spdm_conn *conn, const struct spdm_exchange *x)
{
	return crypto_shash_update(conn->m1, x->req.data, x->req.len) ?:
	       crypto_shash_update(conn->m1, x->rsp.data, x->rsp.pos);
}
