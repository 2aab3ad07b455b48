# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_spc_encoder
label: SPC Encoder
category: '[Chirphop]/SFusion and SPC'
flags: [python]

parameters:
- id: spc
  label: Parity block (SPC)
  dtype: enum
  default: '''sum'''
  options: ['''sum''', '''xor''']
  option_labels: [Sum (SDR only), XOR (any transceiver)]

inputs:
- domain: message
  id: in
- domain: message
  id: command
  optional: true

outputs:
- domain: message
  id: out

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.spc_encoder(
        spc=${spc},
    )

documentation: |
  Adds a parity block across a LoRa frame's interleaver blocks, with which a receiver can repair more errors. It goes between the LoRa Encoder and the LoRa Modulator, and needs an explicit header.

  PORTS
  in: Symbols from the LoRa Encoder.
  out: The symbols of the frame with its parity block.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('spc', 'xor'), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Parity block (SPC): A single parity check (SPC) across the frame. Only a software-defined radio can send sum, which is that of Elshabrawy and Robert; any transceiver can send xor. A receiver still takes plain frames.

file_format: 1
