// SPDX-License-Identifier: GPL-2.0
/*
 * Other security protocols' commands, from sed-opal and from userspace: whether
 * each goes through the session, goes in clear, or does not go.
 */

#include <linux/export.h>

#include "session.h"

/* An answer's descriptors and its copy of the command come to less than this. */
#define BLK_SPDM_RESULT_ROOM	128

#define BLK_SPDM_IN_CLEAR	1

static bool blk_spdm_wants_tunnel(const struct blk_spdm_request *request)
{
	return request->insist ||
	       (request->mode != BLK_SPDM_TUNNEL_OFF && !secproto_is_discovery(&request->cmd));
}

static int blk_spdm_too_long(struct blk_spdm_link *link, const struct secproto_cmd *cmd)
{
	return blk_spdm_link_fail(link, SPDM_MESSAGE_TOO_LARGE,
				  "%u bytes are too many for one command to this drive", cmd->len);
}

/* A handshake can follow the drive through a reset, and the release of a PIN must not. */
static int blk_spdm_check_epoch(struct blk_spdm_link *link, const struct blk_spdm_request *request)
{
	if (request->pin_epoch == BLK_SPDM_NO_EPOCH || request->pin_epoch == link->epoch_seen)
		return 0;
	return blk_spdm_link_fail(link, SPDM_RESTART, "the drive has been reset meanwhile");
}

/* Sends the command through the open session, once. */
static int blk_spdm_exchange(struct blk_spdm_drive *drive, struct blk_spdm_request *request)
{
	const enum secproto_transport transport = drive->info.transport;
	struct spdm_session *spdm = blk_spdm_session(drive)->spdm;
	struct spdm_buf req __free(spdm_buf) = {};
	struct spdm_buf rsp __free(spdm_buf) = {};
	struct blk_spdm_link *link = &drive->link;
	struct secproto_cmd cmd = request->cmd;
	size_t room, longest;
	int ret;

	ret = blk_spdm_link_shape(link, &cmd, cmd.len) ?:
	      blk_spdm_wrap_command(&req, transport, &cmd, request->cmd.len);
	if (ret)
		return ret;
	room = cmd.send ? 0 : cmd.len;

	/* The answer to an IF-RECV has one descriptor more than the command, and the data. */
	longest = req.len + (cmd.send ? 0 : BLK_SPDM_DESCRIPTOR_SIZE + room) +
		  spdm_session_overhead(spdm);
	if (longest > U16_MAX || longest + SECPROTO_BLOCK_SIZE > drive->info.max_len)
		return blk_spdm_too_long(link, &request->cmd);

	ret = spdm_session_exchange(spdm, &req, BLK_SPDM_RESULT_ROOM + room, &rsp) ?:
	      blk_spdm_unwrap_result(&rsp, transport, room, &request->result, &link->spdm.error) ?:
	      blk_spdm_check_echo(&req, &rsp, &link->spdm.error);
	if (ret)
		blk_spdm_session_drop(drive);
	return ret;
}

static int blk_spdm_require_authenticated(struct blk_spdm_drive *drive)
{
	struct blk_spdm_status status __free(blk_spdm_status) = blk_spdm_snapshot(drive);

	if (status.verdict.state == BLK_SPDM_STATE_AUTHENTICATED)
		return 0;
	return blk_spdm_link_fail(&drive->link, SPDM_NOT_ATTESTED,
				  "the drive is %s, and blk_spdm.tunnel is required",
				  blk_spdm_state_name(status.verdict.state));
}

/* -EPROTONOSUPPORT says, on the drive's word, that the command has not been carried out. */
static int blk_spdm_try_tunnel(struct blk_spdm_drive *drive, struct blk_spdm_request *request)
{
	struct blk_spdm_link *link = &drive->link;
	const struct spdm_session_info *info;
	int ret;

	if (request->mode == BLK_SPDM_TUNNEL_REQUIRED && !secproto_is_discovery(&request->cmd)) {
		ret = blk_spdm_require_authenticated(drive);
		if (ret)
			return ret;
	}
	if (secproto_is_card(drive->info.transport))
		return blk_spdm_link_fail(link, SPDM_NO_SESSIONS,
					  "DSP0286 defines no tunnel for a memory card's commands");

	ret = blk_spdm_session_get(drive, true);
	if (ret)
		return ret;
	info = spdm_session_info(blk_spdm_session(drive)->spdm);
	if (!info->encrypted)
		return blk_spdm_link_fail(link, SPDM_NO_SESSIONS, "the session is not encrypted");
	if (info->layout != &blk_spdm_standard_layout)
		return blk_spdm_link_fail(link, SPDM_NO_SESSIONS,
					  "records in libspdm's layout carry no commands");

	blk_spdm_link_renew(link);
	return blk_spdm_check_epoch(link, request) ?: blk_spdm_exchange(drive, request);
}

