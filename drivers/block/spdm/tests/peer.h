/* SPDX-License-Identifier: GPL-2.0 */
/* The far end of an established session, with a hook to tamper with what it sends. */
#ifndef _BLK_SPDM_TESTS_PEER_H
#define _BLK_SPDM_TESTS_PEER_H

#include "../../../../lib/spdm/session.h"
#include "../../../../lib/spdm/tests/mock.h"
#include "../transport/descriptors.h"

#define PEER_SESSION_ID		0x44332211
#define DATA			"0102030405"

struct peer_form {
	const char *name;
	const struct spdm_layout *layout;
	bool encrypted;
};

enum { STANDARD, STANDARD_MAC, LIBSPDM, LIBSPDM_MAC, FORMS };

extern const struct peer_form peer_forms[FORMS];

/**
 * struct peer - acknowledges each SPDM request, and echoes all other data
 * @mock: the transport, and the connection of @session
 * @session: the host's end: SPDM 1.2, SHA-256 and AES-128-GCM, from a secret of zeros
 * @args: for @session
 * @req: the peer's copy of the host's keys
 * @rsp: the peer's own keys
 * @answer: if set, the next SPDM request gets this message and is not carried out
 * @tamper: if set, it may change each record on its way to the host
 * @sent: the last record from the host
 * @previous: the peer's record before the one that @tamper is given
 * @records: how many records the host has sent
 * @most_per_key: the most records that any one key has protected
 */
struct peer {
	struct mock *mock;
	struct spdm_session *session;
	struct spdm_session_args args;
	struct spdm_traffic req;
	struct spdm_traffic rsp;
	const char *answer;
	void (*tamper)(struct peer *peer, struct spdm_buf *record);
	struct blob sent;
	struct blob previous;
	unsigned int records;
	u64 most_per_key;
};

struct spdm_session *peer_join(struct mock *mock, const struct spdm_session_args *args);
struct peer *peer_create(struct kunit *test, const struct peer_form *form);
int peer_echo(struct peer *peer);
void peer_skip_to(struct peer *peer, u64 seq);
void peer_expect_ended(struct peer *peer);

static inline struct spdm_buf blob_buf(struct blob blob)
{
	return (struct spdm_buf){ blob.data, blob.len, blob.len };
}

#endif /* _BLK_SPDM_TESTS_PEER_H */
