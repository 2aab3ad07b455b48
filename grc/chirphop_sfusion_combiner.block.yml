# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_sfusion_combiner
label: SFusion Combiner
category: '[Chirphop]/SFusion and SPC'
flags: [python]

parameters:
- id: window_s
  label: Window (s)
  dtype: real
  default: '0.5'
- id: decoding
  label: Decoding
  category: Strategy
  dtype: enum
  default: '''list'''
  options: ['''list''', '''block''', '''hard''', '''opportunistic''']
  option_labels: ['List, checked by the CRC', Likeliest block, Hard decisions, Three strongest symbols]
  hide: part

inputs:
- domain: message
  id: in

outputs:
- domain: message
  id: out
  optional: true

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "The window must be 0 or more seconds.":
          lambda: window_s >= 0,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.sfusion_combiner(
        window_s=${window_s},
        decoding=${decoding},
    )

documentation: |
  Adds up what several SFusion Receivers have of one frame, and decodes the sum. Each frame comes out once.

  PORTS
  in: The soft outputs of all those receivers.
  out: A PDU for each frame. Its bytes are the payload, and its metadata is the frame record: crc, time_s, freq_hz, snr_db and more.

  GENERAL
  Window (s): By how much the receivers' times for one frame may differ.

  STRATEGY
  Decoding: How symbols become bytes. The list is the most sensitive: the CRC chooses among the likeliest payloads. The likeliest block does without the CRC's help, transceivers use hard decisions, and Chen et al. (2025) use the three strongest symbols opportunistically.

file_format: 1
