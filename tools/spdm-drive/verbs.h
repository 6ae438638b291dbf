/* SPDX-License-Identifier: GPL-2.0 */
/* spdm-drive's verbs.  Each takes the words after its name and returns the exit status. */
#ifndef VERBS_H
#define VERBS_H

#include <stdio.h>

#define EXIT_TROUBLE 2

/* Of "ctl" */
#define MAX_REQUEST_SIZE	((size_t)256 * 1024)
#define GOOD_REPLY		"ok\n"

int serve_main(int argc, char **argv);
int ctl_main(int argc, char **argv);
int respond_main(int argc, char **argv);
int relay_main(int argc, char **argv);
int cases_main(int argc, char **argv);
int generate_main(int argc, char **argv);

/* Ends the program with the list of verbs. */
_Noreturn void usage_error(void);

/* Listens on 127.0.0.1 and then writes the port to @port_file, or ends the program. */
int listen_and_announce(unsigned int port, const char *port_file);

/* The server's end of "ctl". */
void control_serve(int fd);
void control_print_help(FILE *out);

#endif
