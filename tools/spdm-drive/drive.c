// SPDX-License-Identifier: GPL-2.0
/* Creates and resets a drive, holds its disk, and counts the commands that it receives. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "interposer.h"
#include "peer.h"
#include "security/clock.h"
#include "settings.h"

#define DISK_SIZE (DRIVE_BLOCKS * DRIVE_BLOCK_SIZE)

struct drive *drive_create(void)
{
	struct drive *drive = calloc(1, sizeof(*drive));

	must(drive);
	pthread_mutex_init(&drive->command_lock, NULL);
	pthread_mutex_init(&drive->lock, NULL);
	pthread_cond_init(&drive->changed, NULL);
	pthread_mutex_init(&drive->own_zones.lock, NULL);
	drive->zones = &drive->own_zones;
	drive->security = security_create();
	security_set_relay(drive->security, interposer_relay, drive);
	return drive;
}

void drive_destroy(struct drive *drive)
{
	if (drive->owns_blocks)
		munmap(drive->blocks, DISK_SIZE);
	peer_free(drive->peer);
	security_destroy(drive->security);
	bytes_free(&drive->capture);
	bytes_free(&drive->image);
	free(drive);
}

bool drive_check(const char *spec, struct security_error *err)
{
	struct drive *drive = drive_create();
	bool good = settings_parse(drive, spec, err);

	drive_destroy(drive);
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

/* @fd is -1 if the drive has no image.  Only whoever starts the server chooses the folder. */
static bool open_image(const struct drive *drive, int *fd, struct security_error *err)
{
	const char *folder = getenv("SPDM_DRIVE_IMAGES");
	char path[PATH_MAX];

	*fd = -1;
	if (!folder || !*folder || strchr(drive->label.serial, '/'))
		return true;
	snprintf(path, sizeof(path), "%s/%s.img", folder, drive->label.serial);
	*fd = open(path, O_RDWR | O_CLOEXEC);
	if (*fd < 0)
		return errno == ENOENT || security_fail(err, "cannot open %s: %m", path);
	if (lseek(*fd, 0, SEEK_END) == (off_t)DISK_SIZE)
		return true;
	close(*fd);
	return security_fail(err, "%s must be exactly 1 GiB", path);
}

/* The host's kernel keeps the disk sparse: a page exists once it is written. */
static bool map_disk(struct drive *drive, struct security_error *err)
{
	void *blocks;
	int fd;

	if (!open_image(drive, &fd, err))
		return false;
	blocks = mmap(NULL, DISK_SIZE, PROT_READ | PROT_WRITE,
		      fd < 0 ? MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE : MAP_SHARED, fd, 0);
	if (fd >= 0)
		close(fd);
	if (blocks == MAP_FAILED)
		return security_fail(err, "no address space for another disk");
	drive->blocks = blocks;
	drive->owns_blocks = true;
	return true;
}

void drive_share(struct drive *drive, const struct drive *first)
{
	drive->blocks = first->blocks;
	drive->zones = first->zones;
	drive->label = first->label;
	security_share_keys(drive->security, first->security);
}

bool drive_start(struct drive *drive, struct security_error *err)
{
	if (!security_commit(drive->security, err) || (!drive->blocks && !map_disk(drive, err)) ||
	    !connect_peer(drive, err))
		return false;
	drive->in_service = true;
	return true;
}

void drive_reset(struct drive *drive, enum security_reset reset)
{
	pthread_mutex_lock(&drive->lock);
	if (!drive->in_command)
		security_reset(drive->security, reset);
	else if (reset > drive->deferred_reset)
		drive->deferred_reset = reset;
	if (reset >= RESET_SPDM) {
		if (firmware_is_partial_locked(drive))
			drive->image.len = 0;
		firmware_boot_locked(drive);
		drive->has_proved = false;
	}
	if (reset >= RESET_HARDWARE)
		drive->reports_sense = false;
	if (reset == RESET_POWER)
		drive->settings.spin_up_began_ms = now_ms();
	drive->stats[DRIVE_STAT_POWER_CYCLES] += reset == RESET_POWER;
	drive->resets++;
	pthread_cond_broadcast(&drive->changed);
	pthread_mutex_unlock(&drive->lock);
}

static enum attention_class class_of(uint16_t attention)
{
	if ((attention & 0xff00) == ATTENTION_RESET)
		return CLASS_RESET;
	return attention == ATTENTION_MICROCODE ? CLASS_MICROCODE : CLASS_ACCESS_STATE;
}

void drive_raise_attention_locked(struct drive *drive, uint16_t attention)
{
	if (!drive->settings.faults[DRIVE_FAULT_NO_ATTENTION])
		for (size_t lun = 0; lun < DRIVE_MAX_LUNS; lun++)
			drive->attentions[lun][class_of(attention)] = attention;
}

void drive_raise_attention(struct drive *drive, uint16_t attention)
{
	pthread_mutex_lock(&drive->lock);
	drive_raise_attention_locked(drive, attention);
	pthread_mutex_unlock(&drive->lock);
}

