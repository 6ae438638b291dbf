// SPDX-License-Identifier: GPL-2.0
/* Whether each kernel's initramfs has blk-spdm, with the settings that the system has now. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../program.h"
#include "doctor.h"
#include "lines.h"

struct image {
	const char *release;
	const char *path;
	struct tree tree;
};

static void image_free(struct image *image)
{
	tree_free(&image->tree);
}

/* Debian's name, whichever program makes it, or else dracut's own. */
static char *find_image(const char *release)
{
	char *path = format("/boot/initrd.img-%s", release);

	if (!access(path, F_OK))
		return path;
	free(path);
	path = format("/boot/initramfs-%s.img", release);
	if (!access(path, F_OK))
		return path;
	free(path);
	return NULL;
}

static void mend_by_rebuilding(struct finding *finding, const struct image *image)
{
	char *release __free = shell_word(image->release), *renew __free = script_path("renew");
	struct texts support __cleanup(texts_free) = {};

	/* Without a module of ours, dracut would only make the same image again. */
	find_paths(&support, "/usr/lib/dracut/modules.d/*blk-spdm");
	if (!renew || (tree_matches(&image->tree, "*/lib/dracut/*") && !support.count))
		finding_mend(finding, "make install");
	else
		finding_mend(finding, "%s %s", renew, release);
}

static void compare_files(const struct tree *system, const struct tree *image,
			  struct texts *differences)
{
	for_each(file, system) {
		const struct tree_file *copy = tree_find(image, file->path);

		if (!is_config_path(file->path))
			continue;
		if (!copy)
			texts_add(differences, format("it lacks %s", file->path));
		else if (file->has_content && copy->has_content &&
			 !bytes_equal(&file->content, &copy->content))
			texts_add(differences, format("it has another %s", file->path));
	}
	for_each(copy, image) {
		if (is_config_path(copy->path) && access(copy->path, F_OK))
			texts_add(differences, format("it still has %s", copy->path));
	}
}

static char *options_text(const struct tree *tree)
{
	struct texts options __cleanup(texts_free) = {};

	module_options(tree, &options);
	return texts_join(&options);
}

static void compare(const struct machine *machine, const struct image *image,
		    struct findings *findings)
{
	char *wanted __free = options_text(&machine->settings);
	char *options __free = options_text(&image->tree);
	char *policy __free = boot_policy(&image->tree);
	/* An image that enforces by mistake matters as much as one that should and does not. */
	const enum severity severity = strcmp(policy, "report") ? SEVERITY_FAULT :
								  severity_if_enforcing(machine);
	struct texts differences __cleanup(texts_free) = {}, stock __cleanup(texts_free) = {};

	kernel_find_other_drivers(image->release, &image->tree, &stock);
	for_each(name, &stock)
		mend_by_rebuilding(finding_add(findings, severity, "stock-drivers", image->path,
					       "it has the stock %s, and not its kernel's", *name),
				   image);
	if (strcmp(wanted, options) != 0)
		mend_by_rebuilding(finding_add(findings, severity, "stale-options", image->path,
					       "it gives blk_spdm the options '%s', and not '%s'",
					       options, wanted), image);
	compare_files(&machine->settings, &image->tree, &differences);
	for_each(text, &differences)
		mend_by_rebuilding(finding_add(findings, severity, "stale-file", image->path, "%s",
					       *text), image);
}

static void check_image(const struct machine *machine, const char *release, const char *path,
			struct findings *findings)
{
	struct image image __cleanup(image_free) = { release, path, {} };
	struct error *error = tree_of_image(path, &image.tree);
	const enum severity severity = severity_if_enforcing(machine);

	if (is_untrusted(error))
		mend_by_rebuilding(finding_add(findings, SEVERITY_FAULT, "damaged-image",
					       image.path, "%s", error->text), &image);
	else if (error)
		finding_add(findings, SEVERITY_SKIPPED, "unread-image", image.path, "%s",
			    error->text);
	else if (!tree_matches(&image.tree, "*/bin/spdmctl"))
		mend_by_rebuilding(finding_add(findings, severity, "no-tools", image.path,
					       "it lacks spdmctl, and so trusts no root"), &image);
	else if (kernel_has_module(release) && !tree_matches(&image.tree, "*/blk_spdm.ko*"))
		mend_by_rebuilding(finding_add(findings, severity, "no-modules", image.path,
					       "it lacks blk_spdm, which its kernel has"), &image);
	else
		compare(machine, &image, findings);
	error_free(error);
}

struct error *check_images(const struct machine *machine, struct findings *findings)
{
	for_each(release, &machine->releases) {
		char *path __free = find_image(*release);
		char *kdump __free = format("/var/lib/kdump/initrd.img-%s", *release);

		if (path)
			check_image(machine, *release, path, findings);
		else
			finding_add(findings, SEVERITY_SKIPPED, "no-image", *release,
				    "this kernel has no initramfs in /boot");
		if (!access(kdump, F_OK))
			check_image(machine, *release, kdump, findings);
	}
	return NULL;
}
