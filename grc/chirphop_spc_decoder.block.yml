# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_spc_decoder
label: SPC Decoder
category: '[Chirphop]/SFusion and SPC'
flags: [python]

parameters:
- id: spc
  label: Parity block (SPC)
  dtype: enum
  default: '''sum'''
  options: ['''sum''', '''xor''']
  option_labels: [Sum (SDR only), XOR (any transceiver)]
- id: implicit_header
  label: Implicit header
  category: Framing
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: length
  label: Payload bytes
  category: Framing
  dtype: int
  default: '16'
  hide: ${ 'part' if implicit_header else 'all' }
- id: cr
  label: Coding rate
  category: Framing
  dtype: enum
  default: '''4/5'''
  options: ['''4/5''', '''4/6''', '''4/7''', '''4/8''', '''4/4''']
  option_labels: [4/5, 4/6, 4/7, 4/8, 4/4]
  hide: ${ 'part' if implicit_header else 'all' }
- id: crc
  label: Payload CRC
  category: Framing
  dtype: bool
  default: 'True'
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
- id: spc_decoder
  label: SPC decoder
  category: Strategy
  dtype: enum
  default: '''iterative'''
  options: ['''iterative''', '''erasure''']
  option_labels: [Iterative, Single erasure]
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
    chirphop.spc_decoder(
        spc=${spc},
        implicit_header=${implicit_header},
        length=${length},
        cr=${cr},
        crc=${crc},
        ldro=${ldro},
        sf6_form=${sf6_form},
        spc_decoder=${spc_decoder},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {'implicit_header': ${implicit_header}, 'length': ${length}, 'crc': ${crc}})

documentation: |
  Improves a LoRa frame's soft symbols with its parity block, and takes that block off. It goes between the LoRa Demodulator and the LoRa Decoder. Give the Preamble Detector and the Demodulator the same parity block.

  PORTS
  in: Soft symbols from the LoRa Demodulator.
  out: The soft symbols of the plain frame.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('spc', 'xor'), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Parity block (SPC): A single parity check (SPC) across the frame. Only a software-defined radio can send sum, which is that of Elshabrawy and Robert; any transceiver can send xor. A receiver still takes plain frames.

  FRAMING
  Implicit header: The frames have no header. A receiver must then know or find the length and the coding rate, and know whether there is a CRC.
  Payload bytes: With an implicit header, the payload's length. It must be 0 to 255.
  Coding rate: With an implicit header, the coding rate.
  Payload CRC: With an implicit header, whether the payload ends in a cyclic redundancy check (CRC).
  LDRO: Low data rate optimisation, which sends two bits fewer in each symbol. With auto, a transmitter turns it on for symbols of 16 ms or more, and a receiver finds it by trial.
  SF6 form: The family of transceivers at the other end. The two families' frames differ only at spreading factor 6.

  STRATEGY
  SPC decoder: How the parity block is used. Iterative decoding works together with LoRa's own code, and a single erasure follows Elshabrawy and Robert.

file_format: 1
