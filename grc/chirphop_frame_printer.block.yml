# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_frame_printer
label: Frame Printer
category: '[Chirphop]/Outputs'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_save
  default: '-'
- id: json
  label: JSON lines
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']

inputs:
- domain: message
  id: in

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.frame_printer(
        path=${path},
        json=${json},
    )

documentation: |
  Writes each frame as a row of a table, or as a line of JSON.

  PORTS
  in: Frames from a receiver or a decoder.

  GENERAL
  File: The file to write, which is replaced. A dash (-) is standard output.
  JSON lines: Writes each frame's record as a line of JSON, in place of the table.

file_format: 1
