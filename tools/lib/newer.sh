# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Packages of a newer Debian than the machine's. apt keeps its lists in a scratch folder, and the
# packages are only unpacked, in the cache, so the system stays as it is.

NEWER_BASE=trixie
NEWER=$NEWER_BASE-backports
# The series of its own kernel
# shellcheck disable=SC2034 # for the scripts that source this
NEWER_SERIES=6.12

unreachable() {
	say "$@"
	exit "$UNREACHABLE"
}

# debian_archive [-security]: the one that the machine's own Debian, or its security updates, come
# from. If BLK_SPDM_ARCHIVE names another, there are no security updates.
debian_archive() {
	if [[ -n ${BLK_SPDM_ARCHIVE:-} ]]; then
		(($#)) || echo "$BLK_SPDM_ARCHIVE"
		return 0
	fi
	# shellcheck disable=SC2016 # apt expands these
	apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' |
		awk -v suite="$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)${1:-}" \
			'$1 == suite && !found++ { print $2 }'
}

# newer_apt COMMAND ARGUMENT...: run apt-get or apt-cache on those lists.
newer_apt() {
	local state=$SCRATCH/apt

	"$1" -o Dir::State::Lists="$state/lists" -o Dir::State::Status="$state/status" \
		-o Dir::State::Extended_States="$state/extended" -o Dir::Cache="$state" \
		-o Dir::Etc::SourceList="$state/sources.list" -o Dir::Etc::SourceParts=- \
		-o Dir::Etc::Preferences=- -o Dir::Etc::PreferencesParts="$state/none" \
		-o APT::Architectures=amd64 -o APT::Sandbox::User="$(id -un)" \
		-o Acquire::Languages=none -o Debug::NoLocking=1 "${@:2}" </dev/null
}

# open_newer SUITE...: these beside $NEWER_BASE; security updates only if their archive is known.
# Needs $SCRATCH.
open_newer() {
	local state=$SCRATCH/apt archive suite from

	command -v apt-get >/dev/null || unreachable "there is no apt to download $NEWER with"
	archive=$(debian_archive)
	[[ -n $archive ]] || unreachable "apt knows no Debian archive; set BLK_SPDM_ARCHIVE"
	mkdir -p "$state"/{{lists,archives}/partial,none}
	: >"$state/status"
	for suite in $NEWER_BASE "$@"; do
		from=$archive
		[[ $suite != *-security ]] || from=$(debian_archive -security)
		[[ -z $from ]] ||
			echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]" \
				"$from $suite main"
	done >"$state/sources.list"
	newer_apt apt-get -qq --error-on=any update >&2 || unreachable "cannot reach Debian's $NEWER"
}

# adopt ROOT PROGRAM...: have them load the C library and the others that are under ROOT.
adopt() {
	local libraries=$1/usr/lib/x86_64-linux-gnu program
	shift

	for program; do
		patchelf --print-interpreter "$program" &>/dev/null || continue
		patchelf --set-interpreter "$libraries/ld-linux-x86-64.so.2" "$program"
		patchelf --force-rpath --set-rpath "$libraries" "$program"
	done
}

# unpack_newer ROOT PACKAGE...: with all that they depend on.
unpack_newer() {
	local root=$1 deb
	shift

	"$TOP/tools/lib/deps" newer
	rm -f "$SCRATCH"/apt/archives/*.deb
	newer_apt apt-get -qq -y --download-only --no-install-recommends -t "$NEWER" install "$@" \
		>&2 || unreachable "cannot download $* from Debian's $NEWER"
	mkdir -p "$root"
	for deb in "$SCRATCH"/apt/archives/*.deb; do
		dpkg-deb -x "$deb" "$root"
	done
}
