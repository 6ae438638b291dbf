# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_SPDM) += spdm.o
obj-$(CONFIG_SPDM_KUNIT_TEST) += tests/

# From the bottom up: a file calls only those before it.
# Buffers and errors
spdm-y := buf.o error.o log.o trace.o
# Algorithms
spdm-y += algorithms.o prepare.o pss.o
# Certificates
spdm-y += x509_names.o x509_constraints.o x509_algorithms.o x509_extensions.o x509.o
spdm-y += cert.o key.o roots.o path.o chain.o
# A connection, its keys and its records
spdm-y += conn.o signature.o schedule.o dhe.o opaque.o record.o
# One exchange
spdm-y += transfer.o chunk.o exchange.o
# The requests
spdm-y += negotiate.o certificate.o challenge.o measurements.o summary.o key_exchange.o psk.o host.o
# The flows
spdm-y += slots.o evidence.o application.o session.o prove.o fallback.o attest.o init.o

ifdef CONFIG_SPDM_KUNIT_TEST
spdm-y += replay.o
endif
