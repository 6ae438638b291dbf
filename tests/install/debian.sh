# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A clean Debian 12 with the 6.12 kernel, and a way to run commands in it at native speed. It is
# made once for each version of the kernel, and kept in the cache.

BASE_PACKAGES=(systemd-sysv udev dbus linux-image-6.12-amd64 busybox zstd iproute2)
# Only downloaded, so that our packages' own dependencies must be what installs them.
LATER_PACKAGES=(dkms linux-headers-6.12-amd64 linux-source-6.12 libjson-c5 libmnl0 libkeyutils1
	openssl bash-completion man-db keyutils dracut-core)

# inside ROOT COMMAND...: its mounts and processes end with it, and it cannot load a module.
inside() {
	unshare --mount --pid --fork --kill-child --root="$1" --mount-proc \
		setpriv --bounding-set -sys_module,-sys_boot \
		env -i PATH=/usr/sbin:/usr/bin HOME=/root DEBIAN_FRONTEND=noninteractive \
		${http_proxy:+http_proxy="$http_proxy"} "${@:2}"
}

# The lines of sources.list for the Debian 12 archives that this machine's apt uses
archives() {
	# shellcheck disable=SC2016 # apt expands these
	apt-get indextargets --format 'deb $(REPO_URI) $(CODENAME) main' \
		'Identifier: Packages' 'Origin: Debian' |
		grep -E ' bookworm(-security|-updates)? main$' | sort -u
}

bootstrap() {
	local root=$1 mirror

	mirror=$(archives | awk '$3 == "bookworm" { print $2; exit }')
	unshare --mount --pid --fork --kill-child \
		debootstrap --variant=minbase bookworm "$root" "$mirror" || return
	archives >"$root/etc/apt/sources.list"
	# A snapshot of the archive needs these, and then this machine has them too.
	apt-config dump Acquire::Check-Valid-Until Acquire::Check-Date \
		>"$root/etc/apt/apt.conf.d/dates"
	cp -L /etc/hosts /etc/resolv.conf "$root/etc"
	# No service may start on the host's kernel.
	printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$root/usr/sbin/policy-rc.d"
	echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/unsafe-io"
	inside "$root" apt-get -q update &&
		inside "$root" apt-get -qy --no-install-recommends install "${BASE_PACKAGES[@]}" &&
		inside "$root" apt-get clean &&
		inside "$root" apt-get -qyd --no-install-recommends install "${LATER_PACKAGES[@]}"
}

# clean_debian ROOT: make it a copy of the cached one.
clean_debian() (
	local proxy='' key base

	eval "$(apt-config shell proxy Acquire::http::Proxy)"
	[[ -z $proxy ]] || export http_proxy=$proxy
	[[ $(archives) == *' bookworm main'* && $(archives) == *' bookworm-security '* ]] ||
		die "apt lists no bookworm and bookworm-security; add them and run apt-get update"
	key=$({
		apt-cache show --no-all-versions linux-image-6.12-amd64 | grep ^Version:
		echo "${BASE_PACKAGES[*]} ${LATER_PACKAGES[*]}"
	} | sha256sum | cut -c 1-16)
	base=$CACHE/debian/$key

	lock "$CACHE/debian.lock"
	if [[ ! -d $base ]]; then
		rm -rf "$CACHE/debian"
		mkdir "$CACHE/debian"
		step "making a Debian 12 root" "$CACHE/debian.log" bootstrap "$base.partial"
		mv "$base.partial" "$base"
	fi
	rm -rf "$1"
	cp -a --reflink=auto "$base" "$1"
)
