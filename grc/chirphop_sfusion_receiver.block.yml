# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_sfusion_receiver
label: SFusion Receiver
category: '[Chirphop]/SFusion and SPC'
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
- id: inputs
  label: Receivers
  dtype: int
  default: '1'
- id: bw_hz
  label: Bandwidth (Hz)
  dtype: real
  default: 125e3
- id: sf
  label: Spreading factors
  dtype: int_vector
  default: '[12]'
- id: follow_tags
  label: Follow tags
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: show_bad
  label: Pass bad frames
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: more_bw_hz
  label: More bandwidths (Hz)
  dtype: real_vector
  default: '[]'
  hide: part
- id: threads
  label: Threads
  category: Strategy
  dtype: int
  default: '0'
  hide: part
- id: coherent
  label: Add repeats in phase
  category: Strategy
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: decoding
  label: Decoding
  category: Strategy
  dtype: enum
  default: '''list'''
  options: ['''list''', '''block''', '''hard''', '''opportunistic''']
  option_labels: ['List, checked by the CRC', Likeliest block, Hard decisions, Three strongest symbols]
  hide: part
- id: receiver
  label: Receiver
  category: Strategy
  dtype: enum
  default: '''own'''
  options: ['''own''', '''chen''']
  option_labels: [Our own, Chen et al. (2025)]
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
- id: ppm
  label: Crystal error (ppm)
  category: Air
  dtype: real
  default: '0'
  hide: part
- id: doppler_file
  label: Doppler file
  category: Doppler
  dtype: file_open
  default: ''
  hide: part
- id: tle
  label: Orbital elements
  category: Doppler
  dtype: file_open
  default: ''
  hide: part
- id: satellite
  label: Satellite
  category: Doppler
  dtype: string
  default: ''
  hide: part
- id: location
  label: Location
  category: Doppler
  dtype: string
  default: ''
  hide: part
- id: rigctl
  label: Rigctl port
  category: Doppler
  dtype: string
  default: ''
  hide: part
- id: start_time
  label: Start time
  category: Doppler
  dtype: string
  default: ''
  hide: part

inputs:
- domain: stream
  dtype: complex
  multiplicity: ${ inputs }
- domain: message
  id: command
  optional: true

outputs:
- domain: message
  id: frames
  optional: true
