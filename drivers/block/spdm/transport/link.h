/* SPDX-License-Identifier: GPL-2.0 */
/* The wire to one drive: link.c issues commands, and binding.c or doe.c carries SPDM. */
#ifndef _BLK_SPDM_LINK_H
#define _BLK_SPDM_LINK_H

#include <linux/blk-spdm.h>
#include <linux/ktime.h>
#include <linux/sizes.h>
#include <linux/spdm_requester.h>
#include <linux/wait.h>

/* The requester keeps a few copies of what it receives, so this bounds all that it takes. */
#define BLK_SPDM_RESERVES	SZ_128K

#define BLK_SPDM_TIMEOUT_DETAIL	"the drive did not finish within blk_spdm.timeout_ms"

/**
 * struct blk_spdm_link - one task's at a time; others use only @cut to @intrusions,
 *	and read @connection
 * @spdm: what the requester sees; its error accounts for every failure here
 * @info: the driver's description
 * @deadline: no command or sleep begins after this
 * @cut: the drive is being removed
 * @paused: it is being reset or suspended, and is sent nothing
 * @busy: a command is with the driver
 * @wait: woken when @cut is set, and when @busy is cleared
 * @epoch: the drive's; it changes whenever another drive may have taken the slot
 * @epoch_seen: the epoch in which the drive last had a command that needs no state
 * @intrusions: counts the SPDM messages that others have sent on @connection
 * @reserves: the bytes of receive buffers that the task may still take from the reserves
 * @status: of the last command
 * @resid: how many bytes fewer that one brought than it had room for
 * @advertised: the drive has said that it has security commands
 * @quirks: what the requester has learnt of the drive
 * @doe: SPDM goes through the DOE mailbox, and not through security commands
 * @inc_512: the form in which a SCSI drive is given lengths where the protocol leaves a choice
 * @form_known: the drive has shown that it takes that form
 * @operations: SupportedOperations, from Discovery
 * @connection: the ConnectionID in use
 * @last_record: when a secured message was last sent, in boot time
 */
struct blk_spdm_link {
	struct spdm_transport spdm;
	const struct blk_spdm_info *info;
	ktime_t deadline;
	bool cut;
	bool paused;
	bool busy;
	wait_queue_head_t wait;
	u32 epoch;
	u32 epoch_seen;
	atomic_t intrusions;
	size_t reserves;
	enum secproto_status status;
	u32 resid;
	bool advertised;
	struct spdm_quirks quirks;
	bool doe;
	bool inc_512;
	bool form_known;
	u8 operations;
	u8 connection;
	ktime_t last_record;
};

/**
 * struct blk_spdm_address - where in a drive a command goes
 * @protocol: SECURITY PROTOCOL
 * @specific: SECURITY PROTOCOL SPECIFIC
 * @repeatable: the command means the same to a drive that has had it already,
 *	or that has been reset. No other is ever issued twice.
 * @layers: to wrap the command in, or NULL
 */
struct blk_spdm_address {
	u8 protocol;
	u16 specific;
	bool repeatable;
	const struct secproto_layers *layers;
};

#define blk_spdm_link_fail(link, reason, ...) spdm_fail(&(link)->spdm.error, reason, __VA_ARGS__)

static inline bool blk_spdm_link_refused(const struct blk_spdm_link *link)
{
	return secproto_is_refusal(link->status);
}

static inline bool blk_spdm_link_is_busy(const struct blk_spdm_link *link)
{
	return READ_ONCE(link->busy);
}

static inline bool blk_spdm_link_is_paused(const struct blk_spdm_link *link)
{
	return READ_ONCE(link->paused);
}

static inline u32 blk_spdm_link_epoch(const struct blk_spdm_link *link)
{
	return READ_ONCE(link->epoch);
}

/* Whether the drive may have lost the state that earlier commands gave it. */
static inline bool blk_spdm_link_was_reset(const struct blk_spdm_link *link)
{
	return blk_spdm_link_epoch(link) != READ_ONCE(link->epoch_seen);
}

