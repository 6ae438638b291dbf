// SPDX-License-Identifier: GPL-2.0
/* The storage side's options, faults and stats.  A key that is not here is the security side's. */
#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "security/clock.h"
#include "security/words.h"
#include "settings.h"

#define KINDS		"nvme, nvme-pci, scsi, ata, emmc or sd"
#define PCI_KIND	"nvme-pci"
#define ONLY(kind)	(1U << (kind))
#define ANY_KIND	(ONLY(DRIVE_KIND_COUNT) - 1)
#define CARDS		(ONLY(DRIVE_EMMC) | ONLY(DRIVE_SD))
#define DISKS		(ANY_KIND & ~CARDS)

static const enum security_transport transports[DRIVE_KIND_COUNT] = {
	[DRIVE_NVME]	= SECURITY_NVME,
	[DRIVE_SCSI]	= SECURITY_SCSI,
	[DRIVE_ATA]	= SECURITY_ATA,
	[DRIVE_EMMC]	= SECURITY_CARD,
	[DRIVE_SD]	= SECURITY_CARD,
};

const char *const drive_kind_names[DRIVE_KIND_COUNT] = {
	[DRIVE_NVME]	= "nvme",
	[DRIVE_SCSI]	= "scsi",
	[DRIVE_ATA]	= "ata",
	[DRIVE_EMMC]	= "emmc",
	[DRIVE_SD]	= "sd",
};

const char *const drive_stat_names[DRIVE_STAT_COUNT] = {
	[DRIVE_STAT_COMMANDS]		= "security-commands",
	[DRIVE_STAT_SENDS]		= "security-sends",
	[DRIVE_STAT_RECEIVES]		= "security-receives",
	[DRIVE_STAT_UNADVERTISED]	= "unadvertised",
	[DRIVE_STAT_OVER_LIMIT]		= "over-limit",
	[DRIVE_STAT_INJECTED]		= "struck",
	[DRIVE_STAT_DATA_COMMANDS]	= "data-commands",
	[DRIVE_STAT_EARLY]		= "early-commands",
	[DRIVE_STAT_READS]		= "reads",
	[DRIVE_STAT_WRITES]		= "writes",
	[DRIVE_STAT_FLUSHES]		= "flushes",
	[DRIVE_STAT_DISCARDS]		= "discards",
	[DRIVE_STAT_WRITE_ZEROES]	= "write-zeroes",
	[DRIVE_STAT_WRITE_SAMES]	= "write-sames",
	[DRIVE_STAT_ZONE_OPERATIONS]	= "zone-operations",
	[DRIVE_STAT_VERIFIES]		= "verifies",
	[DRIVE_STAT_LUN0_READS]		= "lun0-reads",
	[DRIVE_STAT_LUN1_READS]		= "lun1-reads",
	[DRIVE_STAT_LUN0_WRITES]	= "lun0-writes",
	[DRIVE_STAT_LUN1_WRITES]	= "lun1-writes",
	[DRIVE_STAT_ABORTS]		= "aborts",
	[DRIVE_STAT_LUN_RESETS]		= "lun-resets",
	[DRIVE_STAT_TARGET_RESETS]	= "target-resets",
	[DRIVE_STAT_BUS_RESETS]		= "bus-resets",
	[DRIVE_STAT_HOST_RESETS]	= "host-resets",
	[DRIVE_STAT_LOGINS]		= "logins",
	[DRIVE_STAT_PINGS]		= "pings",
	[DRIVE_STAT_CONTROLLER_RESETS]	= "controller-resets",
	[DRIVE_STAT_SUBSYSTEM_RESETS]	= "subsystem-resets",
	[DRIVE_STAT_PIN_RESETS]		= "pin-resets",
	[DRIVE_STAT_GO_IDLES]		= "go-idles",
	[DRIVE_STAT_POWER_CYCLES]	= "power-cycles",
	[DRIVE_STAT_ACTIVATIONS]	= "activations",
	[DRIVE_STAT_INTERRUPTED_DOWNLOADS] = "interrupted-downloads",
	[DRIVE_STAT_UNIT_ATTENTIONS]	= "unit-attentions",
	[DRIVE_STAT_NOT_READY]		= "not-ready",
	[DRIVE_STAT_ZONE_REPORTS]	= "zone-reports",
	[DRIVE_STAT_OPCODE_REPORTS]	= "opcode-reports",
	[DRIVE_STAT_OPCODE_QUESTIONS]	= "opcode-questions",
	[DRIVE_STAT_REFUSED_FORMS]	= "refused-forms",
	[DRIVE_STAT_OTHER_LUN]		= "other-lun-commands",
	[DRIVE_STAT_OVERRUNS]		= "overruns",
	[DRIVE_STAT_TRUSTED_PIO]	= "trusted-pio",
	[DRIVE_STAT_TRUSTED_DMA]	= "trusted-dma",
	[DRIVE_STAT_TRUSTED_NON_DATA]	= "trusted-non-data",
	[DRIVE_STAT_CARD_MISTAKES]	= "card-mistakes",
};

