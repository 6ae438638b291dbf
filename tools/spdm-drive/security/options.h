/* SPDX-License-Identifier: GPL-2.0 */
/* A drive's parsed options.  The struct owns no memory, so a copy is a snapshot. */
#ifndef SECURITY_OPTIONS_H
#define SECURITY_OPTIONS_H

#include "algorithms.h"
#include "faults.h"
#include "opal/tper.h"
#include "security.h"
#include "session/ciphers.h"

#define SLOT_COUNT		8
#define CONNECTION_COUNT	4
#define NAME_SIZE		33
#define MAX_CHAIN_DEPTH		40
#define MIN_TRANSFER_SIZE	42
#define SHA256_SIZE		32
#define BLOCK_HEADER_SIZE	7	/* of a measurement, up to its value */

enum measurement_support { MEASUREMENTS_NONE, MEASUREMENTS_UNSIGNED, MEASUREMENTS_SIGNED };
enum multi_key_support { MULTI_KEY_NO, MULTI_KEY_ONLY, MULTI_KEY_NEGOTIATED };
enum cert_model { MODEL_DEVICE, MODEL_ALIAS };
enum slot_content { SLOT_EMPTY, SLOT_OWN, SLOT_COPY, SLOT_UNSOUND };
enum key_use { USE_KEY_EXCHANGE = 1, USE_CHALLENGE = 2, USE_MEASUREMENT = 4 };	/* KeyUsageMask */
enum record_layout { LAYOUT_STANDARD, LAYOUT_LIBSPDM };
enum mutual_mode { MUTUAL_NO, MUTUAL_ENCAPSULATED, MUTUAL_IMPLICIT, MUTUAL_KNOWN };
enum recurrence { RECUR_ALWAYS, RECUR_NEVER, RECUR_EACH_SESSION };
enum echo { ECHO_VENDOR, ECHO_TRUSTEDFLASH, ECHO_TCG_06, ECHO_COUNT };

enum certificate_data {
	CERTIFICATES_NONE,
	CERTIFICATES_LEAF,
	CERTIFICATES_CHAIN,
	CERTIFICATES_COPY,
	CERTIFICATES_CUT,
	CERTIFICATES_GARBAGE,
	CERTIFICATES_OVERLONG,
};

/* The sizes of each ENCAPSULATION TYPE's descriptors.  The drive lacks a type without a prefix. */
struct esc_types {
	bool any;
	uint8_t prefix[UINT8_MAX + 1], postfix[UINT8_MAX + 1];
};

struct short_bytes {
	uint8_t data[128];
	size_t len;
};

struct slot_option {
	enum slot_content content;
	char maker[NAME_SIZE];
};

struct security_options {
	unsigned int versions;		/* bit N is SPDM 1.N */
	const struct asym_algo *asym;
	const struct hash_algo *hash;
	const struct hash_algo *measurement_hash;	/* NULL: as @hash */
	unsigned int measurements;	/* enum measurement_support */
	unsigned int raw_size;
	unsigned int challenge;
	unsigned int multi_key;		/* enum multi_key_support */
	unsigned int transfer_size;
	unsigned int chunking;
	unsigned int portion;
	unsigned int large_certificates;
	unsigned int pending_info;
	unsigned int connections;
	unsigned int sign_delay_ms;
	unsigned int relay_to;		/* 0: it answers for itself */

	struct slot_option slots[SLOT_COUNT];
	const struct asym_algo *owner_asym;	/* of the slots from 1 on; NULL: as @asym */
	uint8_t key_usage[SLOT_COUNT];	/* enum key_use; 0: any */
	char identity[NAME_SIZE];	/* empty: the drive's own */
	char firmware[NAME_SIZE];
	unsigned int cert_model;	/* enum cert_model */
	const struct asym_algo *ca_key;
	const struct hash_algo *ca_hash;
	unsigned int chain_depth;
	unsigned int chain_padding;
	unsigned int chain_size;	/* 0: as it comes */
	char chain_case[NAME_SIZE];	/* empty: slot 0's chain follows the other options */

	unsigned int sessions;
	unsigned int key_exchange;
	const struct dhe_group *dhe;
	const struct aead_algo *aead;
	unsigned int encrypt;
	unsigned int clear_handshake;
	unsigned int secured_versions;	/* bit N is DSP0277 1.N */
	unsigned int layout;		/* enum record_layout */
	unsigned int heartbeat;
	unsigned int heartbeat_period;
	unsigned int key_update;
	struct short_bytes psk, psk_hint;
	unsigned int psk_context;
	unsigned int mutual;		/* enum mutual_mode */
	const struct asym_algo *host_asym;	/* NULL: any of RSA */
	struct short_bytes host_pin;
	unsigned int tunnel;

	unsigned int echoes[ECHO_COUNT];
	unsigned int certificates;	/* enum certificate_data */
	unsigned int tper_error;
	struct esc_types esc;
	unsigned int opal;
	unsigned int lock_on_reset;	/* at a hardware reset too */
	char opal_pin[TPER_MAX_PIN + 1];	/* empty: not owned */

	bool fault[FAULT_COUNT];
	unsigned int repeat;
	unsigned int late_ms;
	unsigned int seed;
	unsigned int fault_from;
	unsigned int fault_at;
	unsigned int recurrence;	/* enum recurrence: strikes= */
};

/* Whether SPDM 1.@minor or a later version is on offer */
static inline bool options_reach(const struct security_options *options, unsigned int minor)
{
	return options->versions >> minor;
}

void options_init(struct security_options *options);
enum security_option_result options_set(struct security_options *options, const char *key,
					const char *value, struct security_error *err);
bool options_agree(const struct security_options *options, struct security_error *err);
bool options_name_is_valid(const char *name, struct security_error *err);

#endif
