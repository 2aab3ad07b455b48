# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_lora_demodulator
label: LoRa Demodulator
category: '[Chirphop]/LoRa stages'
flags: [python]

parameters:
- id: demodulation
  label: Demodulation
  dtype: enum
  default: '''auto'''
  options: ['''auto''', '''coherent''', '''noncoherent''', '''fpa''', '''cpa''']
  option_labels: [Automatic, Coherent, Non-coherent, FPA, CPA]
- id: implicit_header
  label: Implicit header
  category: Framing
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: find_length
  label: Find the length
  category: Framing
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if implicit_header else 'all' }
- id: find_cr
  label: Find the coding rate
  category: Framing
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if implicit_header and find_length else 'all' }
- id: length
  label: Payload bytes
  category: Framing
  dtype: int
  default: '16'
  hide: ${ 'part' if implicit_header and not find_length else 'all' }
- id: cr
  label: Coding rate
  category: Framing
  dtype: enum
  default: '''4/5'''
  options: ['''4/5''', '''4/6''', '''4/7''', '''4/8''', '''4/4''']
  option_labels: [4/5, 4/6, 4/7, 4/8, 4/4]
  hide: ${ 'part' if implicit_header and not (find_length and find_cr) else 'all' }
- id: crc
  label: Payload CRC
  category: Framing
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if implicit_header else 'all' }
- id: long_interleaver
  label: Long interleaver
  category: Framing
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if implicit_header else 'all' }
- id: ldro
  label: LDRO
  category: Framing
  dtype: enum
  default: '''auto'''
  options: ['''auto''', '''off''', '''on''']
  option_labels: [Automatic, 'Off', 'On']
  hide: part
- id: sf6_form
  label: SF6 form
  category: Framing
  dtype: enum
  default: '''sx126x'''
  options: ['''sx126x''', '''sx127x''']
  option_labels: [SX126x, SX127x]
  hide: part
- id: spc
  label: Parity block (SPC)
  category: Framing
  dtype: enum
  default: None
  options: [None, '''sum''', '''xor''']
  option_labels: [None, Sum (SDR only), XOR (any transceiver)]
  hide: part
- id: zero_padding
  label: Zero-padding
  category: Strategy
  dtype: enum
  default: '1'
  options: ['1', '2', '4', '8', '16']
  option_labels: ['1', '2', '4', '8', '16']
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

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "The payload's length must be 0 to 255.":
          lambda: 0 <= length <= 255,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.lora_demodulator(
        demodulation=${demodulation},
        implicit_header=${implicit_header},
        length=None if ${find_length} else ${length},
        cr=None if ${find_length} and ${find_cr} else ${cr},
        crc=${crc},
        long_interleaver=${long_interleaver},
        ldro=${ldro},
        sf6_form=${sf6_form},
        spc=${spc},
        zero_padding=${zero_padding},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {'implicit_header': ${implicit_header}, 'length': None if ${find_length} else ${length}, 'cr': None if ${find_length} and ${find_cr} else ${cr}, 'crc': ${crc}, 'long_interleaver': ${long_interleaver}})

documentation: |
  The second stage of a LoRa receiver. It turns each frame's samples into soft symbols.

  PORTS
  in: Bursts from the LoRa Preamble Detector.
  out: A PDU of floats for each frame, 2^SF for each symbol: the log-likelihood ratio of each value against noise.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('demodulation', 'noncoherent'), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Demodulation: How chirps become soft symbols. With auto, coherent, non-coherent and CPA demodulation are tried in turn. Fine-grained and coarse-grained phase alignment (FPA and CPA; Xu et al., 2022) survive a phase step at a chirp's fold.

  FRAMING
  Implicit header: The frames have no header. A receiver must then know or find the length and the coding rate, and know whether there is a CRC.
  Find the length: With an implicit header, finds each frame's length by its end and its CRC. Without a CRC it is an estimate.
  Find the coding rate: While finding the length, also tries every coding rate.
  Payload bytes: With an implicit header, the payload's length. It must be 0 to 255.
  Coding rate: With an implicit header, the coding rate.
  Payload CRC: With an implicit header, whether the payload ends in a cyclic redundancy check (CRC).
  Long interleaver: The SX128x's long interleaver. It needs an implicit header of a known length, no payload CRC, and a coding rate of 4/6 or 4/8.
  LDRO: Low data rate optimisation, which sends two bits fewer in each symbol. With auto, a transmitter turns it on for symbols of 16 ms or more, and a receiver finds it by trial.
  SF6 form: The family of transceivers at the other end. The two families' frames differ only at spreading factor 6.
  Parity block (SPC): A single parity check (SPC) across the frame. Only a software-defined radio can send sum, which is that of Elshabrawy and Robert; any transceiver can send xor. A receiver still takes plain frames.

  STRATEGY
  Zero-padding: By how many times the FFT of FPA and CPA is lengthened with zeros: 1, 2, 4, 8 or 16. The receiver xu has 4 unless it is given another.

file_format: 1