/* A transaction. Returns 0 with a result, BLK_SPDM_IN_CLEAR or an error. */
static int blk_spdm_route(struct blk_spdm_drive *drive, void *arg)
{
	struct blk_spdm_session *session = blk_spdm_session(drive);
	struct blk_spdm_request *request = arg;
	const bool may_be_clear = request->mode == BLK_SPDM_TUNNEL_AUTO && !request->insist &&
				  !session->has_tunnelled;
	struct blk_spdm_link *link = &drive->link;
	int ret;

	if (!blk_spdm_wants_tunnel(request))
		return BLK_SPDM_IN_CLEAR;

	/*
	 * sed-opal learns its ComID in clear. Were it led to this one, the drive would
	 * discard its methods, and their answers would be read in clear from anybody.
	 */
	if (request->cmd.send && secproto_is_level_0(&request->cmd))
		return blk_spdm_link_fail(link, SPDM_COMMAND_REJECTED,
					  "ComID 0001h is for Level 0 Discovery, and takes no IF-SEND");

	ret = blk_spdm_try_tunnel(drive, request);
	if (!ret && request->result.err != -EOPNOTSUPP)
		session->has_tunnelled = true;
	else if (!ret && may_be_clear)
		ret = blk_spdm_link_fail(link, SPDM_NO_SESSIONS,
					 "the drive takes no commands in a session");
	if (ret != -EPROTONOSUPPORT || !may_be_clear)
		return ret;

	if (!session->said_clear)
		dev_notice(&drive->dev, "security commands go in clear: %s\n",
			   link->spdm.error.detail);
	session->said_clear = true;
	request->result = (struct blk_spdm_result){};
	return BLK_SPDM_IN_CLEAR;
}

static int blk_spdm_send_in_clear(struct blk_spdm_drive *drive, struct blk_spdm_request *request)
{
	const struct secproto_cmd *cmd = &request->cmd;
	const struct blk_spdm_address address = {
		cmd->protocol, cmd->specific, .layers = cmd->layers,
	};
	struct blk_spdm_result *result = &request->result;
	struct blk_spdm_link *link = &drive->link;
	struct secproto_cdb cdb;
	int ret;

	if (!link->advertised)
		return blk_spdm_link_fail(link, SPDM_COMMAND_REJECTED,
					  "the drive is sent no security commands; see its reason");
	ret = blk_spdm_check_epoch(link, request);
	if (ret)
		return ret;
	if (round_up(cmd->len, SECPROTO_BLOCK_SIZE) > drive->info.max_len)
		return blk_spdm_too_long(link, cmd);
	if (cmd->layers && !secproto_scsi_command(cmd, &cdb) && cdb.len > drive->info.max_cdb)
		return blk_spdm_link_fail(link, SPDM_MESSAGE_TOO_LARGE,
					  "the CDB has %zu bytes, and the host adapter carries %u",
					  cdb.len, drive->info.max_cdb);

	ret = cmd->send ? blk_spdm_if_send(link, address, cmd->buf, cmd->len) :
			  blk_spdm_if_recv(link, address, cmd->len, &result->data);
	if (ret && !blk_spdm_link_refused(link))
		return ret;
	result->status = secproto_status_name(link->status);
	result->detail = secproto_status_detail(drive->info.transport, link->status);
	result->err = ret;
	return 0;
}

/* Fails for a command that must not be sent in any way. */
static int blk_spdm_vet(struct blk_spdm_drive *drive, struct secproto_cmd cmd)
{
	struct blk_spdm_link *link = &drive->link;

	/* It would break the order of our own commands, or nest one secured message in another. */
	if (cmd.protocol == SECPROTO_SPDM)
		return blk_spdm_link_forbid(link, "protocol E8h is the kernel's own");
	/* Its standard has the host ask first, and ATA never assigned it this number. */
	if (cmd.protocol == SECPROTO_TRUSTEDFLASH && !blk_spdm_has_listed(drive, cmd.protocol))
		return blk_spdm_link_forbid(link, "the drive does not list TrustedFlash (EDh)");
	return blk_spdm_link_shape(link, &cmd, cmd.len);
}

/* A transaction that sends a &struct blk_spdm_request whichever way it may go. */
int blk_spdm_conduit(struct blk_spdm_drive *drive, void *arg)
{
	struct blk_spdm_request *request = arg;
	struct blk_spdm_result *result = &request->result;
	int ret;

	ret = blk_spdm_vet(drive, request->cmd) ?: blk_spdm_route(drive, request);
	if (ret == BLK_SPDM_IN_CLEAR)
		ret = blk_spdm_send_in_clear(drive, request);
	if (!ret && !result->err)
		result->data.len = min_t(size_t, result->data.len, request->cmd.len);
	return ret;
}

