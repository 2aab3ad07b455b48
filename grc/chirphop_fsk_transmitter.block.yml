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
- id: crc
  label: CRC
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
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
        crc=${crc},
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
    chirphop.companion.change(self.${id}, {'crc': ${crc}})

documentation: |
  Sends frames by frequency-shift keying (FSK). The defaults are LoRaWAN's. It has not been tried with a transceiver. Each burst is tagged tx_sob, tx_eob and packet_len, and tx_time if the PDU has that key, as a USRP Sink needs.

  PORTS
  in: A PDU of up to 255 bytes, or a string, for each frame.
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
  CRC: The frames end in a cyclic redundancy check (CRC).

file_format: 1
