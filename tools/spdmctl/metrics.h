/* SPDX-License-Identifier: GPL-2.0 */
/* The drives as Prometheus metrics. */
#ifndef METRICS_H
#define METRICS_H

#include "drive.h"

struct label {
	const char *name;
	char *value;
};

struct sample {
	struct { LIST_OF(struct label); } labels;
	uint64_t value;
	bool microseconds;	/* the value is in those, and is printed in seconds */
};

struct metric {
	const char *name;
	const char *type;
	const char *help;
	struct { LIST_OF(struct sample); } samples;
};

struct metrics {
	LIST_OF(struct metric);
};

void metrics_collect(const struct drives *drives, struct metrics *metrics);
char *sample_text(const struct sample *sample);
void metrics_free(struct metrics *metrics);

#endif /* METRICS_H */