static const struct fault_row {
	const char *name;
	unsigned int kinds;
	const char *help;
} faults[DRIVE_FAULT_COUNT] = {
	[DRIVE_FAULT_NO_SECURITY] = { "no-security", ANY_KIND,
		"advertises no security commands, and refuses and counts any" },
	[DRIVE_FAULT_EMPTY_REPLY] = { "empty-reply", ANY_KIND,
		"from command at= on, IF-RECV succeeds and transfers nothing" },
	[DRIVE_FAULT_SHORT_RECV] = { "short-recv", DISKS,
		"IF-RECV transfers its data and no padding" },
	[DRIVE_FAULT_QEMU_LIMITS] = { "qemu-limits", ANY_KIND,
		"fails an IF-RECV whose reply does not fit, and an IF-SEND over 4.5 KiB" },
	[DRIVE_FAULT_STALL] = { "stall", ANY_KIND,
		"never completes command at=" },
	[DRIVE_FAULT_COMMAND_ERROR] = { "command-error", ANY_KIND,
		"carries out command at=, and then reports an internal error" },
	[DRIVE_FAULT_RESET] = { "reset", ANY_KIND,
		"all but " PCI_KIND ": resets itself in place of command at=" },
	[DRIVE_FAULT_RESET_ON_READ] = { "reset-on-read", ONLY(DRIVE_SCSI),
		"SCSI: resets itself in place of every READ" },
	[DRIVE_FAULT_STALL_ON_READ] = { "stall-on-read", ONLY(DRIVE_SCSI) | ONLY(DRIVE_ATA),
		"SCSI, ATA: never completes a READ" },
	[DRIVE_FAULT_MICROCODE_CHANGES] = { "microcode-changes", ONLY(DRIVE_SCSI),
		"SCSI: raises UNIT ATTENTION 3Fh/01h after every security command" },
	[DRIVE_FAULT_ONLY_INC_512] = { "only-inc-512", ONLY(DRIVE_SCSI),
		"SCSI: refuses a security command with INC_512 clear" },
	[DRIVE_FAULT_NO_INC_512] = { "no-inc-512", ONLY(DRIVE_SCSI),
		"SCSI: refuses a security command with INC_512 set" },
	[DRIVE_FAULT_NO_OPCODE_REPORT] = { "no-opcode-report", ONLY(DRIVE_SCSI),
		"SCSI: lacks REPORT SUPPORTED OPERATION CODES" },
	[DRIVE_FAULT_OPCODE_REPORT_ERROR] = { "opcode-report-error", ONLY(DRIVE_SCSI),
		"SCSI: reports an internal error to REPORT SUPPORTED OPERATION CODES" },
	[DRIVE_FAULT_STOPPED] = { "stopped", ONLY(DRIVE_SCSI),
		"SCSI: is not ready until START STOP UNIT starts it, which clears this fault" },
	[DRIVE_FAULT_NO_ATTENTION] = { "no-attention", ONLY(DRIVE_SCSI) | ONLY(DRIVE_ATA),
		"SCSI, ATA: resets without a UNIT ATTENTION, or without dropping the link" },
	[DRIVE_FAULT_NO_SECURITY_LOG] = { "no-security-log", ONLY(DRIVE_ATA),
		"ATA: sets IDENTIFY DEVICE word 48, and lacks the Security log page" },
	[DRIVE_FAULT_DROP_ON_LOG] = { "drop-on-log", ONLY(DRIVE_ATA),
		"ATA: drops the link at the next read of the log directory, once" },
	[DRIVE_FAULT_PIO_ONLY] = { "pio-only", ONLY(DRIVE_ATA),
		"ATA: has no DMA" },
	[DRIVE_FAULT_DCO_HIDDEN] = { "dco-hidden", ONLY(DRIVE_ATA),
		"ATA: a Device Configuration Overlay hides the Trusted Computing feature set" },
};

