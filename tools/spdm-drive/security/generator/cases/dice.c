// SPDX-License-Identifier: GPL-2.0
/* TCG's DICE extensions, a drive's two identities, and lists that revoke a firmware. */
#include <string.h>

#include "cases.h"

#define TCB_INFO		OID_DICE(1)
#define UEID			OID_DICE(4)
#define MULTI_TCB_INFO		OID_DICE(5)
#define IDENTITY_INIT		"<" OID_DICE(100.6) ">"
#define IDENTITY_LOCAL		"<" OID_DICE(100.7) ">"
#define ATTEST_LOCAL		"<" OID_DICE(100.9) ">"

/* DiceTcbInfo has vendor [0], model [1], svn [3] and fwids [6]. */
#define FWID(hash, digest)	"30{<" hash "> 04{" digest "}}"
#define MODEL			"80{'Example Storage'} 81{'EX100'}"
#define TCB(fwids)		"30{" MODEL " 830102 a6{" fwids "}}"
#define SOUND_FWID		FWID("SHA384", "5a*48")
#define OTHER_FWID		FWID("SHA384", "5a*47 5b")
#define SOUND_TCB		TCB(SOUND_FWID)
#define SOUND_UEID		"30{04{01 5a*16}}"

static void every_known_extension(struct plan *plan)
{
	static const struct extension known[] = {
		{ .oid = "!" TCB_INFO, .value = SOUND_TCB },
		{ .oid = "!" OID_DICE(2), .value = "30{}" },
		{ .oid = "!" OID_DICE(3), .value = "30{}" },
		{ .oid = "!" UEID, .value = SOUND_UEID },
		{ .oid = "!" MULTI_TCB_INFO, .value = "30{" SOUND_TCB SOUND_TCB "}" },
		{ .oid = "!" OID_DICE(6), .value = "30{04{a0}}" },
		{ .oid = "!" OID_DICE(7), .value = "30{04{a0}}" },
		{ .oid = "!" OID_DICE(8), .value = "30{}" },
		{ .oid = "!" OID_DICE(9), .value = "30{04{a0}}" },
		{ .oid = "!" OID_DICE(11), .value = "30{04{5a*8}}" },
	};

	for (size_t i = 0; i < COUNT_OF(known); i++)
		extension_add(plan, &target(plan)->extensions, known[i].oid, known[i].value);
}

static void mark(struct plan *plan, struct draft *draft, const char *purposes, const char *ueid)
{
	if (purposes)
		extension_set(plan, &draft->extensions, "?extendedKeyUsage",
			      text(plan, "30{%s}", purposes));
	extension_set(plan, &draft->extensions, UEID, ueid);
}

static void hardware_identity(struct plan *plan)
{
	for (size_t i = plan->at; i < plan->length; i++)
		if (i == plan->at || pick(plan, 2))
			extension_set(plan, &plan->path[i]->extensions, plan->first,
				      HARDWARE_IDENTITY);
	plan->identity = target(plan);
}

static void identity_in_root(struct plan *plan)
{
	plan->sent_root = plan->path[0];
	hardware_identity(plan);
}

static void identity_in_absent_root(struct plan *plan)
{
	extension_set(plan, &target(plan)->extensions, OID_DMTF(6), HARDWARE_IDENTITY);
}

/* The target has the purposes @first and the UEID @second, and that makes it no device's. */
static void no_device(struct plan *plan)
{
	mark(plan, target(plan), plan->first, plan->second);
}

static void device(struct plan *plan)
{
	no_device(plan);
	plan->device_identity = target(plan);
}

static void device_above_dmtf(struct plan *plan)
{
	device(plan);
	extension_set(plan, &below_target(plan)->extensions, OID_DMTF(6), HARDWARE_IDENTITY);
	plan->identity = below_target(plan);
}

static void device_below_dmtf(struct plan *plan)
{
	mark(plan, below_target(plan), IDENTITY_INIT, SOUND_UEID);
	extension_set(plan, &target(plan)->extensions, OID_DMTF(6), HARDWARE_IDENTITY);
	plan->identity = target(plan);
}

