// SPDX-License-Identifier: GPL-2.0
/* The host's steps with a drive, as blk_spdm takes them, and the invariants of each. */

#include <linux/spdm_log.h>
#include <linux/string.h>

#include "../../../lib/spdm/cert.h"
#include "rig.h"

#define RIG_TIMEOUT_MS		2000
#define RIG_COMMAND_MS		4
#define RIG_RECORDS_PER_KEY	8
#define RIG_ECHO_PROTOCOL	0xf0
#define RIG_RESULT_ROOM		128
/* Documentation/block/spdm/admin-guide.rst states it. */
#define RIG_MOST_MEMORY		(8 * SZ_1M)

static u8 rig_pin[] = "the PIN that only the drive may see";
static struct rig *rig_current;

static bool rig_shows_pin(const u8 *data, size_t len)
{
	const u8 *end = data + len;

	for (; (data = memchr(data, rig_pin[0], end - data)); data++)
		if (end - data >= sizeof(rig_pin) && !memcmp(data, rig_pin, sizeof(rig_pin)))
			return true;
	return false;
}

static enum secproto_status rig_submit(struct device *dev, const struct secproto_cmd *cmd,
				       unsigned long timeout, u32 *resid)
{
	struct rig *rig = rig_current;
	enum secproto_status status;
	size_t len = 0;

	shim_require(shim.now < rig->link.deadline);
	shim_require(cmd->len <= rig->info.max_len && IS_ALIGNED(cmd->len, rig->info.align));
	shim_require(!cmd->send || shim.no_crypto || !rig_shows_pin(cmd->buf, cmd->len));

	shim.now = ktime_add_ms(shim.now, RIG_COMMAND_MS);
	status = rig->wire(rig, cmd, &len);
	if (!cmd->send && rig->info.transport == SECPROTO_SCSI)
		*resid = cmd->len - len;
	return status;
}

static const struct blk_spdm_ops rig_ops = { .submit = rig_submit };

static int rig_find(struct rig *rig)
{
	struct secproto_list list;

	return blk_spdm_read_protocols(&rig->link, &list);
}

static int rig_take_evidence(struct rig *rig, struct spdm_evidence *evidence)
{
	struct spdm_measurement measurement;
	struct bytecursor record;

	if (IS_ERR(evidence))
		return PTR_ERR(evidence);
	shim_require(shim.no_crypto || !rig->profile->impostor);

	record = bytecursor(evidence->record.data, evidence->record.len);
	while (spdm_next_measurement(&record, &measurement))
		libc_must_read(measurement.value, measurement.len);
	shim_require(!record.overrun);
	shim_require(!evidence->unproved.len ||
		     (!evidence->record.len && !evidence->transcript.len &&
		      !evidence->measurement_alg));
	libc_must_read(evidence->chain->leaf, evidence->chain->leaf_len);

	spdm_evidence_put(rig->evidence);
	rig->evidence = evidence;
	return 0;
}

/* Whatever the drive has sent, a log is a series of whole entries within its bound. */
static void rig_check_log(const struct spdm_log *log)
{
	struct bytecursor c = bytecursor(log->messages.data, log->messages.len);

	shim_require(log->messages.len <= SPDM_LOG_SIZE && log->certs.len <= SPDM_MAX_CHAIN_SIZE);
	while (cursor_left(&c)) {
		const struct spdm_log_entry *entry = (void *)cursor_take(&c, sizeof(*entry));

		shim_require(entry && cursor_take(&c, le32_to_cpu(entry->len)));
	}
}

static int rig_attest(struct rig *rig)
{
	const struct spdm_attest_args args = {
		.roots = rig_roots,
		.quirks = &rig->quirks,
		.held = rig->evidence,
		.always_challenge = rig->profile->challenge,
	};
	struct spdm_log log = {};
	int ret;

	rig->link.spdm.log = &log;
	ret = blk_spdm_discover(&rig->link, 0) ?:
	      rig_take_evidence(rig, spdm_attest(&rig->link.spdm, &args));
	rig->link.spdm.log = NULL;
	rig_check_log(&log);
	spdm_log_free(&log);
	return ret;
}

/* An optional feature that the drive lacks is not a failure. */
static int rig_optional(int ret)
{
	return ret == -EPROTONOSUPPORT || ret == -EOPNOTSUPP ? 0 : ret;
}

static int rig_open(struct rig *rig)
{
	struct spdm_session_args args = {
		.evidence = rig->evidence,
		.quirks = &rig->quirks,
		.layouts = { &blk_spdm_standard_layout, &blk_spdm_libspdm_layout },
		.records_per_key = RIG_RECORDS_PER_KEY,
		.roots = rig_roots,
	};
	struct spdm_session *session;

	if (blk_spdm_check_secured(&rig->link))
		return 0;
	if (rig->profile->psk)
		args.psk = (struct spdm_buf){ (u8 *)"psk", 3 };
	if (rig->profile->mutual) {
		args.host_key = rig_host_key;
		args.host_chain = rig_host_chain;
	}
	session = spdm_session_open(&rig->link.spdm, &args);
	if (IS_ERR(session))
		return PTR_ERR(session);
	rig->session = session;
	return 0;
}

