/* SPDX-License-Identifier: GPL-2.0 */
/* spdmctl doctor. A check is one file with one function, and a row in verbs/doctor.c. */
#ifndef DOCTOR_H
#define DOCTOR_H

#include "../trust/trust.h"
#include "tree.h"

#define MODULES_FOLDER	"/lib/modules"
#define PARAMETER_FOLDER	"/sys/module/blk_spdm/parameters"
#define POLICY_FILE	PARAMETER_FOLDER "/policy"
#define OPTIONS_FILE	"/etc/modprobe.d/blk-spdm.conf"
#define SETUP_STATE	"/var/lib/spdmctl"
#define TRIAL_FILE	SETUP_STATE "/trial"
/* On the kernel's command line, before the words that last for one boot */
#define TRIAL_MARK	"spdmctl.trial"

enum severity {
	SEVERITY_SKIPPED,	/* something was not checked */
	SEVERITY_WARNING,
	SEVERITY_FAULT,
};

struct finding {
	const char *check;
	const char *kind;	/* a token, for programs */
	enum severity severity;
	char *subject;		/* a kernel's release, a file or a drive */
	char *text;
	char *command;		/* that mends it, or NULL */
};

struct findings {
	LIST_OF(struct finding);
	const char *check;	/* the one that is running */
};

/* What more than one check needs. */
struct machine {
	struct texts releases;		/* of the installed kernels */
	struct tree settings;		/* /etc/blk-spdm and modprobe.d */
	char *policy;			/* of the next boot */
	char *policy_now;		/* NULL if blk_spdm is not running */
	struct folder roots;
	struct policy rules;		/* empty if there are none, or they are bad */
	struct error *rules_error;
};

/* findings.c */
struct finding *finding_add(struct findings *findings, enum severity severity, const char *kind,
			    const char *subject, const char *fmt, ...) __printf(5, 6);
void finding_mend(struct finding *finding, const char *fmt, ...) __printf(2, 3);
const char *severity_name(enum severity severity);
char *shell_word(const char *text);
void findings_free(struct findings *findings);

/* machine.c */
void machine_read(struct machine *machine);
enum severity severity_if_enforcing(const struct machine *machine);
void machine_free(struct machine *machine);

/* options.c */
void module_options(const struct tree *tree, struct texts *options);
char *boot_option(const struct tree *tree, const char *name, const char *usual);
char *boot_policy(const struct tree *tree);
bool is_trial_boot(void);

/* The checks. An error means that one could not be finished. */
__must_check struct error *check_config(const struct machine *machine, struct findings *findings);
__must_check struct error *check_kernels(const struct machine *machine, struct findings *findings);
__must_check struct error *check_images(const struct machine *machine, struct findings *findings);
__must_check struct error *check_running(const struct machine *machine, struct findings *findings);
__must_check struct error *check_drives(const struct machine *machine, struct findings *findings);
__must_check struct error *check_dates(const struct machine *machine, struct findings *findings);

/* kernels.c */
bool kernel_has_module(const char *release);
void kernel_find_other_drivers(const char *release, const struct tree *image, struct texts *names);

#endif /* DOCTOR_H */
