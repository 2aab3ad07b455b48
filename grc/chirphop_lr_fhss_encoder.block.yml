# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_lr_fhss_encoder
label: LR-FHSS Encoder
category: '[Chirphop]/LR-FHSS stages'
flags: [python]

parameters:
- id: dr
  label: Data rate
  dtype: enum
  default: '8'
  options: ['8', '9', '10', '11', '5', '6', '7', None]
  option_labels: [EU868 DR8, EU868 DR9, EU868 DR10, EU868 DR11, US915 DR5, US915 DR6, AU915 DR7, Custom]
- id: bw_hz
  label: Channel width
  dtype: enum
  default: '137000.0'
  options: ['39000.0', '86000.0', '137000.0', '184000.0', '336000.0', '387000.0', '723000.0', '773000.0', '1523000.0', '1574000.0']
  option_labels: [39 kHz, 86 kHz, 137 kHz, 184 kHz, 336 kHz, 387 kHz, 723 kHz, 773 kHz, 1523 kHz, 1574 kHz]
  hide: ${ 'part' if dr == 'None' else 'all' }
- id: cr
  label: Coding rate
  dtype: enum
  default: '''1/3'''
  options: ['''5/6''', '''2/3''', '''1/2''', '''1/3''']
  option_labels: [5/6, 2/3, 1/2, 1/3]
  hide: ${ 'part' if dr == 'None' else 'all' }
- id: headers
  label: Headers
  dtype: int
  default: '3'
  hide: ${ 'part' if dr == 'None' else 'all' }
- id: grid
  label: Grid
  dtype: enum
  default: '''3.9k'''
  options: ['''25.4k''', '''3.9k''']
  option_labels: [25.4 kHz, 3.9 kHz]
  hide: ${ 'part' if dr == 'None' else 'all' }
- id: hopping
  label: Hopping
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if dr == 'None' else 'all' }
- id: hop_sequence_id
  label: Hop sequence
  dtype: raw
  default: None
  hide: part
- id: device_offset
  label: Device offset
  dtype: int
  default: '0'
  hide: part
- id: sync_word
  label: Sync word
  dtype: int
  default: '0x2C0F7995'
  hide: part

inputs:
- domain: message
  id: in
- domain: message
  id: command
  optional: true

outputs:
- domain: message
  id: out

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "There must be 1 to 4 headers.":
          lambda: 1 <= headers <= 4,
      "The hop sequence must be 0 to 511; None leaves the default.":
          lambda: hop_sequence_id is None or 0 <= hop_sequence_id <= 511,
      "The device offset must be -26 to 25.":
          lambda: -26 <= device_offset <= 25,
      "The sync word must be 0x00 to 0xffffffff, which is four bytes.":
          lambda: 0 <= sync_word <= 4294967295,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.lr_fhss_encoder(
        dr=${dr},
        bw_hz=${ bw_hz if dr == 'None' else None },
        cr=${ cr if dr == 'None' else None },
        headers=${ headers if dr == 'None' else None },
        grid=${ grid if dr == 'None' else None },
        hopping=${ hopping if dr == 'None' else None },
        hop_sequence_id=${hop_sequence_id},
        device_offset=${device_offset},
        sync_word=${sync_word},
    )
  callbacks:
  - |-
    chirphop.companion.change(self.${id}, {'headers': ${ headers if dr == 'None' else None }})
  - |-
    chirphop.companion.change(self.${id}, {'hopping': ${ hopping if dr == 'None' else None }})
  - |-
    chirphop.companion.change(self.${id}, {'hop_sequence_id': ${hop_sequence_id}})
  - |-
    chirphop.companion.change(self.${id}, {'device_offset': ${device_offset}})
  - |-
    chirphop.companion.change(self.${id}, {'sync_word': ${sync_word}})

documentation: |
  The first stage of a transmitter of long-range frequency-hopping spread spectrum (LR-FHSS). It turns bytes into the bits of each hop.

  PORTS
  in: A PDU of bytes, or a string, for each frame.
  out: A PDU of bits for each frame, with the keys hop_bits and hop_offsets_hz.
  command: Optional. It changes settings while the flowgraph runs. Send a pair of a Python keyword and its value, such as ('dr', 9), or a dictionary of them. A bad command is logged and ignored. A parameter that holds a variable, such as a slider's, follows it without this port.

  GENERAL
  Data rate: LR-FHSS's LoRaWAN data rate. It is 8 to 11 in EU868, 5 or 6 in US915, and 7 in AU915, and sets the channel's width, the coding rate, the headers and the grid. Custom shows those settings.
  Channel width: The width of the band over which a frame hops.
  Coding rate: The rate of the convolutional code. 1/3 is the most robust and the slowest.
  Headers: How many copies of the header are sent. It must be 1 to 4.
  Grid: The spacing of the frequencies that a frame hops among.
  Hopping: The frame hops, instead of staying on one frequency.
  Hop sequence: The number of the hopping pattern. Narrow channels have 384 of them. It must be 0 to 511. None is 0, but a block draws one for each frame. A PDU's key tx_hop_sequence_id overrides it.
  Device offset: Moves every hop down by this many steps of 488 Hz, so that devices can share a grid. The 3.9 kHz grid has room for -4 to 3. It must be -26 to 25.
  Sync word: The four bytes that mark each header.

file_format: 1
