/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a host is connected to: one path to whichever drive is in the slot.  A front end
 * binds each command to a drive as it arrives, so a swap divides the commands exactly.
 *
 * Every function may be called from any thread that holds a reference.  A slot's drives,
 * those that have left it too, live as long as it does.
 */
#ifndef SLOT_H
#define SLOT_H

#include "drive.h"

#define SLOT_MAX_LINKS	16

enum slot_role { SLOT_GENUINE, SLOT_IMPOSTOR, SLOT_ROLE_COUNT };

/* A swap that is armed for one of these moments also happens at any later one in the list. */
enum slot_moment { SLOT_NOW, SLOT_AT_RESET, SLOT_AT_POWER_OFF, SLOT_MOMENT_COUNT };

struct slot {
	/* These never change once the slot is in service. */
	unsigned int id;
	enum drive_kind kind;
	struct slot *first;	/* the drive's first path: this slot, or one that it holds */
	unsigned int path;	/* counts from 1 */

	/* Under the lock of the list of slots in service: */
	struct slot *next;
	unsigned int paths;

	_Atomic unsigned int references;

	/* Guards the rest, and is taken before a drive's @lock. */
	pthread_mutex_t lock;
	struct drive *drives[SLOT_ROLE_COUNT];	/* the genuine one never changes */
	struct drive *occupant;
	struct drive *successor;		/* takes the slot at @moment */
	enum slot_moment moment;
	int links[SLOT_MAX_LINKS];
	size_t link_count;
	bool has_controller;			/* NVMe: an admin queue was the first link */
	bool has_had_session;			/* iSCSI */
	bool removed;
};

/* slot.c */

/* Puts a drive in service and returns a reference to its slot, or NULL and @err. */
struct slot *slot_add(const char *spec, struct security_error *err);

/* A reference, or NULL. */
struct slot *slot_find(unsigned int id);
void slot_put(struct slot *slot);
void slot_remove(struct slot *slot);
void slot_remove_all(void);

struct drive *slot_occupant(struct slot *slot);

/* The same, or NULL if @fd is no longer a link. */
struct drive *slot_linked_occupant(struct slot *slot, int fd);

/* The genuine drive's iscsi= decides how the slot is reached. */
static inline bool slot_is_iscsi(const struct slot *slot)
{
	return drive_number(slot->drives[SLOT_GENUINE], DRIVE_ISCSI);
}

/* NULL for the impostor of a slot that has never had one. */
struct drive *slot_drive(struct slot *slot, enum slot_role role);

/* Calls @visit for @drive on each path on which it is in the slot. */
void slot_each_path(struct drive *drive, void (*visit)(struct drive *path, const void *argument),
		    const void *argument);

/* A link is a socket that removal shuts down.  False if the slot can have no more. */
bool slot_link(struct slot *slot, int fd);
void slot_unlink(struct slot *slot, int fd);
bool slot_link_locked(struct slot *slot, int fd);
void slot_cut_links_locked(struct slot *slot);
bool slot_has_link_locked(const struct slot *slot, int fd);

/* swap.c */

/* Makes an impostor from "KEY=VALUE,...", which may be NULL, to take the slot at @moment. */
bool slot_swap(struct slot *slot, enum slot_moment moment, const char *list,
	       struct security_error *err);
bool slot_restore(struct slot *slot, enum slot_moment moment, struct security_error *err);

/* Links an NVMe queue.  Returns the drive that the queue is bound to from now on, or NULL. */
struct drive *slot_connect(struct slot *slot, int fd, bool admin);

/* Links an iSCSI session in place of any earlier one.  False if the slot has been removed. */
bool slot_log_in(struct slot *slot, int fd);

/* QEMU does not report controller resets, so the start of an attestation is taken as one. */
void slot_assume_reset(struct slot *slot);

/* A relay's host resets the drive, which counts that under @kind. */
void slot_host_reset(struct slot *slot, enum drive_stat kind, enum security_reset reset,
		     uint16_t attention);

/* The host learns of these from closed links (NVMe, iSCSI) and from drive_take_attention(). */
void slot_reset_itself(struct slot *slot);
void slot_reset_subsystem(struct slot *slot);
void slot_power_cycle(struct slot *slot);

/* The host has told the drive to prepare for a loss of power. */
void slot_stopped(struct slot *slot);

/*
 * Front ends.  Each serves one connection, on a thread of its own, and returns
 * when it ends.  The server closes @fd.
 */
void nvme_serve(int fd);
void iscsi_serve(int fd);

/* Whether the client opens as an iSCSI initiator does.  Consumes nothing. */
bool iscsi_is_login(int fd);

/* For a client that sent the line "link ID" and was told "ok".  @fd is a link already. */
void relay_serve(struct slot *slot, int fd);

#endif
