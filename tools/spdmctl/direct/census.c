// SPDX-License-Identifier: GPL-2.0
/* Completes a census with the drives that blk_spdm does not have, by scanning them. */
#include <string.h>

#include "../trust/trust.h"
#include "direct.h"
#include "transcript.h"

static bool is_counted(const struct census *census, const struct target *target)
{
	for_each(drive, &census->drives) {
		if (!strcmp(drive->name, target->drive.name))
			return true;
	}
	return false;
}

static struct drive copy_verdict(const struct drive *drive, const struct drive *verdict)
{
	struct drive copy = {
		.name = format("%s", drive->name),
		.transport = format("%s", drive->transport),
		.model = format("%s", drive->model),
		.serial = format("%s", drive->serial),
		.state = verdict->state,
		.reason = format("%s", verdict->reason),
		.access = BLK_SPDM_ACCESS_ALLOWED,
	};

	for_each(disk, &drive->disks)
		texts_add(&copy.disks, format("%s", *disk));
	return copy;
}

/* Takes the proof and the evidence from @target. */
static struct error *add_leader(struct census *census, struct target *target)
{
	const struct bytes *record = &target->parts[PART_MEASUREMENTS];
	struct snapshot *snapshot = list_add(&census->leaders);
	struct transcript blocks = {};
	const char *flaw;

	snapshot->drive = copy_verdict(&target->drive, &target->drive);
	snapshot->drive.trigger = format("probe");
	if (!target->drive.has_proof)
		return NULL;
	snapshot->drive.has_proof = true;
	snapshot->drive.proof = target->drive.proof;
	target->drive.proof = (struct proof){};
	snapshot->evidence = target->evidence;
	target->evidence = (struct evidence){};
	snapshot->chain = certs_from_der(&snapshot->evidence.chain);

	flaw = record->size ? transcript_explain(record, &blocks) : NULL;
	if (snapshot->evidence.unproved.size)
		snapshot->unproved = blocks.measurements;
	else
		snapshot->measurements = blocks.measurements;
	return flaw ? failure("%s: the record of its measurements %s", target->drive.name, flaw) :
		      NULL;
}

struct error *census_add_scanned(const struct anchors *roots, struct census *census,
				 struct drives *mailboxes)
{
	struct direct direct __cleanup(direct_free) = {};
	struct error *error = direct_find(&(struct args){}, &direct);

	if (error)
		return error;
	for_each(root, roots)
		direct_add_root(&direct, root->cert);
	for_each(target, &direct.targets)
		target->chosen = !is_counted(census, target);
	direct_attest(&direct);

	for_each(target, &direct.targets) {
		const struct target *asked = target_asked(target);
		const bool unjudged = target->has_mailbox &&
				      asked->drive.state == BLK_SPDM_STATE_UNSUPPORTED;

		if (error || !target->chosen)
			continue;
		if (asked->error)
			return failure("%s: %s", asked->drive.name, asked->error->text);
		*list_add(unjudged ? mailboxes : &census->drives) =
			copy_verdict(&target->drive, &asked->drive);
		if (target == asked && !unjudged)
			error = add_leader(census, target);
	}
	return error;
}
