/* SPDX-License-Identifier: GPL-2.0 */
/* Text output that more than one verb has. */
#ifndef PRINT_H
#define PRINT_H

#include "evidence.h"

/* Each prints a titled line, unless the value is NULL or empty. */
void print_line(const char *title, const char *text);
void print_number_line(const char *title, uint64_t number);
void print_hex_line(const char *title, const uint8_t *data, size_t size);
void print_version_line(const char *title, uint8_t version);

void print_chain(const struct cert_infos *chain);
void print_certs(const char *title, const struct cert_infos *chain);
void print_blocks(const char *title, const struct measurements *blocks);
void print_measurements(const struct measurements *blocks);
void print_state(const struct drive *drive);
void print_verdict(const struct drive *drive);
void print_session(const struct drive *drive);

#endif /* PRINT_H */