static struct draft *add_layer(struct plan *plan, const char *role, const char *firmware)
{
	struct draft *layer = plan_insert_ca(plan, plan->length - 1, role);

	layer->key = pki_key(layer->asym, "case %s %s %s", role, plan->request->drive, firmware);
	return layer;
}

/*
 * As Caliptra: IDevID and LDevID follow from the device's secret, and the alias keys below them
 * from the firmware too.  No certificate has DMTF's OID.
 */
static void layered_device(struct plan *plan)
{
	const struct case_request *request = plan->request;
	const char *ueid = text(plan, "30{04{01 00*8 %s}}",
				hex(plan, request->drive, strlen(request->drive)));
	const char *tcb = text(plan, "30{" MODEL " 82{%s} a6{" SOUND_FWID "}}",
			       hex(plan, request->firmware, strlen(request->firmware)));
	struct draft *layer = add_layer(plan, "IDevID", "");

	plan->device_identity = layer;
	mark(plan, layer, IDENTITY_INIT, ueid);
	mark(plan, add_layer(plan, "LDevID", ""), IDENTITY_LOCAL, ueid);
	layer = add_layer(plan, "FMC alias", request->firmware);
	mark(plan, layer, IDENTITY_LOCAL ATTEST_LOCAL, ueid);
	extension_add(plan, &layer->extensions, MULTI_TCB_INFO, text(plan, "30{%s}", tcb));

	layer = leaf(plan);
	layer->key = pki_key(layer->asym, "case alias %s %s", request->drive, request->firmware);
	mark(plan, layer, ATTEST_LOCAL, ueid);
	extension_add(plan, &layer->extensions, TCB_INFO, tcb);
}

static void layered_under_maker(struct plan *plan)
{
	no_device(plan);
	layered_device(plan);
}

/* The entry's serial number is only a counter.  It revokes the firmware @first. */
static void revoke_firmware(struct plan *plan, struct list_draft *list, const char *serial)
{
	add_entry(plan, list, serial, text(plan, CRITICAL_ENTRY(TCB_INFO, "%s"), plan->first));
	extension_set(plan, &target(plan)->extensions, "?" TCB_INFO, plan->second);
}

static void other_serial(struct plan *plan)
{
	revoke_firmware(plan, target_list(plan), "020101");
}

static void same_serial(struct plan *plan)
{
	revoke_firmware(plan, target_list(plan), target(plan)->serial);
}

static void other_issuer(struct plan *plan)
{
	revoke_firmware(plan, &plan->lists[plan->at - 2], "020101");
}

static void among_several(struct plan *plan)
{
	other_serial(plan);
	extension_set(plan, &target(plan)->extensions, "?" MULTI_TCB_INFO,
		      "30{" TCB(OTHER_FWID) SOUND_TCB "}");
}

#define ACCEPTED(label, ...)	CASE(label, "DICE", VALID, ISSUED, with_extension, __VA_ARGS__)
#define REFUSED(label, ...)	CASE(label, "DICE", BAD, ISSUED, with_extension, __VA_ARGS__)
#define BOTH_PURPOSES		IDENTITY_INIT IDENTITY_LOCAL

