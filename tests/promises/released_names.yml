# SPDX-License-Identifier: GPL-3.0-or-later
# The command's flags, Python's names and keywords, and the frame record's keys.
# Taken from release 0.1's own build. Never change an entry to make a test pass.
flags:
  decode: [rate, format, center, combine, plan, freq, modem, show-bad, sf, sync-word, bw, ldro,
    invert-iq, sf6-form, spc, implicit, no-crc, long-interleaver, length, cr, dr, caed, detect,
    sync, demod, zero-padding, decoding, spc-decoder, no-cancellation, threads, json, quiet, jsonl,
    pcap, save-iq, mqtt, mqtt-topic, mqtt-user, mqtt-password, rssi-offset, plot, config]
  scan: [rate, format, center, bw, seconds, config]
  encode: [hex, text, modem, sf, cr, preamble, sync-word, bw, ldro, invert-iq, sf6-form, spc,
    implicit, no-crc, long-interleaver, dr, headers, grid, no-hopping, hop-id, device-offset,
    fusion, delimiter, for-chip, output, rate, format, center, device, freq, tx-gain, tx-antenna,
    clock-source, config]
  gateway: [device, replay, loop, format, rate, center, gain, antenna, inputs, time-source, publish,
    plan, freq, modem, show-bad, sf, sync-word, bw, ldro, invert-iq, sf6-form, spc, implicit,
    no-crc, long-interleaver, length, cr, dr, caed, detect, sync, demod, zero-padding, decoding,
    spc-decoder, no-cancellation, threads, server, eui, keepalive, stat-interval, transmit, tx-power,
    tx-delay, tx-gain, tx-antenna, clock-source, json, quiet, jsonl, pcap, save-iq, mqtt, mqtt-topic,
    mqtt-user, mqtt-password, rssi-offset, status, config]
  simulate: [modem, snr, frames, length, load, seed, carrier, ppm, drift, kinked, fading, doppler,
    antennas, k-factor, sf, cr, preamble, sync-word, bw, ldro, invert-iq, sf6-form, spc, implicit,
    no-crc, long-interleaver, dr, headers, grid, no-hopping, hop-id, device-offset, fusion, delimiter,
    pilot-spacing, detect, sync, demod, zero-padding, decoding, spc-decoder, no-cancellation,
    threads, caed, csv, plot, config]
  plan: [length, modem, sf, cr, preamble, sync-word, bw, ldro, invert-iq, sf6-form, spc, implicit,
    no-crc, long-interleaver, dr, headers, grid, no-hopping, hop-id, device-offset, fusion, delimiter,
    channels, interval, delivery, path-loss, gains, pure-aloha, plot, plan, csv, config]
  demo: [seed, config]
python_names: [Frame, Receiver, decode, encode, frame_printer, frame_recorder, lora_decoder, lora_demodulator,
  lora_encoder, lora_modulator, lora_preamble_detector, lora_receiver, lora_symbols, lora_transmitter,
  lr_fhss_encoder, lr_fhss_header_acquirer, lr_fhss_hops, lr_fhss_modulator, lr_fhss_payload_demodulator,
  lr_fhss_receiver, lr_fhss_transmitter, lr_fhss_viterbi_decoder, mqtt_publisher, packet_forwarder,
  pcap_writer, sfusion_combiner, sfusion_receiver, sfusion_transmitter, spc_decoder, spc_encoder]
