# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_lora_preamble_detector
label: LoRa Preamble Detector
category: '[Chirphop]/LoRa stages'
flags: [python]

parameters:
- id: rate_hz
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: center_hz
  label: Centre (Hz)
  dtype: real
  default: '0'
- id: freq_hz
  label: Channels (Hz)
  dtype: real_vector
  default: '[]'
- id: bw_hz
  label: Bandwidth (Hz)
  dtype: real
  default: 125e3
- id: sf
  label: Spreading factors
  dtype: int_vector
  default: '[7, 8, 9, 10, 11, 12]'
- id: follow_tags
  label: Follow tags
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: more_bw_hz
  label: More bandwidths (Hz)
  dtype: real_vector
  default: '[]'
  hide: part
- id: invert_iq
  label: Inverted IQ
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: both_directions
  label: Both directions
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: sync_word
  label: Sync word
  dtype: raw
  default: None
  hide: part
- id: sync_only
  label: Synchronise only
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if sync_only else 'part' }
- id: data_symbols
  label: Data symbols
  dtype: raw
  default: None
  hide: ${ 'none' if sync_only else 'all' }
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
- id: threads
  label: Threads
  category: Strategy
  dtype: int
  default: '0'
  hide: part
- id: equal_symbols
  label: Equal symbols (L=, L)
  category: Strategy
  dtype: raw
  default: None
  hide: part
- id: synchronisation
  label: Synchronisation
  category: Strategy
  dtype: enum
  default: '''tracking'''
  options: ['''tracking''', '''ds''', '''as-eo''', '''as-co''', '''msd''']
  option_labels: [Tracking, DS, AS-EO, AS-CO, MSD]
  hide: part
- id: max_offset_hz
  label: Largest offset (Hz)
  category: Air
  dtype: raw
  default: None
  hide: part
- id: max_drift_hz_s
  label: Largest drift (Hz/s)
  category: Air
  dtype: raw
  default: None
  hide: part
- id: interference_removal
  label: Remove interference
  category: Air
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: combining
  label: Combine copies
  category: Air
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part

inputs:
- domain: stream
  dtype: complex
- domain: message
  id: command
  optional: true