const struct chain_case dice_cases[] = {
	CASE("dice-known-critical", "DICE", VALID, ISSUED, every_known_extension, BY_DICE),
	ACCEPTED("dice-unknown", OID_DICE(99), "0500"),
	REFUSED("dice-unknown-critical", "!" OID_DICE(99), "0500"),
	REFUSED("dice-10-critical", "!" OID_DICE(10), "30{}"),
	REFUSED("dice-below-known-critical", "!" OID_DICE(1.1), SOUND_TCB),
	REFUSED("dice-arc-critical", "!2.23.133.5.4", "30{}"),
	REFUSED("dice-purpose-critical", "!" OID_DICE(100.6), "30{}"),
	ACCEPTED("fwid-sizes", "!" TCB_INFO,
		 TCB(FWID("SHA1", "5a*20") FWID("SHA256", "5a*32") FWID("SHA512", "5a*64")
		     FWID("SHA3-384", "5a*48") FWID(OID_UNKNOWN, "5a*20")), BY_DICE),
	ACCEPTED("tcb-info-of-other-shape", TCB_INFO, "30{020101 30{" FWID("SHA384", "5a") "}}"),
	REFUSED("fwid-of-one-byte", "!" TCB_INFO, TCB(FWID("SHA384", "5a"))),
	REFUSED("fwid-of-other-hash", "!" TCB_INFO, TCB(SOUND_FWID FWID("SHA256", "5a*48"))),
	REFUSED("fwid-unknown-and-short", "!" TCB_INFO, TCB(FWID(OID_UNKNOWN, "5a*19"))),
	REFUSED("fwid-short-among-several", "!" MULTI_TCB_INFO,
		"30{" SOUND_TCB TCB(FWID("SHA384", "5a")) "}"),
	REFUSED("tcb-info-no-sequence", "!" TCB_INFO, "04{5a}"),
	REFUSED("tcb-info-malformed", "!" TCB_INFO, "30{80 05 'a'}"),

	CASE("identity-marked", "DSP0274", VALID, ISSUED, hardware_identity, OID_DMTF(6)),
	CASE("identity-marked-critical", "DSP0274", VALID, ISSUED, hardware_identity,
	     "!" OID_DMTF(6), BY_SPDM),
	CASE("identity-in-root", "profile", VALID, ROOT, identity_in_root, OID_DMTF(6)),
	CASE("identity-in-absent-root", "profile", VALID, ABSENT_ROOT, identity_in_absent_root),
	CASE("device-initial", "DICE", VALID, CA, device, IDENTITY_INIT, SOUND_UEID),
	CASE("device-local", "DICE", VALID, CA, device, "<serverAuth>" IDENTITY_LOCAL,
	     "30{04{02 5a*6}}"),
	CASE("device-above-dmtf", "DICE", VALID, CA, device_above_dmtf, IDENTITY_INIT, SOUND_UEID),
	CASE("device-below-dmtf", "DICE", VALID, CA, device_below_dmtf),
	CASE("maker-with-purposes", "DICE", VALID, CA, no_device, BOTH_PURPOSES),
	CASE("maker-with-ueid", "DICE", VALID, CA, no_device, ATTEST_LOCAL, SOUND_UEID),
	CASE("maker-with-short-ueid", "DICE", VALID, CA, no_device, BOTH_PURPOSES, "30{04{5a*6}}"),
	CASE("maker-with-malformed-ueid", "DICE", VALID, CA, no_device, BOTH_PURPOSES, "04{5a*17}"),
	CASE("dice-layers", "DICE", VALID, CA, layered_device),
	CASE("dice-layers-under-maker", "DICE", VALID, CA, layered_under_maker, BOTH_PURPOSES),

	LIST_CASE("firmware-revoked", "DICE", REVOKED, ISSUED, other_serial, SOUND_TCB, SOUND_TCB,
		  BY_DICE),
	LIST_CASE("firmware-model-revoked", "DICE", REVOKED, ISSUED, other_serial, "30{" MODEL "}",
		  SOUND_TCB, BY_DICE),
	LIST_CASE("firmware-among-several", "DICE", REVOKED, ISSUED, among_several, SOUND_TCB,
		  BY_DICE),
	LIST_CASE("firmware-other", "DICE", GOOD, ISSUED, same_serial, SOUND_TCB, TCB(OTHER_FWID),
		  BY_DICE),
	LIST_CASE("firmware-value-missing", "DICE", GOOD, ISSUED, same_serial, SOUND_TCB,
		  "30{" MODEL "}", BY_DICE),
	LIST_CASE("firmware-not-stated", "DICE", GOOD, ISSUED, same_serial, SOUND_TCB, BY_DICE),
	LIST_CASE("firmware-of-other-issuer", "DICE", GOOD, DEEP, other_issuer, SOUND_TCB,
		  SOUND_TCB, BY_DICE),
	{ 0 }
};
