// SPDX-License-Identifier: GPL-2.0
/* The methods of the two SPs.  One table of cells says what exists and who may touch it. */
#include <string.h>

#include "state.h"

#define UID_GET			0x0000000600000016
#define UID_SET			0x0000000600000017
#define UID_ACTIVATE		0x0000000600000203

#define UID_C_PIN_SID		0x0000000b00000001
#define UID_C_PIN_MSID		0x0000000b00008402
#define UID_C_PIN_ADMIN1	0x0000000b00010001
#define UID_GLOBAL_RANGE	0x0000080200000001

#define NOBODY			0

/* The names of Get's and Set's optional parameters */
enum { VALUES = 1, START_COLUMN = 3, END_COLUMN = 4 };

/* The only writable numbers are booleans. */
enum cell_type { CELL_PIN, CELL_NUMBER };

#define AT(field) offsetof(struct tables, field)
#define RANGE(column, field, writer) \
	{ UID_LOCKING_SP, UID_GLOBAL_RANGE, column, CELL_NUMBER, AT(field), UID_ADMIN1, writer }

/* An object's cells are in the order of their columns. */
static const struct cell {
	uint64_t sp, object;
	unsigned int column;
	enum cell_type type;
	size_t offset;
	uint64_t reader, writer;
} cells[] = {
	{ UID_ADMIN_SP, UID_C_PIN_MSID, 3, CELL_PIN, AT(msid), UID_ANYBODY, NOBODY },
	{ UID_ADMIN_SP, UID_C_PIN_SID, 3, CELL_PIN, AT(sid), NOBODY, UID_SID },
	{ UID_ADMIN_SP, UID_LOCKING_SP, 6, CELL_NUMBER, AT(life_cycle), UID_ANYBODY, NOBODY },
	{ UID_LOCKING_SP, UID_C_PIN_ADMIN1, 3, CELL_PIN, AT(admin1), NOBODY, UID_ADMIN1 },
	RANGE(3, range_start, NOBODY),
	RANGE(4, range_length, NOBODY),
	RANGE(5, read_lock_enabled, UID_ADMIN1),
	RANGE(6, write_lock_enabled, UID_ADMIN1),
	RANGE(7, read_locked, UID_ADMIN1),
	RANGE(8, write_locked, UID_ADMIN1),
};

/* Whether the parameters were well formed, and only a status list of success follows them */
bool call_ends(struct call *call)
{
	struct cursor *in = &call->parameters;

	expect_token(in, END_LIST);
	expect_token(in, END_OF_DATA);
	expect_token(in, START_LIST);
	for (int i = 0; i < 3; i++)
		take_number(in, 0);
	expect_token(in, END_LIST);
	return stream_ended(in);
}

static bool may_touch(const struct tper *tper, const struct call *call, const struct cell *cell)
{
	uint64_t authority = call->method == UID_SET ? cell->writer : cell->reader;

	return cell->sp == tper->session.sp && cell->object == call->object &&
	       (authority == UID_ANYBODY || authority == tper->session.authority);
}

/* The first cell of these columns that the caller may touch, or NULL */
static const struct cell *find_cell(const struct tper *tper, const struct call *call,
				    uint64_t first, uint64_t last)
{
	for (const struct cell *cell = cells; cell < cells + COUNT_OF(cells); cell++)
		if (cell->column >= first && cell->column <= last && may_touch(tper, call, cell))
			return cell;
	return NULL;
}

static void put_cell(struct bytes *out, const struct tables *tables, const struct cell *cell)
{
	const void *field = (const char *)tables + cell->offset;
	const struct pin *pin = field;

	put_token(out, START_NAME);
	put_number(out, cell->column);
	if (cell->type == CELL_PIN)
		put_string(out, pin->data, pin->len);
	else
		put_number(out, *(const uint8_t *)field);
	put_token(out, END_NAME);
}

static void take_cell(struct cursor *in, struct tables *tables, const struct cell *cell)
{
	void *field = (char *)tables + cell->offset;
	struct pin *pin = field;
	struct cursor text;

	if (cell->type == CELL_NUMBER) {
		*(uint8_t *)field = take_number(in, true);
		return;
	}
	text = take_string(in);
	if (text.bad || text.left > sizeof(pin->data)) {
		cursor_fail(in);
		return;
	}
	pin->len = text.left;
	memcpy(pin->data, text.at, text.left);
}

static enum method_status get(struct tper *tper, struct call *call)
{
	struct cursor *in = &call->parameters;
	uint64_t first = 0, last = UINT32_MAX;
	const struct cell *cell;

	expect_token(in, START_LIST);
	while (accept_token(in, START_NAME)) {
		uint64_t name = take_number(in, UINT64_MAX);

		if (name == START_COLUMN)
			first = take_number(in, UINT32_MAX);
		else if (name == END_COLUMN)
			last = take_number(in, UINT32_MAX);
		else
			cursor_fail(in);
		expect_token(in, END_NAME);
	}
	expect_token(in, END_LIST);
	if (!call_ends(call) || first > last)
		return METHOD_INVALID_PARAMETER;

	cell = find_cell(tper, call, first, last);
	if (!cell)
		return METHOD_NOT_AUTHORIZED;
	put_token(call->results, START_LIST);
	for (; cell; cell = find_cell(tper, call, cell->column + 1, last))
		put_cell(call->results, &tper->tables, cell);
	put_token(call->results, END_LIST);
	return METHOD_SUCCESS;
}

static enum method_status set(struct tper *tper, struct call *call)
{
	struct cursor *in = &call->parameters;
	struct tables changed = tper->tables;

	expect_token(in, START_NAME);
	if (take_number(in, UINT64_MAX) != VALUES)
		cursor_fail(in);
	expect_token(in, START_LIST);
	while (accept_token(in, START_NAME)) {
		uint64_t column = take_number(in, UINT32_MAX);
		const struct cell *cell = find_cell(tper, call, column, column);

		if (!cell)
			return in->bad ? METHOD_INVALID_PARAMETER : METHOD_NOT_AUTHORIZED;
		take_cell(in, &changed, cell);
		expect_token(in, END_NAME);
	}
	expect_token(in, END_LIST);
	expect_token(in, END_NAME);
	if (!call_ends(call))
		return METHOD_INVALID_PARAMETER;
	tper->tables = changed;
	return METHOD_SUCCESS;
}

/* Admin1 starts with SID's PIN.  An SP that is active already stays as it is. */
static enum method_status activate(struct tper *tper, struct call *call)
{
	if (call->object != UID_LOCKING_SP || tper->session.authority != UID_SID)
		return METHOD_NOT_AUTHORIZED;
	if (!call_ends(call))
		return METHOD_INVALID_PARAMETER;
	if (tper->tables.life_cycle == MANUFACTURED_INACTIVE) {
		tper->tables.life_cycle = MANUFACTURED;
		tper->tables.admin1 = tper->tables.sid;
	}
	return METHOD_SUCCESS;
}

static const struct method {
	uint64_t uid;
	bool writes;
	enum method_status (*invoke)(struct tper *tper, struct call *call);
} methods[] = {
	{ UID_GET,	false,	get },
	{ UID_SET,	true,	set },
	{ UID_ACTIVATE,	true,	activate },
};

/* An unknown method gets NOT_AUTHORIZED, since no access control list has it. */
enum method_status method_invoke(struct tper *tper, struct call *call)
{
	for (const struct method *method = methods; method < methods + COUNT_OF(methods); method++)
		if (method->uid == call->method && (!method->writes || tper->session.may_write))
			return method->invoke(tper, call);
	return METHOD_NOT_AUTHORIZED;
}
