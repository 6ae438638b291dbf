# SPDX-License-Identifier: GPL-2.0
#
# The tools, and the dracut module. The kernel's part is not here: see blk-spdm(7) for building it
# into a kernel. "make rpm" defines spdm_version.

Name:		blk-spdm
Version:	%{spdm_version}
Release:	1%{?dist}
Summary:	Attestation of drives with SPDM
License:	GPL-2.0-only
Source0:	%{name}-%{version}.tar.gz

BuildRequires:	gcc make python3-docutils systemd-rpm-macros
BuildRequires:	pkgconfig(json-c) pkgconfig(libcrypto) pkgconfig(libkeyutils) pkgconfig(libmnl)

%global about %{expand:
blk-spdm makes each NVMe, SCSI and ATA drive prove who made it and what
firmware it runs, before it is trusted with data or with its unlock PIN.}
%global units blk-spdm.service spdm-policyd.service

%description %{about}

%package tools
Summary:	Attestation of drives with SPDM - tools and policy daemon
Requires:	kmod

%description tools %{about}

This package holds spdmctl, which shows drives and verifies their evidence,
spdm-policyd, which admits drives by rules, and what starts them at boot.
Scanning drives and verifying evidence need no kernel module.

%package dracut
Summary:	Attestation of drives with SPDM - dracut module
BuildArch:	noarch
Requires:	%{name}-tools = %{version}-%{release}
Requires:	dracut

%description dracut %{about}

This package puts the trusted roots, the rules and the policy in the initramfs,
so that the root disk is judged before it is read.

%prep
%setup -q

%build
%{?set_build_flags}
%make_build build/bin/spdmctl build/bin/spdm-policyd

%install
make install DESTDIR=%{buildroot} PREFIX=/usr PARTS='tools manuals dracut'

%post tools
%{?systemd_post:%systemd_post %{units}}

%preun tools
%{?systemd_preun:%systemd_preun %{units}}

%postun tools
%{?systemd_postun_with_restart:%systemd_postun_with_restart spdm-policyd.service}

%files tools
%license COPYING
%dir /etc/blk-spdm
%dir /etc/blk-spdm/roots
/usr/bin/spdmctl
/usr/sbin/spdm-policyd
/usr/lib/systemd/system/*.service
/usr/lib/udev/rules.d/60-blk-spdm.rules
/usr/libexec/blk-spdm
/usr/share/bash-completion/completions/spdmctl
%doc /usr/share/doc/blk-spdm
/usr/share/man/man?/*

%files dracut
/usr/lib/dracut/modules.d/90blk-spdm
