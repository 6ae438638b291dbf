# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A clean Debian 12 or 13, as $DEBIAN says, with the 6.12 kernel, and a way to run commands in it at
# native speed. It is made once for each version of the kernel, and kept in the cache.

# shellcheck source=tools/lib/newer.sh
. "$TOP/tools/lib/newer.sh"

# SUFFIX keeps their folders apart.
case ${DEBIAN:=12} in
12) CODENAME=bookworm FLAVOUR=6.12-amd64 SUFFIX='' ;;
13) CODENAME=$NEWER_BASE FLAVOUR=amd64 SUFFIX=13 ;;
*) die "DEBIAN must be 12 or 13, and not '$DEBIAN'" ;;
esac

BASE_PACKAGES=(systemd-sysv udev dbus "linux-image-$FLAVOUR" busybox zstd iproute2)
# Only downloaded, so that our packages' own dependencies must be what installs them.
LATER_PACKAGES=(dkms "linux-headers-$FLAVOUR" linux-source-6.12 libjson-c5 libmnl0 libkeyutils1
	openssl bash-completion man-db keyutils dracut-core)

# inside ROOT COMMAND...: its mounts and processes end with it, and it cannot load a module.
inside() {
	unshare --mount --pid --fork --kill-child --root="$1" --mount-proc \
		setpriv --bounding-set -sys_module,-sys_boot \
		env -i PATH=/usr/sbin:/usr/bin HOME=/root DEBIAN_FRONTEND=noninteractive \
		${http_proxy:+http_proxy="$http_proxy"} "${@:2}"
}

is_this_debian() {
	grep -qx "VERSION_CODENAME=$CODENAME" /etc/os-release
}

# its_apt COMMAND ARGUMENT...: on that Debian's lists, which open_newer has fetched for another's
its_apt() {
	if is_this_debian; then "$@"; else newer_apt "$@"; fi
}

# The lines of sources.list for that Debian, in the archives that this machine's apt uses
archives() {
	# shellcheck disable=SC2016 # apt expands these
	its_apt apt-get indextargets --format 'deb $(REPO_URI) $(CODENAME) main' \
		'Identifier: Packages' 'Origin: Debian' |
		grep -E " $CODENAME(-security|-updates)? main\$" | sort -u
}

bootstrap() {
	local root=$1 mirror

	mirror=$(archives | awk -v suite="$CODENAME" '$3 == suite { print $2; exit }')
	unshare --mount --pid --fork --kill-child \
		debootstrap --variant=minbase "$CODENAME" "$root" "$mirror" || return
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
	local proxy='' folder=$CACHE/debian$SUFFIX key base

	eval "$(apt-config shell proxy Acquire::http::Proxy)"
	[[ -z $proxy ]] || export http_proxy=$proxy
	if ((DEBIAN == 13)); then
		is_this_debian || open_newer "$CODENAME-security"
	elif ! is_this_debian; then
		die "only Debian 12 can test its packages; set DEBIAN=13"
	elif [[ $(archives) != *' bookworm main'* || $(archives) != *' bookworm-security '* ]]; then
		die "apt lists no bookworm and bookworm-security; add them and run apt-get update"
	fi
	key=$({
		its_apt apt-cache show --no-all-versions "linux-image-$FLAVOUR" | grep ^Version:
		echo "${BASE_PACKAGES[*]} ${LATER_PACKAGES[*]}"
	} | sha256sum | cut -c 1-16)
	base=$folder/$key

	lock "$folder.lock"
	if [[ ! -d $base ]]; then
		rm -rf "$folder"
		mkdir "$folder"
		step "making a Debian $DEBIAN root" "$folder.log" bootstrap "$base.partial"
		mv "$base.partial" "$base"
	fi
	rm -rf "$1"
	cp -a --reflink=auto "$base" "$1"
)

# add_builder FOLDER: the packages of another Debian than this machine's are built in a root of
# their own. FOLDER has the same path in it and outside it.
add_builder() {
	! is_this_debian || return 0
	[[ -d $WORK/builder ]] || clean_debian "$WORK/builder"
	on_builder apt-get -qy --no-install-recommends install make
	mkdir -p "$WORK/builder$1"
	ln -sfn "$WORK/builder$1" "$1"
}

# on_builder COMMAND...
on_builder() {
	if is_this_debian; then "$@"; else inside "$WORK/builder" "$@"; fi
}
