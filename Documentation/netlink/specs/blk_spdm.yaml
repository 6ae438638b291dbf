# SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR BSD-3-Clause)

name: blk_spdm

protocol: genetlink

doc: SPDM attestation and the other security protocols of drives.

definitions:
  -
    type: const
    name: nonce-size
    value: 32
  -
    type: const
    name: max-transfer
    value: 1048576
  -
    type: const
    name: max-piece
    value: 65528
  -
    type: enum
    name: state
    entries: [ pending, unsupported, unanchored, authenticated, failed ]
  -
    type: enum
    name: access
    entries: [ allowed, held, denied ]
  -
    type: enum
    name: part
    entries: [ chain, transcript, anchor-subject, anchor-key, anchor-certificate,
               unproved-measurements, unverified-chain, unverified-messages ]
  -
    type: enum
    name: authority
    entries: [ policy, rules, operator ]

attribute-sets:
  -
    name: drive
    attributes:
      -
        name: pad
        type: pad
      -
        name: name
        type: string
        doc: The drive's name under /sys/class/blk_spdm.
      -
        name: transport
        type: string
        doc: One of nvme, doe, scsi, ata, emmc and sd. More may be added.
      -
        name: model
        type: string
        doc: As the drive claims it, in printable ASCII. Not authenticated.
      -
        name: serial
        type: string
        doc: As the drive claims it, in printable ASCII. Not authenticated.
      -
        name: state
        type: u32
        enum: state
      -
        name: reason
        type: string
        doc: A stable token that says why the drive is in its state, or none.
      -
        name: detail
        type: string
        doc: |
          The reason, or a command's status, in words for people. The wording
          is not stable.
      -
        name: access
        type: u32
        enum: access
      -
        name: generation
        type: u64
        doc: |
          Grows with each verdict, since that replaces or loses the evidence.
          No value is used twice for one name while the module is loaded.
      -
        name: protocols
        type: binary
        doc: The security protocols that the drive lists, one byte each.
      -
        name: duration-us
        type: u64
        doc: How long the last attestation took, in microseconds.
      -
        name: version
        type: u8
        doc: The SPDM version as on the wire, 0x12 for 1.2.
      -
        name: signature-algorithm
        type: string
        doc: |
          One of ecdsa-p256, ecdsa-p384, ecdsa-p521, rsassa-BITS and
          rsapss-BITS.
      -
        name: hash-algorithm
        type: string
        doc: One of sha256, sha384, sha512, sha3-256, sha3-384 and sha3-512.
      -
        name: measurement-hash-algorithm
        type: string
        doc: As hash-algorithm, or sm3, or raw if the drive sends no digests.
      -
        name: slot
        type: u8
        doc: The certificate slot whose key signed.
      -
        name: identity
        type: binary
        doc: SHA-256 of the SubjectPublicKeyInfo that identifies the drive.
      -
        name: root
        type: string
        doc: The description of the key in .spdm_roots that anchors the chain.
      -
        name: nonce
        type: binary
        checks:
          exact-len: 32
      -
        name: part
        type: u32
        enum: part
        doc: |
          What data is a piece of. The chain is DER certificates, the leaf
          last. The transcript is the bytes that the drive signed, then its
          signature; a drive that signs no measurements has none.

          The anchor is the key in .spdm_roots that the chain ends at. Its
          subject is the contents of a DER Name. Its key is an RSAPublicKey or
          an uncompressed point on a NIST curve. A root that was added with
          bare keyctl has no certificate.

          unproved-measurements are DSP0274's measurement blocks, which no
          signature covers: anybody on the bus may have written them.

          The last two parts are attempt-get's. Each of the messages has 9
          bytes before it: its length and the microseconds since the first, as
          32 little-endian bits each, and 1 for a response or 0 for a request.
      -
        name: part-size
        type: u32
        doc: The size of the whole part, or of all that an IF-RECV has brought.
      -
        name: offset
        type: u32
        doc: Where data lies in its part.
      -
        name: data
        type: binary
        multi-attr: true
        doc: |
          At most max-piece bytes. Only a request repeats it, and the pieces
          are then joined in order.
      -
        name: session
        type: nest
        nested-attributes: session
        doc: Present while a session is open.
      -
        name: protocol
        type: u8
        doc: SECURITY PROTOCOL. SPDM's own, 0xe8, is refused.
      -
        name: specific
        type: u16
        doc: SECURITY PROTOCOL SPECIFIC; 0 if absent.
      -
        name: length
        type: u32
        doc: The most bytes to receive, from 0 to max-transfer.
      -
        name: tunnel
        type: flag
        doc: |
          In a request: go through a session or not at all, whatever
          blk_spdm.tunnel is. In a reply: the command went through one.
      -
        name: status
        type: string
        doc: |
          What the drive says of a command. One of ok, invalid-command,
          invalid-field, invalid-parameter, sequence-error, access-denied,
          invalid-security-state, operation-denied, incorrect-key, invalid-key,
          aborted, general-error and vendor-defined. More may be added.
      -
        name: vendor-status
        type: binary
        doc: With the status vendor-defined, the bytes of DSP0286 Table 12.
      -
        name: authority
        type: u32
        enum: authority
        doc: |
          Who has decided on access: the kernel by blk_spdm.policy, a daemon by
          its rules, or a person.
      -
        name: policy
        type: string
        doc: The value of blk_spdm.policy.
      -
        name: trigger
        type: string
        doc: |
          Why the pending attestation, or else the last, was begun. One of
          probe, request, timer, controller-reset, subsystem-reset, reconnect,
          lun-reset, target-reset, bus-reset, host-reset, link-reset,
          unit-attention, power-on, resume and firmware. More may be added.
      -
        name: new-identity
        type: flag
        doc: Forget the identity that the drive has proved so far.
      -
        name: attestations
        type: u64
        doc: The number of verdicts since the drive appeared.
      -
        name: failure
        type: nest
        multi-attr: true
        nested-attributes: failure
        doc: How many of those were failed, once for each reason that has occurred.
      -
        name: layer
        type: nest
        multi-attr: true
        nested-attributes: layer
        doc: |
          Wraps a SCSI command in a layer of an Encapsulated SCSI Command, the
          innermost first. The whole CDB may have 32 bytes.
      -
        name: reset
        type: string
        doc: The reset that an event tells of, named as in trigger.
      -
        name: tcg-reset
        type: string
        doc: |
          What that reset is to a TCG drive's locks (SIIS). One of none,
          hardware-reset and power-cycle.
      -
        name: shared-with
        type: string
        doc: The name of another drive that has proved shared-key.
      -
        name: shared-key
        type: binary
        doc: |
          SHA-256 of the SubjectPublicKeyInfo that both drives have proved: this
          drive's device-identity if they share that, else its leaf's key.
      -
        name: device-identity
        type: binary
        doc: |
          As identity, but a DICE certificate with one of TCG's identity
          purposes and a UEID counts too. It decides whether this is the same
          drive.
      -
        name: parts
        type: u32
        enum: part
        enum-as-flags: true
        doc: The parts to send, where there are any; else chain and transcript.
      -
        name: capture
        type: flag
        doc: Fetch the chain even if it is known, and keep the attempt whatever its verdict.
      -
        name: flawed-certificate
        type: u8
        doc: The certificate of unverified-chain that was refused, counted from 1.
      -
        name: clause
        type: string
        doc: Where the rule that it breaks is written, for people.
      -
        name: incomplete
        type: flag
        doc: Later messages are missing, for want of room or of memory.
  -
    name: layer
    attributes:
      -
        name: type
        type: u8
        doc: The encapsulation type. Those from 1 to 7 have a postfix.
      -
        name: prefix
        type: binary
        doc: The prefix parameters, without the descriptor's first two bytes.
      -
        name: postfix
        type: binary
  -
    name: failure
    attributes:
      -
        name: reason
        type: string
      -
        name: count
        type: u32
  -
    name: session
    attributes:
      -
        name: id
        type: u32
      -
        name: kind
        type: string
        doc: key-exchange or psk.
      -
        name: version
        type: u8
        doc: The version of DSP0277, 0x12 for 1.2.
      -
        name: layout
        type: string
        doc: The layout of its records, dsp0286 or libspdm.
      -
        name: dhe
        type: string
        doc: secp256r1, secp384r1, secp521r1 or ffdheBITS. Absent with a PSK.
      -
        name: aead
        type: string
        doc: One of aes-128-gcm, aes-256-gcm and chacha20-poly1305.
      -
        name: encrypted
        type: flag
        doc: Absent if records are only authenticated.
      -
        name: mutual
        type: flag
        doc: The host has signed with its own key.
      -
        name: heartbeat-period
        type: u32
        doc: In seconds; 0 if the drive wants no heartbeats.
      -
        name: key-updates
        type: u32