/* Says whether the link's user has set PF_MEMALLOC, which the link clears past its budget. */
static inline void blk_spdm_link_ration(struct blk_spdm_link *link, bool memalloc)
{
	link->reserves = memalloc ? BLK_SPDM_RESERVES : 0;
}

typedef enum secproto_status blk_spdm_call_fn(struct blk_spdm_link *link, const void *arg,
					      unsigned long timeout);

/* link.c */
void blk_spdm_link_update(struct blk_spdm_link *link, u32 epoch, bool paused);
void blk_spdm_link_cut(struct blk_spdm_link *link);
long blk_spdm_link_drain(struct blk_spdm_link *link, long timeout);
void blk_spdm_link_begin(struct blk_spdm_link *link, ktime_t deadline);
void blk_spdm_link_renew(struct blk_spdm_link *link);
int blk_spdm_link_permit(struct blk_spdm_link *link);
void blk_spdm_link_charge(struct blk_spdm_link *link, size_t len);
int blk_spdm_link_sleep(struct blk_spdm_link *link, u64 us);
int blk_spdm_link_forbid(struct blk_spdm_link *link, const char *why);
int blk_spdm_link_shape(struct blk_spdm_link *link, struct secproto_cmd *cmd, size_t len);
int blk_spdm_link_call(struct blk_spdm_link *link, blk_spdm_call_fn *call, const void *arg,
		       bool repeatable, const char *what);
int blk_spdm_link_probe(struct blk_spdm_link *link);
int blk_spdm_if_send(struct blk_spdm_link *link, struct blk_spdm_address to, const void *data,
		     size_t len);
int blk_spdm_if_recv(struct blk_spdm_link *link, struct blk_spdm_address from, size_t len,
		     struct spdm_buf *data);

/* binding.c */
void blk_spdm_link_init(struct blk_spdm_link *link, const struct blk_spdm_info *info,
			const char *name);
void blk_spdm_use_commands(struct blk_spdm_link *link);
int blk_spdm_read_protocols(struct blk_spdm_link *link, struct secproto_list *list);
int blk_spdm_discover(struct blk_spdm_link *link, unsigned int connection);
int blk_spdm_check_secured(struct blk_spdm_link *link);
bool blk_spdm_link_intrude(struct blk_spdm_link *link, const struct secproto_cmd *cmd);

/**
 * struct blk_spdm_absence - why a drive is unsupported
 * @reason: a static token
 * @detail: the reason in words, which may be those of the link's error
 * @failure: the same as a number, if a command has failed; else %SPDM_OK
 */
struct blk_spdm_absence {
	const char *reason;
	const char *detail;
	enum spdm_reason failure;
};

/* offer.c */
int blk_spdm_find_commands(struct blk_spdm_link *link, struct blk_spdm_absence *absence);
int blk_spdm_find_spdm(struct blk_spdm_link *link, struct secproto_list *list,
		       struct blk_spdm_absence *absence);

/* Why a DOE mailbox is left alone, as a verdict would say it */
struct blk_spdm_doe_bar {
	const char *reason;
	const char *detail;
};

/* doe.c */
#ifdef CONFIG_BLK_SPDM_DOE
bool blk_spdm_has_doe(const struct blk_spdm_link *link);
const struct blk_spdm_doe_bar *blk_spdm_doe_bar(const struct blk_spdm_link *link);
void blk_spdm_use_doe(struct blk_spdm_link *link);
#else
static inline bool blk_spdm_has_doe(const struct blk_spdm_link *link)
{
	return false;
}

static inline const struct blk_spdm_doe_bar *blk_spdm_doe_bar(const struct blk_spdm_link *link)
{
	return NULL;
}

static inline void blk_spdm_use_doe(struct blk_spdm_link *link) {}
#endif

#endif /* _BLK_SPDM_LINK_H */
