# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_lora_combiner
label: LoRa Combiner
category: '[Chirphop]/LoRa stages'
flags: [python]

parameters:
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
    chirphop.lora_combiner(
        implicit_header=${implicit_header},
        length=None if ${find_length} else ${length},
        cr=None if ${find_length} and ${find_cr} else ${cr},
        crc=${crc},
        long_interleaver=${long_interleaver},
        ldro=${ldro},
        sf6_form=${sf6_form},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {'implicit_header': ${implicit_header}, 'length': None if ${find_length} else ${length}, 'cr': None if ${find_length} and ${find_cr} else ${cr}, 'crc': ${crc}, 'long_interleaver': ${long_interleaver}})

documentation: |
  A decoder that also keeps the frames that fail, and adds up those that are copies of one another: retransmissions, and what several demodulators have of one frame.

  PORTS
  in: Soft symbols from any number of LoRa Demodulators.
  out: A PDU for each frame. Its bytes are the payload, and its metadata is the frame record: crc, time_s, freq_hz, snr_db and more.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('implicit_header', False), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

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

file_format: 1
