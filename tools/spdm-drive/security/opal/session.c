// SPDX-License-Identifier: GPL-2.0
/* The TPer's one session: who may open it (Core 5.2.3), and the calls that it carries (3.2.4). */
#include <string.h>

#include "state.h"

#define UID_SESSION_MANAGER	0x00000000000000ff
#define UID_START_SESSION	0x000000000000ff02
#define UID_SYNC_SESSION	0x000000000000ff03

/* Lower numbers are reserved, and sed-opal refuses them. */
#define FIRST_TPER_NUMBER	4096

enum start_session_option { HOST_CHALLENGE = 0, HOST_SIGNING_AUTHORITY = 3 };

static const struct authority {
	uint64_t sp, uid;
	size_t pin;
} authorities[] = {
	{ UID_ADMIN_SP,		UID_SID,	offsetof(struct tables, sid) },
	{ UID_LOCKING_SP,	UID_ADMIN1,	offsetof(struct tables, admin1) },
};

static bool parse_call(struct cursor in, struct call *call)
{
	expect_token(&in, CALL);
	call->object = take_uid(&in);
	call->method = take_uid(&in);
	expect_token(&in, START_LIST);
	call->parameters = in;
	return !in.bad;
}

/* Closes the list of results. */
static void put_status(struct bytes *out, enum method_status status)
{
	put_token(out, END_LIST);
	put_token(out, END_OF_DATA);
	put_token(out, START_LIST);
	put_number(out, status);
	put_number(out, 0);
	put_number(out, 0);
	put_token(out, END_LIST);
}

static bool pin_matches(const struct tper *tper, const struct opal_session *session,
			struct cursor challenge)
{
	for (size_t i = 0; i < COUNT_OF(authorities); i++) {
		const struct pin *pin = (const void *)&tper->tables + authorities[i].pin;

		if (authorities[i].sp == session->sp && authorities[i].uid == session->authority)
			return challenge.at && challenge.left == pin->len &&
			       !memcmp(challenge.at, pin->data, pin->len);
	}
	return false;
}

static bool parse_start_session(struct call *call, struct opal_session *session,
				struct cursor *challenge)
{
	struct cursor *in = &call->parameters;

	session->host_number = take_number(in, UINT32_MAX);
	session->sp = take_uid(in);
	session->may_write = take_number(in, true);
	while (accept_token(in, START_NAME)) {
		uint64_t name = take_number(in, UINT64_MAX);

		if (name == HOST_CHALLENGE)
			*challenge = take_string(in);
		else if (name == HOST_SIGNING_AUTHORITY)
			session->authority = take_uid(in);
		else
			cursor_fail(in);
		expect_token(in, END_NAME);
	}
	return call_ends(call);
}

static bool sp_is_active(const struct tper *tper, uint64_t sp)
{
	return sp == UID_ADMIN_SP ||
	       (sp == UID_LOCKING_SP && tper->tables.life_cycle == MANUFACTURED);
}

/* The new session takes the place of one that was left open, as if that had timed out. */
static enum method_status start_session(struct tper *tper, struct call *call)
{
	struct opal_session session = { .authority = UID_ANYBODY };
	struct cursor challenge = { 0 };

	if (!parse_start_session(call, &session, &challenge) || !sp_is_active(tper, session.sp))
		return METHOD_INVALID_PARAMETER;
	if (session.authority != UID_ANYBODY) {
		if (!pin_matches(tper, &session, challenge)) {
			tper->counts.bad_authentications++;
			return METHOD_NOT_AUTHORIZED;
		}
		tper->counts.good_authentications++;
	}
	session.tper_number = FIRST_TPER_NUMBER + tper->sessions_opened++ % INT32_MAX;
	tper->session = session;
	put_number(call->results, session.host_number);
	put_number(call->results, session.tper_number);
	return METHOD_SUCCESS;
}

void session_manager_answer(struct tper *tper, struct cursor in, struct bytes *out)
{
	struct call call = { .results = out };

	if (!parse_call(in, &call) || call.object != UID_SESSION_MANAGER ||
	    call.method != UID_START_SESSION)
		return;
	put_token(out, CALL);
	put_uid(out, UID_SESSION_MANAGER);
	put_uid(out, UID_SYNC_SESSION);
	put_token(out, START_LIST);
	put_status(out, start_session(tper, &call));
}

void session_answer(struct tper *tper, struct cursor in, struct bytes *out)
{
	struct call call = { .results = out };

	if (accept_token(&in, END_OF_SESSION)) {
		put_token(out, END_OF_SESSION);
		tper->session = (struct opal_session){ 0 };
	} else if (parse_call(in, &call)) {
		put_token(out, START_LIST);
		put_status(out, method_invoke(tper, &call));
	} else {
		/* A stream that is no call aborts the session. */
		tper->session = (struct opal_session){ 0 };
	}
}