operations:
  list:
    -
      name: drive-get
      doc: |
        Get one drive or dump all. The attributes from version to root, and
        device-identity, are present only while evidence is held. A dump that
        raced with the arrival or removal of a drive is flagged NLM_F_DUMP_INTR.
        A dump takes no attributes.
      attribute-set: drive
      do:
        request: &by-name
          attributes:
            - name
        reply: &drive
          attributes:
            - name
            - transport
            - model
            - serial
            - state
            - reason
            - detail
            - access
            - generation
            - protocols
            - duration-us
            - version
            - signature-algorithm
            - hash-algorithm
            - measurement-hash-algorithm
            - slot
            - identity
            - root
            - session
            - authority
            - policy
            - trigger
            - attestations
            - failure
            - reset
            - tcg-reset
            - shared-with
            - shared-key
            - device-identity
      dump:
        pre: blk-spdm-nl-drive-get-start
        reply: *drive
    -
      name: attest
      doc: |
        Attest a drive again, and reply with the drive once there is a verdict.
        A bad verdict is not an error. Fails with EINPROGRESS if a signal, a
        stop or a suspend ends the wait: the attestation goes on, and
        new-identity has had its effect. Fails with EAGAIN if a logical unit
        finds or loses its LUN 0 meanwhile. Needs CAP_SYS_ADMIN.

        The request waits for the drive under generic netlink's own lock. If a
        module registers or unregisters any family meanwhile, all generic
        netlink requests on the machine, access-set included, wait too. On a
        stalled drive that takes blk_spdm.timeout_ms, or twice that behind an
        attestation that is running. The file attest in sysfs takes no such
        lock.
      attribute-set: drive
      do:
        request:
          attributes:
            - name
            - new-identity
            - capture
        reply: *drive
    -
      name: evidence-get
      doc: |
        Read a drive's stored evidence in pieces. All the pieces of one dump
        belong to one generation. Fails with ENODATA if there is none.
      attribute-set: drive
      dump:
        pre: blk-spdm-nl-evidence-get-start
        post: blk-spdm-nl-evidence-done
        request:
          attributes:
            - name
            - parts
        reply: &evidence
          attributes:
            - name
            - generation
            - version
            - signature-algorithm
            - hash-algorithm
            - part
            - part-size
            - offset
            - data
    -
      name: evidence-sign
      doc: |
        Have a drive sign its measurements over the caller's nonce, and read
        the result in pieces. The drive's state, generation and stored evidence
        stay as they are. Needs CAP_SYS_ADMIN.

        It waits under the same lock as attest, for those ahead of it and then
        for the drive, whose command can outlast blk_spdm.timeout_ms while its
        driver recovers. Only a fatal signal ends the wait for its turn, with
        ECANCELED, and none ends the wait for the drive.
      attribute-set: drive
      dump:
        pre: blk-spdm-nl-evidence-sign-start
        post: blk-spdm-nl-evidence-done
        request:
          attributes:
            - name
            - nonce
        reply: *evidence
    -
      name: add-ntf
      doc: A drive has appeared.
      notify: drive-get
      mcgrp: events
    -
      name: change-ntf
      doc: |
        A drive's state, access or authority, or the policy, has changed other
        than by a verdict.
      notify: drive-get
      mcgrp: events
    -
      name: verdict-ntf
      doc: An attestation has finished, whether or not the state changed.
      notify: drive-get
      mcgrp: events
    -
      name: remove-ntf
      doc: A drive has gone.
      notify: drive-get
      mcgrp: events
    -
      name: session-open
      doc: |
        Open a session unless one is open, and reply with the drive. Fails with
        EPROTONOSUPPORT if the drive has none. No failure changes the drive's
        state. Waits as evidence-sign does. Needs CAP_SYS_ADMIN.
      attribute-set: drive
      do:
        request: *by-name
        reply: *drive
    -
      name: session-update
      doc: As session-open, and then replace the session's keys.
      attribute-set: drive
      do:
        request: *by-name
        reply: *drive
    -
      name: session-close
      doc: |
        End the session if one is open. Waits as evidence-sign does. Needs
        CAP_SYS_ADMIN.
      attribute-set: drive
      do:
        request: *by-name
        reply: *drive
    -
      name: security-send
      doc: |
        Issue one IF-SEND with data, through the session or in clear as
        blk_spdm.tunnel has it. Without data its length is zero. A command that
        the standards rule out for its protocol is not sent, and fails with
        EINVAL. One that the drive refuses is not an error; see status. After
        any other error it is unknown whether the drive has carried it out.
        Waits as evidence-sign does. Needs CAP_SYS_ADMIN.
      attribute-set: drive
      do:
        request:
          attributes:
            - name
            - protocol
            - specific
            - tunnel
            - layer
            - data
        reply:
          attributes:
            - name
            - status
            - detail
            - tunnel
            - vendor-status
    -
      name: security-recv
      doc: |
        As security-send, but an IF-RECV, whose data is read in pieces. There
        is at least one message, and each has the status.
      attribute-set: drive
      dump:
        pre: blk-spdm-nl-security-recv-start
        post: blk-spdm-nl-security-recv-done
        request:
          attributes:
            - name
            - protocol
            - specific
            - tunnel
            - layer
            - length
        reply:
          attributes:
            - name
            - status
            - detail
            - tunnel
            - vendor-status
            - part-size
            - offset
            - data
    -
      name: session-ntf
      doc: A session has opened or ended, or has new keys.
      notify: drive-get
      mcgrp: events
    -
      name: access-set
      doc: |
        Allow or deny a drive, and reply with it. The access held withdraws a
        decision. The authority is rules, or operator if absent. Fails with
        ESTALE unless generation is the drive's, and while the drive awaits a
        verdict unless an operator denies or withdraws; with EBUSY if rules
        would overturn an operator's decision; with EINPROGRESS if rules would
        deny a drive on an inconclusive verdict before hold_ms has passed; and
        with EOPNOTSUPP under the policy report, and for a memory card. Needs
        CAP_SYS_ADMIN.
      attribute-set: drive
      do:
        request:
          attributes:
            - name
            - generation
            - access
            - authority
        reply: *drive
    -
      name: measurements-ntf
      doc: |
        A drive has proved the same identity as before, with other measurements
        or another alias key. It follows that attestation's verdict-ntf.
      notify: drive-get
      mcgrp: events
    -
      name: reset-ntf
      doc: |
        A drive has been reset, whether or not it has security commands. Resets
        that follow each other closely are told as one, of the strongest class.
        Only this message has reset and tcg-reset.
      notify: drive-get
      mcgrp: events
    -
      name: shared-key-ntf
      doc: |
        A drive has proved a key that a drive of another transport, model or
        serial number has proved too, so one is a relay or a clone. It follows
        the verdict-ntf of the later one, and is not repeated while that keeps
        its keys. Of several other drives it names one. No state or access
        changes. Only this message has shared-with and shared-key.
      notify: drive-get
      mcgrp: events
    -
      name: rules-serve
      doc: |
        Promise to decide on each drive by rules, for as long as this socket is
        open. Under the policy enforce a drive that is unanchored or unsupported
        is then held until that decision, and not denied meanwhile. Needs
        CAP_SYS_ADMIN, and the initial network namespace, which has the events.
      attribute-set: drive
      do: {}
    -
      name: attempt-get
      doc: |
        Read, in pieces, what a drive said in the attempt that gave its present
        verdict. None of it is verified. It is kept if the attempt failed or
        was to be captured; else this fails with ENODATA. After a timeout it
        comes only when the last command has ended. The messages are left out
        without CAP_SYS_ADMIN, since they may end in the drive's padding.
      attribute-set: drive
      dump:
        pre: blk-spdm-nl-attempt-get-start
        post: blk-spdm-nl-evidence-done
        request: *by-name
        reply:
          attributes:
            - name
            - generation
            - flawed-certificate
            - clause
            - incomplete
            - part
            - part-size
            - offset
            - data

mcast-groups:
  list:
    -
      name: events
