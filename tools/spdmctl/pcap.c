// SPDX-License-Identifier: GPL-2.0
/*
 * An attempt's messages as a pcap file. There is no link type for storage commands, so each
 * is framed as MCTP would carry it (DSP0275), which adds no padding and which spdm-dump reads.
 */
#include "attempt.h"

#define PCAP_MAGIC		0xa1b2c3d4
#define PCAP_SNAP_LENGTH	65536	/* spdm-dump refuses a file that has more */
#define LINKTYPE_MCTP		291
#define MICROSECONDS		1000000

#define MCTP_VERSION		1
#define MCTP_HOST		8
#define MCTP_DRIVE		9
#define MCTP_WHOLE_MESSAGE	0xc0	/* both its start and its end */
#define MCTP_TAG_OWNER		0x08
#define MCTP_TYPE_SPDM		5

/* Both are in the host's byte order, which a reader learns from the magic number. */
struct file_header {
	uint32_t magic;
	uint16_t major, minor;
	uint32_t reserved[2];
	uint32_t snap_length;
	uint32_t link_type;
};

struct packet_header {
	uint32_t seconds, microseconds;
	uint32_t captured, length;
};

static void add_packet(struct bytes *file, const struct message *message, time_t start)
{
	const bool back = message->is_response;
	const uint8_t mctp[] = {
		MCTP_VERSION,
		back ? MCTP_HOST : MCTP_DRIVE,
		back ? MCTP_DRIVE : MCTP_HOST,
		MCTP_WHOLE_MESSAGE | (back ? 0 : MCTP_TAG_OWNER),
		MCTP_TYPE_SPDM,
	};
	const size_t length = sizeof(mctp) + message->bytes.size;
	const struct packet_header header = {
		.seconds = start + message->time_us / MICROSECONDS,
		.microseconds = message->time_us % MICROSECONDS,
		.captured = length < PCAP_SNAP_LENGTH ? length : PCAP_SNAP_LENGTH,
		.length = length,
	};

	bytes_append(file, &header, sizeof(header));
	bytes_append(file, mctp, sizeof(mctp));
	bytes_append(file, message->bytes.data, header.captured - sizeof(mctp));
}

/* The first message gets the time @start. */
struct bytes attempt_to_pcap(const struct attempt *attempt, time_t start)
{
	const struct file_header header = { PCAP_MAGIC, 2, 4, {}, PCAP_SNAP_LENGTH, LINKTYPE_MCTP };
	struct bytes file = bytes_copy(&header, sizeof(header));

	for_each(message, &attempt->messages)
		add_packet(&file, message, start);
	return file;
}
