// SPDX-License-Identifier: GPL-2.0
/*
 * The places in spdm-drive at which a response can be changed and still be signed
 * or sealed with valid keys. The linker's --wrap puts these functions in between.
 */

#include <string.h>

#include "../drive.h"
#include "security/drive.h"

#define GROWTH	4096

#define WRAP(name)	extern typeof(name) __real_##name, __wrap_##name

WRAP(request_kind);
WRAP(put_signature);
WRAP(put_signature_over);
WRAP(aead_seal);

void (*drive_tamper)(struct rig_bytes *response, size_t room);
void (*drive_watcher)(const unsigned char *record, size_t len);

/* The drive reads the response's header afterwards, so the response is never cut below it. */
static void tamper(struct bytes *response)
{
	const size_t len = response->len;
	struct rig_bytes changed;

	if (!drive_tamper)
		return;
	bytes_fill(response, 0, GROWTH);
	changed = (struct rig_bytes){ response->data, len };
	drive_tamper(&changed, response->len);
	response->len = changed.len < HEADER_SIZE ? HEADER_SIZE : changed.len;
}

static void answer_and_tamper(struct exchange *x)
{
	__real_request_kind(x->request[AT_CODE])->answer(x);
	tamper(x->response);
}

const struct request_kind *__wrap_request_kind(uint8_t code)
{
	static struct request_kind kinds[UINT8_MAX + 1];
	const struct request_kind *kind = __real_request_kind(code);

	if (!kind || !kind->answer)
		return kind;
	kinds[code] = *kind;
	kinds[code].answer = answer_and_tamper;
	return &kinds[code];
}

void __wrap_put_signature(struct exchange *x, unsigned int slot, enum transcript transcript,
			  const char *purpose)
{
	tamper(x->response);
	__real_put_signature(x, slot, transcript, purpose);
}

/* For KEY_EXCHANGE_RSP, which is at the end of @transcript by now. */
void __wrap_put_signature_over(struct exchange *x, const struct chain *signer,
			       const struct bytes *transcript, const char *purpose)
{
	struct rig_bytes response = { x->response->data, x->response->len };

	if (drive_tamper)
		drive_tamper(&response, 0);
	memcpy(transcript->data + transcript->len - response.len, response.data, response.len);
	__real_put_signature_over(x, signer, transcript, purpose);
}

void __wrap_aead_seal(const struct aead_job *job)
{
	struct rig_bytes record = { job->aad, job->aad_len + job->text_len };

	if (drive_tamper)
		drive_tamper(&record, 0);
	if (drive_watcher)
		drive_watcher(record.data, record.len);
	__real_aead_seal(job);
}