static const struct number_row {
	const char *name;
	unsigned int min, max, initial;
	bool fixed;
	unsigned int kinds;
	const char *help;
	const char *words;	/* if not NULL, these stand for the numbers from @min on */
} numbers[DRIVE_NUMBER_COUNT] = {
	[DRIVE_RESPONDER_PORT] = { "responder", 1, UINT16_MAX, 0, true, DISKS,
		"port on 127.0.0.1 that answers security commands, as for QEMU" },
	[DRIVE_SPDM_EMU_PORT] = { "spdm-emu", 1, UINT16_MAX, 0, true, ANY_KIND,
		"port on 127.0.0.1 of spdm-emu --trans NONE" },
	/* The default exceeds an attestation's timeout, but not NVMe's wait for sed-opal. */
	[DRIVE_PEER_TIMEOUT_MS] = { "peer-timeout-ms", 1, 3600000, 45000, true, ANY_KIND,
		"how long either may take to answer (45000)" },
	[DRIVE_FAULT_AT] = { "at", 1, INT_MAX, 1, false, ANY_KIND,
		"the command of protocol 00h or E8h that a storage fault strikes (1)" },
	[DRIVE_FAULT_TIMES] = { "times", 0, INT_MAX, 1, false, ANY_KIND,
		"how many commands in a row it strikes; 0 is all (1)" },
	[DRIVE_IO_DELAY_MS] = { "io-delay-ms", 0, 10000, 0, false, ANY_KIND,
		"how long a READ or WRITE takes to complete (0)" },
	[DRIVE_WRITE_CACHE] = { "write-cache", 0, 1, 0, true, DISKS,
		"nvme, SCSI, ATA: 1 reports a volatile write cache, so hosts flush (1 for nvme)" },
	[DRIVE_ATTENTION] = { "attention", 0, 7, 0, false, ONLY(DRIVE_SCSI),
		"SCSI: the ASCQ under 29h for a reset that the host did not ask for (0)" },
	[DRIVE_LUNS] = { "luns", 1, DRIVE_MAX_LUNS, 1, true, ONLY(DRIVE_SCSI),
		"SCSI: how many logical units share the blocks, 1 or 2 (1)" },
	[DRIVE_USB] = { "usb", 0, 1, 0, true, ONLY(DRIVE_SCSI),
		"SCSI: 1 puts the drive behind a USB bridge (0)" },
	[DRIVE_ALUA] = { "alua", ALUA_ACTIVE, ALUA_STANDBY, ALUA_ABSENT, false, ONLY(DRIVE_SCSI),
		"SCSI: gives it ALUA, and this path that access state",
		.words = "active|standby" },
	[DRIVE_SPIN_UP_MS] = { "spin-up-ms", 0, 3600000, 0, false, ONLY(DRIVE_SCSI),
		"SCSI: how long it is NOT READY once attached, powered or given this (0)" },
	[DRIVE_OPTICAL] = { "optical", 0, 1, 0, true, ONLY(DRIVE_SCSI),
		"SCSI: 1 makes it a CD-ROM drive, with a disc (0)" },
	[DRIVE_RAID] = { "raid", RAID_VOLUME, RAID_MEMBER, RAID_ABSENT, true, ONLY(DRIVE_SCSI),
		"SCSI: puts it behind a RAID adapter; a volume has no security commands",
		.words = "volume|member" },
	[DRIVE_ZONED] = { "zoned", 0, 1, 0, true, ONLY(DRIVE_SCSI),
		"SCSI: 1 makes it a host-managed zoned disk (0)" },
	[DRIVE_ISCSI] = { "iscsi", 0, 1, 0, true, ONLY(DRIVE_SCSI),
		"SCSI: 1 makes it an iSCSI target; the guest needs --tools storage (0)" },
	[DRIVE_DOE] = { "doe", 0, 1, 0, true, ONLY(DRIVE_NVME),
		"nvme-pci: 1 offers SPDM in a DOE mailbox, and not as protocol E8h (0)" },
	[DRIVE_SENSE_DATA] = { "sense-data", 0, 1, 0, true, ONLY(DRIVE_ATA),
		"ATA: 1 gives it the Sense Data Reporting feature set (0)" },
	[DRIVE_SSP] = { "ssp", 0, 1, 0, true, ONLY(DRIVE_ATA),
		"ATA: 1 enables Software Settings Preservation (0)" },
	[DRIVE_HOST_CMD23] = { "host-cmd23", 0, 1, 1, true, CARDS,
		"eMMC, SD: whether its host sends CMD23 by itself (1)" },
	[DRIVE_RST_N] = { "rst-n", 0, 1, 1, true, ONLY(DRIVE_EMMC),
		"eMMC: whether its reset pin is enabled (1)" },
	[DRIVE_BUSY_POLLS] = { "busy-polls", 0, INT_MAX, 0, false, CARDS,
		"eMMC, SD: how many CMD13 find it busy after an IF-SEND (0)" },
};

