# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_lora_encoder
label: LoRa Encoder
category: '[Chirphop]/LoRa stages'
flags: [python]

parameters:
- id: sf
  label: Spreading factor
  dtype: int
  default: '7'
- id: bw_hz
  label: Bandwidth (Hz)
  dtype: real
  default: 125e3
- id: cr
  label: Coding rate
  dtype: enum
  default: '''4/5'''
  options: ['''4/5''', '''4/6''', '''4/7''', '''4/8''', '''4/4''']
  option_labels: [4/5, 4/6, 4/7, 4/8, 4/4]
- id: sync_word
  label: Sync word
  dtype: int
  default: '0x12'
  hide: part
- id: preamble
  label: Preamble chirps
  dtype: int
  default: '8'
  hide: part
- id: invert_iq
  label: Inverted IQ
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: ideal_chirp
  label: Ideal chirp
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
- id: crc
  label: Payload CRC
  category: Framing
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: long_interleaver
  label: Long interleaver
  category: Framing
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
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

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "The spreading factor must be 5 to 12.":
          lambda: 5 <= sf <= 12,
      "The bandwidth must be 1e3 to 2e6 Hz, as in 125e3.":
          lambda: 1000 <= bw_hz <= 2000000,
      "The sync word must be 0x00 to 0xff, which is one byte: write the SX126x's 0x3444 as 0x34, and 0x1424 as 0x12.":
          lambda: 0 <= sync_word <= 255,
      "The preamble's length must be 6 to 65535.":
          lambda: 6 <= preamble <= 65535,
      "The long interleaver needs an implicit header and no payload CRC.":
          lambda: not long_interleaver or (implicit_header and not crc),
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.lora_encoder(
        sf=${sf},
        bw_hz=${bw_hz},
        cr=${cr},
        sync_word=${sync_word},
        preamble=${preamble},
        invert_iq=${invert_iq},
        ideal_chirp=${ideal_chirp},
        implicit_header=${implicit_header},
        crc=${crc},
        long_interleaver=${long_interleaver},
        ldro=${ldro},
        sf6_form=${sf6_form},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {'sf': ${sf}})
  - |-
    chirphop.companion.change(self.${id}, {'bw_hz': ${bw_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'sync_word': ${sync_word}})
  - |-
    chirphop.companion.change(self.${id}, {'preamble': ${preamble}})
  - |-
    chirphop.companion.change(self.${id}, {'invert_iq': ${invert_iq}})
  - |-
    chirphop.companion.change(self.${id}, {'ideal_chirp': ${ideal_chirp}})
  - |-
    chirphop.companion.change(self.${id}, {'implicit_header': ${implicit_header}, 'crc': ${crc}, 'long_interleaver': ${long_interleaver}})

documentation: |
  The first stage of a LoRa transmitter. It turns bytes into symbols.

  PORTS
  in: A PDU of bytes, or a string, for each frame. A PDU's keys tx_sf, tx_bw_hz, tx_cr, tx_crc, tx_ldro, tx_preamble, tx_sync_word, tx_invert_iq, tx_implicit_header, tx_sf6_form and tx_ideal_chirp override the settings for that frame.
  out: A PDU of symbols (u16) for each frame, with the format in its metadata.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('sf', 9), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Spreading factor: The spreading factor. Each step up doubles a symbol's duration, and gains about 2.5 dB. It must be 5 to 12.
  Bandwidth (Hz): The width of the chirps. It must be 1e3 to 2e6 Hz.
  Coding rate: The coding rate. 4/8 corrects the most errors, and takes the longest. 4/4 has no code, and is only for the receiver elshabrawy.
  Sync word: The byte that marks the network. It is 0x12 for private ones, 0x34 for LoRaWAN and 0x2b for Meshtastic.
  Preamble chirps: The number of up-chirps before the sync word. It must be 6 to 65535.
  Inverted IQ: Inverted chirps, as in LoRaWAN's downlinks.
  Ideal chirp: Sends the chirp of the papers, whose frequency and power jump at once. It puts 12 dB more power on the next channel than a transceiver's.

  FRAMING
  Implicit header: The frames have no header. A receiver must then know or find the length and the coding rate, and know whether there is a CRC.
  Payload CRC: The payload ends in a cyclic redundancy check (CRC). LoRaWAN's LoRa downlinks have none.
  Long interleaver: The SX128x's long interleaver. It needs an implicit header of a known length, no payload CRC, and a coding rate of 4/6 or 4/8.
  LDRO: Low data rate optimisation, which sends two bits fewer in each symbol. With auto, a transmitter turns it on for symbols of 16 ms or more, and a receiver finds it by trial.
  SF6 form: The family of transceivers at the other end. The two families' frames differ only at spreading factor 6.

file_format: 1
