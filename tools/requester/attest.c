// SPDX-License-Identifier: GPL-2.0
/* One attestation, in the steps that blk_spdm takes, with the kernel's own code for each. */
#include <linux/spdm_log.h>
#include <unistd.h>

#include "../../drivers/block/spdm/params.h"
#include "../../drivers/block/spdm/transport/link.h"
#include "internal.h"
#include "libc/libc.h"

#define HIGHEST_CONNECTION	3

#define set_text(field, text)	snprintf(field, sizeof(field), "%s", text)

struct run {
	struct blk_spdm_link link;
	struct spdm_log log;
	struct requester_result *result;
	int parts;
	/* The binding's own */
	int (*transfer)(struct spdm_transport *transport, const struct spdm_transfer *xfer);
};

/* For libc_die(), which has no argument for it */
static struct requester_result *current_result;

void libc_die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(current_result->detail, sizeof(current_result->detail), format, args);
	va_end(args);
	current_result->outcome = OUTCOME_ERROR;
	_exit(EXIT_FAILURE);
}

static struct blk_spdm_info describe(const struct requester_drive *drive, struct device *dev)
{
	static const enum secproto_transport transports[] = {
		[REQUESTER_NVME] = SECPROTO_NVME,
		[REQUESTER_SCSI] = SECPROTO_SCSI,
		[REQUESTER_ATA] = SECPROTO_ATA,
	};
	static const enum blk_spdm_support supports[] = {
		[SUPPORT_ASK] = BLK_SPDM_ASK,
		[SUPPORT_NO] = BLK_SPDM_NO,
		[SUPPORT_YES] = BLK_SPDM_YES,
		[SUPPORT_OTHER_LUN] = BLK_SPDM_OTHER_LUN,
	};
	const bool nvme = drive->transport == REQUESTER_NVME;

	return (struct blk_spdm_info){
		.dev = dev,
		.ops = nvme ? &nvme_passthrough : &scsi_passthrough,
		.transport = transports[drive->transport],
		.support = supports[drive->support],
		.usb = drive->usb,
		.align = nvme ? sizeof(u32) : drive->translated ? SECPROTO_BLOCK_SIZE : 1,
		.max_len = drive->max_transfer,
	};
}

static int find_spdm(struct blk_spdm_link *link, struct blk_spdm_absence *absence,
		     struct requester_result *result)
{
	struct secproto_list list = {};
	int ret = blk_spdm_find_commands(link, absence);

	result->advertised = link->advertised;
	ret = ret ?: blk_spdm_find_spdm(link, &list, absence);
	for (unsigned int protocol = 0; protocol < REQUESTER_PROTOCOLS; protocol++)
		result->protocols[protocol] = test_bit(protocol, list.bits);
	return ret;
}

/* Takes connection 0, or the highest that is free. Returns -EBUSY if the only one is @taken. */
static int choose_connection(struct blk_spdm_link *link, int taken, struct requester_result *result)
{
	const int ret = blk_spdm_discover(link, HIGHEST_CONNECTION);
	const int highest = link->connection;

	if (ret)
		return ret;
	result->connections = highest + 1;
	result->operations = link->operations;
	result->discovered = true;

	if (taken == NO_CONNECTION)
		link->connection = 0;
	else if (!highest)
		return -EBUSY;
	else if (taken >= highest)
		link->connection = highest - 1;
	return 0;
}

static struct spdm_evidence *prove(struct blk_spdm_link *link,
				   const struct requester_options *options)
{
	struct spdm_attest_args args = { .quirks = &link->quirks, .nonce = options->nonce };
	int ret = shim_module_init();

	for (size_t i = 0; !ret && i < options->root_count; i++)
		ret = keyring_add(&args.roots, options->roots[i].der, options->roots[i].size);
	return ret ? ERR_PTR(ret) : spdm_attest(&link->spdm, &args);
}

