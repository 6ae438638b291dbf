// SPDX-License-Identifier: GPL-2.0
/*
 * Every response parser, and the binding under them. The input is a profile's number
 * and a tape: all that a drive answers. Cryptography is off, so no mutation ends at
 * a signature or a MAC.
 */

#include <linux/string.h>

#include "target.h"

bool target_run(struct bytecursor input)
{
	const struct rig_profile *profile = &rig_profiles[cursor_u8(&input) % rig_nr_profiles];
	struct rig rig;
	int ret;

	shim.no_crypto = true;
	rig_begin(&rig, profile, rig_tape_wire);
	rig.tape = input;
	ret = rig_run(&rig, RIG_DONE);
	rig_end(&rig);
	shim.no_crypto = false;
	return !ret;
}

void target_make_seeds(void)
{
	u8 i;

	for (i = 0; i < rig_nr_profiles; i++) {
		/* Their sessions need a MAC to fail, or a check that no_crypto leaves on. */
		const bool valid = strcmp(rig_profiles[i].name, "libspdm") &&
				   strcmp(rig_profiles[i].name, "pss");
		struct rig_tape *tape;

		if (rig_profiles[i].impostor)
			continue;
		tape = rig_record(&rig_profiles[i], true);
		target_seed(valid, &i, sizeof(i), tape->data, tape->len);
		rig_free_tape(tape);
	}
}
