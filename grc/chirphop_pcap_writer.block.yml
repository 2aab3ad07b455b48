# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_pcap_writer
label: Pcap Writer
category: '[Chirphop]/Outputs'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_save
  default: frames.pcap
- id: rssi_offset_db
  label: dBFS to dBm (dB)
  dtype: real
  default: '-50'
  hide: part

inputs:
- domain: message
  id: in

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "The RSSI offset must be -300 to 300 dB.":
          lambda: -300 <= rssi_offset_db <= 300,
      "Give a file to write to.":
          lambda: len(path) > 0,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.pcap_writer(
        path=${path},
        rssi_offset_db=${rssi_offset_db},
    )

documentation: |
  Writes LoRa frames as pcap with LoRaTap, for Wireshark. Frames with the sync word 0x34 are dissected as LoRaWAN.

  PORTS
  in: Frames from a receiver or a decoder.

  GENERAL
  File: The file to write, which is replaced. A named pipe gives a live view: wireshark -k -i PIPE.
  dBFS to dBm (dB): The power at the antenna, in dBm, of a signal at full scale. It is added to each frame's power to give the received signal strength. It must be -300 to 300 dB.

file_format: 1
