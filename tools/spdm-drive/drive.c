// SPDX-License-Identifier: GPL-2.0
/* A drive's life and its disk: making, finding, linking, resetting and removing it. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>

#include "peer.h"
#include "settings.h"

#define DISK_SIZE (DRIVE_BLOCKS * DRIVE_BLOCK_SIZE)

/* Taken before any drive's lock.  The list holds a reference to each drive. */
static pthread_mutex_t list_lock = PTHREAD_MUTEX_INITIALIZER;
static struct drive *in_service;
static unsigned int last_id;

static const enum security_transport tunnel_transports[DRIVE_KIND_COUNT] = {
	[DRIVE_NVME]	= SECURITY_NVME,
	[DRIVE_SCSI]	= SECURITY_SCSI,
	[DRIVE_ATA]	= SECURITY_ATA,
};

static struct drive *drive_create(void)
{
	struct drive *drive = calloc(1, sizeof(*drive));

	must(drive);
	pthread_mutex_init(&drive->command_lock, NULL);
	pthread_mutex_init(&drive->lock, NULL);
	drive->references = 1;
	drive->security = security_create();
	return drive;
}

void drive_put(struct drive *drive)
{
	bool last;

	pthread_mutex_lock(&drive->lock);
	last = !--drive->references;
	pthread_mutex_unlock(&drive->lock);
	if (!last)
		return;

	if (drive->blocks)
		munmap(drive->blocks, DISK_SIZE);
	peer_free(drive->peer);
	security_destroy(drive->security);
	bytes_free(&drive->capture);
	free(drive);
}

bool drive_check(const char *spec, struct security_error *err)
{
	struct drive *drive = drive_create();
	bool good = settings_parse(drive, spec, err);

	drive_put(drive);
	return good;
}

static bool connect_peer(struct drive *drive, struct security_error *err)
{
	const unsigned int *numbers = drive->settings.numbers;
	unsigned int port = numbers[DRIVE_RESPONDER_PORT];
	uint32_t transport = peer_transports[drive->kind].code;

	if (numbers[DRIVE_SPDM_EMU_PORT]) {
		port = numbers[DRIVE_SPDM_EMU_PORT];
		transport = PEER_TRANSPORT_NONE;
		security_forward(drive->security, drive_forward, drive);
	}
	if (port)
		drive->peer = peer_connect(port, transport, numbers[DRIVE_PEER_TIMEOUT_MS], err);
	return !port || drive->peer;
}

