// SPDX-License-Identifier: GPL-2.0
/* The slots in service: making, finding, linking and removing them, and joining them as paths. */
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "peer.h"
#include "settings.h"
#include "slot.h"

/* Taken before any slot's lock.  The list holds a reference to each slot. */
static pthread_mutex_t list_lock = PTHREAD_MUTEX_INITIALIZER;
static struct slot *in_service;
static unsigned int last_id;

static void destroy(struct slot *slot)
{
	struct drive *drive = slot->drives[SLOT_IMPOSTOR] ?: slot->drives[SLOT_GENUINE];

	while (drive) {
		struct drive *older = drive->older;

		drive_destroy(drive);
		drive = older;
	}
	free(slot);
}

void slot_put(struct slot *slot)
{
	struct slot *first = slot->first;
	bool is_first = first == slot;

	if (--slot->references)
		return;
	destroy(slot);
	if (!is_first && !--first->references)
		destroy(first);
}

static void find_first_path(struct slot *slot)
{
	const char *name = slot->occupant->label.multipath;

	slot->first = slot;
	for (struct slot *other = in_service; other && *name; other = other->next) {
		if (other->kind == slot->kind &&
		    !strcmp(other->drives[SLOT_GENUINE]->label.multipath, name)) {
			slot->first = other->first;
			slot->first->references++;
			break;
		}
	}
	slot->path = ++slot->first->paths;
}

static struct slot *create(struct drive *drive)
{
	struct slot *slot = calloc(1, sizeof(*slot));

	must(slot);
	pthread_mutex_init(&slot->lock, NULL);
	slot->references = 1;
	slot->first = slot;
	slot->drives[SLOT_GENUINE] = drive;
	slot->occupant = drive;
	drive->slot = slot;
	return slot;
}

struct slot *slot_add(const char *spec, struct security_error *err)
{
	struct drive *drive = drive_create();
	struct slot *slot = create(drive);

	if (!settings_parse(drive, spec, err))
		goto fail;
	slot->kind = drive->kind;

	pthread_mutex_lock(&list_lock);
	find_first_path(slot);
	pthread_mutex_unlock(&list_lock);
	if (slot->first != slot)
		drive_share(drive, slot->first->drives[SLOT_GENUINE]);
	if (!drive_start(drive, err))
		goto fail;

	pthread_mutex_lock(&list_lock);
	slot->id = ++last_id;
	if (!drive->label.serial[0])
		snprintf(drive->label.serial, sizeof(drive->label.serial),
			 drive_kind_is_card(drive->kind) ? "%08x" : "SPDM%04u", slot->id);
	slot->references++;
	slot->next = in_service;
	in_service = slot;
	pthread_mutex_unlock(&list_lock);
	return slot;

fail:
	slot_put(slot);
	return NULL;
}

/* Where the list points to this slot, or its end. */
static struct slot **place_of(unsigned int id)
{
	struct slot **place = &in_service;

	while (*place && (*place)->id != id)
		place = &(*place)->next;
	return place;
}

struct slot *slot_find(unsigned int id)
{
	struct slot *slot;

	pthread_mutex_lock(&list_lock);
	slot = *place_of(id);
	if (slot)
		slot->references++;
	pthread_mutex_unlock(&list_lock);
	return slot;
}

struct drive *slot_occupant(struct slot *slot)
{
	struct drive *drive;

	pthread_mutex_lock(&slot->lock);
	drive = slot->occupant;
	pthread_mutex_unlock(&slot->lock);
	return drive;
}

struct drive *slot_linked_occupant(struct slot *slot, int fd)
{
	struct drive *drive;

	pthread_mutex_lock(&slot->lock);
	drive = slot_has_link_locked(slot, fd) ? slot->occupant : NULL;
	pthread_mutex_unlock(&slot->lock);
	return drive;
}

struct drive *slot_drive(struct slot *slot, enum slot_role role)
{
	struct drive *drive;

	pthread_mutex_lock(&slot->lock);
	drive = slot->drives[role];
	pthread_mutex_unlock(&slot->lock);
	return drive;
}

void slot_each_path(struct drive *drive, void (*visit)(struct drive *path, const void *argument),
		    const void *argument)
{
	pthread_mutex_lock(&list_lock);
	for (struct slot *slot = in_service; slot; slot = slot->next) {
		struct drive *path = slot_occupant(slot);

		if (path->blocks == drive->blocks)
			visit(path, argument);
	}
	pthread_mutex_unlock(&list_lock);
}

void slot_cut_links_locked(struct slot *slot)
{
	for (size_t i = 0; i < slot->link_count; i++)
		shutdown(slot->links[i], SHUT_RDWR);
	slot->link_count = 0;
	slot->has_controller = false;
}

bool slot_has_link_locked(const struct slot *slot, int fd)
{
	for (size_t i = 0; i < slot->link_count; i++)
		if (slot->links[i] == fd)
			return true;
	return false;
}

static void remove_at(struct slot **place)
{
	struct slot *slot = *place;

	*place = slot->next;
	pthread_mutex_lock(&slot->lock);
	slot->removed = true;
	slot_cut_links_locked(slot);
	for (struct drive *drive = slot->drives[SLOT_IMPOSTOR] ?: slot->drives[SLOT_GENUINE]; drive;
	     drive = drive->older) {
		drive_reset(drive, RESET_SPDM);
		if (drive->peer)
			peer_hang_up(drive->peer);
	}
	pthread_mutex_unlock(&slot->lock);
	slot_put(slot);
}

void slot_remove(struct slot *slot)
{
	struct slot **place;

	pthread_mutex_lock(&list_lock);
	place = place_of(slot->id);
	if (*place)
		remove_at(place);
	pthread_mutex_unlock(&list_lock);
}

void slot_remove_all(void)
{
	pthread_mutex_lock(&list_lock);
	while (in_service)
		remove_at(&in_service);
	pthread_mutex_unlock(&list_lock);
}

bool slot_link_locked(struct slot *slot, int fd)
{
	if (slot->removed || slot->link_count == SLOT_MAX_LINKS)
		return false;
	slot->links[slot->link_count++] = fd;
	return true;
}

bool slot_link(struct slot *slot, int fd)
{
	bool room;

	pthread_mutex_lock(&slot->lock);
	room = slot_link_locked(slot, fd);
	pthread_mutex_unlock(&slot->lock);
	return room;
}

void slot_unlink(struct slot *slot, int fd)
{
	pthread_mutex_lock(&slot->lock);
	for (size_t i = 0; i < slot->link_count; i++)
		if (slot->links[i] == fd)
			slot->links[i] = slot->links[--slot->link_count];
	pthread_mutex_unlock(&slot->lock);
}
