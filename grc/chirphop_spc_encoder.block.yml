# SPDX-License-Identifier: GPL-3.0-or-later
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

outputs:
- domain: message
  id: out

templates:
  imports: from gnuradio import chirphop
  make: |-
    chirphop.spc_encoder(
        spc=${spc},
    )

documentation: |
  Adds a parity block across a LoRa frame's interleaver blocks. It goes between the LoRa Encoder and the LoRa Modulator, and needs an explicit header.

  Sum is the paper's form. XOR makes a frame that a stock transceiver could send too.

file_format: 1