/* A drive can have only one option of each pair. */
static const enum drive_number exclusive[][2] = {
	{ DRIVE_RESPONDER_PORT, DRIVE_SPDM_EMU_PORT },
	{ DRIVE_USB, DRIVE_RAID },
	{ DRIVE_USB, DRIVE_ISCSI },
	{ DRIVE_RAID, DRIVE_ISCSI },
	{ DRIVE_OPTICAL, DRIVE_ZONED },
};

#define TEXT(field) offsetof(struct drive_label, field), sizeof((struct drive_label){}.field) - 1

static const struct text_row {
	const char *name;
	size_t offset, max;
	unsigned int kinds;
	const char *help;
} texts[] = {
	{ "serial", TEXT(serial), ANY_KIND, "up to 20 characters; for a card, 8 hex digits" },
	{ "model", TEXT(model), ANY_KIND, "up to 40; in both, \\xNN is any byte but 00" },
	{ "multipath", TEXT(multipath), ONLY(DRIVE_NVME) | ONLY(DRIVE_SCSI),
	  "NVMe, SCSI: SPECs that share this are paths to one drive" },
};

/* Takes one character or escape from *@text.  Returns 0 at the end, or at anything else. */
static char take_character(const char **text)
{
	const char *at = *text;

	if (at[0] == '\\' && at[1] == 'x' && isxdigit((unsigned char)at[2]) &&
	    isxdigit((unsigned char)at[3])) {
		char byte = (char)strtoul((char[]){ at[2], at[3], '\0' }, NULL, 16);

		*text += byte ? 4 : 0;
		return byte;
	}
	if (*at < ' ' || *at > '~')
		return '\0';
	++*text;
	return *at;
}

/* @what is "option" or "fault". */
static bool may_have(const struct drive *drive, unsigned int kinds, const char *what,
		     struct security_error *err)
{
	return kinds & ONLY(drive->kind) ||
	       security_fail(err, "%s drives cannot have this %s", drive_kind_names[drive->kind],
			     what);
}

static bool set_text(struct drive *drive, const struct text_row *row, const char *value,
		     struct security_error *err)
{
	char *field = (char *)&drive->label + row->offset;
	size_t len = 0;

