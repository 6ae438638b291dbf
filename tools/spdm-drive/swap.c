// SPDX-License-Identifier: GPL-2.0
/*
 * Resets, and the swaps that happen during them.  Both happen under the slot's lock, so a command
 * meets either the old drive before the reset or the new one after it.
 */
#include "settings.h"
#include "slot.h"

/* SCSI reports @usual, unless attention= has chosen a qualifier. */
static uint16_t attention_of(struct drive *drive, uint16_t usual)
{
	const unsigned int qualifier = drive_number(drive, DRIVE_ATTENTION);

	return qualifier ? ATTENTION_RESET | qualifier : usual;
}

static void announce_reset(struct slot *slot, uint16_t usual)
{
	/* QEMU's controller has no way to notify its host of a reset. */
	if (slot->occupant->pci)
		return;
	if (slot->kind == DRIVE_NVME)
		slot_cut_links_locked(slot);
	else
		drive_raise_attention(slot->occupant, attention_of(slot->occupant, usual));
}

/*
 * The TCG class of a reset that the drive starts matches what the host sees: a lost connection on
 * NVMe, nothing until the following COMRESET on ATA, and the UNIT ATTENTION's cause on SCSI.
 */
static enum security_reset own_reset(struct drive *drive)
{
	const uint16_t attention = attention_of(drive, ATTENTION_RESET);

	if (attention == ATTENTION_POWER_ON)
		return RESET_POWER;
	if (drive->kind == DRIVE_NVME || drive->kind == DRIVE_ATA ||
	    attention == ATTENTION_NEXUS_LOSS || drive_number(drive, DRIVE_USB))
		return RESET_SPDM;
	return RESET_HARDWARE;
}

/* Whether another drive has taken the slot. */
static bool swap_if_due(struct slot *slot, enum slot_moment moment)
{
	if (!slot->successor || moment < slot->moment)
		return false;
	drive_reset(slot->occupant, RESET_POWER);
	slot->occupant = slot->successor;
	slot->successor = NULL;
	drive_spin_up(slot->occupant);
	announce_reset(slot, ATTENTION_RESET);
	return true;
}

/* An iSCSI session does not survive a reset or a swap that its initiator had no part in. */
static void drop_session(struct slot *slot)
{
	if (slot_is_iscsi(slot))
		slot_cut_links_locked(slot);
}

static void arm(struct slot *slot, struct drive *successor, enum slot_moment moment)
{
	slot->successor = successor;
	slot->moment = moment;
	if (swap_if_due(slot, SLOT_NOW))
		drop_session(slot);
}

bool slot_swap(struct slot *slot, enum slot_moment moment, const char *list,
	       struct security_error *err)
{
	struct drive *genuine = slot_drive(slot, SLOT_GENUINE), *impostor = drive_create();

	impostor->slot = slot;
	if (!settings_imitate(impostor, genuine, list, err) || !drive_start(impostor, err)) {
		drive_destroy(impostor);
		return false;
	}

	pthread_mutex_lock(&slot->lock);
	impostor->older = slot->drives[SLOT_IMPOSTOR] ?: genuine;
	slot->drives[SLOT_IMPOSTOR] = impostor;
	arm(slot, impostor, moment);
	pthread_mutex_unlock(&slot->lock);
	return true;
}

bool slot_restore(struct slot *slot, enum slot_moment moment, struct security_error *err)
{
	bool good = true;

	pthread_mutex_lock(&slot->lock);
	if (slot->occupant != slot->drives[SLOT_GENUINE])
		arm(slot, slot->drives[SLOT_GENUINE], moment);
	else if (slot->successor)
		slot->successor = NULL;
	else
		good = security_fail(err, "the genuine drive is in its slot");
	pthread_mutex_unlock(&slot->lock);
	return good;
}

/* A fabric's host resets a controller by connecting to a new one. */
struct drive *slot_connect(struct slot *slot, int fd, bool admin)
{
	struct drive *drive = NULL;

	pthread_mutex_lock(&slot->lock);
	if (admin)
		swap_if_due(slot, SLOT_AT_RESET);
	if ((admin || slot->has_controller) && slot_link_locked(slot, fd)) {
		slot->has_controller = true;
		drive = slot->occupant;
	}
	pthread_mutex_unlock(&slot->lock);
	return drive;
}

/* Each session after the first follows the loss of an I_T nexus, which ends SPDM's connections. */
bool slot_log_in(struct slot *slot, int fd)
{
	bool linked;

	pthread_mutex_lock(&slot->lock);
	slot_cut_links_locked(slot);
	if (!slot->has_had_session) {
		drive_spin_up(slot->occupant);
		drive_ensure_attention(slot->occupant, ATTENTION_RESET);
	} else if (!swap_if_due(slot, SLOT_AT_RESET)) {
		drive_reset(slot->occupant, RESET_SPDM);
		drive_ensure_attention(slot->occupant, ATTENTION_NEXUS_LOSS);
	}
	slot->has_had_session = true;
	drive_count(slot->occupant, DRIVE_STAT_LOGINS);
	linked = slot_link_locked(slot, fd);
	pthread_mutex_unlock(&slot->lock);
	return linked;
}

void slot_assume_reset(struct slot *slot)
{
	struct drive *drive;

	pthread_mutex_lock(&slot->lock);
	swap_if_due(slot, SLOT_AT_RESET);
	drive = slot->occupant;
	pthread_mutex_lock(&drive->lock);
	drive->has_proved = false;
	pthread_mutex_unlock(&drive->lock);
	pthread_mutex_unlock(&slot->lock);
}

void slot_host_reset(struct slot *slot, enum drive_stat kind, enum security_reset reset,
		     uint16_t attention)
{
	pthread_mutex_lock(&slot->lock);
	drive_count(slot->occupant, kind);
	drive_reset(slot->occupant, reset);
	if (!swap_if_due(slot, SLOT_AT_RESET))
		drive_raise_attention(slot->occupant, attention);
	/* A reset by an ATA host supersedes any pending notice of an earlier reset. */
	while (slot->kind == DRIVE_ATA && drive_take_attention(slot->occupant, 0))
		;
	pthread_mutex_unlock(&slot->lock);
}

static void reset_unsolicited(struct slot *slot, enum slot_moment moment, enum security_reset reset)
{
	pthread_mutex_lock(&slot->lock);
	if (!swap_if_due(slot, moment)) {
		drive_reset(slot->occupant, reset);
		announce_reset(slot, reset == RESET_POWER ? ATTENTION_POWER_ON : ATTENTION_RESET);
	}
	drop_session(slot);
	pthread_mutex_unlock(&slot->lock);
}

void slot_reset_itself(struct slot *slot)
{
	reset_unsolicited(slot, SLOT_AT_RESET, own_reset(slot_occupant(slot)));
}

/* TCG SIIS Tables 20 and 21 */
void slot_reset_subsystem(struct slot *slot)
{
	reset_unsolicited(slot, SLOT_AT_RESET, RESET_HARDWARE);
}

void slot_power_cycle(struct slot *slot)
{
	reset_unsolicited(slot, SLOT_AT_POWER_OFF, RESET_POWER);
}

void slot_stopped(struct slot *slot)
{
	pthread_mutex_lock(&slot->lock);
	if (slot->moment == SLOT_AT_POWER_OFF)
		swap_if_due(slot, SLOT_AT_POWER_OFF);
	pthread_mutex_unlock(&slot->lock);
}
