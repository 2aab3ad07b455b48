# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_mqtt_publisher
label: MQTT Publisher
category: '[Chirphop]/Outputs'
flags: [python]

parameters:
- id: broker
  label: Broker
  dtype: string
  default: ''
- id: topic
  label: Topic
  dtype: string
  default: chirphop/frames
- id: user
  label: User
  dtype: string
  default: ''
  hide: part
- id: password
  label: Password
  dtype: string
  default: ''
  hide: part
- id: ca
  label: Authorities
  dtype: file_open
  default: ''
  hide: part
- id: cert
  label: Client certificate
  dtype: file_open
  default: ''
  hide: part
- id: key
  label: Client key
  dtype: file_open
  default: ''
  hide: part

inputs:
- domain: message
  id: in

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "Give the broker, as in localhost:1883.":
          lambda: len(broker) > 0,
      "Give a topic without the wildcards # and +.":
          lambda: len(topic) > 0 and '#' not in topic and '+' not in topic,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.mqtt_publisher(
        broker=${broker},
        topic=${topic},
        user=${user},
        password=${password},
        ca=${ca},
        cert=${cert},
        key=${key},
    )

documentation: |
  Publishes each frame to an MQTT broker as a line of JSON, with quality of service 1. While the broker is down, up to 1000 frames wait.

  PORTS
  in: Frames from a receiver or a decoder.

  GENERAL
  Broker: The MQTT broker that gets each frame as JSON. It is HOST[:PORT], or mqtts://HOST[:PORT] for TLS, which verifies the broker's certificate and name.
  Topic: The topic to which the frames are published. A record key in braces, such as {sf} or {content.from}, stands for its value.
  User: The name to log in with, if the broker wants one.
  Password: That user's password. A flowgraph stores it as plain text, and the command best reads it from a configuration file.
  Authorities: A PEM file of the certificate authorities to trust. An empty field is the system's.
  Client certificate: A PEM file, for a broker that asks for a certificate.
  Client key: The PEM file of that certificate's key, which must have no passphrase.

file_format: 1
