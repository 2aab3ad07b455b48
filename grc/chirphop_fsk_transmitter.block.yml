# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_fsk_transmitter
label: FSK Transmitter
category: '[Chirphop]/FSK'
flags: [python]

parameters:
- id: rate_hz
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: bit_rate
  label: Bit rate
  dtype: int
  default: '50000'
- id: deviation_hz
  label: Deviation (Hz)
  dtype: real
  default: 25e3
- id: amplitude
  label: Amplitude
  dtype: real
  default: '1.0'
  hide: part
- id: gap_s
  label: Gap after a frame (s)
  dtype: real
  default: '0'
  hide: part
- id: continuous
  label: Zeros between frames
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: bt
  label: Gaussian BT
  dtype: real
  default: '1.0'
  hide: part
- id: preamble
  label: Preamble (bytes)
  dtype: int
  default: '5'
  hide: part
- id: sync_word
  label: Sync word
  category: Framing
  dtype: string
  default: '0xc194c1'
  hide: part
- id: fixed_length
  label: Fixed length (bytes)
  category: Framing
  dtype: raw
  default: None
  hide: part
- id: crc
  label: CRC
  category: Framing
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: crc_type
  label: CRC type
  category: Framing
  dtype: enum
  default: '''ccitt'''
  options: ['''ccitt''', '''ibm''', '''1-byte''', '''2-byte''', '''1-byte-inverted''', '''2-byte-inverted''']
  option_labels: [CCITT, IBM, 1 byte, 2 bytes, '1 byte, inverted', '2 bytes, inverted']
  hide: part
- id: crc_polynomial
  label: CRC polynomial
  category: Framing
  dtype: raw
  default: None
  hide: part
- id: crc_seed
  label: CRC seed
  category: Framing
  dtype: raw
  default: None
  hide: part
- id: whitening
  label: Whitening
  category: Framing
  dtype: enum
  default: '''ccitt'''
  options: ['''ccitt''', '''ibm''', '''off''']
  option_labels: [CCITT, IBM, 'Off']
  hide: part
- id: whitening_seed
  label: Whitening seed
  category: Framing
  dtype: int
  default: '0x1FF'
  hide: part

inputs:
- domain: message
  id: in
- domain: message
  id: command
  optional: true

