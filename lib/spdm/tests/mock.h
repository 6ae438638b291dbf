/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A device that plays a recording. It fails the test if the requester sends
 * anything but the next recorded request, and it times out where the recording
 * ends. A line "sleep: N" demands a sleep of N microseconds at that point.
 */
#ifndef _SPDM_TESTS_MOCK_H
#define _SPDM_TESTS_MOCK_H

#include "../internal.h"
#include "recording.h"

/**
 * struct mock - the device and a connection to it; they last for the test
 * @transport: what the requester sees
 * @quirks: for @conn
 * @conn: the connection
 * @test: the test
 * @rec: what is played
 * @next: index of the first line that has not been played
 * @padding: so many bytes of A5h follow each response
 * @roots: if set, mock_step() validates each chain once it has been fetched
 * @xfer: the last transfer; its pointers are stale
 * @secured: if set, takes the transfers of secured messages
 * @priv: for @secured
 */
struct mock {
	struct spdm_transport transport;
	struct spdm_quirks quirks;
	struct spdm_conn *conn;
	struct kunit *test;
	const struct recording *rec;
	unsigned int next;
	size_t padding;
	struct key *roots;
	struct spdm_transfer xfer;
	int (*secured)(struct mock *mock, const struct spdm_transfer *xfer);
	void *priv;
};

struct mock *mock_create(const struct recording *rec);
struct mock *mock_script(struct kunit *test, const char *script);
void mock_continue(struct mock *mock, const char *script);
const struct recording_line *mock_peek(struct mock *mock);
struct blob mock_next_request(struct mock *mock);
int mock_step(struct mock *mock);
int mock_play_until(struct mock *mock, u8 code);
int mock_play_attestation(struct mock *mock);
void mock_skip(struct mock *mock, u8 code);
const char *mock_outcome(struct mock *mock, int ret);

struct key *mock_keyring(struct kunit *test, const struct blob *root);
struct blob mock_chain_structure(struct mock *mock, struct blob root, struct blob certs);
int mock_take_chain(struct mock *mock, struct blob raw);

/* @outcome is the name of a reason, which is "none" for success. */
#define EXPECT_OUTCOME(device, ret, outcome) do {					\
	struct mock *_mock = (device);							\
	const char *_got = mock_outcome(_mock, ret);					\
											\
	KUNIT_EXPECT_STREQ_MSG(_mock->test, _got, outcome, "%s",			\
			       _mock->transport.error.detail);				\
} while (0)

#define ASSERT_OK(device, ret) do {							\
	struct mock *_mock = (device);							\
											\
	KUNIT_ASSERT_EQ_MSG(_mock->test, ret, 0, "%s", _mock->transport.error.detail);	\
} while (0)

/**
 * struct mock_vca - a negotiation; a field that is zero has its usual value
 * @version: 1.1 or later; 1.2
 * @caps: the device's flags; certificates, challenges, signed measurements, chunks
 * @send_size: its DataTransferSize; 4096
 * @max_size: its MaxSPDMmsgSize; 4096
 * @p384: it selects ECDSA P-384 and SHA-384, not P-256 and SHA-256
 */
struct mock_vca {
	u8 version;
	u32 caps;
	u16 send_size;
	u16 max_size;
	bool p384;
};

struct mock *mock_negotiate(struct kunit *test, struct mock_vca vca);

#define NEGOTIATED(test, ...)	mock_negotiate(test, (struct mock_vca){ __VA_ARGS__ })

/**
 * struct script_case - a row of a table of scripted exchanges
 * @name: the behaviour that it pins
 * @outcome: how the last request ends
 * @script: the exchange, all of which must take place
 */
struct script_case {
	const char *name;
	const char *outcome;
	const char *script;
};

void mock_run_case(struct mock *mock);

#endif /* _SPDM_TESTS_MOCK_H */
