// SPDX-License-Identifier: GPL-2.0
/*
 * /sys/class/blk_spdm, as Documentation/ABI/testing/sysfs-class-blk_spdm has it.
 * A file exists only where it can work. One that is read just as it comes or
 * goes fails with ENODATA.
 */

#include <linux/fs.h>
#include <linux/sysfs.h>

#include "report.h"

/* The arguments after @name's format may use report, status and evidence. */
#define BLK_SPDM_ATTR_IF(condition, name, ...)							\
static ssize_t name##_show(struct device *dev, struct device_attribute *attr, char *buf)	\
{												\
	struct blk_spdm_report *report = dev_get_drvdata(dev);					\
	struct blk_spdm_status status __free(blk_spdm_status) = blk_spdm_report_status(report);	\
	const struct spdm_evidence *evidence __maybe_unused = status.verdict.evidence;		\
												\
	return (condition) ? sysfs_emit(buf, __VA_ARGS__) : -ENODATA;				\
}												\
static DEVICE_ATTR_RO(name)

#define BLK_SPDM_ATTR(...)	BLK_SPDM_ATTR_IF(true, __VA_ARGS__)

BLK_SPDM_ATTR(state, "%s\n", blk_spdm_state_name(status.verdict.state));
BLK_SPDM_ATTR(reason, "%s\n", status.verdict.reason);
BLK_SPDM_ATTR(detail, "%s\n", status.verdict.detail);
BLK_SPDM_ATTR(access, "%s\n", blk_spdm_access_name(status.access));
BLK_SPDM_ATTR(authority, "%s\n", blk_spdm_authority_name(status.authority));
BLK_SPDM_ATTR(trigger, "%s\n", blk_spdm_trigger_name(status.trigger));
BLK_SPDM_ATTR(generation, "%llu\n", status.generation);
BLK_SPDM_ATTR(transport, "%s\n", blk_spdm_transport_name(report, &status));
BLK_SPDM_ATTR(model, "%s\n", report->info->model);
BLK_SPDM_ATTR(serial, "%s\n", report->info->serial);

BLK_SPDM_ATTR_IF(evidence, version, "1.%u\n", evidence->version & 0xf);
BLK_SPDM_ATTR_IF(evidence, signature_algorithm, "%s\n", evidence->signature_alg);
BLK_SPDM_ATTR_IF(evidence, hash_algorithm, "%s\n", evidence->hash_alg);
BLK_SPDM_ATTR_IF(evidence, slot, "%u\n", evidence->slot);
BLK_SPDM_ATTR_IF(evidence, identity, "%*phN\n", SHA256_DIGEST_SIZE, evidence->chain->identity);
BLK_SPDM_ATTR_IF(evidence, device_identity, "%*phN\n", SHA256_DIGEST_SIZE,
		 evidence->chain->device_identity);
BLK_SPDM_ATTR_IF(evidence && evidence->chain->root, root, "%s\n", evidence->chain->root);
BLK_SPDM_ATTR_IF(evidence && evidence->measurement_alg, measurement_hash_algorithm, "%s\n",
		 evidence->measurement_alg);

static ssize_t protocols_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct blk_spdm_report *report = dev_get_drvdata(dev);
	struct blk_spdm_status status __free(blk_spdm_status) = blk_spdm_report_status(report);
	unsigned int protocol;
	int len = 0;

	for_each_set_bit(protocol, status.protocols.bits, U8_MAX + 1)
		len += sysfs_emit_at(buf, len, "%s%02x", len ? " " : "", protocol);
	return len + sysfs_emit_at(buf, len, "\n");
}
static DEVICE_ATTR_RO(protocols);

static ssize_t certificate_chain_read(struct file *file, struct kobject *kobj,
				      SPDM_BIN_CONST struct bin_attribute *attr, char *buf,
				      loff_t pos, size_t count)
{
	struct blk_spdm_report *report = dev_get_drvdata(kobj_to_dev(kobj));
	struct blk_spdm_status status __free(blk_spdm_status) = blk_spdm_report_status(report);
	const struct spdm_evidence *evidence = status.verdict.evidence;
	struct spdm_buf der __free(spdm_buf) = {};

	if (!evidence)
		return -ENODATA;
	return spdm_chain_append_der(evidence->chain, &der) ?:
	       memory_read_from_buffer(buf, count, &pos, der.data, der.len);
}
static BIN_ATTR_RO(certificate_chain, 0);

static struct attribute *blk_spdm_attrs[] = {
	&dev_attr_state.attr,
	&dev_attr_reason.attr,
	&dev_attr_detail.attr,
	&dev_attr_access.attr,
	&dev_attr_authority.attr,
	&dev_attr_trigger.attr,
	&dev_attr_generation.attr,
	&dev_attr_transport.attr,
	&dev_attr_model.attr,
	&dev_attr_serial.attr,
	NULL
};
ATTRIBUTE_GROUPS(blk_spdm);

static struct attribute *blk_spdm_protocols_attrs[] = { &dev_attr_protocols.attr, NULL };
static struct attribute *blk_spdm_root_attrs[] = { &dev_attr_root.attr, NULL };
static SPDM_BIN_CONST struct bin_attribute *blk_spdm_chain_attrs[] = {
	&bin_attr_certificate_chain,
	NULL
};

