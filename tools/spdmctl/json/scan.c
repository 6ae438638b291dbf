// SPDX-License-Identifier: GPL-2.0
/* The results of 'scan' as JSON. A key that 'list' has too means the same. */
#include "build.h"

static void add_target(json_object *object, const struct target *target)
{
	const struct target *asked = target_asked(target);
	const struct drive *drive = &target->drive, *verdict = &asked->drive;

	add_verdict(object, drive, verdict);
	if (verdict->protocols.size)
		set_protocols(object, &verdict->protocols);
	if (verdict->has_proof) {
		add_proof(object, &verdict->proof);
		set_hex(object, "device_identity", verdict->proof.device_identity.data,
			verdict->proof.device_identity.size);
	}
	set_text(object, "root_subject", asked->root.subject);
	set(object, "disks", new_texts(&drive->disks));
	set_text(object, "source", asked->left_to_module ? "module" : "direct");
	if (target->has_mailbox)
		set_flag(object, "doe", true);
}

void json_print_scan(const struct targets *targets)
{
	json_object *array = new_array();

	for_each(target, targets) {
		if (target_is_shown(target))
			add_target(append_object(array), target);
	}
	print_json(array);
}

void json_print_profiles(const struct drive_profiles *profiles)
{
	json_object *array = new_array();

	for_each(profile, profiles) {
		json_object *object = append_object(array);

		for_each(trait, profile) {
			if (!trait->is_list)
				set_text(object, trait->key, trait->values.items[0]);
			else if (trait->values.count)
				set(object, trait->key, new_texts(&trait->values));
		}
	}
	print_json(array);
}
