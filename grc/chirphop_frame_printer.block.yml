# SPDX-License-Identifier: GPL-3.0-or-later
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
  imports: from gnuradio import chirphop
  make: |-
    chirphop.frame_printer(
        path=${path},
        json=${json},
    )

documentation: |
  Writes each frame as a row of a table, or as a line of JSON.

  File: - is the console. A file is replaced.

file_format: 1
