#!/bin/sh
# SPDX-License-Identifier: GPL-2.0

@LIBEXEC@/early stop
