// SPDX-License-Identifier: GPL-2.0
/* Finding and reading recordings. They are files because some may not be copied into the tree. */

#include <kunit/visibility.h>
#include <linux/export.h>
#include <linux/kernel_read_file.h>
#include <linux/module.h>
#include <linux/sizes.h>
#include <linux/spdm_compat.h>
#include <linux/vmalloc.h>

#include "recording.h"

static char *vectors = "/vectors";
module_param(vectors, charp, 0444);
MODULE_PARM_DESC(vectors, "Folder of the recordings; tests of those that it lacks are skipped");

#define OWN		"own"
#define SESSIONS	"own/sessions"
#define LIBSPDM		"shared/libspdm"

#define ATTESTATION	BIT(0)
#define SESSION		BIT(1)
#define BOTH		(ATTESTATION | SESSION)

static const struct recording_file recording_files[] = {
	{ OWN, "spdm11-p256-sha256-reversed", ATTESTATION },
	{ OWN, "spdm12-p256-sha256", ATTESTATION },
	{ OWN, "spdm13-p256-sha3-384-unsigned-not-ready", ATTESTATION },
	{ OWN, "spdm14-rsapss2048-sha512-chunk", ATTESTATION },
	{ SESSIONS, "spdm11-secp256r1-aes128gcm-libspdm", SESSION },
	{ SESSIONS, "spdm12-ffdhe2048-aes256gcm-clear", SESSION },
	{ SESSIONS, "spdm12-psk-aes128gcm-mac-only", SESSION },
	{ SESSIONS, "spdm13-psk-chacha20poly1305", SESSION },
	{ SESSIONS, "spdm13-secp256r1-aes256gcm-mutual", SESSION },
	{ SESSIONS, "spdm14-secp384r1-chacha20poly1305-multikey", SESSION },
	{ LIBSPDM, "spdm10-p256-sha256", ATTESTATION },
	{ LIBSPDM, "spdm10-rsassa2048-sha256-each", ATTESTATION },
	{ LIBSPDM, "spdm11-p256-sha256-secp256r1-aes128gcm", BOTH },
	{ LIBSPDM, "spdm11-rsassa3072-sha384-ffdhe3072-aes256gcm-clear", BOTH },
	{ LIBSPDM, "spdm12-p256-sha256-psk-aes128gcm", BOTH },
	{ LIBSPDM, "spdm12-p384-sha384-secp384r1-aes256gcm-chunk", BOTH },
	{ LIBSPDM, "spdm12-p384-sha384-secp384r1-aes256gcm-mutauth", BOTH },
	{ LIBSPDM, "spdm12-p384-sha384-secp384r1-aes256gcm", BOTH },
	{ LIBSPDM, "spdm12-p521-sha512-secp521r1-chacha20poly1305-each", BOTH },
	{ LIBSPDM, "spdm12-rsapss3072-sha384-ffdhe2048-aes128gcm", BOTH },
	{ LIBSPDM, "spdm13-p256-sha256-secp256r1-chacha20poly1305-clear-multikey", BOTH },
	{ LIBSPDM, "spdm13-p384-sha384-psk-aes256gcm", BOTH },
	{ LIBSPDM, "spdm13-p384-sha384-secp384r1-aes256gcm", BOTH },
	{ LIBSPDM, "spdm13-rsassa2048-sha256-secp256r1-aes128gcm-mutauth", BOTH },
	{ LIBSPDM, "spdm14-p384-sha384-secp384r1-aes256gcm", BOTH },
	{ LIBSPDM, "spdm14-rsapss3072-sha512-secp384r1-chacha20poly1305-chunk", BOTH },
};

static const void *recording_next(const struct recording_file *file, u8 holds, char *desc)
{
	const struct recording_file *end = recording_files + ARRAY_SIZE(recording_files);

	file = file ? file + 1 : recording_files;
	while (file < end && !(file->holds & holds))
		file++;
	if (file == end)
		return NULL;
	snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s/%s", kbasename(file->folder), file->name);
	return file;
}

const void *recording_gen_params(const void *prev, char *desc)
{
	return recording_next(prev, ATTESTATION, desc);
}
EXPORT_SYMBOL_IF_KUNIT(recording_gen_params);

