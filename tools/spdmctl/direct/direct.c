// SPDX-License-Identifier: GPL-2.0
/* A direct attestation from start to end: which drives, with what options, and in what order. */
#include <stdlib.h>
#include <string.h>

#include "direct.h"
#include "scan.h"

#define USUAL_TIMEOUT_MS	30000
#define MAX_TIMEOUT_S		3600

static struct target *target_named(const struct targets *targets, const char *name)
{
	for_each(target, targets) {
		if (!strcmp(target->drive.name, name))
			return target;
	}
	return NULL;
}

/* A multipath disk stands for each of its paths. */
static struct error *choose(struct targets *targets, const char *operand)
{
	struct target *named = target_named(targets, operand);
	char *folder __free = NULL;
	bool found = named;

	if (named)
		named->chosen = true;
	else if (*operand)
		error_free(disk_folder(operand, &folder));
	for_each(target, targets) {
		if (folder && device_owns(&target->drive, target->folder, folder))
			found = target->chosen = true;
	}
	if (found)
		return NULL;
	return failure("'%s' is no NVMe, SCSI or ATA drive, nor a disk of one; %s", operand,
		       "'spdmctl scan' alone shows those");
}

static struct error *read_options(const struct args *args, struct requester_options *options)
{
	const char *timeout = args->option[OPT_TIMEOUT];
	struct error *error;
	uint32_t seconds = 0;

	options->usb = args->option[OPT_USB];
	options->timeout_ms = USUAL_TIMEOUT_MS;
	module_read_options(options);
	if (!timeout)
		return NULL;
	error = parse_number("--timeout", timeout, 1, MAX_TIMEOUT_S, &seconds);
	options->timeout_ms = seconds * 1000;
	return error;
}

/* As direct_prepare(), but it leaves the roots to the caller. */
struct error *direct_find(const struct args *args, struct direct *direct)
{
	struct error *error = read_options(args, &direct->options) ?:
			      targets_find(&direct->targets);

	for (int i = 0; !error && i < args->count; i++)
		error = choose(&direct->targets, args->operand[i]);
	for_each(target, &direct->targets)
		target->chosen |= !args->count;
	return error;
}

/* Checks the whole command line, and sends no drive anything. */
struct error *direct_prepare(const struct args *args, struct direct *direct)
{
	return direct_load_roots(args->option[OPT_ROOT], direct) ?: direct_find(args, direct);
}

/* DSP0286 has only LUN 0 asked, and its verdict is the whole target's. */
static struct target *find_leader(const struct targets *targets, const struct target *lun)
{
	const char *name = lun->drive.name;
	char *first __free = NULL;

	if (lun->access.support != SUPPORT_OTHER_LUN || module_parts_luns())
		return NULL;
	first = format("%.*s:0", (int)(strrchr(name, ':') - name), name);
	return target_named(targets, first);
}

/* Afterwards each chosen target, or its leader, has a verdict or an error. */
void direct_attest(struct direct *direct)
{
	const int64_t deadline_ms = clock_ms() + direct->options.timeout_ms;

	for_each(target, &direct->targets) {
		target->leader = find_leader(&direct->targets, target);
		(target->leader ?: target)->to_ask |= target->chosen;
	}
	for_each(target, &direct->targets) {
		if (target->to_ask)
			module_make_way(target);
	}
	ask_targets(&direct->targets, &direct->options);

	for_each(target, &direct->targets) {
		if (!target->to_ask || target->error)
			continue;
		if (!target->left_to_module)
			target_read_result(target, &direct->options);
		if (target->left_to_module)
			module_take_verdict(target, deadline_ms);
		if (target->drive.has_proof)
			target_judge(target, &direct->anchors);
	}
}

void direct_free(struct direct *direct)
{
	for (size_t i = 0; i < direct->options.root_count; i++)
		OPENSSL_free(direct->options.roots[i].der);
	free(direct->options.roots);
	anchors_free(&direct->anchors);
	targets_free(&direct->targets);
}