	if (!may_have(drive, row->kinds, "option", err))
		return false;
	memset(field, 0, row->max);
	for (; len < row->max; len++) {
		field[len] = take_character(&value);
		if (!field[len])
			break;
	}
	return (len && !*value) ||
	       security_fail(err, "give 1 to %zu printable ASCII characters, or \\x01 to \\xff",
			     row->max);
}

static bool set_number(struct drive *drive, const struct number_row *row, const char *value,
		       struct security_error *err)
{
	unsigned int *number = &drive->settings.numbers[row - numbers];

	if (!may_have(drive, row->kinds, "option", err))
		return false;
	if (row == &numbers[DRIVE_SPIN_UP_MS])
		drive->settings.spin_up_began_ms = now_ms();
	if (!row->words)
		return parse_unsigned(value, row->min, row->max, number) ||
		       security_fail(err, "give a number from %u to %u", row->min, row->max);
	if (!parse_one_of(value, row->words, number))
		return security_fail(err, "give one of %s", row->words);
	*number += row->min;
	return true;
}

static bool set_fault(struct drive *drive, const struct fault_row *row, struct security_error *err)
{
	if (!may_have(drive, row->kinds, "fault", err))
		return false;
	if (drive->pci && row == &faults[DRIVE_FAULT_RESET])
		return security_fail(err, PCI_KIND " drives cannot reset themselves; %s",
				     "use the kind nvme, or 'nvme reset' in the guest");
	drive->settings.faults[row - faults] = true;
	return true;
}

static bool may_set(const struct drive *drive, bool fixed, struct security_error *err)
{
	return !fixed || !drive->in_service ||
	       security_fail(err, "this is set for the drive's life");
}

static bool set(struct drive *drive, const char *key, const char *value, struct security_error *err)
{
	enum security_option_result result;

	for (const struct text_row *row = texts; row < texts + COUNT_OF(texts); row++)
		if (!strcmp(key, row->name))
			return may_set(drive, true, err) && set_text(drive, row, value, err);
	for (const struct number_row *row = numbers; row < numbers + COUNT_OF(numbers); row++)
		if (!strcmp(key, row->name))
			return may_set(drive, row->fixed, err) &&
			       set_number(drive, row, value, err);
	if (!strcmp(key, "fault")) {
		for (const struct fault_row *row = faults; row < faults + COUNT_OF(faults); row++)
			if (!strcmp(value, row->name))
				return set_fault(drive, row, err);
		if (!strcmp(value, "none"))
			memset(drive->settings.faults, 0, sizeof(drive->settings.faults));
	}
	result = security_option(drive->security, key, value, err);
	if (result == SECURITY_OPTION_UNKNOWN_KEY)
		return security_fail(err, "no such option; 'spdm-drive options' lists them");
	return result == SECURITY_OPTION_OK;
}

static bool set_all(struct drive *drive, const char *list, struct security_error *err)
{
	char *copy = strdup(list), *rest = copy;
	struct security_error cause;
	bool good = true;

	must(copy);
	while (good && rest) {
		char *value = strsep(&rest, ",");
		const char *key = strsep(&value, "=");

		if (!value)
			good = security_fail(err, "'%.60s' is not KEY=VALUE", key);
		else if (!set(drive, key, value, &cause))
			good = security_fail(err, "%.40s=%.60s: %s", key, value, cause.text);
	}
	free(copy);
	return good;
}

static bool set_kind(struct drive *drive, const char *name, size_t len, struct security_error *err)
{
	drive->pci = len == strlen(PCI_KIND) && !strncmp(name, PCI_KIND, len);
	if (drive->pci)
		len = strlen(drive_kind_names[DRIVE_NVME]);
	for (drive->kind = 0; drive->kind < DRIVE_KIND_COUNT; drive->kind++) {
		if (!strncmp(name, drive_kind_names[drive->kind], len) &&
		    !drive_kind_names[drive->kind][len]) {
			security_set_transport(drive->security, transports[drive->kind]);
			return true;
		}
	}
	return security_fail(err, "'%.*s' is no kind of drive; begin with " KINDS,
			     (int)smaller(len, 60), name);
}

