# SPDX-License-Identifier: GPL-3.0-or-later
id: chirphop_sfusion_transmitter
label: SFusion Transmitter
category: '[Chirphop]/SFusion and SPC'
flags: [python]

parameters:
- id: rate_hz
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: sf
  label: Spreading factor
  dtype: int
  default: '12'
- id: fusion
  label: Fusion
  dtype: int
  default: '1'
- id: bw_hz
  label: Bandwidth (Hz)
  dtype: real
  default: 125e3
- id: cr
  label: Coding rate
  dtype: enum
  default: '''4/5'''
  options: ['''4/5''', '''4/6''', '''4/7''', '''4/8''']
  option_labels: [4/5, 4/6, 4/7, 4/8]
- id: delimiter
  label: Delimiter
  dtype: enum
  default: '''down'''
  options: ['''down''', '''chip''']
  option_labels: [Down-chirps, Stock transceiver]
  hide: part
- id: sync_word
  label: Sync word
  dtype: int
  default: '0x12'
  hide: part
- id: ideal_chirp
  label: Ideal chirp
  dtype: bool
  default: 'False'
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
- domain: message
  id: command
  optional: true

outputs:
- domain: stream
  dtype: complex

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "The sample rate must be at least the bandwidth.":
          lambda: rate_hz >= bw_hz,
      "The spreading factor must be 7 to 12.":
          lambda: 7 <= sf <= 12,
      "The fusion must be 0 to 5.":
          lambda: 0 <= fusion <= 5,
      "The bandwidth must be 1e3 to 2e6 Hz, as in 125e3.":
          lambda: 1e3 <= bw_hz <= 2e6,
      "The sync word must be one byte, as in 0x34.":
          lambda: 0 <= sync_word <= 255,
      "The amplitude must be positive; 1 is full scale.":
          lambda: amplitude > 0,
      "The gap after a frame must be 0 or more seconds.":
          lambda: gap_s >= 0,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.sfusion_transmitter(
        rate_hz=${rate_hz},
        sf=${sf},
        fusion=${fusion},
        bw_hz=${bw_hz},
        cr=${cr},
        delimiter=${delimiter},
        sync_word=${sync_word},
        ideal_chirp=${ideal_chirp},
        amplitude=${amplitude},
        gap_s=${gap_s},
        continuous=${continuous},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {
        'rate_hz': ${rate_hz},
        'bw_hz': ${bw_hz},
    })
  - |-
    chirphop.companion.change(self.${id}, {'sf': ${sf}})
  - |-
    chirphop.companion.change(self.${id}, {'fusion': ${fusion}})
  - |-
    chirphop.companion.change(self.${id}, {'sync_word': ${sync_word}})
  - |-
    chirphop.companion.change(self.${id}, {'ideal_chirp': ${ideal_chirp}})
  - |-
    chirphop.companion.change(self.${id}, {'amplitude': ${amplitude}})
  - |-
    chirphop.companion.change(self.${id}, {'gap_s': ${gap_s}})
  - |-
    chirphop.companion.change(self.${id}, {'continuous': ${continuous}})

documentation: |
  Sends frames of SFusion (Chen et al., 2025), which repeats LoRa's symbols so as to be heard far below the limit of spreading factor 12. Each burst is tagged tx_sob, tx_eob and packet_len, and tx_time if the PDU has that key, as a USRP Sink needs.

  PORTS
  in: A PDU of bytes, or a string, for each frame.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('sf', 9), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Sample rate (Hz): The rate of the output. It must cover the signal's bandwidth.
  Spreading factor: From 7 to 12. Each step up doubles a symbol's duration, and reaches further.
  Fusion: From 0 to 5. Every block is sent 2^fusion times, and each step gains about 2 dB. A payload that does not fit is logged with the limit, and dropped.
  Bandwidth (Hz): The width of the chirps. LoRaWAN mostly uses 125e3.
  Coding rate: Data bits over coded bits. 4/8 corrects the most errors, and takes the longest.
  Delimiter: What follows the preamble: the eight down-chirps of Chen et al. (2025), or chirps that any LoRa transceiver can send.
  Sync word: The byte that marks the network: 0x12 for private ones, 0x34 for LoRaWAN and 0x2B for Meshtastic.
  Ideal chirp: Sends the chirp of the papers, whose frequency and power jump at once. It puts 12 dB more power on the next channel than a transceiver's chirp, which is the default.
  Amplitude: The magnitude of the samples. A radio's full scale is 1.
  Gap after a frame (s): The duration of the zeros that end each burst.
  Zeros between frames: Gives zeros while there is nothing to send. Simulations need this, and so do radios without a burst mode.

file_format: 1
