/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The security side of an emulated drive: everything behind IF-SEND and
 * IF-RECV.  The storage side reaches it through this header alone, though it
 * shares the helpers and the standards' numbers.
 *
 * The caller serialises the calls on one drive.  Different drives may be used
 * from different threads at once.  Running out of memory ends the process.
 */
#ifndef SECURITY_H
#define SECURITY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

struct security;

/* DSP0286 Table 10, and the TPer errors of TCG SIIS that it lacks */
enum security_status {
	SECURITY_SUCCESS,
	SECURITY_INVALID_FIELD,
	SECURITY_INVALID_LENGTH,
	SECURITY_INVALID_ENCAPSULATED,
	SECURITY_SEQUENCE_ERROR,
	SECURITY_DATA_PROTECTION,
	/* Only NVMe can report these. */
	SECURITY_INVALID_STATE,
	SECURITY_OPERATION_DENIED,
	SECURITY_INCORRECT_KEY,
	SECURITY_INVALID_KEY,
};

/* DSP0286 Table 9.  It has no type for a card, and so no descriptor can match that. */
enum security_transport { SECURITY_NVME = 1, SECURITY_SCSI, SECURITY_ATA, SECURITY_CARD = 0x100 };

/* The levels of reset.  Each includes the effects of those before it. */
enum security_reset {
	RESET_NOTHING,
	RESET_LINK,	/* drops data that awaits an IF-RECV, except SPDM's and TCG's */
	RESET_SPDM,	/* a device reset of DSP0286 6.3, which TCG SIIS maps to none */
	RESET_HARDWARE,	/* TCG's Hardware Reset */
	RESET_POWER,	/* TCG's Power Cycle */
};

/* A command's bytes, as they came */
struct security_wire {
	const uint8_t *data;
	size_t len;
};

/* An IF-SEND or IF-RECV without its data */
struct security_command {
	enum security_transport transport;	/* only the tunnel fills this in */
	bool is_send;
	uint8_t protocol;
	uint16_t specific;
	uint64_t len;
	struct security_wire wire;	/* in the form that the tunnel has for the transport */
	struct security_wire whole;	/* the same with any ESC layers */
};

/* Operation codes and bits of the wire that both sides read */
#define SECURITY_PROTOCOL_IN	0xa2
#define SECURITY_PROTOCOL_OUT	0xb5
#define INC_512			0x80
#define ESC_OPERATION_CODE	0x7e
#define TRUSTED_NON_DATA	0x5b

/* DATA TRANSFER of an ESC CDB */
enum esc_transfer { ESC_NO_DATA, ESC_DATA_IN, ESC_DATA_OUT };

enum security_option_result {
	SECURITY_OPTION_OK,
	SECURITY_OPTION_UNKNOWN_KEY,
	SECURITY_OPTION_BAD_VALUE,
};

/* An error message for a person, without a newline. */
struct security_error {
	char text[256];
};

/* Fills @err and returns false. */
__attribute__((format(printf, 2, 3)))
bool security_fail(struct security_error *err, const char *format, ...);

struct security *security_create(void);
void security_destroy(struct security *sec);

/* Before the first commit: @sec is another path to @first, and so has its keys. */
void security_share_keys(struct security *sec, const struct security *first);

/* Stages @genuine's options, less its identity and its faults. */
void security_imitate(struct security *sec, const struct security *genuine);

/* Valid until the next commit. */
const char *security_firmware(const struct security *sec);

/* How long the signatures since the last call are to take.  The caller does the waiting. */
unsigned int security_take_delay_ms(struct security *sec);

/* From now on a tunnelled command must be of this kind.  Until then any kind will do. */
void security_set_transport(struct security *sec, enum security_transport transport);

/*
 * Options are staged one by one and take effect together, at
 * security_commit(), which must succeed once before the first command.  They
 * may be staged and committed again at any time.  A commit resets no
 * connection.
 *
 * The key "fault" adds a fault, and fault=none clears them all.  A fault that
 * is not the security side's is a bad value, so the caller looks for its own
 * first.  @err is filled for a bad value only.
 */
enum security_option_result security_option(struct security *sec, const char *key,
					    const char *value, struct security_error *err);

