// SPDX-License-Identifier: GPL-2.0
/* Allocations, growable arrays and byte buffers. */
#include <stdlib.h>
#include <string.h>

#include "common.h"

void *must(void *allocation)
{
	if (!allocation)
		out_of_memory();
	return allocation;
}

/* For __free: @address is that of a pointer. */
void free_pointer(void *address)
{
	void *pointer;

	memcpy(&pointer, address, sizeof(pointer));
	free(pointer);
}

/* The capacity is not stored: it doubles whenever @count reaches a power of two. */
void *list_grow(void *items, size_t count, size_t size)
{
	if (!(count & (count - 1)))
		items = must(reallocarray(items, count ? 2 * count : 1, size));
	memset((char *)items + count * size, 0, size);
	return items;
}

void bytes_append(struct bytes *bytes, const void *data, size_t size)
{
	if (!size)
		return;
	bytes->data = must(realloc(bytes->data, bytes->size + size));
	memcpy(bytes->data + bytes->size, data, size);
	bytes->size += size;
}

/* The data of the copy is never NULL. */
struct bytes bytes_copy(const void *data, size_t size)
{
	struct bytes copy = { .data = must(malloc(1)) };

	bytes_append(&copy, data, size);
	return copy;
}

bool bytes_equal(const struct bytes *one, const struct bytes *other)
{
	return one->size == other->size &&
	       (!one->size || !memcmp(one->data, other->data, one->size));
}

void bytes_free(struct bytes *bytes)
{
	free(bytes->data);
	*bytes = (struct bytes){};
}
