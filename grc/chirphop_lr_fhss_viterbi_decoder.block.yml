# SPDX-License-Identifier: GPL-3.0-or-later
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

outputs:
- domain: message
  id: out
  optional: true

templates:
  imports: from gnuradio import chirphop
  make: |-
    chirphop.lr_fhss_viterbi_decoder(
        show_bad=${show_bad},
    )

documentation: |
  Third receiver stage: deinterleaver, Viterbi decoder, CRC and whitening.

  in: soft bits, with the keys length and cr.
  out: frame PDUs.

file_format: 1
