// SPDX-License-Identifier: GPL-2.0
/*
 * A whole drive with valid keys, and real cryptography. The input is a profile's number
 * and a list of edits. Each waits for so many occasions, of which a response has up to
 * four: before it is signed, hashed and sealed, and on the wire.
 */

#include <linux/string.h>

#include "target.h"

enum edit_kind { EDIT_XOR, EDIT_SET, EDIT_INSERT, EDIT_DELETE, EDIT_CUT, EDIT_STATUS, EDIT_KINDS };

/* @len bytes follow it. */
struct edit {
	u8 wait;
	u8 kind;
	u8 offset[2];
	u8 len;
};

static struct bytecursor edits;
static unsigned int waited;
static u8 next_status;

static void edit_apply(const struct edit *edit, const u8 *bytes, struct rig_bytes *to, size_t room)
{
	const size_t at = get_unaligned_le16(edit->offset) % (to->len + 1);
	const size_t within = min_t(size_t, edit->len, to->len - at);
	size_t i;

	switch (edit->kind % EDIT_KINDS) {
	case EDIT_XOR:
		for (i = 0; i < within; i++)
			to->data[at + i] ^= bytes[i];
		break;
	case EDIT_SET:
		memcpy(to->data + at, bytes, within);
		break;
	case EDIT_INSERT:
		if (to->len + edit->len > room)
			break;
		memmove(to->data + at + edit->len, to->data + at, to->len - at);
		memcpy(to->data + at, bytes, edit->len);
		to->len += edit->len;
		break;
	case EDIT_DELETE:
		memmove(to->data + at, to->data + at + within, to->len - at - within);
		to->len -= room ? within : 0;
		break;
	case EDIT_CUT:
		to->len = room ? at : to->len;
		break;
	default:
		next_status = edit->offset[0];
	}
}

static void edit_response(struct rig_bytes *response, size_t room)
{
	for (;;) {
		struct bytecursor ahead = edits;
		const struct edit *edit = cursor_take(&ahead, sizeof(*edit));
		const u8 *bytes = edit ? cursor_take(&ahead, edit->len) : NULL;

		if (!bytes || waited++ < edit->wait)
			return;
		edit_apply(edit, bytes, response, room);
		edits = ahead;
		waited = 0;
	}
}

static enum secproto_status edit_wire(struct rig *rig, const struct secproto_cmd *cmd, size_t *len)
{
	enum secproto_status status = rig_live_wire(rig, cmd, len);
	struct rig_bytes response = { cmd->buf, *len };

	if (!cmd->send) {
		edit_response(&response, cmd->len);
		*len = response.len;
		memset(cmd->buf + *len, 0, cmd->len - *len);
	}
	if (next_status)
		status = rig_status(rig, next_status);
	if (status == SECPROTO_RESET)
		drive_reset(rig->drive);
	next_status = 0;
	return status;
}

bool target_run(struct bytecursor input)
{
	const u8 number = cursor_u8(&input) % rig_nr_profiles;
	const struct rig_profile *profile = &rig_profiles[number];
	static struct spdm_evidence *kept[U8_MAX];
	struct rig rig;
	int ret;

	drive_tamper = NULL;
	if (!kept[number] && !profile->impostor)
		kept[number] = rig_keep_chain(profile);

	edits = input;
	waited = 0;
	drive_tamper = edit_response;
	rig_begin(&rig, profile, edit_wire);
	rig.drive = rig_create_drive(profile);
	ret = rig_run(&rig, RIG_DONE);
	rig_end(&rig);
	return !ret;
}

/* An edit that changes nothing, here and there in each conversation. */
void target_make_seeds(void)
{
	/* libFuzzer is slow to try inputs that are longer than any seed. */
	const u8 longest[sizeof(struct edit) + U8_MAX] = { [offsetof(struct edit, len)] = U8_MAX };
	u8 i = 0, wait;

	target_seed(true, &i, sizeof(i), longest, sizeof(longest));
	for (i = 0; i < rig_nr_profiles; i++)
		for (wait = i % 8; wait < 80; wait += 8) {
			const u8 edit[] = { wait, EDIT_XOR, 2, 0, 2, 0, 0 };

			target_seed(!rig_profiles[i].impostor, &i, sizeof(i), edit, sizeof(edit));
		}
}
