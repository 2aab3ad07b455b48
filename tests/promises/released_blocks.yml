# SPDX-License-Identifier: GPL-3.0-or-later
# Companion's blocks: their ports, and each parameter's type, default and choices.
# Taken from release 0.1's own build. Never change an entry to make a test pass.
chirphop_frame_printer:
  parameters:
    path: [file_save, '-']
    json:
    - bool
    - 'False'
    - ['False', 'True']
  inputs: [in]
  outputs: []
chirphop_frame_recorder:
  parameters:
    folder: [string, frames]
    rate_hz: [real, samp_rate]
    center_hz: [real, '0']
  inputs: [complex, in]
  outputs: []
chirphop_lora_decoder:
  parameters:
    decoding:
    - enum
    - '''list'''
    - ['''list''', '''block''', '''hard''', '''opportunistic''']
    show_bad:
    - bool
    - 'False'
    - ['False', 'True']
    implicit_header:
    - bool
    - 'False'
    - ['False', 'True']
    length: [int, '16']
    cr:
    - enum
    - '''4/5'''
    - ['''4/5''', '''4/6''', '''4/7''', '''4/8''']
    crc:
    - bool
    - 'True'
    - ['False', 'True']
    long_interleaver:
    - bool
    - 'False'
    - ['False', 'True']
    ldro:
    - enum
    - '''auto'''
    - ['''auto''', '''off''', '''on''']
    sf6_form:
    - enum
    - '''sx126x'''
    - ['''sx126x''', '''sx127x''']
  inputs: [in]
  outputs: [out]
chirphop_lora_demodulator:
  parameters:
    demodulation:
    - enum
    - '''auto'''
    - ['''auto''', '''coherent''', '''noncoherent''', '''fpa''', '''cpa''']
    zero_padding:
    - enum
    - '1'
    - ['1', '2', '4', '8', '16']
    implicit_header:
    - bool
    - 'False'
    - ['False', 'True']
    length: [int, '16']
    cr:
    - enum
    - '''4/5'''
    - ['''4/5''', '''4/6''', '''4/7''', '''4/8''']
    crc:
    - bool
    - 'True'
    - ['False', 'True']
    long_interleaver:
    - bool
    - 'False'
    - ['False', 'True']
    ldro:
    - enum
    - '''auto'''
    - ['''auto''', '''off''', '''on''']
    sf6_form:
    - enum
    - '''sx126x'''
    - ['''sx126x''', '''sx127x''']
    spc:
    - enum
    - None
    - [None, '''sum''', '''xor''']
  inputs: [in]
  outputs: [out]
chirphop_lora_encoder:
  parameters:
    sf: [int, '7']
    bw_hz: [real, 125e3]
    cr:
    - enum
    - '''4/5'''
    - ['''4/5''', '''4/6''', '''4/7''', '''4/8''']
    sync_word: [int, '0x12']
    preamble: [int, '8']
    invert_iq:
    - bool
    - 'False'
    - ['False', 'True']
    implicit_header:
    - bool
    - 'False'
    - ['False', 'True']
    crc:
    - bool
    - 'True'
    - ['False', 'True']
    long_interleaver:
    - bool
    - 'False'
    - ['False', 'True']
    ldro:
    - enum
    - '''auto'''
    - ['''auto''', '''off''', '''on''']
    sf6_form:
    - enum
    - '''sx126x'''
    - ['''sx126x''', '''sx127x''']
  inputs: [in]
  outputs: [out]
chirphop_lora_modulator:
  parameters:
    rate_hz: [real, samp_rate]
    amplitude: [real, '1.0']
    gap_s: [real, '0']
    continuous:
    - bool
    - 'False'
    - ['False', 'True']
  inputs: [in]
  outputs: [complex]
