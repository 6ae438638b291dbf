// SPDX-License-Identifier: GPL-2.0
/* The bus of the tests of fallbacks, and one word for the result of each thing done over it. */

#include "bus.h"

#define BUS_TIMEOUT_MS	30000

static enum secproto_status bus_wire(struct rig *rig, const struct secproto_cmd *cmd, size_t *len)
{
	struct bus *bus = container_of(rig, struct bus, rig);
	const bool plain = cmd->protocol == SECPROTO_SPDM && cmd->specific == RIG_MESSAGE;
	enum secproto_status status;

	if (plain && cmd->send) {
		memcpy(&bus->request, cmd->buf, sizeof(bus->request));
		bus->sent[bus->request.code]++;
		bus->exchanges++;
	}
	status = bus->wire(rig, cmd, len);
	if (plain && !cmd->send && bus->edit)
		bus->edit(bus, cmd->buf);
	return status;
}

static void bus_destroy(void *arg)
{
	struct bus *bus = arg;

	rig_end(&bus->rig);
	libc_free(bus);
}

struct bus *bus_create(struct kunit *test, const char *options)
{
	struct bus *bus = libc_resize(NULL, sizeof(*bus));

	*bus = (struct bus){
		.profile = { "bus", SECPROTO_NVME, options, .timeout_ms = BUS_TIMEOUT_MS },
		.test = test,
		.wire = rig_live_wire,
	};
	rig_begin(&bus->rig, &bus->profile, bus_wire);
	bus->rig.drive = rig_create_drive(&bus->profile);
	kunit_add_action_or_reset(test, bus_destroy, bus);
	return bus;
}

/* The host keeps its evidence and all that it has learnt. */
void bus_swap_drive(struct bus *bus, const char *options)
{
	drive_destroy(bus->rig.drive);
	bus->profile.options = options;
	bus->rig.drive = rig_create_drive(&bus->profile);
}

static const char *bus_reason(struct bus *bus)
{
	return spdm_reason_name(bus->rig.link.spdm.error.reason);
}

static const char *bus_describe(const struct spdm_evidence *evidence)
{
	if (!evidence->chain->root)
		return "unanchored";
	if (evidence->unproved.len)
		return "unproved";
	if (evidence->transcript.len)
		return "signed";
	return evidence->record.len ? "proved" : "unmeasured";
}

static void bus_clear(struct bus *bus)
{
	memset(bus->sent, 0, sizeof(bus->sent));
	bus->exchanges = 0;
}

/* Returns the reason for a failure, or else what the evidence is worth. */
const char *bus_attest(struct bus *bus)
{
	bus_clear(bus);
	bus->rig.step = RIG_ATTEST;
	if (rig_run(&bus->rig, RIG_ATTEST + 1))
		return bus_reason(bus);
	return bus_describe(bus->rig.evidence);
}

/* The same with special @args, after bus_attest(). The host keeps the evidence that it has. */
const char *bus_ask(struct bus *bus, struct spdm_attest_args args)
{
	struct spdm_evidence *evidence __free(spdm_evidence_put) = NULL;

	bus_clear(bus);
	args.roots = rig_roots;
	args.quirks = &bus->rig.quirks;
	bus->rig.link.deadline = ktime_add_ms(shim.now, BUS_TIMEOUT_MS);
	evidence = spdm_attest(&bus->rig.link.spdm, &args);
	return IS_ERR(evidence) ? bus_reason(bus) : bus_describe(evidence);
}

/* Opens a session, and uses it in each way. Returns "none", or the reason for a failure. */
const char *bus_use_session(struct bus *bus)
{
	bus->rig.step = RIG_OPEN;
	return rig_run(&bus->rig, RIG_DONE) ? bus_reason(bus) : "none";
}
