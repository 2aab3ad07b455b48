# SPDX-License-Identifier: GPL-3.0-or-later
# What Companion's files hold beyond the table of settings. scripts/generate makes grc/ from both.
# A block's parameters are its Python keywords, so a new setting needs no line here.

# Parameters whose form differs from their row's, since stored flowgraphs have them so. A form
# replaces keys of the parameter. `value` is the keyword's expression, `from` takes the row of
# another group, and `before` places a parameter that only Companion has. `usual` applies everywhere.
forms:
  usual:
    rate_hz: {default: samp_rate}
    amplitude: {default: '1.0'}
    equal_symbols: {default: None, note: "None sums the chirps, and a pair is written as (3, 4)."}
    zero_padding: {dtype: enum, options: ['1', '2', '4', '8', '16']}
  band:
    plan: {dtype: string}
    modem:
      dtype: enum
      default: None
      options: [None, "'lora'", "'lr-fhss'"]
      option_labels: [LoRa and LR-FHSS, LoRa, LR-FHSS]
      help: The modems to receive. Leaving one out saves CPU.
    bw_hz: {from: search widths, label: LoRa widths (Hz), hide: part}
  transceiver:
    amplitude: {default: '0.8'}
    modem: {dtype: enum, options: ["'lora'", "'lr-fhss'", "'sfusion'", "'fsk'"], default: "'lora'",
            option_labels: [LoRa, LR-FHSS, SFusion, FSK]}
  channel:
    interferer: {dtype: string, default: '', options: null, option_labels: null}
  recorder:
    folder: {dtype: string, default: frames}
  capture:
    path: {default: frames.pcap}
  protocol:
    protocol:
      default: auto
      options: [auto, lorawan, meshtastic, meshcore, aprs]
      option_labels: [Tell them apart, LoRaWAN, Meshtastic, MeshCore, LoRa-APRS]
      value: "'${protocol}'"
  fsk:
    bit_rate: {dtype: int, default: '50000'}
    deviation_hz: {dtype: real, default: 25e3}
    bt: {default: '1.0'}
  widths:
    bw_hz:
      from: lora frame
      value: '[${bw_hz}, *${more_bw_hz}] if ${more_bw_hz} else ${bw_hz}'
    more_bw_hz:
      before: invert_iq
      label: More bandwidths (Hz)
      dtype: real_vector
      default: '[]'
      hide: part
      help: Each channel is also heard at these bandwidths.
  lora_sfs:
    sf: {default: '[7, 8, 9, 10, 11, 12]'}
  sfusion:
    sf: {default: '[12]'}
    coherent: {default: 'True'}
  header:
    length: {dtype: int, default: '16', hide: &with_no_header "${ 'part' if implicit_header else 'all' }"}
    cr: {default: "'4/5'", hide: *with_no_header}
    crc: {hide: *with_no_header}
    long_interleaver: {hide: *with_no_header}
  found_length:
    find_length:
      before: length
      label: Find the length
      category: Framing
      dtype: bool
      default: 'False'
      hide: *with_no_header
      help: >-
        With an implicit header, finds each frame's length by its end and its CRC. Without a CRC it
        is an estimate.
    find_cr:
      before: length
      label: Find the coding rate
      category: Framing
      dtype: bool
      default: 'False'
      hide: ${ 'part' if implicit_header and find_length else 'all' }
      help: While finding the length, also tries every coding rate.
    length:
      hide: ${ 'part' if implicit_header and not find_length else 'all' }
      value: None if ${find_length} else ${length}
    cr:
      hide: ${ 'part' if implicit_header and not (find_length and find_cr) else 'all' }
      value: None if ${find_length} and ${find_cr} else ${cr}
  demodulator:
    demodulation: {category: '', hide: ''}
  extraction:
    sync_only: {hide: "${ 'none' if sync_only else 'part' }"}
    data_symbols:
      hide: ${ 'none' if sync_only else 'all' }
      value: ${data_symbols} if ${sync_only} else None
      unless: not sync_only
  parity:
    spc: {from: parity, default: "'sum'"}
  hop_widths:
    bw_hz:
      label: Channel width
      dtype: enum
      default: '137000.0'
      options: ['39000.0', '86000.0', '137000.0', '184000.0', '336000.0', '387000.0', '723000.0',
                '773000.0', '1523000.0', '1574000.0']
      option_labels: [39 kHz, 86 kHz, 137 kHz, 184 kHz, 336 kHz, 387 kHz, 723 kHz, 773 kHz, 1523 kHz,
                      1574 kHz]
  data_rate:
    dr:
      dtype: enum
      options: ['8', '9', '10', '11', '5', '6', '7', None]
      option_labels: [EU868 DR8, EU868 DR9, EU868 DR10, EU868 DR11, US915 DR5, US915 DR6, AU915 DR7,
                      Custom]
      note: Custom shows those settings.
    bw_hz:
      hide: &custom_only ${ 'part' if dr == 'None' else 'all' }
      value: ${ bw_hz if dr == 'None' else None }
    cr: {default: "'1/3'", hide: *custom_only, value: "${ cr if dr == 'None' else None }"}
    headers: {dtype: int, default: '3', hide: *custom_only, value: "${ headers if dr == 'None' else None }"}
    grid: {default: "'3.9k'", hide: *custom_only, value: "${ grid if dr == 'None' else None }"}
    hopping: {hide: *custom_only, value: "${ hopping if dr == 'None' else None }"}
    hop_sequence_id: {note: "A PDU's key tx_hop_sequence_id overrides it."}

