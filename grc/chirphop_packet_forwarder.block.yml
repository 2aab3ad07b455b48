# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_packet_forwarder
label: Packet Forwarder
category: '[Chirphop]/Outputs'
flags: [python]

parameters:
- id: server
  label: Server
  dtype: string
  default: ''
- id: eui
  label: Gateway EUI
  dtype: string
  default: ''
- id: keepalive_s
  label: Keep-alive (s)
  dtype: real
  default: '5'
  hide: part
- id: rssi_offset_db
  label: dBFS to dBm (dB)
  dtype: real
  default: '-50'
  hide: part
- id: transmit_low_hz
  label: Transmit from (Hz)
  dtype: real
  default: '0'
  hide: part
- id: transmit_high_hz
  label: Transmit to (Hz)
  dtype: real
  default: '0'
  hide: part
- id: sync_word
  label: Downlink sync word
  dtype: int
  default: '0x34'
  hide: part
- id: statistics_s
  label: Statistics (s)
  dtype: real
  default: '30'
  hide: part

inputs:
- domain: message
  id: in

outputs:
- domain: message
  id: downlinks
  optional: true
- domain: message
  id: fsk_downlinks
  optional: true

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "The time between keep-alives must be 0.1 to 3600 s.":
          lambda: 0.1 <= keepalive_s <= 3600,
      "The RSSI offset must be -300 to 300 dB.":
          lambda: -300 <= rssi_offset_db <= 300,
      "The sync word must be 0x00 to 0xff, which is one byte.":
          lambda: 0 <= sync_word <= 255,
      "The time between statistics must be 0.1 to 3600 s.":
          lambda: 0.1 <= statistics_s <= 3600,
      "Give the network server, as in localhost:1700.":
          lambda: len(server) > 0,
      "The transmit band must go from a lower to a higher frequency, or be 0 to 0.":
          lambda: 0 <= transmit_low_hz <= transmit_high_hz,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.packet_forwarder(
        server=${server},
        eui=${eui},
        keepalive_s=${keepalive_s},
        rssi_offset_db=${rssi_offset_db},
        transmit_low_hz=${transmit_low_hz},
        transmit_high_hz=${transmit_high_hz},
        sync_word=${sync_word},
        statistics_s=${statistics_s},
    )

documentation: |
  Forwards LoRa and LR-FHSS frames to a LoRaWAN network server by Semtech's UDP protocol.

  PORTS
  in: Frames from a receiver or a decoder.
  downlinks: Payloads for a LoRa Transmitter in front of a USRP Sink whose TSB tag name is packet_len. The radio's clock is read from the frames, so none is sent before the first uplink.
  fsk_downlinks: The same for an FSK Transmitter. Without one, FSK downlinks are refused.

  GENERAL
  Server: A network server that speaks Semtech's UDP protocol. The usual port is 1700.
  Gateway EUI: The gateway's identifier, in 16 hex digits. An empty field is made from the machine's identity.
  Keep-alive (s): The time between the messages that keep the way open for downlinks. It must be 0.1 to 3600 s.
  dBFS to dBm (dB): The power at the antenna, in dBm, of a signal at full scale. It is added to each frame's power to give the received signal strength. It must be -300 to 300 dB.
  Transmit from (Hz): The lower edge of the band for downlinks. Those outside the band are refused.
  Transmit to (Hz): The upper edge of that band. If both edges are 0, every downlink is refused.
  Downlink sync word: The sync word with which downlinks are sent.
  Statistics (s): The time between status reports to a UDP server. It must be 0.1 to 3600 s.

file_format: 1
