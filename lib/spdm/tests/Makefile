# SPDX-License-Identifier: GPL-2.0

# The mock is a module of its own, so that other suites can use it without running these.
obj-$(CONFIG_SPDM_KUNIT_TEST) += spdm_mock.o
obj-$(CONFIG_SPDM_KUNIT_TEST) += spdm_kunit.o

spdm_mock-y := hex.o mock.o recording.o
spdm_kunit-y := cursor_test.o x509_test.o names_test.o pss_test.o request_test.o chunk_test.o \
		measurements_test.o chain_test.o handshake_test.o replay_test.o