# Keywords that change in one call, since one alone may be refused until the others have followed.
changed_together:
- [rate_hz, center_hz, freq_hz, bw_hz, plan, bit_rate, deviation_hz]
- [implicit_header, length, cr, crc, long_interleaver]
- [sync_only, data_symbols]

# Checks beyond each row's own range: the sentence, and what must hold.
rules:
  channels_fit:
  - Each channel must lie within half the sample rate of the centre.
  - all(abs(f - center_hz) <= rate_hz / 2 for f in freq_hz)
  bandwidth_fits: [The sample rate must be at least the bandwidth., rate_hz >= bw_hz]
  further_bandwidths:
  - Each further bandwidth must be 1e3 to 2e6 Hz, and at most the sample rate.
  - all(1e3 <= each <= min(2e6, rate_hz) for each in more_bw_hz)
  equal_symbols:
  - Equal symbols must be None, or a pair (L=, L) with 2 <= L= <= L <= 8.
  - equal_symbols is None or 2 <= equal_symbols[0] <= equal_symbols[1] <= 8
  long_interleaver:
  - The long interleaver needs an implicit header and no payload CRC.
  - not long_interleaver or (implicit_header and not crc)
  hop_drift:
  - LR-FHSS follows a drift of up to 2000 Hz/s.
  - max_drift_hz_s is None or max_drift_hz_s <= 2000
  sfusion_streams:
  - The number of receivers times the number of channels must be 1 to 16.
  - 1 <= inputs * max(1, len(freq_hz)) <= 16
  window: [The window must be 0 or more seconds., window_s >= 0]
  fsk_fits:
  - The sample rate must be at least 1.25 * (bit rate + 2 * deviation).
  - rate_hz >= 1.25 * (bit_rate + 2 * deviation_hz)
  fsk_index:
  - The deviation must be 0.25 to 4 times the bit rate.
  - 0.25 * bit_rate <= deviation_hz <= 4 * bit_rate
  fsk_filter: ['The Gaussian BT must be 0.3 to 10, or 0 for no filter.', bt == 0 or 0.3 <= bt <= 10]
  plan_given: ['Give a plan: auto, a name such as EU868, or a file.', len(plan) > 0]
  no_widths_with_a_plan:
  - LoRa widths must be [] with a plan, which gives its own.
  - plan.lower() == 'auto' or len(bw_hz) == 0
  folder_given: [Give a folder for the recordings., len(folder) > 0]
  file_given: [Give a file to write to., len(path) > 0]
  broker_given: ['Give the broker, as in localhost:1883.', len(broker) > 0]
  topic:
  - 'Give a topic without the wildcards # and +.'
  - "len(topic) > 0 and '#' not in topic and '+' not in topic"
  server_given: ['Give the network server, as in localhost:1700.', len(server) > 0]
  transmit_band:
  - The transmit band must go from a lower to a higher frequency, or be 0 to 0.
  - 0 <= transmit_low_hz <= transmit_high_hz

