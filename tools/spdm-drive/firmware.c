// SPDX-License-Identifier: GPL-2.0
/*
 * Firmware updates.  An image is a line with the firmware's name, an optional line "length N",
 * and any padding.
 */
#include <limits.h>
#include <string.h>

#include "security/clock.h"
#include "security/words.h"
#include "settings.h"
#include "slot.h"

#define MAX_IMAGE_SIZE	DRIVE_MAX_TRANSFER
#define PAUSE_MS	200
#define LENGTH_KEY	"length "
#define HEADER_SIZE	64	/* holds both lines */

bool firmware_download(struct drive *drive, uint64_t offset, const void *data, size_t len)
{
	bool fits;

	pthread_mutex_lock(&drive->lock);
	if (!offset)
		drive->image.len = 0;
	fits = offset == drive->image.len && len <= MAX_IMAGE_SIZE - offset;
	if (fits)
		bytes_put(&drive->image, data, len);
	pthread_mutex_unlock(&drive->lock);
	return fits;
}

bool firmware_is_partial_locked(const struct drive *drive)
{
	char header[HEADER_SIZE + 1] = "", *rest = header;
	const char *line;
	unsigned int length;

	if (drive->image.len)
		memcpy(header, drive->image.data, smaller(drive->image.len, HEADER_SIZE));
	strsep(&rest, "\n");
	line = strsep(&rest, "\n");
	return rest && !strncmp(line, LENGTH_KEY, strlen(LENGTH_KEY)) &&
	       parse_unsigned(line + strlen(LENGTH_KEY), 0, UINT_MAX, &length) &&
	       drive->image.len < length;
}

bool firmware_is_partial(struct drive *drive)
{
	bool partial;

	pthread_mutex_lock(&drive->lock);
	partial = firmware_is_partial_locked(drive);
	pthread_mutex_unlock(&drive->lock);
	return partial;
}

static void stage(struct drive *path, const void *name)
{
	pthread_mutex_lock(&path->lock);
	snprintf(path->next_firmware, sizeof(path->next_firmware), "%s", (const char *)name);
	pthread_mutex_unlock(&path->lock);
}

bool firmware_stage(struct drive *drive, const char *name, struct security_error *err)
{
	bool valid;

	pthread_mutex_lock(&drive->lock);
	valid = security_option(drive->security, "firmware", name, err) == SECURITY_OPTION_OK;
	security_discard(drive->security);
	pthread_mutex_unlock(&drive->lock);
	if (valid)
		slot_each_path(drive, stage, name);
	return valid;
}

bool firmware_stage_image(struct drive *drive)
{
	char name[DRIVE_NAME_MAX + 2] = "", *end;
	struct security_error err;

	pthread_mutex_lock(&drive->lock);
	if (drive->image.len && !firmware_is_partial_locked(drive))
		memcpy(name, drive->image.data, smaller(drive->image.len, sizeof(name) - 1));
	pthread_mutex_unlock(&drive->lock);
	end = strchr(name, '\n');
	if (!end)
		return false;
	*end = '\0';
	return firmware_stage(drive, name, &err);
}

void firmware_boot_locked(struct drive *drive)
{
	char option[sizeof("firmware=") + DRIVE_NAME_MAX];
	struct security_error err;

	if (!drive->next_firmware[0])
		return;
	snprintf(option, sizeof(option), "firmware=%s", drive->next_firmware);
	drive->next_firmware[0] = '\0';
	if (settings_change(drive, option, &err))
		drive->stats[DRIVE_STAT_ACTIVATIONS]++;
}

static void activate(struct drive *path, const void *argument)
{
	(void)argument;
	drive_reset(path, RESET_SPDM);
	if (path->kind == DRIVE_SCSI)
		drive_raise_attention(path, ATTENTION_MICROCODE);

	pthread_mutex_lock(&path->lock);
	path->paused_until_ms = now_ms() + PAUSE_MS;
	path->activations++;
	pthread_cond_broadcast(&path->changed);
	pthread_mutex_unlock(&path->lock);
}

bool firmware_activate(struct drive *drive)
{
	bool staged;

	pthread_mutex_lock(&drive->lock);
	staged = drive->next_firmware[0];
	pthread_mutex_unlock(&drive->lock);
	if (staged)
		slot_each_path(drive, activate, NULL);
	return staged;
}

bool firmware_is_activating(struct drive *drive)
{
	bool paused;

	pthread_mutex_lock(&drive->lock);
	paused = now_ms() < drive->paused_until_ms;
	pthread_mutex_unlock(&drive->lock);
	return paused;
}

void firmware_watch_begin(struct drive *drive, struct firmware_watch *watch)
{
	pthread_mutex_lock(&drive->lock);
	watch->seen = drive->activations;
	pthread_mutex_unlock(&drive->lock);
}

bool firmware_watch_next(struct drive *drive, struct firmware_watch *watch)
{
	bool activated;

	pthread_mutex_lock(&drive->lock);
	while (!watch->ended && watch->seen == drive->activations)
		pthread_cond_wait(&drive->changed, &drive->lock);
	activated = !watch->ended;
	watch->seen = drive->activations;
	pthread_mutex_unlock(&drive->lock);
	return activated;
}

void firmware_watch_end(struct drive *drive, struct firmware_watch *watch)
{
	pthread_mutex_lock(&drive->lock);
	watch->ended = true;
	pthread_cond_broadcast(&drive->changed);
	pthread_mutex_unlock(&drive->lock);
}

void firmware_put_revision(struct drive *drive, uint8_t *field, size_t width)
{
	pthread_mutex_lock(&drive->lock);
	put_text(field, width, security_firmware(drive->security));
	pthread_mutex_unlock(&drive->lock);
}
