// SPDX-License-Identifier: GPL-2.0
/*
 * Executes one IF-SEND or IF-RECV: injects the storage faults, passes it to the responder, and
 * captures it.  Both of the drive's locks are held throughout, except that the inner one is dropped
 * while waiting for an outside responder or a slow signature.
 */
#include <string.h>
#include <time.h>

#include "peer.h"
#include "security/wire.h"
#include "slot.h"

#define QEMU_MAX_SEND		0x1200

/* A host that never stops asking must not exhaust our memory. */
#define MAX_CAPTURE_SIZE	((size_t)32 * 1024 * 1024)

static const char *const status_names[] = {
	[DRIVE_GOOD]			= "good",
	[DRIVE_INVALID_FIELD]		= "invalid-field",
	[DRIVE_INVALID_LENGTH]		= "invalid-length",
	[DRIVE_INVALID_ENCAPSULATED]	= "invalid-encapsulated",
	[DRIVE_SEQUENCE_ERROR]		= "sequence-error",
	[DRIVE_DATA_PROTECTION]		= "data-protection",
	[DRIVE_INVALID_STATE]		= "invalid-security-state",
	[DRIVE_OPERATION_DENIED]	= "operation-denied",
	[DRIVE_INCORRECT_KEY]		= "incorrect-key",
	[DRIVE_INVALID_KEY]		= "invalid-key",
	[DRIVE_INVALID_OPCODE]		= "invalid-opcode",
	[DRIVE_INTERNAL_ERROR]		= "internal-error",
	[DRIVE_PEER_STATUS]		= "peer-status",
	[DRIVE_STALLED]			= "stalled",
	[DRIVE_WAS_RESET]		= "reset",
};

size_t drive_forward(void *context, const void *request, size_t request_len, void *response,
		     size_t capacity)
{
	struct drive *drive = context;
	size_t len;

	pthread_mutex_unlock(&drive->lock);
	len = peer_exchange(drive->peer, request, request_len, response, capacity);
	pthread_mutex_lock(&drive->lock);
	return len;
}

/* Checks the command's fields, unless an outside responder is to judge them. */
static bool admit(struct drive *drive, const struct drive_command *c)
{
	const struct security_command command = {
		.is_send = c->send,
		.protocol = c->protocol,
		.specific = c->specific,
		.len = c->len,
		.wire = c->wire,
		.whole = c->whole.len ? c->whole : c->wire,
	};

	return !c->wire.len || drive->settings.numbers[DRIVE_RESPONDER_PORT] ||
	       security_admit(drive->security, &command);
}

static enum drive_status answer(struct drive *drive, struct drive_command *c)
{
	enum drive_status status;

	if (drive->settings.numbers[DRIVE_RESPONDER_PORT]) {
		pthread_mutex_unlock(&drive->lock);
		status = peer_command(drive->peer, drive->kind, c);
		pthread_mutex_lock(&drive->lock);
		return status;
	}
	if (c->send)
		return (enum drive_status)security_if_send(drive->security, c->protocol,
							   c->specific, c->data, c->len);
	return (enum drive_status)security_if_recv(drive->security, c->protocol, c->specific,
						   c->data, c->len, &c->count);
}

static enum drive_status over_limit(struct drive *drive)
{
	drive->stats[DRIVE_STAT_OVER_LIMIT]++;
	return DRIVE_INVALID_FIELD;
}

/* Allocating one byte more than the host did shows whether the reply would have fitted. */
static enum drive_status answer_as_qemu(struct drive *drive, struct drive_command *command)
{
	struct drive_command larger = *command;
	struct bytes room = { 0 };
	enum drive_status status;

	if (command->send)
		return command->len > QEMU_MAX_SEND ? over_limit(drive) : answer(drive, command);

	larger.data = bytes_fill(&room, 0, ++larger.len);
	status = answer(drive, &larger);
	if (status == DRIVE_GOOD && larger.count > command->len)
		status = over_limit(drive);
	command->count = smaller(larger.count, command->len);
	command->peer_status = larger.peer_status;
	memcpy(command->data, larger.data, command->len);
	bytes_free(&room);
	return status;
}

static enum drive_status injected(struct drive *drive, enum drive_status status)
{
	drive->stats[DRIVE_STAT_INJECTED]++;
	return status;
}

static enum drive_status execute(struct drive *drive, struct drive_command *command)
{
	const bool *faults = drive->settings.faults;
	unsigned int at = drive->settings.numbers[DRIVE_FAULT_AT];
	unsigned int times = drive->settings.numbers[DRIVE_FAULT_TIMES];
	/* Only 00h and E8h count: whether sed-opal also probes depends on the kernel. */
	bool counted = command->protocol == PROTOCOL_INFORMATION ||
		       command->protocol == PROTOCOL_SPDM;
	bool reached = counted && ++drive->position >= at;
	bool inject = reached && (!times || drive->position - at < times);
	enum drive_status status;

