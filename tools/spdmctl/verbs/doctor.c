// SPDX-License-Identifier: GPL-2.0
/* spdmctl doctor: what is wrong, and the command that mends it. It changes nothing. */
#include <stdio.h>
#include <unistd.h>

#include "../doctor/doctor.h"
#include "../json/print.h"
#include "../spdmctl.h"

/* In the order in which to mend their findings: the initramfs copies what the others change. */
static const struct check {
	const char *name;
	struct error *(*run)(const struct machine *machine, struct findings *findings);
} checks[] = {
	{ "config", check_config },
	{ "kernels", check_kernels },
	{ "dates", check_dates },
	{ "drives", check_drives },
	{ "running", check_running },
	{ "initramfs", check_images },
};

static size_t count(const struct findings *findings, enum severity severity)
{
	size_t found = 0;

	for_each(finding, findings)
		found += finding->severity == severity;
	return found;
}

static void print_findings(const struct findings *findings)
{
	for_each(finding, findings) {
		printf("%s: %s: %s\n", severity_name(finding->severity), finding->subject,
		       finding->text);
		if (finding->command)
			printf("    %s\n", finding->command);
	}
	printf("faults: %zu, warnings: %zu, skipped: %zu\n", count(findings, SEVERITY_FAULT),
	       count(findings, SEVERITY_WARNING), count(findings, SEVERITY_SKIPPED));
}

enum status verb_doctor(const struct args *args)
{
	struct findings findings __cleanup(findings_free) = {};
	struct machine machine __cleanup(machine_free) = {};
	bool finished = true;

	if (geteuid())
		return report(failure("only root can make the checks; run spdmctl as root"));
	machine_read(&machine);
	for (const struct check *check = checks; check < checks + ARRAY_SIZE(checks); check++) {
		findings.check = check->name;
		finished &= !report(error_prefix(check->run(&machine, &findings),
						 "the check '%s' is unfinished", check->name));
	}

	if (args->option[OPT_JSON])
		json_print_findings(&findings);
	else
		print_findings(&findings);
	if (!finished)
		return STATUS_ERROR;
	return count(&findings, SEVERITY_FAULT) ? STATUS_UNTRUSTED : STATUS_YES;
}