/*
 * The same for what may hold a PIN. Even in clear it is not left
 * to the driver, which would send it again to whatever is there after a reset.
 */
static int blk_spdm_guarded_conduit(struct blk_spdm_drive *drive, void *arg)
{
	struct blk_spdm_request *request = arg;

	return blk_spdm_release_pin(drive, &request->pin_epoch) ?: blk_spdm_conduit(drive, request);
}

/* Runs @fn for a driver, and gives it the result as its own command would. */
static int blk_spdm_serve(struct device *dev, struct blk_spdm_request *request,
			  blk_spdm_transaction_fn *fn)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_drive_of(dev);
	const struct secproto_cmd *cmd = &request->cmd;
	struct blk_spdm_result *result = &request->result;
	struct spdm_error error = {};
	int ret;

	if (!drive)
		return -ENODEV;
	if (cmd->send && blk_spdm_pin_is_guarded(drive))
		fn = blk_spdm_guarded_conduit;

	ret = blk_spdm_transact_awake(drive, fn, request, &error);
	if (ret < 0 && ret != -EINTR && ret != -ENODEV)
		dev_warn_ratelimited(&drive->dev, "a security command has failed: %s\n",
				     error.detail);
	else if (result->err && result->tunnelled)
		dev_warn_ratelimited(&drive->dev, "a security command was refused: %s\n",
				     result->detail);
	ret = ret ?: result->err;
	if (!ret && !cmd->send)
		memcpy_and_pad(cmd->buf, cmd->len, result->data.data, result->data.len, 0);
	spdm_buf_free(&result->data);
	return ret;
}

/**
 * blk_spdm_tunnel() - offer a driver's own IF-SEND or IF-RECV to the tunnel
 * @dev: as given to blk_spdm_add(); awake or resuming
 * @cmd: the command, of any protocol but SPDM's
 * @ret: receives 0 or a negative error number if this returns true
 *
 * Where blk_spdm_guards_pin(), an IF-SEND goes only to the drive that was there before.
 * A command that fails is never sent again, since it may have been carried out.
 *
 * Context: sleeps, also for an attestation that is pending.
 * Return: true if the command has been sent or refused, false if the driver
 * is to send it in clear.
 */
bool blk_spdm_tunnel(struct device *dev, const struct secproto_cmd *cmd, int *ret)
{
	struct blk_spdm_request request = { .cmd = *cmd, .mode = blk_spdm_param(tunnel) };

	if (!blk_spdm_wants_tunnel(&request) && !(cmd->send && blk_spdm_guards_pin(dev)))
		return false;
	*ret = blk_spdm_serve(dev, &request, blk_spdm_route);
	return *ret != BLK_SPDM_IN_CLEAR;
}
EXPORT_SYMBOL_GPL(blk_spdm_tunnel);

/**
 * blk_spdm_submit() - as blk_spdm_tunnel(), but also send what goes in clear
 * @dev: as given to blk_spdm_add(); awake or resuming
 * @cmd: the command; its length is padded, and given in the form that the drive takes
 *
 * Return: 0, or a negative error number.
 */
int blk_spdm_submit(struct device *dev, const struct secproto_cmd *cmd)
{
	struct blk_spdm_request request = { .cmd = *cmd, .mode = blk_spdm_param(tunnel) };

	return blk_spdm_serve(dev, &request, blk_spdm_conduit);
}
EXPORT_SYMBOL_GPL(blk_spdm_submit);

/* A transaction, so that the attestation that reads the list runs first if it is due. */
static int blk_spdm_lists(struct blk_spdm_drive *drive, void *protocol)
{
	return blk_spdm_has_listed(drive, *(u8 *)protocol);
}

/**
 * blk_spdm_lists_protocol() - whether a drive says that it has a security protocol
 * @dev: as given to blk_spdm_add()
 * @protocol: the protocol
 *
 * Context: sleeps, also for an attestation that is pending.
 * Return: true if it is in the list that the drive last gave.
 */
bool blk_spdm_lists_protocol(struct device *dev, u8 protocol)
{
	struct blk_spdm_drive *drive __free(blk_spdm_put) = blk_spdm_drive_of(dev);
	struct spdm_error error = {};

	return drive && blk_spdm_transact(drive, blk_spdm_lists, &protocol, &error) > 0;
}
EXPORT_SYMBOL_GPL(blk_spdm_lists_protocol);