chirphop_lora_preamble_detector:
  parameters:
    rate_hz: [real, samp_rate]
    center_hz: [real, '0']
    freq_hz: [real_vector, '[]']
    bw_hz: [real, 125e3]
    sf: [int_vector, '[7, 8, 9, 10, 11, 12]']
    sync_word: [raw, None]
    invert_iq:
    - bool
    - 'False'
    - ['False', 'True']
    implicit_header:
    - bool
    - 'False'
    - ['False', 'True']
    length: [int, '16']
    cr:
    - enum
    - '''4/5'''
    - ['''4/5''', '''4/6''', '''4/7''', '''4/8''']
    crc:
    - bool
    - 'True'
    - ['False', 'True']
    long_interleaver:
    - bool
    - 'False'
    - ['False', 'True']
    ldro:
    - enum
    - '''auto'''
    - ['''auto''', '''off''', '''on''']
    sf6_form:
    - enum
    - '''sx126x'''
    - ['''sx126x''', '''sx127x''']
    equal_symbols: [raw, None]
    synchronisation:
    - enum
    - '''tracking'''
    - ['''tracking''', '''ds''', '''as-eo''', '''as-co''', '''msd''']
    threads: [int, '0']
    spc:
    - enum
    - None
    - [None, '''sum''', '''xor''']
  inputs: [complex]
  outputs: [bursts]
chirphop_lora_receiver:
  parameters:
    rate_hz: [real, samp_rate]
    center_hz: [real, '0']
    freq_hz: [real_vector, '[]']
    bw_hz: [real, 125e3]
    sf: [int_vector, '[7, 8, 9, 10, 11, 12]']
    sync_word: [raw, None]
    invert_iq:
    - bool
    - 'False'
    - ['False', 'True']
    implicit_header:
    - bool
    - 'False'
    - ['False', 'True']
    length: [int, '16']
    cr:
    - enum
    - '''4/5'''
    - ['''4/5''', '''4/6''', '''4/7''', '''4/8''']
    crc:
    - bool
    - 'True'
    - ['False', 'True']
    long_interleaver:
    - bool
    - 'False'
    - ['False', 'True']
    ldro:
    - enum
    - '''auto'''
    - ['''auto''', '''off''', '''on''']
    sf6_form:
    - enum
    - '''sx126x'''
    - ['''sx126x''', '''sx127x''']
    equal_symbols: [raw, None]
    synchronisation:
    - enum
    - '''tracking'''
    - ['''tracking''', '''ds''', '''as-eo''', '''as-co''', '''msd''']
    threads: [int, '0']
    demodulation:
    - enum
    - '''auto'''
    - ['''auto''', '''coherent''', '''noncoherent''', '''fpa''', '''cpa''']
    zero_padding:
    - enum
    - '1'
    - ['1', '2', '4', '8', '16']
    decoding:
    - enum
    - '''list'''
    - ['''list''', '''block''', '''hard''', '''opportunistic''']
    show_bad:
    - bool
    - 'False'
    - ['False', 'True']
    cancellation:
    - bool
    - 'True'
    - ['False', 'True']
    spc:
    - enum
    - None
    - [None, '''sum''', '''xor''']
    spc_decoder:
    - enum
    - '''iterative'''
    - ['''iterative''', '''erasure''']
  inputs: [complex]
  outputs: [frames]
chirphop_lora_transmitter:
  parameters:
    rate_hz: [real, samp_rate]
    sf: [int, '7']
    bw_hz: [real, 125e3]
    cr:
    - enum
    - '''4/5'''
    - ['''4/5''', '''4/6''', '''4/7''', '''4/8''']
    sync_word: [int, '0x12']
    preamble: [int, '8']
    invert_iq:
    - bool
    - 'False'
    - ['False', 'True']
    implicit_header:
    - bool
    - 'False'
    - ['False', 'True']
    crc:
    - bool
    - 'True'
    - ['False', 'True']
    long_interleaver:
    - bool
    - 'False'
    - ['False', 'True']
    ldro:
    - enum
    - '''auto'''
    - ['''auto''', '''off''', '''on''']
    sf6_form:
    - enum
    - '''sx126x'''
    - ['''sx126x''', '''sx127x''']
    amplitude: [real, '1.0']
    gap_s: [real, '0']
    continuous:
    - bool
    - 'False'
    - ['False', 'True']
  inputs: [in]
  outputs: [complex]