	if (faults[DRIVE_FAULT_NO_SECURITY] || faults[DRIVE_FAULT_DCO_HIDDEN] ||
	    drive->settings.numbers[DRIVE_RAID] == RAID_VOLUME) {
		drive->stats[DRIVE_STAT_UNADVERTISED]++;
		return DRIVE_INVALID_OPCODE;
	}
	if (inject && faults[DRIVE_FAULT_STALL])
		return injected(drive, DRIVE_STALLED);
	if (inject && faults[DRIVE_FAULT_RESET])
		return injected(drive, DRIVE_WAS_RESET);
	if (!admit(drive, command))
		return DRIVE_INVALID_FIELD;

	status = faults[DRIVE_FAULT_QEMU_LIMITS] ? answer_as_qemu(drive, command) :
						   answer(drive, command);
	if (inject && faults[DRIVE_FAULT_COMMAND_ERROR])
		return injected(drive, DRIVE_INTERNAL_ERROR);
	if (status != DRIVE_GOOD || command->send)
		return status;

	if (reached && faults[DRIVE_FAULT_EMPTY_REPLY]) {
		memset(command->data, 0, command->len);
		command->count = 0;
		return injected(drive, DRIVE_GOOD);
	}
	command->transfer = faults[DRIVE_FAULT_SHORT_RECV] ? command->count : command->len;
	return DRIVE_GOOD;
}

static void capture(struct drive *drive, const struct drive_command *command,
		    enum drive_status status)
{
	size_t shown = command->send ? command->len : smaller(command->count, command->transfer);
	char text[256];

	if (drive->capture.len >= MAX_CAPTURE_SIZE)
		return;
	snprintf(text, sizeof(text), "%s protocol=%02x specific=%04x length=%zu %s status=%s data=",
		 command->send ? "send" : "recv", command->protocol, command->specific,
		 command->len, command->fields, status_names[status]);
	bytes_put(&drive->capture, text, strlen(text));
	bytes_put_hex(&drive->capture, command->data, shown);
	bytes_put_u8(&drive->capture, '\n');
	if (drive->capture.len >= MAX_CAPTURE_SIZE) {
		static const char full[] = "# The capture is full: later commands are left out.\n";

		bytes_put(&drive->capture, full, strlen(full));
	}
}

/*
 * Takes the command lock.  Fails if the drive is reset while an earlier command still waits for an
 * outside responder: the host has abandoned that command, and may need this one to complete before
 * it uses the disk.
 */
static bool lock_command(struct drive *drive)
{
	bool abandoned = false;
	struct timespec until;

	while (!abandoned) {
		clock_gettime(CLOCK_REALTIME, &until);
		until.tv_sec++;
		if (!pthread_mutex_timedlock(&drive->command_lock, &until))
			return true;
		pthread_mutex_lock(&drive->lock);
		abandoned = drive->deferred_reset != RESET_NOTHING;
		pthread_mutex_unlock(&drive->lock);
	}
	return false;
}

static enum drive_status execute_locked(struct drive *drive, struct drive_command *command)
{
	enum drive_status status;

	drive->in_command = true;
	status = execute(drive, command);
	drive->in_command = false;
	security_reset(drive->security, drive->deferred_reset);
	drive->deferred_reset = RESET_NOTHING;
	if (status == DRIVE_GOOD && !command->send && command->protocol == PROTOCOL_SPDM)
		drive->has_proved = security_has_signed(drive->security);
	return status;
}

/* Waits for the signing delay.  Disk I/O continues meanwhile, and a reset ends the wait. */
static void wait_sign_delay(struct drive *drive)
{
	const unsigned long resets = drive->resets;
	uint64_t ms = security_take_delay_ms(drive->security);
	struct timespec until;

	if (!ms)
		return;
	clock_gettime(CLOCK_REALTIME, &until);
	ms += until.tv_nsec / 1000000;
	until.tv_sec += (time_t)(ms / 1000);
	until.tv_nsec = (long)(ms % 1000) * 1000000 + until.tv_nsec % 1000000;
	while (drive->resets == resets)
		if (pthread_cond_timedwait(&drive->changed, &drive->lock, &until))
			break;
}

enum drive_status drive_security(struct drive *drive, struct drive_command *command)
{
	bool locked = lock_command(drive);
	enum drive_status status;

	command->count = 0;
	command->transfer = command->send ? command->len : 0;

	pthread_mutex_lock(&drive->lock);
	drive->stats[DRIVE_STAT_COMMANDS]++;
	drive->stats[command->send ? DRIVE_STAT_SENDS : DRIVE_STAT_RECEIVES]++;
	drive->stats[DRIVE_STAT_INTERRUPTED_DOWNLOADS] += firmware_is_partial_locked(drive);
	status = locked ? execute_locked(drive, command) : DRIVE_INTERNAL_ERROR;
	capture(drive, command, status);
	wait_sign_delay(drive);
	pthread_mutex_unlock(&drive->lock);

	if (status == DRIVE_WAS_RESET)
		slot_reset_itself(drive->slot);
	if (locked)
		pthread_mutex_unlock(&drive->command_lock);
	return status;
}
