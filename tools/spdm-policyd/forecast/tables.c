// SPDX-License-Identifier: GPL-2.0
/* Reads the mount table, and udev's records of ZFS. */
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>

#include "trace.h"

#define UDEV_TYPE_ZFS	"E:ID_FS_TYPE=zfs_member"
#define UDEV_LABEL	"E:ID_FS_LABEL_ENC="

/* The kernel writes a special byte as \ooo, and udev as \xNN. */
char *unescaped(const char *field)
{
	char *text = format("%s", field), *to = text;

	while (*field) {
		const bool escape = *field == '\\' && strnlen(field, 4) == 4;
		const bool hex = escape && field[1] == 'x';
		char digits[4] = "", *end = digits;
		unsigned long code = 0;

		if (escape) {
			memcpy(digits, field + 1 + hex, 3 - hex);
			code = strtoul(digits, &end, hex ? 16 : 8);
		}
		if (code && !*end) {
			*to++ = (char)code;
			field += 4;
		} else {
			*to++ = *field++;
		}
	}
	*to = '\0';
	return text;
}

static const char *next_field(char **line)
{
	return strsep(line, " ") ?: "";
}

/* proc_pid_mountinfo(5): ID PARENT MAJOR:MINOR ROOT POINT OPTIONS [TAG]... - TYPE SOURCE OPTIONS */
static void add_mount(struct trace *trace, char *line)
{
	char *rest = strstr(line, " - "), *end;
	const char *fields[5];
	struct mount *mount;
	unsigned long major;

	if (!rest)
		return;
	rest += strlen(" - ");
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		fields[i] = next_field(&line);
	major = strtoul(fields[2], &end, 10);

	mount = list_add(&trace->mounts);
	mount->number = makedev(major, *end ? strtoul(end + 1, NULL, 10) : 0);
	mount->point = unescaped(fields[4]);
	mount->type = unescaped(next_field(&rest));
	mount->source = unescaped(next_field(&rest));
	mount->options = format("%s", next_field(&rest));
}

/* ZFS tells only its own library which devices a pool has, but each is labelled with the pool. */
static void add_member(struct trace *trace, const char *device)
{
	struct texts record __cleanup(texts_free) = {};
	char *number __free = first_line("%s/dev", device);

	if (number)
		read_lines(&record, "/run/udev/data/b%s", number);
	if (!texts_contain(&record, UDEV_TYPE_ZFS))
		return;
	for_each(line, &record) {
		if (!strncmp(*line, UDEV_LABEL, strlen(UDEV_LABEL)))
			*list_add(&trace->members) = (struct pool_member){
				unescaped(*line + strlen(UDEV_LABEL)), format("%s", device)
			};
	}
}

void tables_read(struct trace *trace)
{
	struct texts lines __cleanup(texts_free) = {}, devices __cleanup(texts_free) = {};

	read_lines(&lines, "/proc/self/mountinfo");
	for_each(line, &lines)
		add_mount(trace, *line);
	find_paths(&devices, "/sys/class/block/*");
	for_each(device, &devices)
		add_member(trace, *device);
}

void tables_free(struct trace *trace)
{
	for_each(mount, &trace->mounts) {
		free(mount->point);
		free(mount->type);
		free(mount->source);
		free(mount->options);
	}
	for_each(member, &trace->members) {
		free(member->pool);
		free(member->device);
	}
	free(trace->mounts.items);
	free(trace->members.items);
}
