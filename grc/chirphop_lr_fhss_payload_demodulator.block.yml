# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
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
    chirphop.lr_fhss_payload_demodulator(
        demodulation=${demodulation},
    )

documentation: |
  The second stage of a receiver of long-range frequency-hopping spread spectrum (LR-FHSS). It turns each frame's fragments into soft bits.

  PORTS
  in: Bursts from the LR-FHSS Header Acquirer.
  out: A PDU of floats for each frame: ln P(1)/P(0) for each payload bit, in the order sent.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('demodulation', 'slope'), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Demodulation: How hops become soft bits. Sequence detection is the most sensitive, and the phase's slope is the method of Bukhari and Zhang (2023).

file_format: 1