outputs:
- domain: message
  id: bursts

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "The sample rate must be above 0 and at most 250e6 Hz, which is 250 MHz.":
          lambda: 0 < rate_hz <= 250000000,
      "The bandwidth must be 1e3 to 2e6 Hz, as in 125e3.":
          lambda: 1000 <= bw_hz <= 2000000,
      "Each spreading factor must be 5 to 12, and there must be at least one.":
          lambda: len(sf) > 0 and all(5 <= each <= 12 for each in sf),
      "The sync word must be 0x00 to 0xff, which is one byte: write the SX126x's 0x3444 as 0x34, and 0x1424 as 0x12; None leaves the default.":
          lambda: sync_word is None or 0 <= sync_word <= 255,
      "Data_symbols must be 0 to 2048; None leaves the default.":
          lambda: not sync_only or data_symbols is None or 0 <= data_symbols <= 2048,
      "The payload's length must be 0 to 255.":
          lambda: 0 <= length <= 255,
      "The number of threads must be 0 to 256.":
          lambda: 0 <= threads <= 256,
      "The largest carrier offset must be 0 to 500e3 Hz; None leaves the default.":
          lambda: max_offset_hz is None or 0 <= max_offset_hz <= 500000,
      "The largest drift must be 0 to 5000 Hz/s; None leaves the default.":
          lambda: max_drift_hz_s is None or 0 <= max_drift_hz_s <= 5000,
      "Each channel must lie within half the sample rate of the centre.":
          lambda: all(abs(f - center_hz) <= rate_hz / 2 for f in freq_hz),
      "The sample rate must be at least the bandwidth.":
          lambda: rate_hz >= bw_hz,
      "Each further bandwidth must be 1e3 to 2e6 Hz, and at most the sample rate.":
          lambda: all(1e3 <= each <= min(2e6, rate_hz) for each in more_bw_hz),
      "Equal symbols must be None, or a pair (L=, L) with 2 <= L= <= L <= 8.":
          lambda: equal_symbols is None or 2 <= equal_symbols[0] <= equal_symbols[1] <= 8,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.lora_preamble_detector(
        rate_hz=${rate_hz},
        center_hz=${center_hz},
        freq_hz=${freq_hz},
        bw_hz=[${bw_hz}, *${more_bw_hz}] if ${more_bw_hz} else ${bw_hz},
        sf=${sf},
        follow_tags=${follow_tags},
        invert_iq=${invert_iq},
        both_directions=${both_directions},
        sync_word=${sync_word},
        sync_only=${sync_only},
        data_symbols=${data_symbols} if ${sync_only} else None,
        implicit_header=${implicit_header},
        length=None if ${find_length} else ${length},
        cr=None if ${find_length} and ${find_cr} else ${cr},
        crc=${crc},
        long_interleaver=${long_interleaver},
        ldro=${ldro},
        sf6_form=${sf6_form},
        spc=${spc},
        threads=${threads},
        equal_symbols=${equal_symbols},
        synchronisation=${synchronisation},
        max_offset_hz=${max_offset_hz},
        max_drift_hz_s=${max_drift_hz_s},
        interference_removal=${interference_removal},
        combining=${combining},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {'rate_hz': ${rate_hz}, 'center_hz': ${center_hz}, 'freq_hz': ${freq_hz}, 'bw_hz': [${bw_hz}, *${more_bw_hz}] if ${more_bw_hz} else ${bw_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'sf': ${sf}})
  - |-
    chirphop.companion.change(self.${id}, {'follow_tags': ${follow_tags}})
  - |-
    chirphop.companion.change(self.${id}, {'invert_iq': ${invert_iq}})
  - |-
    chirphop.companion.change(self.${id}, {'both_directions': ${both_directions}})
  - |-
    chirphop.companion.change(self.${id}, {'sync_word': ${sync_word}})
  - |-
    chirphop.companion.change(self.${id}, {'sync_only': ${sync_only}, 'data_symbols': ${data_symbols} if ${sync_only} else None})
  - |-
    chirphop.companion.change(self.${id}, {'implicit_header': ${implicit_header}, 'length': None if ${find_length} else ${length}, 'cr': None if ${find_length} and ${find_cr} else ${cr}, 'crc': ${crc}, 'long_interleaver': ${long_interleaver}})
  - |-
    chirphop.companion.change(self.${id}, {'threads': ${threads}})
  - |-
    chirphop.companion.change(self.${id}, {'equal_symbols': ${equal_symbols}})
  - |-
    chirphop.companion.change(self.${id}, {'max_offset_hz': ${max_offset_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'max_drift_hz_s': ${max_drift_hz_s}})
  - |-
    chirphop.companion.change(self.${id}, {'interference_removal': ${interference_removal}})
  - |-
    chirphop.companion.change(self.${id}, {'combining': ${combining}})

documentation: |
  The first stage of a LoRa receiver. It finds and synchronises frames, and cuts each one out.

  PORTS
  bursts: A PDU of each frame's samples, two to a chip, with its timing and carrier as metadata.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('sf', 9), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Sample rate (Hz): The rate of the input's samples. It must be above 0 and at most 250e6 Hz.
  Centre (Hz): The input's centre frequency, or 0 if it is not known. Frequencies are then offsets from the centre.
  Channels (Hz): The channels' centre frequencies. They are on the same scale as the input's centre. [] is the input's centre.
  Bandwidth (Hz): The width of the chirps. It must be 1e3 to 2e6 Hz.
  Spreading factors: The spreading factors to listen for. Fewer take less CPU. Each must be 5 to 12.
  Follow tags: Takes the centre and the sample rate from the input's rx_freq and rx_rate tags, which a USRP Source sends when it is retuned. With a centre of 0, frequencies stay offsets.
  More bandwidths (Hz): Each channel is also heard at these bandwidths.
  Inverted IQ: Inverted chirps, as in LoRaWAN's downlinks.
  Both directions: Listens for upright and inverted chirps at once.
  Sync word: Only frames with this sync word are taken. It is 0x12 for private networks, 0x34 for LoRaWAN and 0x2b for Meshtastic. None is any, or the plan's.
  Synchronise only: Only detects and synchronises, and decodes nothing. Use it in front of a demodulator of your own, which then gets no help from the decoder, and also gets the frames whose header that cannot read.
  Data symbols: When it only synchronises, how many symbols after the preamble are cut out. It must be 0 to 2048. None is as many as the longest frame has.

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
  Threads: The threads that share the work, or 0 for one on each core. The results do not depend on it. It must be 0 to 256.
  Equal symbols (L=, L): Detects a preamble by equal symbols, such as 3 among the last 4 (Ameloot et al., 2022). Summing its chirps is more sensitive. None sums the chirps, and a pair is written as (3, 4).
  Synchronisation: How time and carrier are found. Tracking is the most sensitive. The others are those of Ameloot et al. (2022): direct synchronisation (DS), advanced synchronisation with an estimated or a computed optimum (AS-EO, AS-CO), and the mode of successive detection (MSD). A simulation also takes perfect.

  AIR
  Largest offset (Hz): How far from a channel's centre to search for a transmitter's carrier. It must be 0 to 500e3 Hz. None is a quarter of the bandwidth, for LR-FHSS 21 ppm, and for FSK 0.8 times the bit rate or its deviation.
  Largest drift (Hz/s): How fast a transmitter's carrier may move, as a satellite's does. It must be 0 to 5000 Hz/s. None is 330, and for SFusion 10.
  Remove interference: Takes carriers, clicks, bursts and foreign chirps out of each channel. FSK's channels keep their carriers.
  Combine copies: Adds up the failed copies of a frame that is sent several times. Such a frame has the key copies.

file_format: 1
