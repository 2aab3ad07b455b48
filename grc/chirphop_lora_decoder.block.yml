# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_lora_decoder
label: LoRa Decoder
category: '[Chirphop]/LoRa stages'
flags: [python]

parameters:
- id: show_bad
  label: Pass bad frames
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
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
    chirphop.lora_decoder(
        show_bad=${show_bad},
        implicit_header=${implicit_header},
        length=None if ${find_length} else ${length},
        cr=None if ${find_length} and ${find_cr} else ${cr},
        crc=${crc},
        long_interleaver=${long_interleaver},
        ldro=${ldro},
        sf6_form=${sf6_form},
        decoding=${decoding},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {'show_bad': ${show_bad}})
  - |-
    chirphop.companion.change(self.${id}, {'implicit_header': ${implicit_header}, 'length': None if ${find_length} else ${length}, 'cr': None if ${find_length} and ${find_cr} else ${cr}, 'crc': ${crc}, 'long_interleaver': ${long_interleaver}})

documentation: |
  The third stage of a LoRa receiver. It undoes the Gray code, the interleaver, the Hamming code and the whitening, and checks the CRC.

  PORTS
  in: A PDU of soft symbols (floats) or hard symbols (u16) for each frame, with the key sf.
  out: A PDU for each frame. Its bytes are the payload, and its metadata is the frame record: crc, time_s, freq_hz, snr_db and more.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('show_bad', True), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Pass bad frames: Also gives the frames that fail their cyclic redundancy check (CRC). Their key crc is then bad.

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

  STRATEGY
  Decoding: How symbols become bytes. The list is the most sensitive: the CRC chooses among the likeliest payloads. The likeliest block does without the CRC's help, transceivers use hard decisions, and Chen et al. (2025) use the three strongest symbols opportunistically.

file_format: 1
