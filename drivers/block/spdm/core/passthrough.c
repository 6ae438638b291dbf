// SPDX-License-Identifier: GPL-2.0
/* What becomes of a passthrough command that has to obey its drive's access. */

#include <linux/blk-mq.h>
#include <linux/export.h>

#include "internal.h"

/**
 * blk_spdm_guards_passthrough() - whether blk_spdm.passthrough is guarded
 *
 * Return: true if root's passthrough is to be gated too, and under any policy.
 */
bool blk_spdm_guards_passthrough(void)
{
	return blk_spdm_param(passthrough) == BLK_SPDM_PASSTHROUGH_GUARDED;
}
EXPORT_SYMBOL_GPL(blk_spdm_guards_passthrough);

/* Returns why a security command may not go in clear to a drive that gets I/O, or NULL. */
static const char *blk_spdm_bar(struct blk_spdm_drive *drive, const struct secproto_cmd *cmd)
{
	struct blk_spdm_drive *leader = rcu_dereference(drive->leader) ?: drive;
	const bool known = READ_ONCE(leader->known);
	struct blk_spdm_machine m;

	if (blk_spdm_guards_passthrough() && blk_spdm_param(tunnel) == BLK_SPDM_TUNNEL_REQUIRED &&
	    !secproto_is_discovery(cmd))
		return "blk_spdm.tunnel is required; send it with 'spdmctl security'";
	if (!cmd->send || !(known || blk_spdm_enforces()))
		return NULL;
	m = blk_spdm_machine(leader);
	if (blk_spdm_pin(&m.standing, blk_spdm_is_current(&m), known) != BLK_SPDM_PIN_ALLOWED)
		return "it may hold a PIN, and the drive has yet to prove itself";
	return NULL;
}

/* Under RCU; @drive may be NULL. @cmd is NULL for user data. */
static blk_status_t blk_spdm_admit(struct blk_spdm_drive *drive, struct request *rq,
				   const struct secproto_cmd *cmd)
{
	const char *why;
	ktime_t until;

	switch (blk_spdm_read_gate(drive, &until)) {
	case BLK_SPDM_HELD:
		return blk_spdm_hold_in_queue(drive, rq);
	case BLK_SPDM_OPEN:
		why = drive && cmd ? blk_spdm_bar(drive, cmd) : NULL;
		break;
	default:
		why = "the drive is not allowed";
	}
	if (why && drive)
		dev_warn_ratelimited(&drive->dev, "a passthrough command is refused: %s\n", why);
	return why ? BLK_STS_IOERR : BLK_STS_OK;
}

/**
 * blk_spdm_gate_passthrough() - let a passthrough command through to a drive, or not
 * @dev: as given to blk_spdm_add()
 * @rq: its request. Call this each time that it is dispatched.
 * @payload: what it carries
 * @cmd: its direction, protocol and protocol-specific field, for %SECPROTO_SECURITY
 *
 * Context: as blk_spdm_gate().
 * Return: %BLK_STS_OK, %BLK_STS_RESOURCE while the drive is held, or an error.
 */
blk_status_t blk_spdm_gate_passthrough(struct device *dev, struct request *rq,
				       enum secproto_payload payload,
				       const struct secproto_cmd *cmd)
{
	const bool security = payload == SECPROTO_SECURITY;
	struct blk_spdm_drive *drive;
	blk_status_t ret = BLK_STS_OK;

	if (!secproto_needs_trust(payload, cmd) && !(security && cmd->protocol == SECPROTO_SPDM))
		return BLK_STS_OK;

	rcu_read_lock();
	drive = blk_spdm_lookup(dev);
	if (secproto_needs_trust(payload, cmd))
		ret = blk_spdm_admit(drive, rq, security ? cmd : NULL);
	else if (drive && blk_spdm_link_intrude(&drive->link, cmd))
		blk_spdm_kick_worker(drive);
	rcu_read_unlock();
	return ret;
}
EXPORT_SYMBOL_GPL(blk_spdm_gate_passthrough);
