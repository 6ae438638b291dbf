# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# For a suite that counts what one attempt does, or that changes a drive between two requests. The
# kernel's own retry of an inconclusive result would come at any point of such a test.

# There is no such function while the tests are listed.
! command -v set_param >/dev/null || set_param retry_ms 3600000
