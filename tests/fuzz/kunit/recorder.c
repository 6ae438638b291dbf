// SPDX-License-Identifier: GPL-2.0
/*
 * Runs one session with spdm-drive and prints the raw material of a recording, which
 * tests/vectors/record puts in order: the chain, the host's ephemeral key and the
 * sealed records, and then the drive's own log and secrets.
 */

#include <linux/string.h>

#include "../../../lib/spdm/internal.h"
#include "../rig/rig.h"
#include "recorder.h"

static void recorder_print(const char *label, const u8 *data, size_t len)
{
	shim_print("%s ", label);
	while (len--)
		shim_print("%02x", *data++);
	shim_print("\n");
}

static void recorder_print_dhe_key(const u8 *key, size_t len)
{
	recorder_print("requester_dhe_private:", key, len);
}

static enum secproto_status recorder_wire(struct rig *rig, const struct secproto_cmd *cmd,
					  size_t *len)
{
	const enum secproto_status status = rig_live_wire(rig, cmd, len);

	if (cmd->specific == RIG_SECURED_MESSAGE)
		recorder_print(cmd->send ? ">>" : "<<", cmd->buf, cmd->send ? cmd->len : *len);
	return status;
}

/* Takes the steps from @first to @last. */
static void recorder_run(struct rig *rig, enum rig_step first, enum rig_step last)
{
	rig->step = first;
	if (rig_run(rig, last + 1))
		libc_die("step %u: %s", rig->step, rig->link.spdm.error.detail);
}

/* @options are spdm-drive's. The process ends if the session fails. */
void record_session(const char *options)
{
	/* SCSI pads neither requests nor responses. */
	const struct rig_profile profile = {
		"recorder", SECPROTO_SCSI, options,
		.psk = strstr(options, "psk="),
		.mutual = strstr(options, "mutual="),
	};
	struct spdm_buf chain = {};
	struct rig rig;

	rig_begin(&rig, &profile, recorder_wire);
	rig.drive = rig_create_drive(&profile);
	recorder_run(&rig, RIG_FIND, RIG_ATTEST);
	shim_require(!spdm_chain_rebuild(rig.evidence->chain, &chain));
	recorder_print("chain:", chain.data, chain.len);
	spdm_buf_free(&chain);

	/* A first try in the wrong layout would put two handshakes in the log. */
	rig.quirks.second_layout = strstr(options, "layout=libspdm");
	drive_clear_log(rig.drive);
	shim.see_dhe_key = recorder_print_dhe_key;
	recorder_run(&rig, RIG_OPEN, RIG_OPEN);
	shim_require(rig.session);
	shim_print("layout: %s\n", spdm_session_info(rig.session)->layout->name);
	recorder_run(&rig, RIG_UPDATE, RIG_MEASURE);
	recorder_run(&rig, RIG_UPDATE, RIG_UPDATE);
	recorder_run(&rig, RIG_END, RIG_END);

	drive_print_log(rig.drive);
	rig_end(&rig);
}