/* Whether the staged options agree with each other.  Makes no keys. */
bool security_check(const struct security *sec, struct security_error *err);

/* Checks and applies the staged options.  On failure they are discarded. */
bool security_commit(struct security *sec, struct security_error *err);

/* Forgets what was staged since the last commit. */
void security_discard(struct security *sec);

/* Whether the command's fields follow the rules of its protocol.  If not, counts a violation. */
bool security_admit(struct security *sec, const struct security_command *command);

bool security_has_esc(const struct security *sec);

/*
 * Narrows an ESC CDB to the command inside its layers.  @actual is the buffer that came with it.
 * Counts a violation and returns false if the layers are invalid.
 */
bool security_unwrap(struct security *sec, struct security_wire *cdb, enum esc_transfer actual);

/* @len counts the transport's padding too. */
enum security_status security_if_send(struct security *sec, uint8_t protocol, uint16_t specific,
				      const void *buf, size_t len);

/*
 * On success all @len bytes of @buf are written: *@count bytes of data, at
 * most @len, and then padding.  The transport chooses how much padding to send.
 */
enum security_status security_if_recv(struct security *sec, uint8_t protocol, uint16_t specific,
				      void *buf, size_t len, size_t *count);

void security_reset(struct security *sec, enum security_reset reset);

/* Since the last reset */
bool security_has_signed(const struct security *sec);

bool security_has_tper(const struct security *sec);

/* Whether Opal denies access to the medium: a Data Protection Error of TCG SIIS. */
bool security_read_locked(const struct security *sec);
bool security_write_locked(const struct security *sec);

/*
 * Gives one plain SPDM request, without padding, to an outside responder.
 * Returns the response's length, at most @capacity, or 0 if there is none, which
 * fails the IF-SEND.
 */
typedef size_t security_forward_fn(void *context, const void *request, size_t request_len,
				   void *response, size_t capacity);

/* From now on @forward answers SPDM messages.  The binding stays here. */
void security_forward(struct security *sec, security_forward_fn *forward, void *context);

/* An IF-SEND or IF-RECV on its way to another drive */
struct security_relayed {
	bool is_send;
	uint8_t protocol;
	uint16_t specific;
	uint8_t *data;
	size_t len;
	size_t count;	/* result: the bytes of an IF-RECV's data */
};

/* Has the drive numbered @target carry out @command.  Without one, relay-to= fails them all. */
typedef enum security_status security_relay_fn(void *context, unsigned int target,
					       struct security_relayed *command);
void security_set_relay(struct security *sec, security_relay_fn *relay, void *context);

/*
 * Moves a command that is relayed to @sec onto its last connection, which its own host does not
 * use.  False if @sec is a relay too, since a cycle of relays would deadlock.
 */
bool security_admit_relayed(const struct security *sec, uint16_t *specific);

/* "name value" lines */
void security_print_stats(const struct security *sec, FILE *out);

/* "> hex" for each request and "< hex" for each response; "}" and "{" inside a session */
void security_print_log(const struct security *sec, FILE *out);

/* Clears the stats and the log. */
void security_clear(struct security *sec);

/* PEM, leaf last.  Fails if the slot is empty. */
bool security_print_chain(const struct security *sec, unsigned int slot, FILE *out,
			  struct security_error *err);

enum security_crl {
	SECURITY_CRL_REVOKING,
	SECURITY_CRL_EMPTY,
	SECURITY_CRL_STALE,	/* empty, and past its nextUpdate */
	SECURITY_CRL_FORGED,	/* revoking, and signed with another key */
};

/* PEM.  From the issuer of the certificate that is @depth above slot 0's leaf, and about that. */
bool security_print_crl(const struct security *sec, unsigned int depth, enum security_crl kind,
			FILE *out, struct security_error *err);

/* PEM.  Makes the maker if it is new, and fails if @maker is no valid name. */
bool security_print_root(const char *maker, FILE *out, struct security_error *err);

/* One line each: "  %-34s %s\n", of KEY=VALUES or of fault=NAME, and the help. */
void security_print_options(FILE *out);
void security_print_faults(FILE *out);

#endif
