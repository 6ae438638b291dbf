# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Completion for spdmctl. Verbs, options and kinds of operand come from its --help, so that they
# cannot fall behind.

# The synopses, one a line, such as "trust add FILE..."
_spdmctl_synopses() {
	"$1" --help 2>/dev/null | sed -nE '/^  [a-z]/ {
		s/^  //
		s/  .*//
		s/^([a-z-]+( [a-z0-9]+)?( [^a-z ][^ ]*)+) [a-z].*/\1/
		p
	}'
}

_spdmctl_drives() {
	local path

	for path in /sys/class/{blk_spdm,nvme}/* /sys/block/{sd*,nvme*n*,mmcblk*}; do
		[[ ! -e $path ]] || echo "${path##*/}"
	done
}

_spdmctl() {
	local cur prev words cword synopsis word typed='' found='' next='' choices

	# A SCSI drive's name has colons.
	_init_completion -n : || return
	for word in "${words[@]:1:cword-1}"; do
		[[ $word == -* ]] || typed+="$word "
	done
	while read -r synopsis; do
		[[ $synopsis =~ ^[a-z-]+( [a-z0-9]+)? ]] || continue
		word="${BASH_REMATCH[0]} "
		[[ $typed != "$word"* ]] || found=$synopsis typed=${typed#"$word"}
		[[ -z $found ]] || break
		[[ $word == "$typed"* ]] || continue
		word=${word#"$typed"}
		next+=" ${word%% *}"
	done < <(_spdmctl_synopses "$1")

	if [[ $cur == -* ]]; then
		choices="--json --help --version $(grep -oE -e '--[a-z-]+' <<<"$found")"
		[[ $found != security* ]] || choices+=' --layer'
	elif [[ -z $found ]]; then
		choices=$next
	elif [[ $prev == --protocol ]]; then
		choices='information tcg nvme ufs trustedflash ieee1667 ata-password'
	elif [[ $prev == --layer || ($prev == --* && $found =~ $prev\ (N|HEX|TEXT|TYPE)) ]]; then
		return
	elif [[ $prev == --policy ]]; then
		choices='enforce userspace'
	elif [[ $found == dry-run* && -z $typed ]]; then
		choices='report enforce userspace'
	elif [[ $found == *DRIVE* && -z $typed && $cur != /* ]]; then
		choices=$(_spdmctl_drives)
	elif [[ $found =~ FILE|FOLDER|CERT|ROOT || $cur == /* ]]; then
		_filedir
		return
	fi
	mapfile -t COMPREPLY < <(compgen -W "${choices-}" -- "$cur" | sort -u)
	__ltrim_colon_completions "$cur"
}

complete -F _spdmctl spdmctl
