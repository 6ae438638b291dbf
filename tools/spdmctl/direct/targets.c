// SPDX-License-Identifier: GPL-2.0
/* Finds the drives that blk_spdm would attest, and describes them as its glue does. */
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "direct.h"

#define MAX_ID_SIZE		64
#define USUAL_TRANSFER		(128 << 10)
#define DISCOVERY_NQN		"nqn.2014-08.org.nvmexpress.discovery"

/* Standard INQUIRY data */
#define INQUIRY_VENDOR		8, 8
#define INQUIRY_PRODUCT		16, 16
#define INQUIRY_REVISION	32, 4
#define LEVEL_SPC_3		6
#define VPD_HEADER_SIZE		4

/* The ATA Information VPD page ends in IDENTIFY DEVICE data. These count its words. */
#define VPD_IDENTIFY		60
#define IDENTIFY_SIZE		512
#define IDENTIFY_SERIAL		10, 10
#define IDENTIFY_FIRMWARE	23, 4
#define IDENTIFY_MODEL		27, 20

/* The peripheral device types that sd drives */
static const uint8_t disk_types[] = { 0x00, 0x07, 0x0e, 0x14 };

/* As blk_spdm shows an identifier: without its padding, and with '?' for what is not printable. */
static char *id_text(const uint8_t *data, size_t start, size_t size)
{
	size_t end = start + (size < MAX_ID_SIZE ? size : MAX_ID_SIZE);
	char *text = must(calloc(MAX_ID_SIZE + 1, 1)), *to = text;

	while (end > start && (!data[end - 1] || data[end - 1] == ' '))
		end--;
	while (start < end && (!data[start] || data[start] == ' '))
		start++;
	for (; start < end; start++)
		*to++ = data[start] >= ' ' && data[start] <= '~' ? data[start] : '?';
	return text;
}

static char *id_attribute(const char *folder, const char *file)
{
	char *text __free = sysfs_text(folder, file);

	return id_text((uint8_t *)text, 0, strlen(text));
}

static char *ata_text(const struct bytes *page, size_t word, size_t words)
{
	uint8_t swapped[MAX_ID_SIZE];

	swab(page->data + VPD_IDENTIFY + 2 * word, swapped, 2 * words);
	return id_text(swapped, 0, 2 * words);
}

/* The device file of the class device at @folder. NULL unless it is there, and is that device's. */
static char *device_file(const char *folder, mode_t kind)
{
	char *path = format("/dev/%s", basename(folder)), *number __free = NULL;
	char *wanted __free = sysfs_text(folder, "dev");
	struct stat file;

	if (!stat(path, &file) && (file.st_mode & S_IFMT) == kind)
		number = format("%u:%u", major(file.st_rdev), minor(file.st_rdev));
	if (number && !strcmp(number, wanted))
		return path;
	free(path);
	return NULL;
}

static char *child_device_file(const char *folder, const char *class, mode_t kind)
{
	char *children __free = format("%s/%s", folder, class);
	struct texts paths __cleanup(texts_free) = {};

	sysfs_list(children, "*", &paths);
	return paths.count ? device_file(paths.items[0], kind) : NULL;
}

static struct target *add_target(struct targets *targets, const char *folder, const char *transport)
{
	struct target *target = list_add(targets);
	char *disk __free = NULL;

	target->folder = format("%s", folder);
	target->taken = NO_CONNECTION;
	target->drive.name = printable(basename(folder));
	target->drive.transport = format("%s", transport);
	disks_below(folder, &target->drive.disks);

	if (target->drive.disks.count) {
		disk = format("/sys/class/block/%s", target->drive.disks.items[0]);
		target->access.max_transfer = sysfs_number(disk, "queue/max_sectors_kb") << 10;
	}
	target->access.max_transfer = target->access.max_transfer ?: USUAL_TRANSFER;
	return target;
}

static void add_controller(struct targets *targets, const char *folder)
{
	char *type __free = sysfs_text(folder, "cntrltype");
	char *nqn __free = sysfs_text(folder, "subsysnqn");
	char *function __free = format("%s/device", folder);
	struct target *target;

	/* A discovery controller is a directory of drives, and not one itself. */
	if (!strcmp(type, "discovery") || !strcmp(nqn, DISCOVERY_NQN))
		return;
	target = add_target(targets, folder, "nvme");
	target->drive.model = id_attribute(folder, "model");
	target->drive.serial = id_attribute(folder, "serial");
	target->firmware = id_attribute(folder, "firmware_rev");
	target->adapter = id_attribute(folder, "transport");
	target->has_mailbox = !strcmp(target->adapter, "pcie") && sysfs_has_mailbox(function);
	target->access.transport = REQUESTER_NVME;
	target->access.node = device_file(folder, S_IFCHR);
}

/* Looks above a logical unit for its adapter's driver, and for USB. */
static void find_adapter(struct target *target)
{
	char *folder __free = format("%s", target->folder);

	for (char *end; (end = strrchr(folder, '/')) > folder;) {
		char *uevent __free = NULL;

		*end = '\0';
		uevent = sysfs_text(folder, "uevent");
		if (strstr(uevent, "DEVTYPE=usb_"))
			target->access.usb = true;
		if (target->adapter && *target->adapter)
			continue;
		free(target->adapter);
		target->adapter = sysfs_link(folder, "driver");
	}
}