static bool settings_agree(const struct drive *drive, struct security_error *err)
{
	const unsigned int *values = drive->settings.numbers;
	const char *serial = drive->label.serial;

	if (drive_kind_is_card(drive->kind) &&
	    serial[smaller(strspn(serial, "0123456789abcdefABCDEF"), 8)])
		return security_fail(err, "a card's serial= is 1 to 8 hex digits");
	if (values[DRIVE_DOE] && !drive->pci)
		return security_fail(err, "only " PCI_KIND " drives can have doe=1");
	if (drive->pci && drive->label.multipath[0])
		return security_fail(err, PCI_KIND " drives cannot have multipath=");
	if (drive->pci && values[DRIVE_WRITE_CACHE])
		return security_fail(err, PCI_KIND " drives cannot have write-cache=1");
	for (size_t i = 0; i < COUNT_OF(exclusive); i++)
		if (values[exclusive[i][0]] && values[exclusive[i][1]])
			return security_fail(err, "give %s= or %s=, not both",
					     numbers[exclusive[i][0]].name,
					     numbers[exclusive[i][1]].name);
	return security_check(drive->security, err);
}

bool settings_parse(struct drive *drive, const char *spec, struct security_error *err)
{
	size_t len = strcspn(spec, ",");

	for (size_t i = 0; i < COUNT_OF(numbers); i++)
		drive->settings.numbers[i] = numbers[i].initial;
	snprintf(drive->label.model, sizeof(drive->label.model), DRIVE_MODEL);
	if (!set_kind(drive, spec, len, err))
		return false;
	drive->settings.numbers[DRIVE_WRITE_CACHE] = drive->kind == DRIVE_NVME && !drive->pci;
	return (!spec[len] || set_all(drive, spec + len + 1, err)) && settings_agree(drive, err);
}

bool settings_imitate(struct drive *drive, struct drive *genuine, const char *list,
		      struct security_error *err)
{
	unsigned int *values = drive->settings.numbers;

	drive->kind = genuine->kind;
	drive->pci = genuine->pci;
	drive->label = genuine->label;
	security_set_transport(drive->security, transports[drive->kind]);
	pthread_mutex_lock(&genuine->lock);
	memcpy(values, genuine->settings.numbers, sizeof(drive->settings.numbers));
	security_imitate(drive->security, genuine->security);
	pthread_mutex_unlock(&genuine->lock);
	values[DRIVE_RESPONDER_PORT] = 0;
	values[DRIVE_SPDM_EMU_PORT] = 0;
	return (!list || set_all(drive, list, err)) && settings_agree(drive, err);
}

bool settings_change(struct drive *drive, const char *list, struct security_error *err)
{
	struct drive_settings before = drive->settings;

	if (set_all(drive, list, err) && security_commit(drive->security, err)) {
		drive->position = 0;
		if (drive->settings.numbers[DRIVE_ALUA] != before.numbers[DRIVE_ALUA])
			drive_raise_attention_locked(drive, ATTENTION_ACCESS_STATE);
		return true;
	}
	security_discard(drive->security);
	drive->settings = before;
	return false;
}

static void print_row(FILE *out, const char *key, const char *value, const char *help)
{
	fprintf(out, "  %s=%-*s %s\n", key, 33 - (int)strlen(key), value, help);
}

void settings_print_help(FILE *out)
{
	fputs("SPEC = nvme|nvme-pci|scsi|ata|emmc|sd[,KEY=VALUE]...\n\nStorage options:\n", out);
	for (size_t i = 0; i < COUNT_OF(texts); i++)
		print_row(out, texts[i].name, "TEXT", texts[i].help);
	for (size_t i = 0; i < COUNT_OF(numbers); i++)
		print_row(out, numbers[i].name, numbers[i].words ?: "N", numbers[i].help);
	fputs("\nSPDM options:\n", out);
	security_print_options(out);
	fputs("\nStorage faults:\n", out);
	for (size_t i = 0; i < COUNT_OF(faults); i++)
		print_row(out, "fault", faults[i].name, faults[i].help);
	fputs("\nSPDM faults:\n", out);
	security_print_faults(out);
}
