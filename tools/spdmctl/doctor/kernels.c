// SPDX-License-Identifier: GPL-2.0
/* Whether each installed kernel has blk_spdm and the hooked drivers, built for that very kernel. */
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../program.h"
#include "doctor.h"
#include "lines.h"

#define OUR_MODULE	"/blk_spdm.ko"
#define BUILD_STATE	"/var/lib/blk-spdm"

static const char *const hooked[] = { "nvme-core", "nvme", "sd_mod", "libata" };

/* The line of modules.dep for @module: its file, a colon, and the files that it needs. */
static char *dependencies_of(const char *release, const char *module)
{
	char *pattern __free = format("*/%s.ko*", module);
	struct texts lines __cleanup(texts_free) = {};

	read_lines(&lines, MODULES_FOLDER "/%s/modules.dep", release);
	for_each(line, &lines) {
		char *file __free = format("%.*s", (int)strcspn(*line, ":"), *line);

		if (!fnmatch(pattern, file, 0))
			return format("%s", *line);
	}
	return NULL;
}

static bool is_built_in(const char *release)
{
	struct texts lines __cleanup(texts_free) = {};

	read_lines(&lines, MODULES_FOLDER "/%s/modules.builtin", release);
	for_each(line, &lines) {
		if (strstr(*line, OUR_MODULE))
			return true;
	}
	return false;
}

static bool exists(const char *release, const char *name)
{
	char *path __free = format(MODULES_FOLDER "/%s/%.*s", release, (int)strcspn(name, ":"),
				   name);

	return !access(path, F_OK);
}

bool kernel_has_module(const char *release)
{
	char *line __free = dependencies_of(release, "blk_spdm");

	return line && exists(release, line);
}

/* Adds each hooked driver that @image has only from another folder than its kernel's. */
void kernel_find_other_drivers(const char *release, const struct tree *image, struct texts *names)
{
	for (size_t i = 0; i < ARRAY_SIZE(hooked); i++) {
		char *line __free = dependencies_of(release, hooked[i]);
		char *any __free = format("*/%s.ko*", hooked[i]), *same __free = NULL;

		if (!line)
			continue;
		same = format("*/%.*s.ko*", (int)(strstr(line, ".ko") - line), line);
		if (tree_matches(image, any) && !tree_matches(image, same))
			texts_add(names, format("%s", hooked[i]));
	}
}

/* Debian can ship another kernel under the same release name, and DKMS does not notice. */
static bool is_stale(const char *release)
{
	char *built_from __free = first_line(BUILD_STATE "/%s/built-from", release);
	char *plain __free = format("linux-image-%s", release);
	char *bare __free = format("linux-image-%s-unsigned", release);
	const char *argv[] = { "dpkg-query", "-W", "-f", "${Version}\n", plain, bare, NULL };
	bool listed = false, same = false;
	struct program program;
	struct error *error;
	char version[256];

	if (!built_from)
		return false;
	error = program_start(&program, argv, STDIN_FILENO);
	if (report(error_prefix(error, "warning: Linux %s may have been replaced", release)))
		return false;
	while (fscanf(program.output, "%255s", version) == 1) {
		listed = true;
		same |= !strcmp(version, built_from);
	}
	/* It fails for the name that is not installed. */
	program_finish(&program);
	return listed && !same;
}

static void mend_by_building(struct finding *finding, const char *release, bool anew)
{
	char *builder __free = script_path("modules"), *word __free = shell_word(release);

	if (!builder)
		finding_mend(finding, "apt install blk-spdm-dkms");
	else if (!exists(release, "build/include"))
		finding_mend(finding, "apt install linux-headers-%s", word);
	else if (anew)
		finding_mend(finding, "dkms remove blk-spdm/" VERSION " -k %s; %s update %s", word,
			     builder, word);
	else
		finding_mend(finding, "%s update %s", builder, word);
}

static void check_drivers(const struct machine *machine, const char *release,
			  struct findings *findings)
{
	struct texts stock __cleanup(texts_free) = {};
	char *names __free = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(hooked); i++) {
		char *line __free = dependencies_of(release, hooked[i]);

		if (line && !strstr(line, OUR_MODULE))
			texts_add(&stock, format("%s", hooked[i]));
	}
	names = texts_join(&stock);
	if (stock.count)
		mend_by_building(finding_add(findings, severity_if_enforcing(machine),
					     "stock-drivers", release,
					     "this kernel has the stock %s, which attests no drive",
					     names), release, true);
}

static void check_kernel(const struct machine *machine, const char *release,
			 struct findings *findings)
{
	char *listed __free = dependencies_of(release, "blk_spdm");
	char *waiting __free = first_line(BUILD_STATE "/%s/set-aside/version", release);
	const enum severity severity = severity_if_enforcing(machine);

	if (is_built_in(release))
		return;
	if (!kernel_has_module(release))
		mend_by_building(finding_add(findings, severity, "no-modules", release,
					     "this kernel has no blk_spdm, so it %s; %s",
					     severity == SEVERITY_FAULT ? "applies no policy" :
									  "attests no drive",
					     "build that, or remove the kernel"), release, listed);
	else if (waiting)
		mend_by_building(finding_add(findings, SEVERITY_FAULT, "held-back", release,
					     "it is as it last worked, since the build for %s failed",
					     waiting), release, false);
	else if (is_stale(release))
		mend_by_building(finding_add(findings, SEVERITY_FAULT, "stale-modules", release,
					     "its modules are for an earlier build of it"),
				 release, false);
	else
		check_drivers(machine, release, findings);
}

struct error *check_kernels(const struct machine *machine, struct findings *findings)
{
	if (!machine->releases.count)
		finding_add(findings, SEVERITY_SKIPPED, "no-kernels", MODULES_FOLDER,
			    "it has no kernel, so no modules and no initramfs were checked");
	for_each(release, &machine->releases)
		check_kernel(machine, *release, findings);
	return NULL;
}
