// SPDX-License-Identifier: GPL-2.0
/*
 * A drive's one session: opened on first use, kept alive, and dropped once the
 * drive or the evidence that it is bound to may have changed.
 */

#include "session.h"

/* Wipes the session's keys. The drive forgets its own at the next GET_VERSION. */
void blk_spdm_session_drop(struct blk_spdm_drive *drive)
{
	struct blk_spdm_session *session = blk_spdm_session(drive);

	if (!session->spdm)
		return;
	spdm_session_free(session->spdm);
	session->spdm = NULL;
	blk_spdm_set_session(drive, NULL);
}

/* The milliseconds that the drive has been left without a record, sleep included. */
static s64 blk_spdm_silence_ms(const struct blk_spdm_drive *drive)
{
	return ktime_ms_delta(ktime_get_boottime(), drive->link.last_record);
}

static unsigned int blk_spdm_heartbeat_ms(const struct spdm_session *spdm)
{
	return spdm_session_info(spdm)->heartbeat_period * MSEC_PER_SEC;
}

static bool blk_spdm_session_is_stale(struct blk_spdm_drive *drive)
{
	const struct blk_spdm_session *session = blk_spdm_session(drive);
	const unsigned int period_ms = blk_spdm_heartbeat_ms(session->spdm);

	/* A drive ends a session after two periods of silence. */
	return !spdm_session_is_usable(session->spdm) || blk_spdm_link_permit(&drive->link) ||
	       session->epoch != blk_spdm_link_epoch(&drive->link) ||
	       session->intrusions != atomic_read(&drive->link.intrusions) ||
	       session->generation != blk_spdm_generation(drive) ||
	       (period_ms && blk_spdm_silence_ms(drive) >= 2 * period_ms);
}

/* Returns the session, or NULL. One that is no longer good is dropped first. */
static struct spdm_session *blk_spdm_good_session(struct blk_spdm_drive *drive)
{
	const struct blk_spdm_session *session = blk_spdm_session(drive);

	if (session->spdm && blk_spdm_session_is_stale(drive))
		blk_spdm_session_drop(drive);
	return session->spdm;
}

static void blk_spdm_session_review(struct blk_spdm_drive *drive)
{
	const struct spdm_session *spdm = blk_spdm_good_session(drive);

	if (!spdm)
		return;
	blk_spdm_set_session(drive, spdm_session_info(spdm));
	if (blk_spdm_heartbeat_ms(spdm))
		blk_spdm_schedule_heartbeat(drive, blk_spdm_heartbeat_ms(spdm) / 2);
}

static int blk_spdm_session_begin(struct blk_spdm_drive *drive, struct spdm_session_args *args)
{
	struct blk_spdm_session *session = blk_spdm_session(drive);
	struct spdm_session *spdm;
	int ret;

	ret = blk_spdm_discover(&drive->link, blk_spdm_param(connection)) ?:
	      blk_spdm_check_secured(&drive->link);
	if (ret)
		return ret;

	session->intrusions = atomic_read(&drive->link.intrusions);
	spdm = spdm_session_open(&drive->link.spdm, args);
	if (IS_ERR(spdm))
		return PTR_ERR(spdm);
	session->spdm = spdm;
	session->epoch = drive->link.epoch_seen;
	blk_spdm_set_session(drive, spdm_session_info(spdm));
	return 0;
}

static int blk_spdm_session_make(struct blk_spdm_drive *drive, bool to_tunnel)
{
	struct blk_spdm_status status __free(blk_spdm_status) = blk_spdm_snapshot(drive);
	struct spdm_session_args args __free(blk_spdm_host_keys) = {
		.evidence = status.verdict.evidence,
		.quirks = &drive->link.quirks,
		.layouts = { &blk_spdm_standard_layout, &blk_spdm_libspdm_layout },
		.records_per_key = blk_spdm_param(records_per_key),
		.must_encrypt = to_tunnel,
		.roots = blk_spdm_roots,
	};
	struct blk_spdm_session *session = blk_spdm_session(drive);
	struct blk_spdm_link *link = &drive->link;
	int ret;

	if (blk_spdm_follows(drive))
		return blk_spdm_link_fail(link, SPDM_NO_SESSIONS,
					  "only LUN 0 of a target is asked");
	if (status.verdict.state == BLK_SPDM_STATE_UNSUPPORTED)
		return blk_spdm_link_fail(link, SPDM_NO_SESSIONS, "%s", status.verdict.detail);
	if (status.doe)
		return blk_spdm_link_fail(link, SPDM_NO_SESSIONS,
					  "sessions need protocol E8h, and the drive has only DOE");
	if (status.doubted)
		return blk_spdm_link_fail(link, SPDM_NOT_ATTESTED,
					  "the drive's last attestation has failed (%s)",
					  status.verdict.reason);
	if (!status.attestations || !test_bit(SECPROTO_SPDM, status.protocols.bits))
		return blk_spdm_link_fail(link, SPDM_NOT_ATTESTED,
					  "the drive has not said which protocols it has");

	ret = blk_spdm_get_host_keys(&args);
	if (ret)
		return ret;
	if (to_tunnel && !args.psk.len && session->sessionless_generation == status.generation)
		return blk_spdm_link_fail(link, SPDM_NO_SESSIONS,
					  "the drive has no encrypted sessions");

	session->generation = status.generation;
	ret = blk_spdm_session_begin(drive, &args);
	session->sessionless_generation = ret == -EPROTONOSUPPORT ? status.generation : 0;
	return ret;
}