python_blocks:
  frame_printer:
    required: []
    keywords: [path, json]
  frame_recorder:
    required: [folder, rate_hz]
    keywords: [folder, rate_hz, center_hz]
  lora_decoder:
    required: []
    keywords: [ldro, sf6_form, implicit_header, length, cr, crc, long_interleaver, spc_decoder,
      spc, decoding, show_bad]
  lora_demodulator:
    required: []
    keywords: [ldro, sf6_form, implicit_header, length, cr, crc, long_interleaver, spc_decoder,
      spc, demodulation, zero_padding]
  lora_encoder:
    required: []
    keywords: [sf, bw_hz, cr, implicit_header, crc, ldro, preamble, sync_word, invert_iq, long_interleaver,
      sf6_form]
  lora_modulator:
    required: [rate_hz]
    keywords: [rate_hz, amplitude, gap_s, continuous]
  lora_preamble_detector:
    required: [rate_hz]
    keywords: [bw_hz, sf, invert_iq, rate_hz, center_hz, threads, freq_hz, sync_word, ldro, sf6_form,
      implicit_header, length, cr, crc, long_interleaver, spc_decoder, spc, equal_symbols, synchronisation]
  lora_receiver:
    required: [rate_hz]
    keywords: [bw_hz, sf, invert_iq, rate_hz, center_hz, threads, freq_hz, sync_word, ldro, sf6_form,
      implicit_header, length, cr, crc, long_interleaver, spc_decoder, spc, equal_symbols, synchronisation,
      demodulation, zero_padding, decoding, cancellation, show_bad]
  lora_transmitter:
    required: [rate_hz]
    keywords: [sf, bw_hz, cr, implicit_header, crc, ldro, preamble, sync_word, invert_iq, long_interleaver,
      sf6_form, rate_hz, amplitude, gap_s, continuous]
  lr_fhss_encoder:
    required: []
    keywords: [dr, bw_hz, sync_word, cr, headers, grid, hopping, device_offset, hop_sequence_id]
  lr_fhss_header_acquirer:
    required: [rate_hz]
    keywords: [dr, bw_hz, sync_word, rate_hz, center_hz, threads, freq_hz, antennas]
  lr_fhss_modulator:
    required: [rate_hz]
    keywords: [rate_hz, amplitude, gap_s, continuous]
  lr_fhss_payload_demodulator:
    required: []
    keywords: [demodulation]
  lr_fhss_receiver:
    required: [rate_hz]
    keywords: [dr, bw_hz, sync_word, rate_hz, center_hz, threads, freq_hz, antennas, demodulation,
      caed, cancellation, show_bad]
  lr_fhss_transmitter:
    required: [rate_hz]
    keywords: [dr, bw_hz, sync_word, cr, headers, grid, hopping, device_offset, hop_sequence_id,
      rate_hz, amplitude, gap_s, continuous]
  lr_fhss_viterbi_decoder:
    required: []
    keywords: [show_bad]
  mqtt_publisher:
    required: [broker]
    keywords: [broker, topic, user, password]
  packet_forwarder:
    required: [server]
    keywords: [server, eui, rssi_offset_db, keepalive_s, statistics_s, transmit_low_hz, transmit_high_hz,
      sync_word]
  pcap_writer:
    required: [path]
    keywords: [path, rssi_offset_db]
  sfusion_combiner:
    required: []
    keywords: [window_s, decoding]
  sfusion_receiver:
    required: [rate_hz]
    keywords: [bw_hz, sf, invert_iq, rate_hz, center_hz, threads, freq_hz, inputs, coherent, decoding,
      show_bad]
  sfusion_transmitter:
    required: [rate_hz]
    keywords: [sf, fusion, cr, bw_hz, sync_word, delimiter, rate_hz, amplitude, gap_s, continuous]
  spc_decoder:
    required: []
    keywords: [ldro, sf6_form, implicit_header, length, cr, crc, long_interleaver, spc_decoder,
      spc]
  spc_encoder:
    required: [spc]
    keywords: [spc]
frame_keys:
  lora: {modem: str, payload: bytes, crc: str, sample: int, time_s: float, duration_s: float,
    freq_hz: float, bw_hz: float, cfo_hz: float, snr_db: float, power_dbfs: float, cr: str, sf: int,
    sync_word: int, ldro: bool, preamble: int, implicit_header: bool, invert_iq: bool, repaired: bool,
    corrected_symbols: int, spc: str}
  lr-fhss: {modem: str, payload: bytes, crc: str, sample: int, time_s: float, duration_s: float,
    freq_hz: float, bw_hz: float, cfo_hz: float, snr_db: float, power_dbfs: float, cr: str, hop_sequence_id: int,
    headers: int, grid: str, hopping: bool}
  sfusion: {modem: str, payload: bytes, crc: str, sample: int, time_s: float, duration_s: float,
    freq_hz: float, bw_hz: float, cfo_hz: float, snr_db: float, power_dbfs: float, cr: str, sf: int,
    fusion: int, delimiter: str, receivers: int, repaired: bool}
