// SPDX-License-Identifier: GPL-2.0
/* Keyrings as plain lists, and the blacklist. The type of their keys is the kernel's own. */

#include <keys/asymmetric-type.h>
#include <keys/system_keyring.h>
#include <linux/key-type.h>
#include <linux/slab.h>

#include "shim.h"

#define SHIM_MAX_LINKS	4

struct shim_key {
	struct key key;
	struct key *links[SHIM_MAX_LINKS];
	unsigned int nr_links;
	struct list_head node;
};

static LIST_HEAD(shim_keys);

static struct shim_key *shim_key(struct key *key)
{
	return container_of(key, struct shim_key, key);
}

static long shim_keyring_read(const struct key *keyring, char *buffer, size_t size)
{
	const struct shim_key *ring = shim_key((struct key *)keyring);
	unsigned int i;

	for (i = 0; i < ring->nr_links && i < size / sizeof(key_serial_t); i++)
		((key_serial_t *)buffer)[i] = ring->links[i]->serial;
	return ring->nr_links * sizeof(key_serial_t);
}

struct key_type key_type_keyring = { .name = "keyring", .read = shim_keyring_read };

int register_key_type(struct key_type *type)
{
	return 0;
}

struct key *keyring_alloc(const char *description, kuid_t uid, kgid_t gid, const struct cred *cred,
			  key_perm_t perm, unsigned long flags, struct key_restriction *restriction,
			  struct key *dest)
{
	struct shim_key *new = kzalloc(sizeof(*new), GFP_KERNEL);
	static key_serial_t serial;

	list_add(&new->node, &shim_keys);
	refcount_set(&new->key.usage, 1);
	new->key.serial = ++serial;
	new->key.state = KEY_IS_POSITIVE;
	new->key.type = &key_type_keyring;
	new->key.description = kstrdup(description, GFP_KERNEL);
	return &new->key;
}

key_ref_t key_create_or_update(key_ref_t keyring, const char *type, const char *description,
			       const void *payload, size_t len, key_perm_t perm,
			       unsigned long flags)
{
	struct key_preparsed_payload prep = { .data = payload, .datalen = len };
	struct shim_key *ring = shim_key(key_ref_to_ptr(keyring));
	const int ret = key_type_asymmetric.preparse(&prep);
	struct key *key = NULL;

	shim_require(!strcmp(type, key_type_asymmetric.name) && ring->nr_links < SHIM_MAX_LINKS);
	if (!ret) {
		key = keyring_alloc(description ?: prep.description, GLOBAL_ROOT_UID,
				    GLOBAL_ROOT_GID, NULL, perm, flags, NULL, NULL);
		key->type = &key_type_asymmetric;
		swap(key->payload, prep.payload);
		ring->links[ring->nr_links++] = key_get(key);
	}
	key_type_asymmetric.free_preparse(&prep);
	return ret ? ERR_PTR(ret) : make_key_ref(key, true);
}

void key_put(struct key *key)
{
	if (!key || !refcount_dec_and_test(&key->usage))
		return;
	while (shim_key(key)->nr_links)
		key_put(shim_key(key)->links[--shim_key(key)->nr_links]);
	if (key->type->destroy)
		key->type->destroy(key);
	list_del(&shim_key(key)->node);
	kfree(key->description);
	kfree(shim_key(key));
}

struct key *key_lookup(key_serial_t id)
{
	struct shim_key *live;

	list_for_each_entry(live, &shim_keys, node)
		if (live->key.serial == id)
			return key_get(&live->key);
	return ERR_PTR(-ENOKEY);
}

int key_validate(const struct key *key)
{
	return 0;
}

/* The kernel's allocates a description to look for, and so can fail. */
int is_hash_blacklisted(const u8 *hash, size_t size, enum blacklist_hash_type type)
{
	u8 *copy __free(kfree) = kmemdup(hash, size, GFP_KERNEL);

	if (!copy)
		return -ENOMEM;
	if (shim.blacklisted && size == shim.blacklisted_size &&
	    !memcmp(copy, shim.blacklisted, size))
		return -EKEYREJECTED;
	return 0;
}
