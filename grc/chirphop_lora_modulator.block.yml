# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_lora_modulator
label: LoRa Modulator
category: '[Chirphop]/LoRa stages'
flags: [python]

parameters:
- id: rate_hz
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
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
      "The sample rate must be above 0 and at most 1e9 Hz.":
          lambda: 0 < rate_hz <= 1000000000,
      "The amplitude must be above 0 and at most 1000000, and 1 is full scale.":
          lambda: 0 < amplitude <= 1000000,
      "The gap must be 0 to 3600 s.":
          lambda: 0 <= gap_s <= 3600,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.lora_modulator(
        rate_hz=${rate_hz},
        amplitude=${amplitude},
        gap_s=${gap_s},
        continuous=${continuous},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {'rate_hz': ${rate_hz}})
  - |-
    chirphop.companion.change(self.${id}, {'amplitude': ${amplitude}})
  - |-
    chirphop.companion.change(self.${id}, {'gap_s': ${gap_s}})
  - |-
    chirphop.companion.change(self.${id}, {'continuous': ${continuous}})

documentation: |
  The second stage of a LoRa transmitter. It turns symbols into chirps. Each burst is tagged tx_sob, tx_eob and packet_len, and tx_time if the PDU has that key, as a USRP Sink needs.

  PORTS
  in: A PDU of symbols (u16) for each frame. The format comes from its tx_ keys.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('amplitude', 0.5), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Sample rate (Hz): The rate of the output, which must cover the signal's bandwidth. It must be above 0 and at most 1e9 Hz.
  Amplitude: The magnitude of the samples. A radio's full scale is 1. It must be above 0 and at most 1000000.
  Gap after a frame (s): The duration of the zeros that end each burst. It must be 0 to 3600 s.
  Zeros between frames: Gives zeros while there is nothing to send. Simulations need this, and so do radios without a burst mode.

file_format: 1