static struct attribute *blk_spdm_evidence_attrs[] = {
	&dev_attr_version.attr,
	&dev_attr_signature_algorithm.attr,
	&dev_attr_hash_algorithm.attr,
	&dev_attr_slot.attr,
	&dev_attr_identity.attr,
	&dev_attr_device_identity.attr,
	NULL
};

static struct attribute *blk_spdm_measured_attrs[] = {
	&dev_attr_measurement_hash_algorithm.attr,
	NULL
};

/* These come and go whole. sysfs_update_group() would take away, for a moment, what stays. */
enum blk_spdm_group {
	BLK_SPDM_GROUP_PROTOCOLS,
	BLK_SPDM_GROUP_EVIDENCE,
	BLK_SPDM_GROUP_ROOT,
	BLK_SPDM_GROUP_MEASURED,
	BLK_SPDM_GROUP_SESSION,
	BLK_SPDM_GROUP_ATTEST,
};

static const struct attribute_group blk_spdm_status_groups[] = {
	[BLK_SPDM_GROUP_PROTOCOLS]	= { .attrs = blk_spdm_protocols_attrs },
	[BLK_SPDM_GROUP_EVIDENCE]	= { .attrs = blk_spdm_evidence_attrs,
					    .bin_attrs = blk_spdm_chain_attrs },
	[BLK_SPDM_GROUP_ROOT]		= { .attrs = blk_spdm_root_attrs },
	[BLK_SPDM_GROUP_MEASURED]	= { .attrs = blk_spdm_measured_attrs },
	[BLK_SPDM_GROUP_SESSION]	= { .name = "session", .attrs = blk_spdm_session_attrs },
};

/* The files that take requests, which control/ provides */
const struct attribute_group *blk_spdm_attest_files;

static void blk_spdm_files_missing(struct blk_spdm_report *report, int err)
{
	dev_warn(report->dev, "some files are missing from sysfs: error %d\n", err);
}

static void blk_spdm_show_group(struct blk_spdm_report *report, enum blk_spdm_group group,
				bool show)
{
	const struct attribute_group *files = group == BLK_SPDM_GROUP_ATTEST ?
		blk_spdm_attest_files : &blk_spdm_status_groups[group];
	int ret = 0;

	if (show == test_bit(group, &report->groups))
		return;
	if (show)
		ret = device_add_group(report->dev, files);
	else
		device_remove_group(report->dev, files);

	if (ret)
		blk_spdm_files_missing(report, ret);
	else
		__assign_bit(group, &report->groups, show);
}

/* Leaves just the files that @status has something for. */
void blk_spdm_show_files(struct blk_spdm_report *report, const struct blk_spdm_status *status)
{
	const struct spdm_evidence *evidence = status->verdict.evidence;
	const bool measured = evidence && evidence->measurement_alg;
	int ret;

	/* This one is never removed: that would wait for a writer who needs the drive's mutex. */
	if (status->attestable)
		blk_spdm_show_group(report, BLK_SPDM_GROUP_ATTEST, true);
	blk_spdm_show_group(report, BLK_SPDM_GROUP_PROTOCOLS,
			    !bitmap_empty(status->protocols.bits, U8_MAX + 1));
	blk_spdm_show_group(report, BLK_SPDM_GROUP_SESSION, blk_spdm_has_session(status));
	blk_spdm_show_group(report, BLK_SPDM_GROUP_EVIDENCE, evidence);
	blk_spdm_show_group(report, BLK_SPDM_GROUP_ROOT, evidence && evidence->chain->root);
	blk_spdm_show_group(report, BLK_SPDM_GROUP_MEASURED, measured);
	ret = blk_spdm_show_measurements(report, evidence);
	if (ret)
		blk_spdm_files_missing(report, ret);
}

static int blk_spdm_uevent(const struct device *dev, struct kobj_uevent_env *env)
{
	struct blk_spdm_report *report = dev_get_drvdata(dev);
	struct blk_spdm_status status __free(blk_spdm_status) = blk_spdm_report_status(report);

	return add_uevent_var(env, "BLK_SPDM_STATE=%s",
			      blk_spdm_state_name(status.verdict.state)) ?:
	       add_uevent_var(env, "BLK_SPDM_REASON=%s", status.verdict.reason) ?:
	       add_uevent_var(env, "BLK_SPDM_ACCESS=%s", blk_spdm_access_name(status.access)) ?:
	       add_uevent_var(env, "BLK_SPDM_TRIGGER=%s", blk_spdm_trigger_name(status.trigger)) ?:
	       add_uevent_var(env, "BLK_SPDM_GENERATION=%llu", status.generation) ?:
	       add_uevent_var(env, "BLK_SPDM_SESSION=%s",
			      blk_spdm_has_session(&status) ? "open" : "closed") ?:
	       add_uevent_var(env, "BLK_SPDM_TRANSPORT=%s",
			      blk_spdm_transport_name(report, &status));
}

const struct class blk_spdm_class = {
	.name = "blk_spdm",
	.dev_groups = blk_spdm_groups,
	.dev_uevent = blk_spdm_uevent,
};
