# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
id: chirphop_transceiver
label: Transceiver
category: '[Chirphop]'
flags: [python]

parameters:
- id: rate_hz
  label: Sample rate (Hz)
  dtype: real
  default: samp_rate
- id: center_hz
  label: Centre (Hz)
  dtype: real
  default: '0'
- id: freq_hz
  label: Frequency (Hz)
  dtype: raw
  default: None
- id: modem
  label: Modem
  dtype: enum
  default: '''lora'''
  options: ['''lora''', '''lr-fhss''', '''sfusion''', '''fsk''']
  option_labels: [LoRa, LR-FHSS, SFusion, FSK]
- id: region
  label: Region
  dtype: string
  default: ''
- id: listen_first
  label: Listen first
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
- id: continuous
  label: Zeros between frames
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
- id: duty_cycle
  label: Duty cycle
  dtype: raw
  default: None
  hide: part
- id: amplitude
  label: Amplitude
  dtype: real
  default: '0.8'
  hide: part
- id: persistence
  label: Persistence
  dtype: real
  default: '0.25'
  hide: part
- id: slot_s
  label: Slot (s)
  dtype: raw
  default: None
  hide: part
- id: max_wait_s
  label: Longest wait (s)
  dtype: real
  default: '60'
  hide: part
- id: max_waiting
  label: Queue
  dtype: int
  default: '32'
  hide: part
- id: format
  label: Format
  dtype: raw
  default: dict(sf=7)

inputs:
- domain: stream
  dtype: complex
- domain: message
  id: in
  optional: true

outputs:
- domain: stream
  dtype: complex
- domain: message
  id: frames
  optional: true
- domain: message
  id: sent
  optional: true
- domain: message
  id: busy
  optional: true

asserts:
- |-
  ${ 'chirphop' not in globals() or chirphop.companion.check({
      "The sample rate must be above 0 and at most 250e6 Hz, which is 250 MHz.":
          lambda: 0 < rate_hz <= 250000000,
      "The duty cycle must be 1e-05 to 1; None leaves the default.":
          lambda: duty_cycle is None or 1e-05 <= duty_cycle <= 1,
      "The amplitude must be 0 to 1000.":
          lambda: 0 <= amplitude <= 1000,
      "The persistence must be 0.00390625 to 1.":
          lambda: 0.00390625 <= persistence <= 1,
      "The slot must be 0 to 60 s; None leaves the default.":
          lambda: slot_s is None or 0 <= slot_s <= 60,
      "The longest wait must be 0 to 3600 s.":
          lambda: 0 <= max_wait_s <= 3600,
      "The queue's length must be 1 to 4096.":
          lambda: 1 <= max_waiting <= 4096,
  }) }

templates:
  imports: |-
    import gnuradio.chirphop.companion
    from gnuradio import chirphop
  make: |-
    chirphop.transceiver(
        rate_hz=${rate_hz},
        center_hz=${center_hz},
        freq_hz=${freq_hz},
        modem=${modem},
        region=${region},
        listen_first=${listen_first},
        continuous=${continuous},
        duty_cycle=${duty_cycle},
        amplitude=${amplitude},
        persistence=${persistence},
        slot_s=${slot_s},
        max_wait_s=${max_wait_s},
        max_waiting=${max_waiting},
        **${format},
    )

documentation: |
  A station that listens before it sends, with any modem. It keeps a region's duty cycle, never gives its own frames, and tells what has become of each payload. Tune the radio's source and sink alike. Each burst is tagged tx_sob, tx_eob and packet_len, and tx_time if the PDU has that key, as a USRP Sink needs.

  PORTS
  in: A PDU of bytes, or a string, for each frame.
  frames: Other stations' frames, as from a receiver.
  sent: A PDU for each payload, with the key sent. If that is true, rx_time_s is when it left. If not, error and reason say why.
  busy: The pair of the word busy and a flag, whenever the channel becomes busy or clear.

  GENERAL
  Sample rate (Hz): The rate of the input's samples. It must be above 0 and at most 250e6 Hz.
  Centre (Hz): The input's centre frequency, or 0 if it is not known. Frequencies are then offsets from the centre.
  Frequency (Hz): The channel to send and receive on. None is the centre.
  Modem: One of lora, lr-fhss, sfusion and fsk.
  Region: Keeps the duty cycles and the longest transmission of this region, as in EU868. An empty field is no rules.
  Listen first: Waits while the channel is busy, and then for a random time.
  Zeros between frames: Gives zeros while it sends nothing, for simulated air. Leave it off for a radio.
  Duty cycle: The share of the time for which it may send, in place of the region's. It must be 1e-05 to 1.
  Amplitude: Of what it sends. 1 is full scale. It must be 0 to 1000.
  Persistence: The probability of sending in a clear slot after the channel was busy. It must be 0.00390625 to 1.
  Slot (s): The time between those chances. It must be 0 to 60 s. None is to suit the format.
  Longest wait (s): A payload fails if the channel is still busy after this long. It must be 0 to 3600 s.
  Queue: The payloads that may wait. It must be 1 to 4096.
  Format: The modem's keywords in Python, as in dict(sf=9, bw_hz=250e3, cr='4/8'), or for LR-FHSS dict(dr=8).

file_format: 1