/* The host's kernel keeps the disk sparse: a page exists once it is written. */
static bool map_disk(struct drive *drive, struct security_error *err)
{
	void *blocks = mmap(NULL, DISK_SIZE, PROT_READ | PROT_WRITE,
			    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

	if (blocks == MAP_FAILED)
		return security_fail(err, "no address space for another disk");
	drive->blocks = blocks;
	return true;
}

struct drive *drive_add(const char *spec, struct security_error *err)
{
	struct drive *drive = drive_create();

	if (!settings_parse(drive, spec, err) || !security_commit(drive->security, err) ||
	    !map_disk(drive, err) || !connect_peer(drive, err)) {
		drive_put(drive);
		return NULL;
	}
	security_set_transport(drive->security, tunnel_transports[drive->kind]);

	pthread_mutex_lock(&list_lock);
	drive->id = ++last_id;
	if (drive->settings.serial[0])
		memcpy(drive->serial, drive->settings.serial, sizeof(drive->serial));
	else
		snprintf(drive->serial, sizeof(drive->serial), "SPDM%04u", drive->id);
	drive->references++;
	drive->next = in_service;
	in_service = drive;
	pthread_mutex_unlock(&list_lock);
	return drive;
}

/* Where the list points to this drive, or its end. */
static struct drive **place_of(unsigned int id)
{
	struct drive **place = &in_service;

	while (*place && (*place)->id != id)
		place = &(*place)->next;
	return place;
}

struct drive *drive_find(unsigned int id)
{
	struct drive *drive;

	pthread_mutex_lock(&list_lock);
	drive = *place_of(id);
	if (drive) {
		pthread_mutex_lock(&drive->lock);
		drive->references++;
		pthread_mutex_unlock(&drive->lock);
	}
	pthread_mutex_unlock(&list_lock);
	return drive;
}

static void cut_links(struct drive *drive)
{
	for (size_t i = 0; i < drive->link_count; i++)
		shutdown(drive->links[i], SHUT_RDWR);
}

static void remove_at(struct drive **place)
{
	struct drive *drive = *place;

	*place = drive->next;
	pthread_mutex_lock(&drive->lock);
	drive->removed = true;
	cut_links(drive);
	pthread_mutex_unlock(&drive->lock);
	if (drive->peer)
		peer_hang_up(drive->peer);
	drive_put(drive);
}

void drive_remove(struct drive *drive)
{
	struct drive **place;

	pthread_mutex_lock(&list_lock);
	place = place_of(drive->id);
	if (*place)
		remove_at(place);
	pthread_mutex_unlock(&list_lock);
}

void drive_remove_all(void)
{
	pthread_mutex_lock(&list_lock);
	while (in_service)
		remove_at(&in_service);
	pthread_mutex_unlock(&list_lock);
}

bool drive_link(struct drive *drive, int fd)
{
	bool room;

	pthread_mutex_lock(&drive->lock);
	room = !drive->removed && drive->link_count < DRIVE_MAX_LINKS;
	if (room)
		drive->links[drive->link_count++] = fd;
	pthread_mutex_unlock(&drive->lock);
	return room;
}

void drive_unlink(struct drive *drive, int fd)
{
	pthread_mutex_lock(&drive->lock);
	for (size_t i = 0; i < drive->link_count; i++)
		if (drive->links[i] == fd)
			drive->links[i] = drive->links[--drive->link_count];
	pthread_mutex_unlock(&drive->lock);
}

void drive_reset(struct drive *drive)
{
	pthread_mutex_lock(&drive->lock);
	if (drive->in_command)
		drive->reset_deferred = true;
	else
		security_reset(drive->security);
	pthread_mutex_unlock(&drive->lock);
}

static void announce_reset(struct drive *drive)
{
	if (drive->kind == DRIVE_NVME)
		cut_links(drive);
	else
		drive->attention = true;
}

void drive_reset_itself(struct drive *drive)
{
	drive_reset(drive);
	pthread_mutex_lock(&drive->lock);
	announce_reset(drive);
	pthread_mutex_unlock(&drive->lock);
}

void drive_power_cycle(struct drive *drive)
{
	pthread_mutex_lock(&drive->command_lock);
	pthread_mutex_lock(&drive->lock);
	security_power_cycle(drive->security);
	announce_reset(drive);
	pthread_mutex_unlock(&drive->lock);
	pthread_mutex_unlock(&drive->command_lock);
}

bool drive_take_attention(struct drive *drive)
{
	bool attention;

	pthread_mutex_lock(&drive->lock);
	attention = drive->attention;
	drive->attention = false;
	pthread_mutex_unlock(&drive->lock);
	return attention;
}

bool drive_has_fault(struct drive *drive, enum drive_fault fault)
{
	bool active;

	pthread_mutex_lock(&drive->lock);
	active = drive->settings.faults[fault];
	pthread_mutex_unlock(&drive->lock);
	return active;
}

unsigned int drive_number(struct drive *drive, enum drive_number number)
{
	unsigned int value;

	pthread_mutex_lock(&drive->lock);
	value = drive->settings.numbers[number];
	pthread_mutex_unlock(&drive->lock);
	return value;
}

void drive_count(struct drive *drive, enum drive_stat stat)
{
	pthread_mutex_lock(&drive->lock);
	drive->stats[stat]++;
	pthread_mutex_unlock(&drive->lock);
}

bool drive_denies(struct drive *drive, bool write)
{
	bool locked;

	pthread_mutex_lock(&drive->lock);
	locked = (write ? security_write_locked : security_read_locked)(drive->security);
	pthread_mutex_unlock(&drive->lock);
	return locked;
}

static bool is_on_disk(uint64_t block, size_t count)
{
	return block <= DRIVE_BLOCKS && count <= DRIVE_BLOCKS - block;
}

bool drive_read(struct drive *drive, uint64_t block, size_t count, void *data)
{
	if (!is_on_disk(block, count))
		return false;
	pthread_mutex_lock(&drive->lock);
	drive->stats[DRIVE_STAT_READS]++;
	memcpy(data, drive->blocks + block * DRIVE_BLOCK_SIZE, count * DRIVE_BLOCK_SIZE);
	pthread_mutex_unlock(&drive->lock);
	return true;
}

bool drive_write(struct drive *drive, uint64_t block, size_t count, const void *data)
{
	if (!is_on_disk(block, count))
		return false;
	pthread_mutex_lock(&drive->lock);
	drive->stats[DRIVE_STAT_WRITES]++;
	memcpy(drive->blocks + block * DRIVE_BLOCK_SIZE, data, count * DRIVE_BLOCK_SIZE);
	pthread_mutex_unlock(&drive->lock);
	return true;
}