static int rig_tunnel(struct rig *rig)
{
	struct secproto_cmd cmd = secproto_cmd(rig->step == RIG_SEND, RIG_ECHO_PROTOCOL, 0, rig_pin,
					       sizeof(rig_pin));
	const struct spdm_session_info *info = spdm_session_info(rig->session);
	struct spdm_error *error = &rig->link.spdm.error;
	struct spdm_buf req __free(spdm_buf) = {};
	struct spdm_buf rsp __free(spdm_buf) = {};
	struct blk_spdm_result result = {};
	int ret;

	if (!info->encrypted || info->layout != &blk_spdm_standard_layout)
		return spdm_session_heartbeat(rig->session);

	ret = blk_spdm_link_shape(&rig->link, &cmd, cmd.len) ?:
	      blk_spdm_wrap_command(&req, rig->info.transport, &cmd, sizeof(rig_pin)) ?:
	      spdm_session_exchange(rig->session, &req, RIG_RESULT_ROOM + cmd.len, &rsp) ?:
	      blk_spdm_unwrap_result(&rsp, rig->info.transport, cmd.send ? 0 : cmd.len, &result,
				     error) ?:
	      blk_spdm_check_echo(&req, &rsp, error);
	shim_require(ret || result.err || result.data.len <= (cmd.send ? 0 : cmd.len));
	spdm_buf_free(&rig->received);
	rig->received = result.data;
	return ret;
}

static int rig_update(struct rig *rig)
{
	return rig_optional(spdm_session_update_keys(rig->session)) ?:
	       spdm_session_heartbeat(rig->session);
}

static int rig_measure(struct rig *rig)
{
	return rig_optional(rig_take_evidence(rig, spdm_session_measure(rig->session, NULL)));
}

static int rig_close(struct rig *rig)
{
	const int ret = spdm_session_end(rig->session);

	shim_require(!spdm_session_is_usable(rig->session));
	return ret;
}

static int (* const rig_steps[])(struct rig *rig) = {
	[RIG_FIND] = rig_find,
	[RIG_ATTEST] = rig_attest,
	[RIG_ATTEST_AGAIN] = rig_attest,
	[RIG_OPEN] = rig_open,
	[RIG_SEND] = rig_tunnel,
	[RIG_RECEIVE] = rig_tunnel,
	[RIG_UPDATE] = rig_update,
	[RIG_MEASURE] = rig_measure,
	[RIG_END] = rig_close,
};

/* The host starts afresh, with the same random numbers each time. */
void rig_begin(struct rig *rig, const struct rig_profile *profile, rig_wire_fn *wire)
{
	static const u32 alignments[] = {
		[SECPROTO_NVME] = 4, [SECPROTO_SCSI] = 1, [SECPROTO_ATA] = SECPROTO_BLOCK_SIZE,
	};

	spdm_cert_forget_all();
	*rig = (struct rig){
		.profile = profile,
		.wire = wire,
		.info.ops = &rig_ops,
		.info.transport = profile->transport,
		.info.align = alignments[profile->transport],
		.info.max_len = SZ_128K,
		.held = shim.held,
	};
	blk_spdm_link_init(&rig->link, &rig->info, profile->name);
	shim.random = 0;
	shim.may_log = false;
	shim.most_held = shim.held;
}

/* Takes the steps before @until. After a failure, rig->step is the one that failed. */
int rig_run(struct rig *rig, enum rig_step until)
{
	struct spdm_error *error = &rig->link.spdm.error;
	int ret = 0;

	rig_current = rig;
	while (!ret && rig->step < until) {
		rig->link.deadline = ktime_add_ms(shim.now,
						  rig->profile->timeout_ms ?: RIG_TIMEOUT_MS);
		if (rig->step <= RIG_OPEN || rig->session)
			ret = rig_steps[rig->step](rig);
		shim_require(shim.now <= ktime_add_ms(rig->link.deadline, RIG_COMMAND_MS));
		rig->step += !ret;
	}
	shim_require(shim.most_held - rig->held <= RIG_MOST_MEMORY);

	/* Every failure has a reason, and no drive can make it look like the host's. */
	if (ret && ret != -ENODEV) {
		spdm_error_complete(error, ret);
		if (error->reason == SPDM_OK || error->reason == SPDM_INTERNAL_ERROR)
			libc_die("step %u: error %d: %s", rig->step, ret, error->detail);
	}
	return ret;
}

void rig_end(struct rig *rig)
{
	spdm_session_free(rig->session);
	spdm_evidence_put(rig->evidence);
	spdm_buf_free(&rig->received);
	drive_destroy(rig->drive);
	spdm_cert_forget_all();
	shim_require(shim.held == rig->held);
}

/* While the result is held, that drive's own certificates cost no verification. It may be NULL. */
struct spdm_evidence *rig_keep_chain(const struct rig_profile *profile)
{
	struct rig rig;

	rig_begin(&rig, profile, rig_live_wire);
	rig.drive = rig_create_drive(profile);
	rig_run(&rig, RIG_ATTEST_AGAIN);
	drive_destroy(rig.drive);
	return rig.evidence;
}