- domain: message
  id: soft
  optional: true

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "The sample rate must be above 0 and at most 250e6 Hz, which is 250 MHz.":
          lambda: 0 < rate_hz <= 250000000,
      "The bandwidth must be 1e3 to 2e6 Hz, as in 125e3.":
          lambda: 1000 <= bw_hz <= 2000000,
      "Each spreading factor must be 7 to 12, and there must be at least one.":
          lambda: len(sf) > 0 and all(7 <= each <= 12 for each in sf),
      "The number of threads must be 0 to 256.":
          lambda: 0 <= threads <= 256,
      "The largest carrier offset must be 0 to 500e3 Hz; None leaves the default.":
          lambda: max_offset_hz is None or 0 <= max_offset_hz <= 500000,
      "The largest drift must be 0 to 5000 Hz/s; None leaves the default.":
          lambda: max_drift_hz_s is None or 0 <= max_drift_hz_s <= 5000,
      "The crystal error must be -300 to 300 ppm.":
          lambda: -300 <= ppm <= 300,
      "Each channel must lie within half the sample rate of the centre.":
          lambda: all(abs(f - center_hz) <= rate_hz / 2 for f in freq_hz),
      "The sample rate must be at least the bandwidth.":
          lambda: rate_hz >= bw_hz,
      "Each further bandwidth must be 1e3 to 2e6 Hz, and at most the sample rate.":
          lambda: all(1e3 <= each <= min(2e6, rate_hz) for each in more_bw_hz),
      "The number of receivers times the number of channels must be 1 to 16.":
          lambda: 1 <= inputs * max(1, len(freq_hz)) <= 16,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.sfusion_receiver(
        rate_hz=${rate_hz},
        center_hz=${center_hz},
        freq_hz=${freq_hz},
        inputs=${inputs},
        bw_hz=[${bw_hz}, *${more_bw_hz}] if ${more_bw_hz} else ${bw_hz},
        sf=${sf},
        follow_tags=${follow_tags},
        show_bad=${show_bad},
        threads=${threads},
        coherent=${coherent},
        decoding=${decoding},
        receiver=${receiver},
        max_offset_hz=${max_offset_hz},
        max_drift_hz_s=${max_drift_hz_s},
        interference_removal=${interference_removal},
        combining=${combining},
        ppm=${ppm},
        doppler_file=${doppler_file},
        tle=${tle},
        satellite=${satellite},
        location=${location},
        rigctl=${rigctl},
        start_time=${start_time},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {'rate_hz': ${rate_hz}, 'center_hz': ${center_hz}, 'freq_hz': ${freq_hz}, 'bw_hz': [${bw_hz}, *${more_bw_hz}] if ${more_bw_hz} else ${bw_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'sf': ${sf}})
  - |-
    chirphop.companion.change(self.${id}, {'follow_tags': ${follow_tags}})
  - |-
    chirphop.companion.change(self.${id}, {'show_bad': ${show_bad}})
  - |-
    chirphop.companion.change(self.${id}, {'threads': ${threads}})
  - |-
    chirphop.companion.change(self.${id}, {'coherent': ${coherent}})
  - |-
    chirphop.companion.change(self.${id}, {'max_offset_hz': ${max_offset_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'max_drift_hz_s': ${max_drift_hz_s}})
  - |-
    chirphop.companion.change(self.${id}, {'interference_removal': ${interference_removal}})
  - |-
    chirphop.companion.change(self.${id}, {'combining': ${combining}})
  - |-
    chirphop.companion.change(self.${id}, {'ppm': ${ppm}})
  - |-
    chirphop.companion.change(self.${id}, {'doppler_file': ${doppler_file}})
  - |-
    chirphop.companion.change(self.${id}, {'tle': ${tle}})
  - |-
    chirphop.companion.change(self.${id}, {'satellite': ${satellite}})
  - |-
    chirphop.companion.change(self.${id}, {'location': ${location}})
  - |-
    chirphop.companion.change(self.${id}, {'rigctl': ${rigctl}})
  - |-
    chirphop.companion.change(self.${id}, {'start_time': ${start_time}})

documentation: |
  Receives SFusion (Chen et al., 2025), which repeats LoRa's symbols so as to be heard far below the limit of spreading factor 12. It finds the fusion, the coding rate, the length and the delimiter by itself.

  PORTS
  frames: A PDU for each frame. Its bytes are the payload, and its metadata is the frame record: crc, time_s, freq_hz, snr_db and more.
  soft: The soft symbols of every frame whose header was read, for an SFusion Combiner.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('sf', 9), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port. The number of receivers is fixed.

  GENERAL
  Sample rate (Hz): The rate of the input's samples. It must be above 0 and at most 250e6 Hz.
  Centre (Hz): The input's centre frequency, or 0 if it is not known. Frequencies are then offsets from the centre.
  Channels (Hz): The channels' centre frequencies. They are on the same scale as the input's centre. [] is the input's centre.
  Receivers: The number of inputs, which SFusion combines. Each may have its own carrier and clock, but they must start within a symbol of each other.
  Bandwidth (Hz): The width of the chirps. It must be 1e3 to 2e6 Hz.
  Spreading factors: The spreading factors to listen for. Fewer take less CPU. Each must be 7 to 12.
  Follow tags: Takes the centre and the sample rate from the input's rx_freq and rx_rate tags, which a USRP Source sends when it is retuned. With a centre of 0, frequencies stay offsets.
  Pass bad frames: Also gives the frames that fail their cyclic redundancy check (CRC). Their key crc is then bad.
  More bandwidths (Hz): Each channel is also heard at these bandwidths.

  STRATEGY
  Threads: The threads that share the work, or 0 for one on each core. The results do not depend on it. It must be 0 to 256.
  Add repeats in phase: Adds a symbol's repeats with their phases aligned, which is more sensitive than adding their powers.
  Decoding: How symbols become bytes. The list is the most sensitive: the CRC chooses among the likeliest payloads. The likeliest block does without the CRC's help, transceivers use hard decisions, and Chen et al. (2025) use the three strongest symbols opportunistically.
  Receiver: Whose whole receiver to use: our own, which is the most sensitive, or that of a paper.

  AIR
  Largest offset (Hz): How far from a channel's centre to search for a transmitter's carrier. It must be 0 to 500e3 Hz. None is a quarter of the bandwidth, for LR-FHSS 21 ppm, and for FSK 0.8 times the bit rate or its deviation.
  Largest drift (Hz/s): How fast a transmitter's carrier may move, as a satellite's does. It must be 0 to 5000 Hz/s. None is 330, and for SFusion 10.
  Remove interference: Takes carriers, clicks, bursts and foreign chirps out of each channel. FSK's channels keep their carriers.
  Combine copies: Adds up the failed copies of a frame that is sent several times. Such a frame has the key copies.
  Crystal error (ppm): By how many parts per million the radio's crystal is fast. The sample rate is corrected, and so is the tuning if the centre is known. It must be -300 to 300 ppm.

  DOPPLER
  Doppler file: Takes out a satellite's Doppler shift, as this file gives it. Its lines are a Unix time and the first channel's shift in Hz.
  Orbital elements: Takes out the Doppler shift of the satellite in this file of two-line elements. It needs the location.
  Satellite: Its name or catalogue number, if that file has several. An empty field is the plan's.
  Location: Where the station is: degrees north and east, and metres. A gateway also uses it for its statistics, beacons and map, where it replaces the GPSDO's.
  Rigctl port: Takes out the Doppler shift that a tracking program such as gpredict sends to this port, which is usually 4532. It stays on loopback unless a host is given.
  Start time: When the first sample was taken, as in 2026-01-02T03:04:05Z or as Unix seconds. It gives the frames their time of day, and the Doppler shift its time. An empty field is the recording's.

file_format: 1
