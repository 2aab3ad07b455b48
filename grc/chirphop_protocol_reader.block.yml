# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_protocol_reader
label: Protocol Reader
category: '[Chirphop]/Outputs'
flags: [python]

parameters:
- id: protocol
  label: Protocol
  dtype: enum
  default: auto
  options: [auto, lorawan, meshtastic, meshcore, aprs]
  option_labels: [Tell them apart, LoRaWAN, Meshtastic, MeshCore, LoRa-APRS]
- id: keys
  label: Keys file
  dtype: file_open
  default: ''

inputs:
- domain: message
  id: in

outputs:
- domain: message
  id: out

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.protocol_reader(
        protocol='${protocol}',
        keys=${keys},
    )

documentation: |
  Reads what each LoRaWAN, Meshtastic, MeshCore or LoRa-APRS frame says.

  PORTS
  in: Frames from a receiver or a decoder.
  out: The same frames, with the key content. The Frame Printer shows that as a line of text.

  GENERAL
  Protocol: The network whose payloads are read. With auto, each frame's sync word and checks tell it.
  Keys file: A file of your keys for LoRaWAN, Meshtastic and MeshCore. Without one, only the meshes' public channels are decrypted.

file_format: 1
