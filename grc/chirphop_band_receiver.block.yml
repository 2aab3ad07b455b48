# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_band_receiver
label: Whole-Band Receiver
category: '[Chirphop]'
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
- id: plan
  label: Plan
  dtype: string
  default: auto
- id: modem
  label: Modems
  dtype: enum
  default: None
  options: [None, '''lora''', '''lr-fhss''']
  option_labels: [LoRa and LR-FHSS, LoRa, LR-FHSS]
- id: antennas
  label: Antennas
  dtype: int
  default: '1'
  hide: part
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
- id: bw_hz
  label: LoRa widths (Hz)
  dtype: real_vector
  default: '[]'
  hide: part
- id: threads
  label: Threads
  category: Strategy
  dtype: int
  default: '0'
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
      "The bandwidth must be 1e3 to 2e6 Hz, as in 125e3.":
          lambda: all(1000 <= each <= 2000000 for each in bw_hz),
      "The number of threads must be 0 to 256.":
          lambda: 0 <= threads <= 256,
      "The crystal error must be -300 to 300 ppm.":
          lambda: -300 <= ppm <= 300,
      "Give a plan: auto, a name such as EU868, or a file.":
          lambda: len(plan) > 0,
      "LoRa widths must be [] with a plan, which gives its own.":
          lambda: plan.lower() == 'auto' or len(bw_hz) == 0,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.band_receiver(
        rate_hz=${rate_hz},
        center_hz=${center_hz},
        plan=${plan},
        modem=${modem},
        antennas=${antennas},
        follow_tags=${follow_tags},
        show_bad=${show_bad},
        bw_hz=${bw_hz},
        threads=${threads},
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
    chirphop.companion.change(self.${id}, {'rate_hz': ${rate_hz}, 'center_hz': ${center_hz}, 'plan': ${plan}, 'bw_hz': ${bw_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'follow_tags': ${follow_tags}})
  - |-
    chirphop.companion.change(self.${id}, {'show_bad': ${show_bad}})
  - |-
    chirphop.companion.change(self.${id}, {'threads': ${threads}})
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
  Finds and decodes every LoRa and LR-FHSS frame in its input, at any centre, width, spreading factor and chirp direction. Use it when you do not know a device's settings. A receiver that is told the channel takes less CPU, and hears a weaker first frame.

  PORTS
  frames: A PDU for each frame. Its bytes are the payload, and its metadata is the frame record: crc, time_s, freq_hz, snr_db and more. In a search, freq_hz is the measured centre.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('show_bad', True), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port. The number of antennas is fixed.

  GENERAL
  Sample rate (Hz): The rate of the input's samples. It must be above 0 and at most 250e6 Hz.
  Centre (Hz): The input's centre frequency, or 0 if it is not known. Frequencies are then offsets from the centre.
  Plan: A network's channels, as in EU868, Meshtastic-US or a file, or auto to find them. Several plans add up.
  Modems: The modems to receive. Leaving one out saves CPU.
  Antennas: The number of inputs, which must share one clock, as both of a B210 do. They are combined, and an interferer from one direction is nulled. It must be 1 to 8.
  Follow tags: Takes the centre and the sample rate from the input's rx_freq and rx_rate tags, which a USRP Source sends when it is retuned. With a centre of 0, frequencies stay offsets.
  Pass bad frames: Also gives the frames that fail their cyclic redundancy check (CRC). Their key crc is then bad.
  LoRa widths (Hz): LoRa's widths to search for. Each must be 1e3 to 2e6 Hz. [] is the transceivers' that suit the sample rate.

  STRATEGY
  Threads: The threads that share the work, or 0 for one on each core. The results do not depend on it. It must be 0 to 256.

  AIR
  Crystal error (ppm): By how many parts per million the radio's crystal is fast. The sample rate is corrected, and so is the tuning if the centre is known. It must be -300 to 300 ppm.

  DOPPLER
  Doppler file: Takes out a satellite's Doppler shift, as this file gives it. Its lines are a Unix time and the first channel's shift in Hz.
  Orbital elements: Takes out the Doppler shift of the satellite in this file of two-line elements. It needs the location.
  Satellite: Its name or catalogue number, if that file has several. An empty field is the plan's.
  Location: Where the station is: degrees north and east, and metres. A gateway also uses it for its statistics, beacons and map, where it replaces the GPSDO's.
  Rigctl port: Takes out the Doppler shift that a tracking program such as gpredict sends to this port, which is usually 4532. It stays on loopback unless a host is given.
  Start time: When the first sample was taken, as in 2026-01-02T03:04:05Z or as Unix seconds. It gives the frames their time of day, and the Doppler shift its time. An empty field is the recording's.

file_format: 1