chirphop_lr_fhss_encoder:
  parameters:
    dr:
    - enum
    - '8'
    - ['8', '9', '10', '11', '5', '6', '7', None]
    bw_hz:
    - enum
    - '137000.0'
    - ['39000.0', '86000.0', '137000.0', '184000.0', '336000.0', '387000.0', '723000.0', '773000.0',
      '1523000.0', '1574000.0']
    cr:
    - enum
    - '''1/3'''
    - ['''1/3''', '''1/2''', '''2/3''', '''5/6''']
    headers: [int, '3']
    grid:
    - enum
    - '''3.9k'''
    - ['''3.9k''', '''25.4k''']
    hopping:
    - bool
    - 'True'
    - ['False', 'True']
    hop_sequence_id: [raw, None]
    device_offset: [int, '0']
    sync_word: [int, '0x2C0F7995']
  inputs: [in]
  outputs: [out]
chirphop_lr_fhss_header_acquirer:
  parameters:
    rate_hz: [real, samp_rate]
    center_hz: [real, '0']
    freq_hz: [real_vector, '[]']
    bw_hz:
    - enum
    - '137000.0'
    - ['39000.0', '86000.0', '137000.0', '184000.0', '336000.0', '387000.0', '723000.0', '773000.0',
      '1523000.0', '1574000.0']
    antennas: [int, '1']
    sync_word: [int, '0x2C0F7995']
    threads: [int, '0']
  inputs: [complex]
  outputs: [bursts]
chirphop_lr_fhss_modulator:
  parameters:
    rate_hz: [real, samp_rate]
    amplitude: [real, '1.0']
    gap_s: [real, '0']
    continuous:
    - bool
    - 'False'
    - ['False', 'True']
  inputs: [in]
  outputs: [complex]
chirphop_lr_fhss_payload_demodulator:
  parameters:
    demodulation:
    - enum
    - '''sequence'''
    - ['''sequence''', '''slope''']
  inputs: [in]
  outputs: [out]
chirphop_lr_fhss_receiver:
  parameters:
    rate_hz: [real, samp_rate]
    center_hz: [real, '0']
    freq_hz: [real_vector, '[]']
    bw_hz:
    - enum
    - '137000.0'
    - ['39000.0', '86000.0', '137000.0', '184000.0', '336000.0', '387000.0', '723000.0', '773000.0',
      '1523000.0', '1574000.0']
    antennas: [int, '1']
    sync_word: [int, '0x2C0F7995']
    threads: [int, '0']
    demodulation:
    - enum
    - '''sequence'''
    - ['''sequence''', '''slope''']
    caed:
    - enum
    - '''soft'''
    - ['''soft''', '''erase''', '''off''']
    cancellation:
    - bool
    - 'True'
    - ['False', 'True']
    show_bad:
    - bool
    - 'False'
    - ['False', 'True']
  inputs: [complex]
  outputs: [frames]
chirphop_lr_fhss_transmitter:
  parameters:
    rate_hz: [real, samp_rate]
    dr:
    - enum
    - '8'
    - ['8', '9', '10', '11', '5', '6', '7', None]
    bw_hz:
    - enum
    - '137000.0'
    - ['39000.0', '86000.0', '137000.0', '184000.0', '336000.0', '387000.0', '723000.0', '773000.0',
      '1523000.0', '1574000.0']
    cr:
    - enum
    - '''1/3'''
    - ['''1/3''', '''1/2''', '''2/3''', '''5/6''']
    headers: [int, '3']
    grid:
    - enum
    - '''3.9k'''
    - ['''3.9k''', '''25.4k''']
    hopping:
    - bool
    - 'True'
    - ['False', 'True']
    hop_sequence_id: [raw, None]
    device_offset: [int, '0']
    sync_word: [int, '0x2C0F7995']
    amplitude: [real, '1.0']
    gap_s: [real, '0']
    continuous:
    - bool
    - 'False'
    - ['False', 'True']
  inputs: [in]
  outputs: [complex]
