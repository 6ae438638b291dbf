# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_SPDM) += spdm.o
obj-$(CONFIG_SPDM_KUNIT_TEST) += tests/

spdm-y := algorithms.o attest.o buf.o cert.o certificate.o chain.o challenge.o \
	  chunk.o conn.o error.o evidence.o init.o measurements.o mend.o \
	  negotiate.o pss.o request.o signature.o x509.o
spdm-y += dhe.o host.o key_exchange.o opaque.o psk.o record.o schedule.o \
	  session.o upkeep.o