void drive_ensure_attention(struct drive *drive, uint16_t attention)
{
	pthread_mutex_lock(&drive->lock);
	if (!drive->settings.faults[DRIVE_FAULT_NO_ATTENTION])
		for (size_t lun = 0; lun < DRIVE_MAX_LUNS; lun++)
			if (!drive->attentions[lun][CLASS_RESET])
				drive->attentions[lun][CLASS_RESET] = attention;
	pthread_mutex_unlock(&drive->lock);
}

uint16_t drive_take_attention(struct drive *drive, unsigned int lun)
{
	uint16_t attention = 0;

	pthread_mutex_lock(&drive->lock);
	for (size_t class = 0; class < CLASS_COUNT && !attention; class++) {
		attention = drive->attentions[lun][class];
		drive->attentions[lun][class] = 0;
	}
	pthread_mutex_unlock(&drive->lock);
	return attention;
}

void drive_spin_up(struct drive *drive)
{
	pthread_mutex_lock(&drive->lock);
	drive->settings.spin_up_began_ms = now_ms();
	pthread_mutex_unlock(&drive->lock);
}

bool drive_is_spinning_up(struct drive *drive)
{
	const struct drive_settings *settings = &drive->settings;
	bool spinning;

	pthread_mutex_lock(&drive->lock);
	spinning = now_ms() < settings->spin_up_began_ms + settings->numbers[DRIVE_SPIN_UP_MS];
	pthread_mutex_unlock(&drive->lock);
	return spinning;
}

void put_text(uint8_t *field, size_t width, const char *text)
{
	memset(field, ' ', width);
	memcpy(field, text, strnlen(text, width));
}

bool drive_has_fault(struct drive *drive, enum drive_fault fault)
{
	bool active;

	pthread_mutex_lock(&drive->lock);
	active = drive->settings.faults[fault];
	pthread_mutex_unlock(&drive->lock);
	return active;
}

void drive_set_fault(struct drive *drive, enum drive_fault fault, bool active)
{
	pthread_mutex_lock(&drive->lock);
	drive->settings.faults[fault] = active;
	pthread_mutex_unlock(&drive->lock);
}

bool drive_take_fault(struct drive *drive, enum drive_fault fault)
{
	bool active;

	pthread_mutex_lock(&drive->lock);
	active = drive->settings.faults[fault];
	drive->settings.faults[fault] = false;
	drive->stats[DRIVE_STAT_INJECTED] += active;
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

bool drive_count_arrival(struct drive *drive, const struct data_command *table, uint8_t code,
			 unsigned int lun)
{
	while (table->stat && table->code != code)
		table++;
	if (!table->stat)
		return false;

	pthread_mutex_lock(&drive->lock);
	drive->stats[DRIVE_STAT_DATA_COMMANDS]++;
	drive->stats[DRIVE_STAT_EARLY] += !drive->has_proved;
	drive->stats[table->stat]++;
	drive->stats[DRIVE_STAT_LUN0_READS + lun] += table->stat == DRIVE_STAT_READS;
	drive->stats[DRIVE_STAT_LUN0_WRITES + lun] += table->stat == DRIVE_STAT_WRITES;
	pthread_mutex_unlock(&drive->lock);
	return table->stat == DRIVE_STAT_READS || table->stat == DRIVE_STAT_WRITES;
}

bool drive_denies(struct drive *drive, bool write)
{
	bool locked;

	pthread_mutex_lock(&drive->lock);
	locked = (write ? security_write_locked : security_read_locked)(drive->security);
	pthread_mutex_unlock(&drive->lock);
	return locked;
}

bool drive_has_tper(struct drive *drive)
{
	bool has;

	pthread_mutex_lock(&drive->lock);
	has = security_has_tper(drive->security);
	pthread_mutex_unlock(&drive->lock);
	return has;
}

bool drive_unwrap(struct drive *drive, struct security_wire *cdb, enum esc_transfer actual)
{
	bool good;

	pthread_mutex_lock(&drive->lock);
	good = !security_has_esc(drive->security) || security_unwrap(drive->security, cdb, actual);
	pthread_mutex_unlock(&drive->lock);
	return good;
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
	memcpy(data, drive->blocks + block * DRIVE_BLOCK_SIZE, count * DRIVE_BLOCK_SIZE);
	pthread_mutex_unlock(&drive->lock);
	return true;
}

bool drive_write(struct drive *drive, uint64_t block, size_t count, const void *data)
{
	if (!is_on_disk(block, count))
		return false;
	pthread_mutex_lock(&drive->lock);
	memcpy(drive->blocks + block * DRIVE_BLOCK_SIZE, data, count * DRIVE_BLOCK_SIZE);
	pthread_mutex_unlock(&drive->lock);
	return true;
}

void drive_erase(struct drive *drive, uint64_t block, size_t count)
{
	pthread_mutex_lock(&drive->lock);
	memset(drive->blocks + block * DRIVE_BLOCK_SIZE, 0, count * DRIVE_BLOCK_SIZE);
	pthread_mutex_unlock(&drive->lock);
}
