/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _RIG_RECORDER_H
#define _RIG_RECORDER_H

void record_session(const char *options);

#endif /* _RIG_RECORDER_H */
