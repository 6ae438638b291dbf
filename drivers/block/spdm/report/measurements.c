// SPDX-License-Identifier: GPL-2.0
/*
 * measurements/<index>/ in sysfs, or unproved_measurements/<index>/. A folder holds nothing but
 * its index, and reads from the drive's present evidence, so it lasts as long as the index does.
 */

#include <linux/hex.h>
#include <linux/slab.h>
#include <linux/sysfs.h>

#include "report.h"

struct blk_spdm_measurement_dir {
	struct kobject kobj;
	struct hlist_node node;
	struct blk_spdm_report *report;
	u8 index;
};

#define to_measurement_dir(k)	container_of(k, struct blk_spdm_measurement_dir, kobj)

/* The name of the folder for @evidence's measurements, or NULL if it has none. */
static const char *blk_spdm_folder_for(const struct spdm_evidence *evidence)
{
	if (evidence && evidence->unproved.len)
		return "unproved_measurements";
	return evidence && evidence->measurement_alg ? "measurements" : NULL;
}

/* The blocks of @evidence that belong in @folder. No unproved one is ever in the other. */
static struct bytecursor blk_spdm_blocks_in(const struct kobject *folder,
					    const struct spdm_evidence *evidence)
{
	const char *name = blk_spdm_folder_for(evidence);
	const struct spdm_buf *blocks;

	if (!folder || !name || strcmp(kobject_name(folder), name))
		return (struct bytecursor){};
	blocks = evidence->unproved.len ? &evidence->unproved : &evidence->record;
	return bytecursor(blocks->data, blocks->len);
}

/* @m points into @status, which the caller frees whatever this returns. */
static bool blk_spdm_measurement(struct kobject *kobj, struct blk_spdm_status *status,
				 struct spdm_measurement *m)
{
	const struct blk_spdm_measurement_dir *dir = to_measurement_dir(kobj);
	struct bytecursor record;

	*status = blk_spdm_report_status(dir->report);
	record = blk_spdm_blocks_in(kobj->parent, status->verdict.evidence);
	while (spdm_next_measurement(&record, m))
		if (m->index == dir->index)
			return true;
	return false;
}

static ssize_t type_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	struct blk_spdm_status status __free(blk_spdm_status) = {};
	struct spdm_measurement m;

	if (!blk_spdm_measurement(kobj, &status, &m))
		return -ENODATA;
	return sysfs_emit(buf, "%s\n", m.type);
}

static ssize_t format_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	struct blk_spdm_status status __free(blk_spdm_status) = {};
	struct spdm_measurement m;

	if (!blk_spdm_measurement(kobj, &status, &m))
		return -ENODATA;
	return sysfs_emit(buf, "%s\n", m.raw ? "raw" : "digest");
}

/* A line of hex. It is a binary attribute because a raw value can fill many pages. */
static ssize_t value_read(struct file *file, struct kobject *kobj,
			  SPDM_BIN_CONST struct bin_attribute *attr, char *buf, loff_t pos,
			  size_t count)
{
	struct blk_spdm_status status __free(blk_spdm_status) = {};
	struct spdm_measurement m;
	size_t done;

	if (!blk_spdm_measurement(kobj, &status, &m))
		return -ENODATA;

	for (done = 0; done < count && pos <= 2 * m.len; done++, pos++) {
		const size_t i = pos >> 1;

		if (i == m.len)
			buf[done] = '\n';
		else
			buf[done] = pos & 1 ? hex_asc_lo(m.value[i]) : hex_asc_hi(m.value[i]);
	}
	return done;
}

static struct kobj_attribute type_attr = __ATTR_RO(type);
static struct kobj_attribute format_attr = __ATTR_RO(format);
static BIN_ATTR_RO(value, 0);

static struct attribute *measurement_attrs[] = { &type_attr.attr, &format_attr.attr, NULL };
static SPDM_BIN_CONST struct bin_attribute *measurement_bin_attrs[] = { &bin_attr_value, NULL };

static const struct attribute_group measurement_group = {
	.attrs = measurement_attrs,
	.bin_attrs = measurement_bin_attrs,
};
__ATTRIBUTE_GROUPS(measurement);

static void blk_spdm_measurement_release(struct kobject *kobj)
{
	kfree(to_measurement_dir(kobj));
}

static const struct kobj_type blk_spdm_measurement_ktype = {
	.release = blk_spdm_measurement_release,
	.sysfs_ops = &kobj_sysfs_ops,
	.default_groups = measurement_groups,
};

/* Once kobject_del() returns, no reader is left to follow dir->report. */
static void blk_spdm_remove_dir(struct kobject *kobj)
{
	kobject_del(kobj);
	kobject_put(kobj);
}

static int blk_spdm_add_measurement(struct blk_spdm_report *report, u8 index)
{
	struct blk_spdm_measurement_dir *dir = kzalloc(sizeof(*dir), GFP_KERNEL);
	int ret;

	if (!dir)
		return -ENOMEM;
	dir->report = report;
	dir->index = index;

	ret = kobject_init_and_add(&dir->kobj, &blk_spdm_measurement_ktype,
				   report->measurements_dir, "%u", index);
	if (ret)
		kobject_put(&dir->kobj);
	else
		hlist_add_head(&dir->node, &report->measurements);
	return ret;
}

static void blk_spdm_mark_indices(struct bytecursor record, unsigned long *indices)
{
	struct spdm_measurement m;

	while (spdm_next_measurement(&record, &m))
		__set_bit(m.index, indices);
}

/* Leaves a folder for each measurement in @evidence, which may be NULL. */
int blk_spdm_show_measurements(struct blk_spdm_report *report,
			       const struct spdm_evidence *evidence)
{
	const char *name = blk_spdm_folder_for(evidence);
	DECLARE_BITMAP(wanted, U8_MAX + 1) = {};
	struct blk_spdm_measurement_dir *dir;
	struct hlist_node *next;
	unsigned long index;
	int ret;

	blk_spdm_mark_indices(blk_spdm_blocks_in(report->measurements_dir, evidence), wanted);
	hlist_for_each_entry_safe(dir, next, &report->measurements, node) {
		if (__test_and_clear_bit(dir->index, wanted))
			continue;
		hlist_del(&dir->node);
		blk_spdm_remove_dir(&dir->kobj);
	}

	if (report->measurements_dir &&
	    strcmp(kobject_name(report->measurements_dir), name ?: "")) {
		blk_spdm_remove_dir(report->measurements_dir);
		report->measurements_dir = NULL;
	}
	if (name && !report->measurements_dir) {
		report->measurements_dir = kobject_create_and_add(name, &report->dev->kobj);
		if (!report->measurements_dir)
			return -ENOMEM;
		blk_spdm_mark_indices(blk_spdm_blocks_in(report->measurements_dir, evidence),
				      wanted);
	}

	for_each_set_bit(index, wanted, U8_MAX + 1) {
		ret = blk_spdm_add_measurement(report, index);
		if (ret)
			return ret;
	}
	return 0;
}
