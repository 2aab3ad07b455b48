# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_fsk_receiver
label: FSK Receiver
category: '[Chirphop]/FSK'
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
- id: bit_rate
  label: Bit rate
  dtype: int
  default: '50000'
- id: deviation_hz
  label: Deviation (Hz)
  dtype: real
  default: 25e3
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
- id: threads
  label: Threads
  category: Strategy
  dtype: int
  default: '0'
  hide: part
- id: max_offset_hz
  label: Largest offset (Hz)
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
      "The bit rate must be 600 to 300000.":
          lambda: 600 <= bit_rate <= 300000,
      "The deviation must be above 0 and at most 200e3 Hz.":
          lambda: 0 < deviation_hz <= 200000,
      "There must be 1 to 8 antennas.":
          lambda: 1 <= antennas <= 8,
      "A fixed length must be 1 to 2047 bytes; None leaves the default.":
          lambda: fixed_length is None or 1 <= fixed_length <= 2047,
      "The CRC's polynomial must be 0x01 to 0xffff, without its highest term; None leaves the default.":
          lambda: crc_polynomial is None or 1 <= crc_polynomial <= 65535,
      "The CRC's seed must be 0x00 to 0xffff; None leaves the default.":
          lambda: crc_seed is None or 0 <= crc_seed <= 65535,
      "The whitening's seed must be 0x00 to 0x1ff.":
          lambda: 0 <= whitening_seed <= 511,
      "The number of threads must be 0 to 256.":
          lambda: 0 <= threads <= 256,
      "The largest carrier offset must be 0 to 500e3 Hz; None leaves the default.":
          lambda: max_offset_hz is None or 0 <= max_offset_hz <= 500000,
      "The crystal error must be -300 to 300 ppm.":
          lambda: -300 <= ppm <= 300,
      "The sample rate must be at least 1.25 * (bit rate + 2 * deviation).":
          lambda: rate_hz >= 1.25 * (bit_rate + 2 * deviation_hz),
      "The deviation must be 0.25 to 4 times the bit rate.":
          lambda: 0.25 * bit_rate <= deviation_hz <= 4 * bit_rate,
      "Each channel must lie within half the sample rate of the centre.":
          lambda: all(abs(f - center_hz) <= rate_hz / 2 for f in freq_hz),
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.fsk_receiver(
        rate_hz=${rate_hz},
        center_hz=${center_hz},
        freq_hz=${freq_hz},
        bit_rate=${bit_rate},
        deviation_hz=${deviation_hz},
        follow_tags=${follow_tags},
        show_bad=${show_bad},
        antennas=${antennas},
        sync_word=${sync_word},
        fixed_length=${fixed_length},
        crc=${crc},
        crc_type=${crc_type},
        crc_polynomial=${crc_polynomial},
        crc_seed=${crc_seed},
        whitening=${whitening},
        whitening_seed=${whitening_seed},
        threads=${threads},
        max_offset_hz=${max_offset_hz},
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
    chirphop.companion.change(self.${id}, {'rate_hz': ${rate_hz}, 'center_hz': ${center_hz}, 'freq_hz': ${freq_hz}, 'bit_rate': ${bit_rate}, 'deviation_hz': ${deviation_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'follow_tags': ${follow_tags}})
  - |-
    chirphop.companion.change(self.${id}, {'show_bad': ${show_bad}})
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
  - |-
    chirphop.companion.change(self.${id}, {'threads': ${threads}})
  - |-
    chirphop.companion.change(self.${id}, {'max_offset_hz': ${max_offset_hz}})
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
  Receives the frequency-shift keying (FSK) frames of Semtech's transceivers, with any Gaussian filter or none. The defaults are LoRaWAN's. It has read a recording of an SX1268.

  PORTS
  frames: A PDU for each frame. Its bytes are the payload, and its metadata is the frame record: crc, time_s, freq_hz, snr_db and more.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('show_bad', True), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port. The number of antennas is fixed.

  GENERAL
  Sample rate (Hz): The rate of the input's samples. It must be above 0 and at most 250e6 Hz.
  Centre (Hz): The input's centre frequency, or 0 if it is not known. Frequencies are then offsets from the centre.
  Channels (Hz): The channels' centre frequencies. They are on the same scale as the input's centre. [] is the input's centre.
  Bit rate: Bits a second, as a whole number. It must be 600 to 300000.
  Deviation (Hz): The distance from the carrier to each of the two tones. It must be above 0 and at most 200e3 Hz.
  Follow tags: Takes the centre and the sample rate from the input's rx_freq and rx_rate tags, which a USRP Source sends when it is retuned. With a centre of 0, frequencies stay offsets.
  Pass bad frames: Also gives the frames that fail their cyclic redundancy check (CRC). Their key crc is then bad.
  Antennas: The number of inputs, which must share one clock, as both of a B210 do. They are combined, and an interferer from one direction is nulled. It must be 1 to 8.

  FRAMING
  Sync word: The 1 to 8 bytes that mark a frame's start, as 0x and two hex digits for each.
  Fixed length (bytes): The length of every payload, in frames that have no length byte. It must be 1 to 2047 bytes. None is that of each frame's length byte.
  CRC: The frames end in a cyclic redundancy check (CRC).
  CRC type: One of the SX127x's two CRCs, or of the SX126x's four types.
  CRC polynomial: The CRC's polynomial, without its highest term. A CRC of one byte takes the low byte. None is 0x1021, or IBM's 0x8005.
  CRC seed: The CRC's initial value. A CRC of one byte takes the low byte. None is 0x1d0f, or IBM's 0xffff.
  Whitening: The sequence that scrambles length, payload and CRC. An SX127x uses ibm together with IBM's CRC.
  Whitening seed: The whitening's initial value. An SX126x has 0x100 until its driver sets another.

  STRATEGY
  Threads: The threads that share the work, or 0 for one on each core. The results do not depend on it. It must be 0 to 256.

  AIR
  Largest offset (Hz): How far from a channel's centre to search for a transmitter's carrier. It must be 0 to 500e3 Hz. None is a quarter of the bandwidth, for LR-FHSS 21 ppm, and for FSK 0.8 times the bit rate or its deviation.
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
