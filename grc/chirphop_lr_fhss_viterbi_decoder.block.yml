# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_lr_fhss_viterbi_decoder
label: LR-FHSS Viterbi Decoder
category: '[Chirphop]/LR-FHSS stages'
flags: [python]

parameters:
- id: show_bad
  label: Pass bad frames
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part

inputs:
- domain: message
  id: in
- domain: message
  id: command
  optional: true

outputs:
- domain: message
  id: out
  optional: true

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.lr_fhss_viterbi_decoder(
        show_bad=${show_bad},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {'show_bad': ${show_bad}})

documentation: |
  The third stage of a receiver of long-range frequency-hopping spread spectrum (LR-FHSS). It undoes the interleaver, the convolutional code and the whitening, and checks the CRC.

  PORTS
  in: A PDU of soft bits for each frame, with the keys length and cr.
  out: A PDU for each frame. Its bytes are the payload, and its metadata is the frame record: crc, time_s, freq_hz, snr_db and more.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('show_bad', True), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Pass bad frames: Also gives the frames that fail their cyclic redundancy check (CRC). Their key crc is then bad.

file_format: 1
