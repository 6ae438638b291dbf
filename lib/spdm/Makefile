# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_SPDM) += spdm.o

spdm-y := algorithms.o attest.o buf.o cert.o certificate.o chain.o challenge.o \
	  chunk.o conn.o error.o init.o measurements.o negotiate.o pss.o \
	  request.o signature.o x509.o