/* sysfs does not show an adapter's no_write_same, but a disk that takes WRITE SAME rules it out. */
static bool is_volume(const struct target *target, const struct bytes *inquiry)
{
	char *disk __free = format("%s/scsi_disk/%s", target->folder, target->drive.name);
	const unsigned long channel = strtoul(strchr(target->drive.name, ':') + 1, NULL, 10);

	return !sysfs_number(disk, "max_write_same_blocks") &&
	       requester_is_volume(inquiry->data, target->adapter, channel);
}

/* Whether Linux thinks it safe to send REPORT SUPPORTED OPERATION CODES. usb-storage never does. */
static bool reports_opcodes(const struct target *target)
{
	char *quirks __free = sysfs_text(target->folder, "blacklist");

	return sysfs_number(target->folder, "scsi_level") >= LEVEL_SPC_3 &&
	       !strstr(quirks, "NO_RSOC") &&
	       (!target->access.usb || !strcmp(target->adapter, "uas"));
}

static enum requester_support scsi_support(const struct target *target, const struct bytes *inquiry)
{
	if (strcmp(strrchr(target->drive.name, ':'), ":0") != 0)
		return SUPPORT_OTHER_LUN;
	if (target->access.transport == REQUESTER_ATA)
		return SUPPORT_ASK;
	if (strcmp(target->vendor, "ATA") != 0 && is_volume(target, inquiry))
		return SUPPORT_NO;
	if (reports_opcodes(target))
		return SUPPORT_ASK;
	/* Most bridges cannot be asked. The operator's opting in stands for their answer. */
	return target->access.usb ? SUPPORT_YES : SUPPORT_NO;
}

static void identify_unit(struct target *target, const struct bytes *inquiry)
{
	const bool ata = target->access.transport == REQUESTER_ATA;
	struct bytes page __cleanup(bytes_free) = sysfs_bytes(target->folder, "vpd_pg89");

	target->vendor = id_text(inquiry->data, INQUIRY_VENDOR);
	if (ata && page.size >= VPD_IDENTIFY + IDENTIFY_SIZE) {
		target->drive.model = ata_text(&page, IDENTIFY_MODEL);
		target->drive.serial = ata_text(&page, IDENTIFY_SERIAL);
		target->firmware = ata_text(&page, IDENTIFY_FIRMWARE);
		return;
	}
	bytes_free(&page);
	page = sysfs_bytes(target->folder, "vpd_pg80");
	target->drive.model = id_text(inquiry->data, INQUIRY_PRODUCT);
	target->drive.serial = id_text(page.data, VPD_HEADER_SIZE, MAX_ID_SIZE);
	target->firmware = id_text(inquiry->data, INQUIRY_REVISION);
}

static void add_unit(struct targets *targets, const char *folder)
{
	struct bytes inquiry __cleanup(bytes_free) = sysfs_bytes(folder, "inquiry");
	char *vendor __free = id_text(inquiry.data, INQUIRY_VENDOR);
	const bool translated = !strcmp(vendor, "ATA");
	const bool libata = translated && !fnmatch("*/ata[0-9]*/host[0-9]*/target*", folder, 0);
	struct target *target;

	if (!inquiry.size ||
	    !memchr(disk_types, (int)sysfs_number(folder, "type"), sizeof(disk_types)))
		return;
	target = add_target(targets, folder, libata ? "ata" : "scsi");
	target->access.transport = libata ? REQUESTER_ATA : REQUESTER_SCSI;
	identify_unit(target, &inquiry);
	find_adapter(target);
	target->access.translated = translated || target->access.usb;
	target->access.support = scsi_support(target, &inquiry);
	/* A drive that blk_spdm denies has no disk, and sg is not always loaded. */
	target->access.node = child_device_file(folder, "scsi_generic", S_IFCHR) ?:
			      child_device_file(folder, "block", S_IFBLK);
}

/* In the order of "spdmctl list" */
struct error *targets_find(struct targets *targets)
{
	struct texts controllers __cleanup(texts_free) = {}, units __cleanup(texts_free) = {};

	if (access("/sys/class", F_OK))
		return failure("cannot look for drives: sysfs is not mounted on /sys");
	sysfs_list("/sys/bus/scsi/devices", "[0-9]*:*:*:*", &units);
	sysfs_list("/sys/class/nvme", "nvme[0-9]*", &controllers);
	for_each(folder, &units)
		add_unit(targets, *folder);
	for_each(folder, &controllers)
		add_controller(targets, *folder);
	return NULL;
}

void targets_free(struct targets *targets)
{
	for_each(target, targets) {
		drive_free(&target->drive);
		free(target->folder);
		free(target->vendor);
		free(target->firmware);
		free(target->adapter);
		free(target->access.node);
		for (int part = 0; part < PART_COUNT; part++)
			bytes_free(&target->parts[part]);
		error_free(target->error);
		evidence_free(&target->evidence);
		cert_info_free(&target->root);
		free(target->warning);
	}
	free(targets->items);
	*targets = (struct targets){};
}
