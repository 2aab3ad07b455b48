# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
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
- id: pilot_interval
  label: Pilot interval
  category: Framing
  dtype: raw
  default: None
  hide: part
- id: link_snr_db
  label: Link's SNR (dB)
  category: Framing
  dtype: raw
  default: None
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
      "SFusion's spreading factor must be 7 to 12.":
          lambda: 7 <= sf <= 12,
      "The fusion must be 0 to 5.":
          lambda: 0 <= fusion <= 5,
      "The bandwidth must be 1e3 to 2e6 Hz, as in 125e3.":
          lambda: 1000 <= bw_hz <= 2000000,
      "The amplitude must be above 0 and at most 1000000, and 1 is full scale.":
          lambda: 0 < amplitude <= 1000000,
      "The gap must be 0 to 3600 s.":
          lambda: 0 <= gap_s <= 3600,
      "The sync word must be 0x00 to 0xff, which is one byte: write the SX126x's 0x3444 as 0x34, and 0x1424 as 0x12.":
          lambda: 0 <= sync_word <= 255,
      "The pilots' interval must be 1 to 32; None leaves the default.":
          lambda: pilot_interval is None or 1 <= pilot_interval <= 32,
      "The link's SNR must be -100 to 100 dB; None leaves the default.":
          lambda: link_snr_db is None or -100 <= link_snr_db <= 100,
      "The sample rate must be at least the bandwidth.":
          lambda: rate_hz >= bw_hz,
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
        amplitude=${amplitude},
        gap_s=${gap_s},
        continuous=${continuous},
        delimiter=${delimiter},
        sync_word=${sync_word},
        ideal_chirp=${ideal_chirp},
        pilot_interval=${pilot_interval},
        link_snr_db=${link_snr_db},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {'rate_hz': ${rate_hz}, 'bw_hz': ${bw_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'sf': ${sf}})
  - |-
    chirphop.companion.change(self.${id}, {'fusion': ${fusion}})
  - |-
    chirphop.companion.change(self.${id}, {'amplitude': ${amplitude}})
  - |-
    chirphop.companion.change(self.${id}, {'gap_s': ${gap_s}})
  - |-
    chirphop.companion.change(self.${id}, {'continuous': ${continuous}})
  - |-
    chirphop.companion.change(self.${id}, {'sync_word': ${sync_word}})
  - |-
    chirphop.companion.change(self.${id}, {'ideal_chirp': ${ideal_chirp}})
  - |-
    chirphop.companion.change(self.${id}, {'pilot_interval': ${pilot_interval}})
  - |-
    chirphop.companion.change(self.${id}, {'link_snr_db': ${link_snr_db}})

documentation: |
  Sends frames of SFusion (Chen et al., 2025), which repeats LoRa's symbols so as to be heard far below the limit of spreading factor 12. Each burst is tagged tx_sob, tx_eob and packet_len, and tx_time if the PDU has that key, as a USRP Sink needs.

  PORTS
  in: A PDU of bytes, or a string, for each frame.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('sf', 9), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Sample rate (Hz): The rate of the output, which must cover the signal's bandwidth. It must be above 0 and at most 1e9 Hz.
  Spreading factor: The spreading factor. Each step up doubles a symbol's duration, and gains about 2.5 dB. It must be 7 to 12.
  Fusion: Each block is sent 2 to this power times. Each step gains about 2 dB, and leaves less room for the payload. It must be 0 to 5.
  Bandwidth (Hz): The width of the chirps. It must be 1e3 to 2e6 Hz.
  Coding rate: The coding rate. 4/8 corrects the most errors, and takes the longest.
  Amplitude: The magnitude of the samples. A radio's full scale is 1. It must be above 0 and at most 1000000.
  Gap after a frame (s): The duration of the zeros that end each burst. It must be 0 to 3600 s.
  Zeros between frames: Gives zeros while there is nothing to send. Simulations need this, and so do radios without a burst mode.
  Delimiter: What follows the preamble: the eight down-chirps of Chen et al. (2025), or chirps that any transceiver can send.
  Sync word: The byte that marks the network. It is 0x12 for private ones, 0x34 for LoRaWAN and 0x2b for Meshtastic.
  Ideal chirp: Sends the chirp of the papers, whose frequency and power jump at once. It puts 12 dB more power on the next channel than a transceiver's.

  FRAMING
  Pilot interval: The superblocks from one pilot to the next: 1, 2, 4, 8, 16 or 32. The frame is then of version 2 of the format, whose header tells it. It must be 1 to 32. None is that of version 1.
  Link's SNR (dB): Chooses the pilots' interval for a link of this SNR, as the adaptive pilot insertion of Chen et al. (2025) does. It must be -100 to 100 dB. None is not known.

file_format: 1
