# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the library sets $drive
#
# Every algorithm, from a drive that holds the key and from one that does not.

# shellcheck source=tests/scenarios/lib/attestation.sh
. "$TESTS/scenarios/lib/attestation.sh"

# Making an RSA key takes seconds, so these rows share an identity.
row_of_algorithms() {
	local asym="${1%%,*}" hash="${1#*,}"

	replaced "$PLAIN,asym=$asym,hash=$hash" authenticated \
		"signature_algorithm:$asym" "hash_algorithm:${hash%%,*}"
	with fault=altered-measurements failed/bad-signature
}

test_each_scheme() {
	table nvme row_of_algorithms <<-EOF
	ecdsa-p521,sha512
	rsassa-2048,sha256
	rsapss-2048,sha3-384
	EOF
}

kernels stock test_each_size_and_hash test_certificates test_measurement_hashes
test_each_size_and_hash() {
	table nvme row_of_algorithms <<-EOF
	ecdsa-p256,sha3-256
	ecdsa-p256,sha512
	ecdsa-p384,sha384
	ecdsa-p384,sha3-512
	ecdsa-p521,sha256,version=1.1
	rsassa-2048,sha3-256
	rsassa-2048,sha3-512,version=1.0
	rsassa-3072,sha384
	rsassa-3072,sha3-384
	rsassa-4096,sha512
	rsapss-2048,sha512,version=1.1
	rsapss-3072,sha384
	rsapss-4096,sha256
	EOF
}

test_certificates() {
	table nvme <<-EOF
	ca-key=ecdsa-p256,ca-hash=sha512	authenticated
	ca-key=ecdsa-p521,ca-hash=sha384	authenticated
	ca-key=ecdsa-p384,ca-hash=sha3-384	authenticated
	ca-key=rsassa-2048,ca-hash=sha256	authenticated
	ca-key=rsassa-2048,ca-hash=sha3-512	authenticated
	ca-key=rsassa-2048,fault=bad-link-signature	failed/bad-chain
	EOF
}

row_of_measurement_hash() {
	local digest

	digest=$(printf rom | openssl dgst "-$1" -r)
	with "measurement-hash=$1" authenticated hash_algorithm:sha256 \
		"measurement_hash_algorithm:$1" "measurements/1/value:${digest%% *}"
}

test_measurement_hashes() {
	printf '%s\n' sha384 sha512 sha3-256 sha3-384 sha3-512 | table nvme row_of_measurement_hash
}
