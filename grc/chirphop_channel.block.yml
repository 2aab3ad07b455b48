# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_channel
label: Channel
category: '[Chirphop]'
flags: [python]

parameters:
- id: rate_hz
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: bw_hz
  label: Bandwidth (Hz)
  dtype: real
  default: 125e3
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '10'
- id: ppm
  label: Crystal error (ppm)
  dtype: real
  default: '0'
  hide: part
- id: cfo_hz
  label: Carrier error (Hz)
  dtype: real
  default: '0'
  hide: part
- id: drift_hz_s
  label: Drift (Hz/s)
  dtype: real
  default: '0'
  hide: part
- id: seed
  label: Seed
  dtype: int
  default: '1'
  hide: part
- id: carrier_hz
  label: Carrier (Hz)
  dtype: real
  default: 868100e3
  hide: part
- id: fading
  label: Fading
  dtype: enum
  default: '''none'''
  options: ['''none''', '''rayleigh''', '''rician''', '''etu''', '''ntn-tdl-d''', '''echo''']
  option_labels: [none, rayleigh, rician, etu, ntn-tdl-d, echo]
  hide: part
- id: doppler_hz
  label: Doppler shift (Hz)
  dtype: raw
  default: None
  hide: part
- id: k_factor_db
  label: K factor (dB)
  dtype: real
  default: '6'
  hide: part
- id: echo_delay_s
  label: Echo delay (s)
  dtype: real
  default: 1e-05
  hide: part
- id: interferer
  label: Interferers
  dtype: string
  default: ''
  hide: part

inputs:
- domain: stream
  dtype: complex
- domain: message
  id: command
  optional: true

outputs:
- domain: stream
  dtype: complex

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "The sample rate must be above 0 and at most 250e6 Hz.":
          lambda: 0 < rate_hz <= 250000000,
      "The bandwidth must be above 0 and at most 250e6 Hz.":
          lambda: 0 < bw_hz <= 250000000,
      "The SNR must be -100 to 200 dB.":
          lambda: -100 <= snr_db <= 200,
      "The crystal error must be -500 to 500 ppm.":
          lambda: -500 <= ppm <= 500,
      "The carrier error must be -500e3 to 500e3 Hz.":
          lambda: -500000 <= cfo_hz <= 500000,
      "The drift must be -100000 to 100000 Hz/s.":
          lambda: -100000 <= drift_hz_s <= 100000,
      "The carrier must be above 0 and at most 100e9 Hz.":
          lambda: 0 < carrier_hz <= 100000000000,
      "The Doppler shift must be 0 to 1e3 Hz; None leaves the default.":
          lambda: doppler_hz is None or 0 <= doppler_hz <= 1000,
      "The Rician K factor must be -60 to 60 dB.":
          lambda: -60 <= k_factor_db <= 60,
      "The echo's delay must be 0 to 0.0002 s, which is 200 microseconds.":
          lambda: 0 <= echo_delay_s <= 0.0002,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.channel(
        rate_hz=${rate_hz},
        bw_hz=${bw_hz},
        snr_db=${snr_db},
        ppm=${ppm},
        cfo_hz=${cfo_hz},
        drift_hz_s=${drift_hz_s},
        seed=${seed},
        carrier_hz=${carrier_hz},
        fading=${fading},
        doppler_hz=${doppler_hz},
        k_factor_db=${k_factor_db},
        echo_delay_s=${echo_delay_s},
        interferer=${interferer},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {'rate_hz': ${rate_hz}, 'bw_hz': ${bw_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'snr_db': ${snr_db}})
  - |-
    chirphop.companion.change(self.${id}, {'ppm': ${ppm}})
  - |-
    chirphop.companion.change(self.${id}, {'cfo_hz': ${cfo_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'drift_hz_s': ${drift_hz_s}})
  - |-
    chirphop.companion.change(self.${id}, {'seed': ${seed}})
  - |-
    chirphop.companion.change(self.${id}, {'carrier_hz': ${carrier_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'doppler_hz': ${doppler_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'k_factor_db': ${k_factor_db}})
  - |-
    chirphop.companion.change(self.${id}, {'echo_delay_s': ${echo_delay_s}})
  - |-
    chirphop.companion.change(self.${id}, {'interferer': ${interferer}})

documentation: |
  Gives a signal the noise, the crystal error, the fading and the interferers of chirphop simulate. Set the transmitter to give zeros between its frames, so that the noise goes on there. Each burst is tagged tx_sob, tx_eob and packet_len, and tx_time if the PDU has that key, as a USRP Sink needs.

  PORTS
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('snr_db', -10.0), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Sample rate (Hz): The rate of the samples. It must be above 0 and at most 250e6 Hz.
  Bandwidth (Hz): The width in which the SNR and the interferers' levels are measured. It must be above 0 and at most 250e6 Hz.
  SNR (dB): The signal-to-noise ratio of an input whose amplitude is 1. It must be -100 to 200 dB.
  Crystal error (ppm): By how many parts per million the transmitter's crystal is fast. It moves the carrier and the clock, which needs a sample rate of 1.5 times the signal's width. It must be -500 to 500 ppm.
  Carrier error (Hz): A further error of the carrier, which leaves the clock alone. It must be -500e3 to 500e3 Hz.
  Drift (Hz/s): How fast the carrier moves. It starts again after each silence. It must be -100000 to 100000 Hz/s.
  Seed: Starts the random numbers.
  Carrier (Hz): The carrier frequency. It must be above 0 and at most 100e9 Hz.
  Fading: The paths between the two ends, such as rayleigh or etu.
  Doppler shift (Hz): The fading's greatest Doppler shift. It must be 0 to 1e3 Hz. None is 1, and 5 for etu.
  K factor (dB): For rician, the direct path over the scattered ones. It must be -60 to 60 dB.
  Echo delay (s): For echo, the delay of the second path. It must be 0 to 0.0002 s.
  Interferers: Other signals with their dB over the noise, as in tone:30,clicks:20. The choices are tone, fsk, hoppers, clicks, bursts, downlinks, wide-lora, gain-steps and hiss.

file_format: 1
