/* SPDX-License-Identifier: GPL-2.0 */
/* A rig whose wire counts the plain requests, and lets a test stand between the two ends. */
#ifndef _RIG_BUS_H
#define _RIG_BUS_H

#include <kunit/test.h>

#include "../../../lib/spdm/wire.h"
#include "../rig/rig.h"

#define TO(request)	SPDM_RESPONSE_TO(SPDM_##request)

/**
 * struct bus - lasts for the test
 * @rig: the host and the drive
 * @profile: @rig's
 * @test: the test
 * @wire: carries the commands; rig_live_wire() unless a test sets another
 * @edit: may change each plain response, or NULL. Zeros follow the response.
 * @request: the header of the last plain request
 * @sent: by request code, how many the last call of bus_attest() or bus_ask() has sent
 * @exchanges: their sum
 */
struct bus {
	struct rig rig;
	struct rig_profile profile;
	struct kunit *test;
	rig_wire_fn *wire;
	void (*edit)(struct bus *bus, u8 *response);
	struct spdm_header request;
	unsigned int sent[U8_MAX + 1];
	unsigned int exchanges;
};

struct bus *bus_create(struct kunit *test, const char *options);
void bus_swap_drive(struct bus *bus, const char *options);
const char *bus_attest(struct bus *bus);
const char *bus_ask(struct bus *bus, struct spdm_attest_args args);
const char *bus_use_session(struct bus *bus);

#define EXPECT_RESULT(over, result, expected) do {					\
	struct bus *_bus = (over);							\
	const char *_result = (result);							\
											\
	KUNIT_EXPECT_STREQ_MSG(_bus->test, _result, expected, "%s",			\
			       _bus->rig.link.spdm.error.detail);			\
} while (0)

#endif /* _RIG_BUS_H */
