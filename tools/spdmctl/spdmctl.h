/* SPDX-License-Identifier: GPL-2.0 */
/* The command line, as the verbs see it. */
#ifndef SPDMCTL_H
#define SPDMCTL_H

#include "common.h"

/* main.c: new options go last. */
enum option_id {
	OPT_JSON,
	OPT_HELP,
	OPT_VERSION,
	OPT_NONCE,
	OPT_CURRENT,
	OPT_PROTOCOL,
	OPT_SPECIFIC,
	OPT_LENGTH,
	OPT_TUNNEL,
	OPT_NEW_IDENTITY,
	OPT_GENERATION,
	OPT_ROOT,
	OPT_CHAIN,
	OPT_REFERENCE,
	OPT_IDENTITY,
	OPT_AT,
	OPT_NAME,
	OPT_SIZES,
	OPT_LAYER,
	OPT_EMPTY,
	OPT_ALL,
	OPT_CRL,
	OPT_CRL_REQUIRED,
	OPT_REDFISH,
	OPT_YES,
	OPT_DIRECT,
	OPT_REPORT,
	OPT_USB,
	OPT_TIMEOUT,
	OPT_POLICY,
	OPT_UNDO,
	OPT_CONFIRM,
	OPT_COUNT
};

struct args {
	const char *option[OPT_COUNT];	/* NULL if not given, empty for a flag */
	char **repeated;	/* each value of the option that may be repeated, then NULL */
	char **operand;
	int count;
};

/* verbs/: each returns the exit status, and has reported any error. */
enum status verb_list(const struct args *args);
enum status verb_scan(const struct args *args);
enum status verb_show(const struct args *args);
enum status verb_monitor(const struct args *args);
enum status verb_attest(const struct args *args);
enum status verb_capture(const struct args *args);
enum status verb_allow(const struct args *args);
enum status verb_deny(const struct args *args);
enum status verb_withdraw(const struct args *args);
enum status verb_enroll(const struct args *args);
enum status verb_evidence(const struct args *args);
enum status verb_verify(const struct args *args);
enum status verb_reference(const struct args *args);
enum status verb_metrics(const struct args *args);
enum status verb_session_open(const struct args *args);
enum status verb_session_update(const struct args *args);
enum status verb_session_close(const struct args *args);
enum status verb_security_send(const struct args *args);
enum status verb_security_recv(const struct args *args);
enum status verb_decode_level0(const struct args *args);
enum status verb_decode_protocols(const struct args *args);
enum status verb_decode_certificates(const struct args *args);
enum status verb_decode_esc(const struct args *args);
enum status verb_decode_measurements(const struct args *args);
enum status verb_trust_add(const struct args *args);
enum status verb_trust_remove(const struct args *args);
enum status verb_trust_list(const struct args *args);
enum status verb_trust_reload(const struct args *args);
enum status verb_dry_run(const struct args *args);
enum status verb_setup(const struct args *args);
enum status verb_doctor(const struct args *args);

#endif /* SPDMCTL_H */