const void *recording_gen_sessions(const void *prev, char *desc)
{
	return recording_next(prev, SESSION, desc);
}
EXPORT_SYMBOL_IF_KUNIT(recording_gen_sessions);

KUNIT_DEFINE_ACTION_WRAPPER(vector_vfree, vfree, const void *);

/* Skips the test if there is no such file. */
static __printf(2, 3) struct blob vector_read(struct kunit *test, const char *fmt, ...)
{
	void *data = NULL;
	char path[256];
	va_list args;
	ssize_t len;

	len = scnprintf(path, sizeof(path), "%s/", vectors);
	va_start(args, fmt);
	vsnprintf(path + len, sizeof(path) - len, fmt, args);
	va_end(args);

	len = kernel_read_file_from_path(path, 0, &data, SZ_1M, NULL, READING_UNKNOWN);
	if (len == -ENOENT)
		kunit_skip(test, "there is no %s", path);
	KUNIT_ASSERT_GT_MSG(test, len, 0, "cannot read %s", path);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, vector_vfree, data), 0);
	return (struct blob){ data, len };
}

static char *blob_text(struct kunit *test, struct blob blob)
{
	return blob_join(test, blob, hex(test, "00")).data;
}

char *vector_read_text(struct kunit *test, const char *path)
{
	return blob_text(test, vector_read(test, "%s", path));
}
EXPORT_SYMBOL_IF_KUNIT(vector_read_text);

static void recording_add_line(struct recording *rec, char *text)
{
	struct recording_line *line = &rec->lines[rec->nr_lines++];
	char *label = strsep(&text, " ");
	char *dots;

	KUNIT_ASSERT_NOT_NULL_MSG(rec->test, text, "the line \"%.20s\" has no value", label);
	line->label = strsep(&label, ":");
	line->text = text;

	dots = strstr(text, "...");
	if (dots)
		*dots = '\0';
	line->prefix = dots;
	if (line_is_message(line))
		line->bytes = hex(rec->test, text);
}

struct recording *recording_parse(struct kunit *test, const char *text)
{
	struct recording *rec = kunit_kzalloc(test, sizeof(*rec), GFP_KERNEL);
	char *line, *rest = blob_copy(test, text, strlen(text) + 1).data;
	size_t most = 1;

	KUNIT_ASSERT_NOT_NULL(test, rec);
	for (; *text; text++)
		most += *text == '\n';
	rec->test = test;
	rec->lines = kunit_kcalloc(test, most, sizeof(*rec->lines), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, rec->lines);

	while ((line = strsep(&rest, "\n")))
		if (*line && *line != '#')
			recording_add_line(rec, line);
	return rec;
}
EXPORT_SYMBOL_IF_KUNIT(recording_parse);

struct recording *recording_load(struct kunit *test, const struct recording_file *file)
{
	struct blob text = vector_read(test, "%s/transcripts/%s.txt", file->folder, file->name);
	struct recording *rec = recording_parse(test, blob_text(test, text));

	rec->folder = file->folder;
	return rec;
}
EXPORT_SYMBOL_IF_KUNIT(recording_load);

/* The first line with @label, or NULL. */
const struct recording_line *recording_find(const struct recording *rec, const char *label)
{
	unsigned int i;

	for (i = 0; i < rec->nr_lines; i++)
		if (line_is(&rec->lines[i], label))
			return &rec->lines[i];
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(recording_find);

static const char *recording_text(const struct recording *rec, const char *label)
{
	const struct recording_line *line = recording_find(rec, label);

	KUNIT_ASSERT_NOT_NULL_MSG(rec->test, line, "the recording has no %s", label);
	return line->text;
}

/* The bytes on the first line with @label, which must be there. */
struct blob recording_value(const struct recording *rec, const char *label)
{
	return hex(rec->test, recording_text(rec, label));
}
EXPORT_SYMBOL_IF_KUNIT(recording_value);

/* The DER of the root at which the recorded chain ends. */
struct blob recording_root(const struct recording *rec)
{
	return vector_read(rec->test, "%s/roots/%s", rec->folder, recording_text(rec, "root"));
}
EXPORT_SYMBOL_IF_KUNIT(recording_root);

MODULE_DESCRIPTION("Recorded and scripted SPDM devices for KUnit tests");
SPDM_IMPORT_KUNIT;
MODULE_LICENSE("GPL");
