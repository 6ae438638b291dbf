# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_SECPROTO_KUNIT_TEST) += secproto_kunit.o
obj-$(CONFIG_SECPROTO_KUNIT_TEST) += secproto_esc_kunit.o
obj-$(CONFIG_SECPROTO_KUNIT_TEST) += secproto_payload_kunit.o
obj-$(CONFIG_SECPROTO_KUNIT_TEST) += secproto_siis_kunit.o
