# SPDX-License-Identifier: GPL-3.0-or-later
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

inputs:
- domain: message
  id: in

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ rate_hz >= 1.25 * (bit_rate + 2 * deviation_hz) }
- ${ 600 <= bit_rate <= 300000 }
- ${ 0 < deviation_hz <= 200e3 }
- ${ bt == 0 or 0.3 <= bt <= 10 }
- ${ 2 <= preamble <= 8191 }
- ${ amplitude > 0 }
- ${ gap_s >= 0 }

templates:
  imports: from gnuradio import chirphop
  make: |-
    chirphop.fsk_transmitter(
        rate_hz=${rate_hz},
        bit_rate=${bit_rate},
        deviation_hz=${deviation_hz},
        bt=${bt},
        preamble=${preamble},
        crc=${crc},
        amplitude=${amplitude},
        gap_s=${gap_s},
        continuous=${continuous},
    )

documentation: |
  Sends each PDU of up to 255 bytes, or each string, as one FSK frame. The defaults are LoRaWAN's. It has not been tried with a transceiver.

  Deviation: from the carrier to each tone.
  Gaussian BT: the filter's bandwidth times a bit's time, or 0 for no filter.
  Bursts are tagged as the LoRa Transmitter's are.

file_format: 1
