# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_lr_fhss_receiver
label: LR-FHSS Receiver
category: '[Chirphop]/LR-FHSS'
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
  label: Channel width
  dtype: enum
  default: '137000.0'
  options: ['39000.0', '86000.0', '137000.0', '184000.0', '336000.0', '387000.0', '723000.0', '773000.0', '1523000.0', '1574000.0']
  option_labels: [39 kHz, 86 kHz, 137 kHz, 184 kHz, 336 kHz, 387 kHz, 723 kHz, 773 kHz, 1523 kHz, 1574 kHz]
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
- id: antennas
  label: Antennas
  dtype: int
  default: '1'
  hide: part
- id: sync_word
  label: Sync word
  dtype: int
  default: '0x2C0F7995'
  hide: part
- id: threads
  label: Threads
  category: Strategy
  dtype: int
  default: '0'
  hide: part
- id: demodulation
  label: Demodulation
  category: Strategy
  dtype: enum
  default: '''sequence'''
  options: ['''sequence''', '''slope''']
  option_labels: [Sequence detection, Phase slope]
  hide: part
- id: caed
  label: Collided bits
  category: Strategy
  dtype: enum
  default: '''soft'''
  options: ['''soft''', '''erase''', '''off''']
  option_labels: [Weighted, Erased (CAED), Ignored]
  hide: part
- id: cancellation
  label: Cancel decoded frames
  category: Strategy
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: receiver
  label: Receiver
  category: Strategy
  dtype: enum
  default: '''own'''
  options: ['''own''', '''bukhari''']
  option_labels: [Our own, Bukhari and Zhang (2023)]
  hide: part
- id: rounds
  label: Rounds
  category: Strategy
  dtype: int
  default: '2'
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
  multiplicity: ${ antennas }
- domain: message
  id: command
  optional: true

outputs:
- domain: message
  id: frames
  optional: true

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "The sample rate must be above 0 and at most 250e6 Hz, which is 250 MHz.":
          lambda: 0 < rate_hz <= 250000000,
      "There must be 1 to 8 antennas.":
          lambda: 1 <= antennas <= 8,
      "The sync word must be 0x00 to 0xffffffff, which is four bytes.":
          lambda: 0 <= sync_word <= 4294967295,
      "The number of threads must be 0 to 256.":
          lambda: 0 <= threads <= 256,
      "The number of rounds must be 1 to 16.":
          lambda: 1 <= rounds <= 16,
      "The largest carrier offset must be 0 to 500e3 Hz; None leaves the default.":
          lambda: max_offset_hz is None or 0 <= max_offset_hz <= 500000,
      "The largest drift must be 0 to 5000 Hz/s; None leaves the default.":
          lambda: max_drift_hz_s is None or 0 <= max_drift_hz_s <= 5000,
      "The crystal error must be -300 to 300 ppm.":
          lambda: -300 <= ppm <= 300,
      "Each channel must lie within half the sample rate of the centre.":
          lambda: all(abs(f - center_hz) <= rate_hz / 2 for f in freq_hz),
      "LR-FHSS follows a drift of up to 2000 Hz/s.":
          lambda: max_drift_hz_s is None or max_drift_hz_s <= 2000,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.lr_fhss_receiver(
        rate_hz=${rate_hz},
        center_hz=${center_hz},
        freq_hz=${freq_hz},
        bw_hz=${bw_hz},
        follow_tags=${follow_tags},
        show_bad=${show_bad},
        antennas=${antennas},
        sync_word=${sync_word},
        threads=${threads},
        demodulation=${demodulation},
        caed=${caed},
        cancellation=${cancellation},
        receiver=${receiver},
        rounds=${rounds},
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
    chirphop.companion.change(self.${id}, {'rate_hz': ${rate_hz}, 'center_hz': ${center_hz}, 'freq_hz': ${freq_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'follow_tags': ${follow_tags}})
  - |-
    chirphop.companion.change(self.${id}, {'show_bad': ${show_bad}})
  - |-
    chirphop.companion.change(self.${id}, {'sync_word': ${sync_word}})
  - |-
    chirphop.companion.change(self.${id}, {'threads': ${threads}})
  - |-
    chirphop.companion.change(self.${id}, {'cancellation': ${cancellation}})
  - |-
    chirphop.companion.change(self.${id}, {'rounds': ${rounds}})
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
  Receives long-range frequency-hopping spread spectrum (LR-FHSS), hundreds of frames at once. It needs no filter in front.

  PORTS
  frames: A PDU for each frame. Its bytes are the payload, and its metadata is the frame record: crc, time_s, freq_hz, snr_db and more.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('show_bad', True), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port. The number of antennas is fixed.

  GENERAL
  Sample rate (Hz): The rate of the input's samples. It must be above 0 and at most 250e6 Hz.
  Centre (Hz): The input's centre frequency, or 0 if it is not known. Frequencies are then offsets from the centre.
  Channels (Hz): The channels' centre frequencies. They are on the same scale as the input's centre. [] is the input's centre.
  Channel width: The width of the widest channel to hear. Everything else comes from each frame's header.
  Follow tags: Takes the centre and the sample rate from the input's rx_freq and rx_rate tags, which a USRP Source sends when it is retuned. With a centre of 0, frequencies stay offsets.
  Pass bad frames: Also gives the frames that fail their cyclic redundancy check (CRC). Their key crc is then bad.
  Antennas: The number of inputs, which must share one clock, as both of a B210 do. They are combined, and an interferer from one direction is nulled. It must be 1 to 8.
  Sync word: The four bytes that mark each header.

  STRATEGY
  Threads: The threads that share the work, or 0 for one on each core. The results do not depend on it. It must be 0 to 256.
  Demodulation: How hops become soft bits. Sequence detection is the most sensitive, and the phase's slope is the method of Bukhari and Zhang (2023).
  Collided bits: What is done with bits that another frame has hit. Soft weights are the most sensitive, and erasing is the collision-aware erasure decoding (CAED) of Bukhari and Zhang (2023).
  Cancel decoded frames: Subtracts each decoded frame from the samples, so that the frames under it can be received.
  Receiver: Whose whole receiver to use: our own, which is the most sensitive, or that of a paper.
  Rounds: How often the receiver bukhari searches, decodes and subtracts. Its paper leaves that open. It must be 1 to 16.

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
