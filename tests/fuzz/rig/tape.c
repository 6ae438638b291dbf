// SPDX-License-Identifier: GPL-2.0
/* The two ends that the rig's wire can have: a live drive, and a tape of what one has answered. */

#include <linux/string.h>

#include "rig.h"

/* In a status on a tape: the driver also reports a reset. */
#define RIG_RESET	BIT(7)

static struct rig_tape *rig_recording;
static u8 rig_unsealed[SZ_64K];
static size_t rig_unsealed_len;

enum secproto_status rig_live_wire(struct rig *rig, const struct secproto_cmd *cmd, size_t *len)
{
	const bool taken = cmd->send ?
		drive_send(rig->drive, cmd->protocol, cmd->specific, cmd->buf, cmd->len) :
		drive_receive(rig->drive, cmd->protocol, cmd->specific, cmd->buf, cmd->len, len);

	return taken ? SECPROTO_OK : SECPROTO_INVALID_FIELD;
}

enum secproto_status rig_status(struct rig *rig, u8 byte)
{
	if (byte & RIG_RESET)
		rig->link.epoch++;
	return (byte & ~RIG_RESET) % (SECPROTO_IO_ERROR + 1);
}

/* It answers whatever it is asked, as an attacker with a recording would. */
enum secproto_status rig_tape_wire(struct rig *rig, const struct secproto_cmd *cmd, size_t *len)
{
	struct bytecursor *tape = &rig->tape;
	const u8 status = cursor_u8(tape);
	size_t size = cmd->send ? 0 : cursor_le16(tape);

	if (tape->overrun)
		return SECPROTO_TIMEOUT;
	size = min(size, cursor_left(tape));
	*len = min_t(size_t, size, cmd->len);
	memcpy(cmd->buf, cursor_take(tape, size), *len);
	return rig_status(rig, status);
}

static void rig_append(struct rig_tape *tape, const void *data, size_t len)
{
	tape->data = libc_resize(tape->data, tape->len + len);
	memcpy(tape->data + tape->len, data, len);
	tape->len += len;
}

static void rig_watch(const u8 *record, size_t len)
{
	memcpy(rig_unsealed, record, len);
	rig_unsealed_len = len;
}

static enum secproto_status rig_recording_wire(struct rig *rig, const struct secproto_cmd *cmd,
					       size_t *len)
{
	const u8 status = rig_live_wire(rig, cmd, len);
	struct rig_tape *tape = rig_recording;
	const __le16 size = cpu_to_le16(*len);

	rig_append(tape, &status, sizeof(status));
	if (cmd->send)
		return status;

	shim_require(tape->nr_frames < RIG_MAX_FRAMES);
	rig_append(tape, &size, sizeof(size));
	tape->frames[tape->nr_frames++] = (struct rig_frame){
		tape->len, *len, rig->step, cmd->specific
	};
	rig_append(tape, cmd->buf, *len);
	if (drive_watcher && *len && cmd->specific == RIG_SECURED_MESSAGE)
		memcpy(tape->data + tape->len - LIBC_TAG_SIZE - rig_unsealed_len, rig_unsealed,
		       rig_unsealed_len);
	return status;
}

/* With @unsealed the records are not encrypted, and the tape is for shim.no_crypto. */
struct rig_tape *rig_record(const struct rig_profile *profile, bool unsealed)
{
	struct rig rig;

	rig_recording = libc_resize(NULL, sizeof(*rig_recording));
	*rig_recording = (struct rig_tape){};
	rig_begin(&rig, profile, rig_recording_wire);
	rig.drive = rig_create_drive(profile);

	drive_watcher = unsealed ? rig_watch : NULL;
	if (!!rig_run(&rig, RIG_DONE) != profile->impostor)
		libc_die("%s: step %u: %s", profile->name, rig.step, rig.link.spdm.error.detail);
	drive_watcher = NULL;
	rig_end(&rig);
	return no_free_ptr(rig_recording);
}

void rig_free_tape(struct rig_tape *tape)
{
	libc_free(tape->data);
	libc_free(tape);
}
