# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the libraries set $drive and $daemon
#
# An error in the code that spdm-policyd shares with spdmctl does not end the daemon.

# shellcheck source=tests/scenarios/lib/gate.sh
. "$TESTS/scenarios/lib/gate.sh"
# shellcheck source=tests/scenarios/lib/policyd.sh
. "$TESTS/scenarios/lib/policyd.sh"

kernels stock

# The configuration asks for FIPS algorithms on a host that has no FIPS provider.
test_an_openssl_without_sha256_holds_only_the_drives_that_need_it() {
	printf '%s\n' 'openssl_conf = init' '[init]' 'alg_section = algorithms' '[algorithms]' \
		'default_properties = fips=yes' >fips.cnf
	set_param policy userspace
	write_rules 'allow old' 'state unsupported' 'serial OLD' 'allow a' 'state authenticated'
	: >log
	OPENSSL_CONF=$PWD/fips.cnf spdm-policyd --rules rules 2>>log &
	daemon=$!
	logged listening

	attach nvme
	proven=$drive
	logged 'OpenSSL cannot compute SHA-256'
	attach nvme,serial=OLD,fault=no-spdm
	decided "$drive" allowed
	logged "$proven: cannot apply the rules, and will try again: OpenSSL cannot compute"
	assert_attr "$proven" access held
	stop_daemon
}
