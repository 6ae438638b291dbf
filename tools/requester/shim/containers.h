/* SPDX-License-Identifier: GPL-2.0 */
/* Memory, reference counts, bitmaps, lists and hash tables. */
#ifndef SHIM_CONTAINERS_H
#define SHIM_CONTAINERS_H

#include <search.h>

typedef unsigned int gfp_t;

#define GFP_KERNEL		0
#define __GFP_NOMEMALLOC	0
#define __GFP_NOWARN		0

#define kzalloc(size, gfp)	calloc(1, (size) ?: 1)
#define kmalloc			kzalloc
#define kvmalloc		kzalloc
#define kvzalloc		kzalloc
#define kfree(memory)		free((void *)(memory))
#define kvfree			kfree

/* kernel.c */
void kfree_sensitive(const void *memory);
#define kvfree_sensitive(memory, size)	kfree_sensitive(memory)

DEFINE_FREE(kfree, void *, if (!IS_ERR(_T)) kfree(_T))
DEFINE_FREE(kfree_sensitive, void *, if (!IS_ERR(_T)) kfree_sensitive(_T))

struct kref {
	unsigned int count;
};

#define kref_init(ref)		((ref)->count = 1)
#define kref_get(ref)		((ref)->count++)
#define kref_put(ref, release)	(--(ref)->count ? (void)0 : release(ref))

#define SHIM_WORDS(bits)		DIV_ROUND_UP(bits, BITS_PER_LONG)
#define DECLARE_BITMAP(name, bits)	unsigned long name[SHIM_WORDS(bits)]
#define bitmap_copy(to, from, bits)	memcpy(to, from, SHIM_WORDS(bits) * sizeof(long))
#define bitmap_empty(map, bits)		(find_next_bit(map, bits, 0) == (bits))
#define find_first_bit(map, bits)	find_next_bit(map, bits, 0)
#define set_bit				__set_bit
#define test_bit_acquire		test_bit
#define for_each_set_bit(bit, map, bits) \
	for ((bit) = 0; ((bit) = find_next_bit(map, bits, bit)) < (bits); (bit)++)

static inline bool test_bit(unsigned long bit, const unsigned long *map)
{
	return map[bit / BITS_PER_LONG] & BIT(bit % BITS_PER_LONG);
}

static inline void __set_bit(unsigned long bit, unsigned long *map)
{
	map[bit / BITS_PER_LONG] |= BIT(bit % BITS_PER_LONG);
}

static inline void clear_bit(unsigned long bit, unsigned long *map)
{
	map[bit / BITS_PER_LONG] &= ~BIT(bit % BITS_PER_LONG);
}

static inline bool __test_and_set_bit(unsigned long bit, unsigned long *map)
{
	const bool was_set = test_bit(bit, map);

	__set_bit(bit, map);
	return was_set;
}

static inline unsigned long find_next_bit(const unsigned long *map, unsigned long bits,
					  unsigned long bit)
{
	while (bit < bits && !test_bit(bit, map))
		bit++;
	return min(bit, bits);
}

static inline unsigned int bitmap_weight(const unsigned long *map, unsigned int bits)
{
	unsigned int weight = 0;

	while (bits--)
		weight += test_bit(bits, map);
	return weight;
}

/* Laid out for insque() and remque() */
struct list_head {
	struct list_head *next;
	struct list_head *prev;
};

#define LIST_HEAD(name)			struct list_head name = { &(name), &(name) }
#define INIT_LIST_HEAD(head)		((head)->next = (head)->prev = (head))
#define list_empty(head)		((head)->next == (head))
#define list_del_init(entry)		(remque(entry), INIT_LIST_HEAD(entry))
#define list_move(entry, head)		(remque(entry), insque(entry, head))
#define list_last_entry(head, type, name) container_of((head)->prev, type, name)

/* A process has the certificates of one drive, so a table is a single list, which ends in NULL. */
struct hlist_node {
	struct hlist_node *next;
	struct hlist_node *prev;
};

#define DEFINE_HASHTABLE(name, bits)	struct hlist_node name
#define hash_add(table, node, key)	insque(node, &(table))
#define hash_del(node)			remque(node)
#define hash_for_each_possible(table, item, name, key)				\
	for (struct hlist_node *at_ = ((void)(key), (table).next);		\
	     at_ && ((item) = container_of(at_, typeof(*(item)), name)); at_ = at_->next)

#endif /* SHIM_CONTAINERS_H */
