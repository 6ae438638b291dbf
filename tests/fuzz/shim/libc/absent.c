// SPDX-License-Identifier: GPL-2.0
/* Symbols that the linker needs, but that no code in this program can reach. */

#include "../libc.h"

#define ABSENT(name)	void name(void) { libc_die("the shim has no %s()", __func__); }

ABSENT(crypto_req_done)
ABSENT(generic_key_instantiate)
ABSENT(keyring_search)
ABSENT(restrict_link_by_key_or_keyring)
ABSENT(restrict_link_by_key_or_keyring_chain)
ABSENT(restrict_link_reject)
ABSENT(schedule_timeout)
ABSENT(__seq_puts)
ABSENT(seq_printf)
ABSENT(seq_putc)
ABSENT(seq_write)
ABSENT(unregister_key_type)
ABSENT(wait_for_completion)

/* The runner gives a failed assertion's place and message, and not its operands. */
ABSENT(kunit_binary_assert_format)
ABSENT(kunit_binary_ptr_assert_format)
ABSENT(kunit_binary_str_assert_format)
ABSENT(kunit_fail_assert_format)
ABSENT(kunit_mem_assert_format)
ABSENT(kunit_ptr_not_err_assert_format)
ABSENT(kunit_unary_assert_format)
