/* SPDX-License-Identifier: GPL-2.0 */
/* Questions to a person at a terminal. */
#ifndef ASK_H
#define ASK_H

#include <stdbool.h>

bool can_ask(void);
char *ask_for_text(const char *question);
bool ask(const char *question);

#endif /* ASK_H */
