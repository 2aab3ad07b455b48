# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_frame_recorder
label: Frame Recorder
category: '[Chirphop]/Outputs'
flags: [python]

parameters:
- id: folder
  label: Folder
  dtype: string
  default: frames
- id: rate_hz
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: center_hz
  label: Centre (Hz)
  dtype: real
  default: '0'
- id: follow_tags
  label: Follow tags
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part

inputs:
- domain: stream
  dtype: complex
- domain: message
  id: in

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "The sample rate must be above 0 and at most 250e6 Hz, which is 250 MHz.":
          lambda: 0 < rate_hz <= 250000000,
      "Give a folder for the recordings.":
          lambda: len(folder) > 0,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.frame_recorder(
        folder=${folder},
        rate_hz=${rate_hz},
        center_hz=${center_hz},
        follow_tags=${follow_tags},
    )

documentation: |
  Saves each frame's channel as a SigMF recording that chirphop decode reads. Give it the same samples as the receiver. It keeps the last 24 s of them, and at most 256 MB.

  PORTS
  in: That receiver's frames.

  GENERAL
  Folder: The folder that gets the recordings.
  Sample rate (Hz): The rate of the input's samples. It must be above 0 and at most 250e6 Hz.
  Centre (Hz): The input's centre frequency, or 0 if it is not known. Frequencies are then offsets from the centre.
  Follow tags: Takes the centre and the sample rate from the input's rx_freq and rx_rate tags, which a USRP Source sends when it is retuned. With a centre of 0, frequencies stay offsets.

file_format: 1