/*
 * Makes sure that a session is open. With @to_tunnel, a drive that cannot encrypt gets
 * none, and one that has said so is not asked again for each command.
 * -EPROTONOSUPPORT is the drive's own word that it can have none.
 */
int blk_spdm_session_get(struct blk_spdm_drive *drive, bool to_tunnel)
{
	return blk_spdm_good_session(drive) ? 0 : blk_spdm_session_make(drive, to_tunnel);
}

/* The functions that follow are transactions. */
int blk_spdm_session_open(struct blk_spdm_drive *drive, void *unused)
{
	return blk_spdm_session_get(drive, false);
}

int blk_spdm_session_update(struct blk_spdm_drive *drive, void *unused)
{
	return blk_spdm_session_get(drive, false) ?:
	       spdm_session_update_keys(blk_spdm_session(drive)->spdm);
}

/* The keys are gone whatever the drive makes of END_SESSION, so this cannot fail. */
int blk_spdm_session_close(struct blk_spdm_drive *drive, void *unused)
{
	struct spdm_session *spdm = blk_spdm_good_session(drive);

	if (spdm)
		spdm_session_end(spdm);
	return 0;
}

static bool blk_spdm_has_other_keys(struct blk_spdm_drive *drive)
{
	struct blk_spdm_status status __free(blk_spdm_status) = blk_spdm_snapshot(drive);

	return status.verdict.evidence && status.verdict.evidence->multi_key;
}

/*
 * Has the drive sign its measurements for a &struct blk_spdm_signing. The nonce is not
 * ours, so the answer may be an old one, and nothing is stored. An open session is used,
 * since GET_VERSION would end it, unless only another slot's key may sign measurements.
 */
int blk_spdm_sign(struct blk_spdm_drive *drive, void *arg)
{
	struct blk_spdm_signing *signing = arg;
	const struct spdm_attest_args args = { .nonce = signing->nonce };
	struct spdm_session *spdm = blk_spdm_good_session(drive);

	if (!drive->link.doe && !blk_spdm_has_listed(drive, SECPROTO_SPDM))
		return blk_spdm_link_fail(&drive->link, SPDM_CANNOT_SIGN,
					  "the drive has not offered SPDM");

	if (spdm) {
		signing->evidence = spdm_session_measure(spdm, signing->nonce);
		if (signing->evidence != ERR_PTR(-EOPNOTSUPP) || !blk_spdm_has_other_keys(drive))
			return PTR_ERR_OR_ZERO(signing->evidence);
		blk_spdm_session_drop(drive);
	}
	signing->evidence = blk_spdm_prove(drive, args);
	return PTR_ERR_OR_ZERO(signing->evidence);
}

static int blk_spdm_heartbeat(struct blk_spdm_drive *drive, void *unused)
{
	struct spdm_session *spdm = blk_spdm_good_session(drive);

	if (!spdm || !blk_spdm_heartbeat_ms(spdm) ||
	    blk_spdm_silence_ms(drive) < blk_spdm_heartbeat_ms(spdm) / 2)
		return 0;
	return spdm_session_heartbeat(spdm);
}

const struct blk_spdm_session_ops blk_spdm_session_ops = {
	.size = sizeof(struct blk_spdm_session),
	.end = blk_spdm_session_drop,
	.review = blk_spdm_session_review,
	.heartbeat = blk_spdm_heartbeat,
};