/* The parts that follow must be put again. */
static void put_part(const struct run *run, enum requester_part part, const struct spdm_buf *buf)
{
	off_t offset = 0;

	for (enum requester_part earlier = 0; earlier < part; earlier++)
		offset += run->result->sizes[earlier];
	if (buf->len && pwrite(run->parts, buf->data, buf->len, offset) != buf->len)
		libc_die("out of memory");
	run->result->sizes[part] = buf->len;
}

static void put_log(const struct run *run)
{
	run->result->inc_512 = run->link.inc_512;
	put_part(run, PART_MESSAGES, &run->log.messages);
	put_part(run, PART_CHAIN, &run->log.certs);
}

/* Any command may hang until this process is killed, and a report is to show where. */
static int transfer_after_log(struct spdm_transport *transport, const struct spdm_transfer *xfer)
{
	const struct run *run = container_of(transport, struct run, link.spdm);

	put_log(run);
	return run->transfer(transport, xfer);
}

static void put_evidence(const struct run *run, const struct spdm_evidence *evidence)
{
	struct spdm_buf chain __free(spdm_buf) = {};
	struct requester_result *result = run->result;

	if (spdm_chain_append_der(evidence->chain, &chain))
		libc_die("out of memory");
	result->version = evidence->version;
	result->slot = evidence->slot;
	result->unproved = evidence->unproved.len;
	set_text(result->signature_algorithm, evidence->signature_alg);
	set_text(result->hash_algorithm, evidence->hash_alg);
	set_text(result->measurement_hash_algorithm, evidence->measurement_alg ?: "");
	put_part(run, PART_CHAIN, &chain);
	put_part(run, PART_TRANSCRIPT, &evidence->transcript);
	put_part(run, PART_MEASUREMENTS, result->unproved ? &evidence->unproved : &evidence->record);
}

static enum requester_outcome explain(struct blk_spdm_link *link, int ret,
				      const struct blk_spdm_absence *absence,
				      struct requester_result *result)
{
	const int refusal = link->info->dev->error;
	struct spdm_error *error = &link->spdm.error;

	if (refusal) {
		set_text(result->detail, strerror(refusal));
		return OUTCOME_ERROR;
	}
	if (ret == -EBUSY)
		return OUTCOME_CONNECTION_TAKEN;
	if (absence->reason) {
		set_text(result->reason, absence->reason);
		set_text(result->detail, absence->detail);
		return OUTCOME_UNSUPPORTED;
	}
	spdm_error_complete(error, ret);
	set_text(result->reason, spdm_reason_name(error->reason));
	set_text(result->detail, error->detail);
	return OUTCOME_FAILED;
}

void requester_attest(const struct requester_drive *drive, const struct requester_options *options,
		      int taken, struct requester_result *result, int parts)
{
	struct spdm_evidence *evidence __free(spdm_evidence_put) = NULL;
	struct device dev = { .node = drive->node, .fd = -1, .reached = &result->reached };
	const struct blk_spdm_info info = describe(drive, &dev);
	struct run run = { .result = result, .parts = parts };
	struct blk_spdm_link *link = &run.link;
	struct blk_spdm_absence absence = {};
	int ret;

	current_result = result;
	blk_spdm_params.usb = options->usb;
	blk_spdm_params.timeout_ms = options->timeout_ms;
	blk_spdm_link_init(link, &info, drive->node);
	blk_spdm_link_renew(link);
	link->spdm.log = &run.log;
	run.transfer = link->spdm.transfer;
	link->spdm.transfer = transfer_after_log;

	ret = find_spdm(link, &absence, result) ?: choose_connection(link, taken, result);
	evidence = ret ? ERR_PTR(ret) : prove(link, options);

	put_log(&run);
	if (!IS_ERR(evidence))
		put_evidence(&run, evidence);
	spdm_log_free(&run.log);
	result->outcome = IS_ERR(evidence) ? explain(link, PTR_ERR(evidence), &absence, result) :
					     OUTCOME_PROVED;
}
