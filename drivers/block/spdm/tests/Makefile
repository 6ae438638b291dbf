# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_BLK_SPDM_KUNIT_TEST) += blk_spdm_kunit.o

blk_spdm_kunit-y := peer.o script.o
blk_spdm_kunit-y += binding_test.o descriptors_test.o record_test.o keys_test.o session_test.o
blk_spdm_kunit-y += world.o machine_test.o doubt_test.o
blk_spdm_kunit-y += walk.o walk_checks.o walk_moves.o walk_test.o

# These need the block layer and real threads. The suites above also run in userspace.
obj-$(CONFIG_BLK_SPDM_KUNIT_TEST) += blk_spdm_core_kunit.o

blk_spdm_core_kunit-y := $(addprefix core/, fake.o attest_test.o gate_test.o luns_test.o)
