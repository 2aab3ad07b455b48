# SPDX-License-Identifier: GPL-3.0-or-later
id: chirphop_lr_fhss_payload_demodulator
label: LR-FHSS Payload Demodulator
category: '[Chirphop]/LR-FHSS stages'
flags: [python]

parameters:
- id: demodulation
  label: Demodulation
  dtype: enum
  default: '''sequence'''
  options: ['''sequence''', '''slope''']
  option_labels: [Sequence detection, Phase slope]

inputs:
- domain: message
  id: in

outputs:
- domain: message
  id: out

templates:
  imports: from gnuradio import chirphop
  make: |-
    chirphop.lr_fhss_payload_demodulator(
        demodulation=${demodulation},
    )

documentation: |
  Second receiver stage: fragments to soft bits.

  out: a PDU of floats, ln P(1)/P(0) for each payload bit in the order sent.

file_format: 1