# A port is `samples`, or a message port with its explanation; `frames` and `soft` need no
# connection, nor does one that `optional` names. `only` and `without` choose among the keywords.
# A block that can change while it runs has an example of a `command`.
blocks:
  band_receiver:
    label: Whole-Band Receiver
    about: >-
      Finds and decodes every LoRa and LR-FHSS frame in its input, at any centre, width, spreading
      factor and chirp direction. Use it when you do not know a device's settings. A receiver that
      is told the channel takes less CPU, and hears a weaker first frame.
    inputs:
      samples:
    outputs:
      frames: >-
        A PDU for each frame. Its bytes are the payload, and its metadata is the frame record: crc,
        time_s, freq_hz, snr_db and more. In a search, freq_hz is the measured centre.
    command: "('show_bad', True)"
    only: [rate_hz, center_hz, plan, modem, bw_hz, antennas, show_bad, ppm, threads, follow_tags,
           doppler_file, tle, satellite, location, rigctl, start_time]
    forms: [band]
    rules: [plan_given, no_widths_with_a_plan]

  transceiver:
    label: Transceiver
    about: >-
      A station that listens before it sends, with any modem. It keeps a region's duty cycle, never gives its own
      frames, and tells what has become of each payload. Tune the radio's source and sink alike.
    inputs:
      samples:
      in: A PDU of bytes, or a string, for each frame.
    outputs:
      samples:
      frames: Other stations' frames, as from a receiver.
      sent: >-
        A PDU for each payload, with the key sent. If that is true, rx_time_s is when it left. If not, error and
        reason say why.
      busy: The pair of the word busy and a flag, whenever the channel becomes busy or clear.
    optional: [in, sent, busy]
    only: [rate_hz, center_hz, freq_hz, modem, region, duty_cycle, amplitude, listen_first, persistence, slot_s,
           max_wait_s, max_waiting, continuous]
    format: "The modem's keywords in Python, as in dict(sf=9, bw_hz=250e3, cr='4/8'), or for LR-FHSS dict(dr=8)."
    forms: [transceiver]

  channel:
    label: Channel
    about: >-
      Gives a signal the noise, the crystal error, the fading and the interferers of chirphop simulate.
      Set the transmitter to give zeros between its frames, so that the noise goes on there.
    inputs:
      samples:
    outputs:
      samples:
    command: "('snr_db', -10.0)"
    forms: [channel]

  frame_printer:
    label: Frame Printer
    category: Outputs
    about: Writes each frame as a row of a table, or as a line of JSON.
    inputs:
      in: Frames from a receiver or a decoder.

  frame_recorder:
    label: Frame Recorder
    category: Outputs
    about: >-
      Saves each frame's channel as a SigMF recording that chirphop decode reads. Give it the same
      samples as the receiver. It keeps the last 24 s of them, and at most 256 MB.
    inputs:
      samples:
      in: That receiver's frames.
    forms: [recorder]
    rules: [folder_given]

  fsk_receiver:
    label: FSK Receiver
    category: FSK
    about: >-
      Receives the frequency-shift keying (FSK) frames of Semtech's transceivers, with any Gaussian
      filter or none. The defaults are LoRaWAN's. It has read a recording of an SX1268.
    inputs:
      samples:
    outputs:
      frames: &frames >-
        A PDU for each frame. Its bytes are the payload, and its metadata is the frame record: crc,
        time_s, freq_hz, snr_db and more.
    command: "('show_bad', True)"
    forms: [fsk]
    without: [max_drift_hz_s]
    rules: [fsk_fits, fsk_index, channels_fit]

  fsk_transmitter:
    label: FSK Transmitter
    category: FSK
    about: >-
      Sends frames by frequency-shift keying (FSK). The defaults are LoRaWAN's. It has not been
      tried with a transceiver.
    inputs:
      in: A PDU or a string for each frame, of up to 255 bytes or of the fixed length.
    outputs:
      samples:
    command: "('amplitude', 0.5)"
    forms: [fsk]
    rules: [fsk_fits, fsk_filter]

  lora_combiner:
    label: LoRa Combiner
    category: LoRa stages
    about: >-
      A decoder that also keeps the frames that fail, and adds up those that are copies of one another:
      retransmissions, and what several demodulators have of one frame.
    inputs:
      in: Soft symbols from any number of LoRa Demodulators.
    outputs:
      out: *frames
    optional: [out]
    command: "('implicit_header', False)"
    forms: [header, found_length]
    without: [spc, spc_decoder]

  lora_decoder:
    label: LoRa Decoder
    category: LoRa stages
    about: >-
      The third stage of a LoRa receiver. It undoes the Gray code, the interleaver, the Hamming code
      and the whitening, and checks the CRC.
    inputs:
      in: A PDU of soft symbols (floats) or hard symbols (u16) for each frame, with the key sf.
    outputs:
      out: *frames
    optional: [out]
    command: "('show_bad', True)"
    forms: [header, found_length]
    without: [spc, spc_decoder]

  lora_demodulator:
    label: LoRa Demodulator
    category: LoRa stages
    about: The second stage of a LoRa receiver. It turns each frame's samples into soft symbols.
    inputs:
      in: Bursts from the LoRa Preamble Detector.
    outputs:
      out: >-
        A PDU of floats for each frame, 2^SF for each symbol: the log-likelihood ratio of each value
        against noise.
    command: "('demodulation', 'noncoherent')"
    forms: [header, found_length, demodulator]
    without: [spc_decoder]

  lora_encoder:
    label: LoRa Encoder
    category: LoRa stages
    about: The first stage of a LoRa transmitter. It turns bytes into symbols.
    inputs:
      in: >-
        A PDU of bytes, or a string, for each frame. A PDU's keys tx_sf, tx_bw_hz, tx_cr, tx_crc,
        tx_ldro, tx_preamble, tx_sync_word, tx_invert_iq, tx_implicit_header, tx_sf6_form and
        tx_ideal_chirp override the settings for that frame.
    outputs:
      out: A PDU of symbols (u16) for each frame, with the format in its metadata.
    command: "('sf', 9)"
    rules: [long_interleaver]

  lora_modulator:
    label: LoRa Modulator
    category: LoRa stages
    about: The second stage of a LoRa transmitter. It turns symbols into chirps.
    inputs:
      in: A PDU of symbols (u16) for each frame. The format comes from its tx_ keys.
    outputs:
      samples:
    command: "('amplitude', 0.5)"

  lora_preamble_detector:
    label: LoRa Preamble Detector
    category: LoRa stages
    about: >-
      The first stage of a LoRa receiver. It finds and synchronises frames, and cuts each one out.
    inputs:
      samples:
    outputs:
      bursts: >-
        A PDU of each frame's samples, two to a chip, with its timing and carrier as metadata.
    command: "('sf', 9)"
    forms: [widths, lora_sfs, header, found_length, extraction]
    without: [spc_decoder]
    rules: [channels_fit, bandwidth_fits, further_bandwidths, equal_symbols]

  lora_receiver:
    label: LoRa Receiver
    category: LoRa
    about: >-
      Receives LoRa on any number of channels and spreading factors at once, at any sample rate from
      the bandwidth up. It needs no filter in front.
    inputs:
      samples:
    outputs:
      frames: *frames
    command: "('sf', 9)"
    forms: [widths, lora_sfs, header, found_length]
    rules: [channels_fit, bandwidth_fits, further_bandwidths, equal_symbols]

  lora_transmitter:
    label: LoRa Transmitter
    category: LoRa
    about: Sends LoRa frames.
    inputs:
      in: >-
        A PDU of 0 to 255 bytes, or a string, for each frame. A PDU's keys tx_sf, tx_bw_hz, tx_cr,
        tx_crc, tx_ldro, tx_preamble, tx_sync_word, tx_invert_iq, tx_implicit_header, tx_sf6_form
        and tx_ideal_chirp override the settings for that frame.
    outputs:
      samples:
    command: "('sf', 9)"
    rules: [bandwidth_fits, long_interleaver]

  lr_fhss_encoder:
    label: LR-FHSS Encoder
    category: LR-FHSS stages
    about: >-
      The first stage of a transmitter of long-range frequency-hopping spread spectrum (LR-FHSS). It
      turns bytes into the bits of each hop.
    inputs:
      in: A PDU of bytes, or a string, for each frame.
    outputs:
      out: A PDU of bits for each frame, with the keys hop_bits and hop_offsets_hz.
    command: "('dr', 9)"
    forms: [hop_widths, data_rate]

  lr_fhss_header_acquirer:
    label: LR-FHSS Header Acquirer
    category: LR-FHSS stages
    about: >-
      The first stage of a receiver of long-range frequency-hopping spread spectrum (LR-FHSS). It
      finds and reads headers, and cuts out the hops that they point to.
    inputs:
      samples:
    outputs:
      bursts: A PDU of each frame's fragments, each at zero frequency and 8 samples a bit.
    command: "('threads', 1)"
    forms: [hop_widths]
    without: [dr]
    rules: [channels_fit, hop_drift]

  lr_fhss_modulator:
    label: LR-FHSS Modulator
    category: LR-FHSS stages
    about: >-
      The second stage of a transmitter of long-range frequency-hopping spread spectrum (LR-FHSS).
      It sends each hop by Gaussian minimum-shift keying (GMSK).
    inputs:
      in: Hops from the LR-FHSS Encoder.
    outputs:
      samples:
    command: "('amplitude', 0.5)"

  lr_fhss_payload_demodulator:
    label: LR-FHSS Payload Demodulator
    category: LR-FHSS stages
    about: >-
      The second stage of a receiver of long-range frequency-hopping spread spectrum (LR-FHSS). It
      turns each frame's fragments into soft bits.
    inputs:
      in: Bursts from the LR-FHSS Header Acquirer.
    outputs:
      out: >-
        A PDU of floats for each frame: ln P(1)/P(0) for each payload bit, in the order sent.
    command: "('demodulation', 'slope')"

  lr_fhss_receiver:
    label: LR-FHSS Receiver
    category: LR-FHSS
    about: >-
      Receives long-range frequency-hopping spread spectrum (LR-FHSS), hundreds of frames at once.
      It needs no filter in front.
    inputs:
      samples:
    outputs:
      frames: *frames
    command: "('show_bad', True)"
    forms: [hop_widths]
    without: [dr]
    rules: [channels_fit, hop_drift]

  lr_fhss_transmitter:
    label: LR-FHSS Transmitter
    category: LR-FHSS
    about: Sends frames of long-range frequency-hopping spread spectrum (LR-FHSS).
    inputs:
      in: A PDU of bytes, or a string, for each frame.
    outputs:
      samples:
    command: "('dr', 9)"
    forms: [hop_widths, data_rate]

  lr_fhss_viterbi_decoder:
    label: LR-FHSS Viterbi Decoder
    category: LR-FHSS stages
    about: >-
      The third stage of a receiver of long-range frequency-hopping spread spectrum (LR-FHSS). It
      undoes the interleaver, the convolutional code and the whitening, and checks the CRC.
    inputs:
      in: A PDU of soft bits for each frame, with the keys length and cr.
    outputs:
      out: *frames
    optional: [out]
    command: "('show_bad', True)"

  mqtt_publisher:
    label: MQTT Publisher
    category: Outputs
    about: >-
      Publishes each frame to an MQTT broker as a line of JSON, with quality of service 1. While the
      broker is down, up to 1000 frames wait.
    inputs:
      in: Frames from a receiver or a decoder.
    rules: [broker_given, topic]

  packet_forwarder:
    label: Packet Forwarder
    category: Outputs
    about: Forwards LoRa and LR-FHSS frames to a LoRaWAN network server by Semtech's UDP protocol.
    inputs:
      in: Frames from a receiver or a decoder.
    outputs:
      downlinks: >-
        Payloads for a LoRa Transmitter in front of a USRP Sink whose TSB tag name is packet_len.
        The radio's clock is read from the frames, so none is sent before the first uplink.
      fsk_downlinks: The same for an FSK Transmitter. Without one, FSK downlinks are refused.
    optional: [downlinks, fsk_downlinks]
    rules: [server_given, transmit_band]

  pcap_writer:
    label: Pcap Writer
    category: Outputs
    about: >-
      Writes LoRa frames as pcap with LoRaTap, for Wireshark. Frames with the sync word 0x34 are
      dissected as LoRaWAN.
    inputs:
      in: Frames from a receiver or a decoder.
    forms: [capture]
    rules: [file_given]

  protocol_reader:
    label: Protocol Reader
    category: Outputs
    about: Reads what each LoRaWAN, Meshtastic, MeshCore or LoRa-APRS frame says.
    inputs:
      in: Frames from a receiver or a decoder.
    outputs:
      out: The same frames, with the key content. The Frame Printer shows that as a line of text.
    forms: [protocol]

  sfusion_combiner:
    label: SFusion Combiner
    category: SFusion and SPC
    about: >-
      Adds up what several SFusion Receivers have of one frame, and decodes the sum. Each frame
      comes out once.
    inputs:
      in: The soft outputs of all those receivers.
    outputs:
      out: *frames
    optional: [out]
    rules: [window]

  sfusion_receiver:
    label: SFusion Receiver
    category: SFusion and SPC
    about: >-
      Receives SFusion (Chen et al., 2025), which repeats LoRa's symbols so as to be heard far below
      the limit of spreading factor 12. It finds the fusion, the coding rate, the length and the
      delimiter by itself.
    inputs:
      samples:
    outputs:
      frames: *frames
      soft: The soft symbols of every frame whose header was read, for an SFusion Combiner.
    command: "('sf', 9)"
    forms: [widths, sfusion]
    without: [invert_iq, both_directions, demodulation]
    rules: [channels_fit, bandwidth_fits, further_bandwidths, sfusion_streams]

  sfusion_transmitter:
    label: SFusion Transmitter
    category: SFusion and SPC
    about: >-
      Sends frames of SFusion (Chen et al., 2025), which repeats LoRa's symbols so as to be heard
      far below the limit of spreading factor 12.
    inputs:
      in: A PDU of bytes, or a string, for each frame.
    outputs:
      samples:
    command: "('sf', 9)"
    rules: [bandwidth_fits]

  spc_decoder:
    label: SPC Decoder
    category: SFusion and SPC
    about: >-
      Improves a LoRa frame's soft symbols with its parity block, and takes that block off. It goes
      between the LoRa Demodulator and the LoRa Decoder. Give the Preamble Detector and the
      Demodulator the same parity block.
    inputs:
      in: Soft symbols from the LoRa Demodulator.
    outputs:
      out: The soft symbols of the plain frame.
    command: "('spc', 'xor')"
    forms: [header, parity]
    without: [long_interleaver]

  spc_encoder:
    label: SPC Encoder
    category: SFusion and SPC
    about: >-
      Adds a parity block across a LoRa frame's interleaver blocks, with which a receiver can repair
      more errors. It goes between the LoRa Encoder and the LoRa Modulator, and needs an explicit
      header.
    inputs:
      in: Symbols from the LoRa Encoder.
    outputs:
      out: The symbols of the frame with its parity block.
    command: "('spc', 'xor')"
    forms: [parity]