outputs:
- domain: stream
  dtype: complex

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "The sample rate must be above 0 and at most 1e9 Hz.":
          lambda: 0 < rate_hz <= 1000000000,
      "The bit rate must be 600 to 300000.":
          lambda: 600 <= bit_rate <= 300000,
      "The deviation must be above 0 and at most 200e3 Hz.":
          lambda: 0 < deviation_hz <= 200000,
      "The amplitude must be above 0 and at most 1000000, and 1 is full scale.":
          lambda: 0 < amplitude <= 1000000,
      "The gap must be 0 to 3600 s.":
          lambda: 0 <= gap_s <= 3600,
      "An FSK preamble must be 2 to 8191 bytes.":
          lambda: 2 <= preamble <= 8191,
      "A fixed length must be 1 to 2047 bytes; None leaves the default.":
          lambda: fixed_length is None or 1 <= fixed_length <= 2047,
      "The CRC's polynomial must be 0x01 to 0xffff, without its highest term; None leaves the default.":
          lambda: crc_polynomial is None or 1 <= crc_polynomial <= 65535,
      "The CRC's seed must be 0x00 to 0xffff; None leaves the default.":
          lambda: crc_seed is None or 0 <= crc_seed <= 65535,
      "The whitening's seed must be 0x00 to 0x1ff.":
          lambda: 0 <= whitening_seed <= 511,
      "The sample rate must be at least 1.25 * (bit rate + 2 * deviation).":
          lambda: rate_hz >= 1.25 * (bit_rate + 2 * deviation_hz),
      "The Gaussian BT must be 0.3 to 10, or 0 for no filter.":
          lambda: bt == 0 or 0.3 <= bt <= 10,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.fsk_transmitter(
        rate_hz=${rate_hz},
        bit_rate=${bit_rate},
        deviation_hz=${deviation_hz},
        amplitude=${amplitude},
        gap_s=${gap_s},
        continuous=${continuous},
        bt=${bt},
        preamble=${preamble},
        sync_word=${sync_word},
        fixed_length=${fixed_length},
        crc=${crc},
        crc_type=${crc_type},
        crc_polynomial=${crc_polynomial},
        crc_seed=${crc_seed},
        whitening=${whitening},
        whitening_seed=${whitening_seed},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {'rate_hz': ${rate_hz}, 'bit_rate': ${bit_rate}, 'deviation_hz': ${deviation_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'amplitude': ${amplitude}})
  - |-
    chirphop.companion.change(self.${id}, {'gap_s': ${gap_s}})
  - |-
    chirphop.companion.change(self.${id}, {'continuous': ${continuous}})
  - |-
    chirphop.companion.change(self.${id}, {'bt': ${bt}})
  - |-
    chirphop.companion.change(self.${id}, {'preamble': ${preamble}})
  - |-
    chirphop.companion.change(self.${id}, {'sync_word': ${sync_word}})
  - |-
    chirphop.companion.change(self.${id}, {'fixed_length': ${fixed_length}})
  - |-
    chirphop.companion.change(self.${id}, {'crc': ${crc}})
  - |-
    chirphop.companion.change(self.${id}, {'crc_polynomial': ${crc_polynomial}})
  - |-
    chirphop.companion.change(self.${id}, {'crc_seed': ${crc_seed}})
  - |-
    chirphop.companion.change(self.${id}, {'whitening_seed': ${whitening_seed}})

documentation: |
  Sends frames by frequency-shift keying (FSK). The defaults are LoRaWAN's. It has not been tried with a transceiver. Each burst is tagged tx_sob, tx_eob and packet_len, and tx_time if the PDU has that key, as a USRP Sink needs.

  PORTS
  in: A PDU or a string for each frame, of up to 255 bytes or of the fixed length.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('amplitude', 0.5), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Sample rate (Hz): The rate of the output, which must cover the signal's bandwidth. It must be above 0 and at most 1e9 Hz.
  Bit rate: Bits a second, as a whole number. It must be 600 to 300000.
  Deviation (Hz): The distance from the carrier to each of the two tones. It must be above 0 and at most 200e3 Hz.
  Amplitude: The magnitude of the samples. A radio's full scale is 1. It must be above 0 and at most 1000000.
  Gap after a frame (s): The duration of the zeros that end each burst. It must be 0 to 3600 s.
  Zeros between frames: Gives zeros while there is nothing to send. Simulations need this, and so do radios without a burst mode.
  Gaussian BT: The Gaussian filter's bandwidth times the duration of a bit, from 0.3 to 10, or 0 for no filter.
  Preamble (bytes): The number of bytes of alternating bits before the sync word. It must be 2 to 8191 bytes.

  FRAMING
  Sync word: The 1 to 8 bytes that mark a frame's start, as 0x and two hex digits for each.
  Fixed length (bytes): The length of every payload, in frames that have no length byte. It must be 1 to 2047 bytes. None is that of each frame's length byte.
  CRC: The frames end in a cyclic redundancy check (CRC).
  CRC type: One of the SX127x's two CRCs, or of the SX126x's four types.
  CRC polynomial: The CRC's polynomial, without its highest term. A CRC of one byte takes the low byte. None is 0x1021, or IBM's 0x8005.
  CRC seed: The CRC's initial value. A CRC of one byte takes the low byte. None is 0x1d0f, or IBM's 0xffff.
  Whitening: The sequence that scrambles length, payload and CRC. An SX127x uses ibm together with IBM's CRC.
  Whitening seed: The whitening's initial value. An SX126x has 0x100 until its driver sets another.

file_format: 1