chirphop_lr_fhss_viterbi_decoder:
  parameters:
    show_bad:
    - bool
    - 'False'
    - ['False', 'True']
  inputs: [in]
  outputs: [out]
chirphop_mqtt_publisher:
  parameters:
    broker: [string, '']
    topic: [string, chirphop/frames]
    user: [string, '']
    password: [string, '']
  inputs: [in]
  outputs: []
chirphop_packet_forwarder:
  parameters:
    server: [string, '']
    eui: [string, '']
    rssi_offset_db: [real, '-50']
    transmit_low_hz: [real, '0']
    transmit_high_hz: [real, '0']
    sync_word: [int, '0x34']
    keepalive_s: [real, '5']
    statistics_s: [real, '30']
  inputs: [in]
  outputs: [downlinks]
chirphop_pcap_writer:
  parameters:
    path: [file_save, frames.pcap]
    rssi_offset_db: [real, '-50']
  inputs: [in]
  outputs: []
chirphop_sfusion_combiner:
  parameters:
    window_s: [real, '0.5']
    decoding:
    - enum
    - '''list'''
    - ['''list''', '''block''', '''hard''', '''opportunistic''']
  inputs: [in]
  outputs: [out]
chirphop_sfusion_receiver:
  parameters:
    rate_hz: [real, samp_rate]
    center_hz: [real, '0']
    freq_hz: [real_vector, '[]']
    bw_hz: [real, 125e3]
    sf: [int_vector, '[12]']
    inputs: [int, '1']
    show_bad:
    - bool
    - 'False'
    - ['False', 'True']
    coherent:
    - bool
    - 'True'
    - ['False', 'True']
    decoding:
    - enum
    - '''list'''
    - ['''list''', '''block''', '''hard''', '''opportunistic''']
    threads: [int, '0']
  inputs: [complex]
  outputs: [frames, soft]
chirphop_sfusion_transmitter:
  parameters:
    rate_hz: [real, samp_rate]
    sf: [int, '12']
    fusion: [int, '1']
    bw_hz: [real, 125e3]
    cr:
    - enum
    - '''4/5'''
    - ['''4/5''', '''4/6''', '''4/7''', '''4/8''']
    delimiter:
    - enum
    - '''down'''
    - ['''down''', '''chip''']
    sync_word: [int, '0x12']
    amplitude: [real, '1.0']
    gap_s: [real, '0']
    continuous:
    - bool
    - 'False'
    - ['False', 'True']
  inputs: [in]
  outputs: [complex]
chirphop_spc_decoder:
  parameters:
    spc:
    - enum
    - '''sum'''
    - ['''sum''', '''xor''']
    spc_decoder:
    - enum
    - '''iterative'''
    - ['''iterative''', '''erasure''']
    implicit_header:
    - bool
    - 'False'
    - ['False', 'True']
    length: [int, '16']
    cr:
    - enum
    - '''4/5'''
    - ['''4/5''', '''4/6''', '''4/7''', '''4/8''']
    crc:
    - bool
    - 'True'
    - ['False', 'True']
    ldro:
    - enum
    - '''auto'''
    - ['''auto''', '''off''', '''on''']
    sf6_form:
    - enum
    - '''sx126x'''
    - ['''sx126x''', '''sx127x''']
  inputs: [in]
  outputs: [out]
chirphop_spc_encoder:
  parameters:
    spc:
    - enum
    - '''sum'''
    - ['''sum''', '''xor''']
  inputs: [in]
  outputs: [out]
