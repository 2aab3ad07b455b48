# SPDX-License-Identifier: GPL-3.0-or-later
# What users have stored: frames of "Version 1", --save-iq's metadata, and plans.
# Taken from release 0.1's own build. Never change an entry to make a test pass.
frames:
- modem: sfusion
  settings: {sf: 7, fusion: 1, delimiter: down}
  samples: 8351
  symbols: [64, 14, 112, 18, 112, 64, 14, 112, 18, 112, 115, 46, 52, 50, 105, 115, 46, 52, 50,
    105, 54, 45, 40, 0, 99, 54, 45, 40, 0, 99, 67, 0, 8, 115, 32, 67, 0, 8, 115, 32, 0, 0, 0,
    0, 0]
- modem: sfusion
  settings: {sf: 8, fusion: 2, cr: 4/8, delimiter: chip}
  samples: 37951
  symbols: [136, 52, 40, 220, 228, 80, 0, 100, 128, 227, 236, 238, 175, 23, 199, 136, 128, 227,
    236, 238, 175, 23, 199, 136, 128, 227, 236, 238, 175, 23, 199, 136, 128, 227, 236, 238, 175,
    23, 199, 136, 203, 58, 109, 198, 144, 95, 37, 150, 203, 58, 109, 198, 144, 95, 37, 150, 203,
    58, 109, 198, 144, 95, 37, 150, 203, 58, 109, 198, 144, 95, 37, 150, 182, 67, 254, 7, 163,
    26, 56, 229, 182, 67, 254, 7, 163, 26, 56, 229, 182, 67, 254, 7, 163, 26, 56, 229, 182, 67,
    254, 7, 163, 26, 56, 229, 0, 0, 58, 183, 142, 149, 233, 165, 0, 0, 58, 183, 142, 149, 233,
    165, 0, 0, 58, 183, 142, 149, 233, 165, 0, 0, 58, 183, 142, 149, 233, 165]
  for_chip: {payload: c6b02bba3a815fc7c177b21c76186ca10ced87089700b67c7fd11438f7c1357b71cc2e30f554ba5332dba46f4b2843a1d711308e409d7aec85166cc1dfa205137bea94,
    sf: 8, bw_hz: 125000, cr: 4/8, implicit_header: true, crc: false, ldro: false, preamble: 8,
    sync_word: 18, invert_iq: false}
- modem: sfusion
  settings: {sf: 12, fusion: 0, cr: 4/6, delimiter: chip}
  samples: 156671
  symbols: [884, 712, 468, 3484, 3608, 1392, 40, 1644, 2048, 449, 802, 3688, 2959, 1565, 2998,
    437, 606, 2039, 1509, 2130, 0, 0, 1, 496, 2047, 899]
  for_chip: {payload: c6b02b4a76c18e05c5f7feff8bea9ed7938d1e3460d020, sf: 12, bw_hz: 125000, cr: 4/6,
    implicit_header: true, crc: false, ldro: false, preamble: 8, sync_word: 18, invert_iq: false}
- modem: lora
  settings: {sf: 7, spc: sum}
  samples: 5791
  symbols: [16, 48, 28, 60, 28, 16, 60, 24, 118, 50, 7, 85, 58, 4, 56, 12, 85, 113, 49, 26, 32,
    71, 4, 0, 127, 63, 0, 0, 85, 125, 14, 15, 81]
- modem: lora
  settings: {sf: 7, spc: xor}
  samples: 5791
  symbols: [52, 12, 0, 0, 80, 28, 104, 76, 118, 50, 7, 85, 58, 4, 56, 12, 85, 113, 49, 26, 32,
    71, 4, 127, 127, 32, 0, 0, 60, 111, 11, 71, 79]
  for_chip: {payload: 56657273696f6e2031a74b5ebc2863ab30, sf: 7, bw_hz: 125000, cr: 4/5, implicit_header: false,
    crc: false, ldro: false, preamble: 8, sync_word: 18, invert_iq: false}
- modem: lora
  settings: {sf: 11, cr: 4/7, spc: sum}
  samples: 84479
  symbols: [1168, 268, 24, 860, 620, 1848, 1008, 2044, 156, 1804, 636, 1364, 116, 1172, 364, 396,
    1232, 1788, 1592, 1216, 1820, 100, 1496, 1060, 1672, 1140, 716, 1104, 1584]
- modem: lora
  settings: {sf: 9, cr: 4/8, spc: xor}
  samples: 26751
  symbols: [180, 196, 0, 464, 464, 68, 176, 468, 157, 268, 126, 341, 119, 181, 368, 192, 399,
    211, 508, 324, 130, 227, 104, 359, 0, 254, 383, 0, 63, 31, 24, 11, 274, 289, 253, 17, 202,
    73, 256, 428]
  for_chip: {payload: 56657273696f6e2031a74b5ebc7887a0db2f23, sf: 9, bw_hz: 125000, cr: 4/8, implicit_header: false,
    crc: false, ldro: false, preamble: 8, sync_word: 18, invert_iq: false}
sigmf:
- annotations: []
  captures:
  - {'core:frequency': 868100000.0, 'core:sample_start': 0}
  global:
    chirphop:frame: {bw_hz: 136718.75, cfo_hz: 0, cr: 2/3, crc: ok, duration_s: 0.6713344, freq_hz: 868100000,
      grid: 3.9k, headers: 2, hop_sequence_id: 0, hopping: true, modem: lr-fhss, payload: '7361766564',
      power_dbfs: -0.1, sample: 9002, snr_db: 28.5, time_s: 0.0180039}
    core:datatype: cf32_le
    core:extensions:
    - {name: chirphop, optional: true, version: 1.0.0}
    core:recorder: chirphop
    core:sample_rate: 273437.5
    core:version: 1.0.0
- annotations: []
  captures:
  - {'core:frequency': 868100000.0, 'core:sample_start': 0}
  global:
    chirphop:frame: {bw_hz: 125000, cfo_hz: 0.6, cr: 4/5, crc: ok, delimiter: down, duration_s: 0.051448,
      freq_hz: 868100000, fusion: 1, modem: sfusion, payload: '7361766564', power_dbfs: 0, receivers: 1,
      repaired: false, sample: 9000, sf: 7, snr_db: 29, time_s: 0.018}
    core:datatype: cf32_le
    core:extensions:
    - {name: chirphop, optional: true, version: 1.0.0}
    core:recorder: chirphop
    core:sample_rate: 250000.0
    core:version: 1.0.0
- annotations: []
  captures:
  - {'core:frequency': 868100000.0, 'core:sample_start': 0}
  global:
    chirphop:frame: {bw_hz: 250000, cfo_hz: 0, corrected_symbols: 0, cr: 4/5, crc: ok, duration_s: 0.030972,
      freq_hz: 868100000, implicit_header: false, invert_iq: true, ldro: false, modem: lora, payload: '7361766564',
      power_dbfs: 0, preamble: 8, repaired: false, sample: 9000, sf: 8, snr_db: 26, spc: none,
      sync_word: 18, time_s: 0.018}
    core:datatype: cf32_le
    core:extensions:
    - {name: chirphop, optional: true, version: 1.0.0}
    core:recorder: chirphop
    core:sample_rate: 500000.0
    core:version: 1.0.0
plan_names: [eu868, us915-1, us915-2, us915-3, us915-4, us915-5, us915-6, us915-7, us915-8, au915-1,
  au915-2, au915-3, au915-4, au915-5, au915-6, au915-7, au915-8, as923-1, as923-2, as923-3, as923-4,
  as923-1-high, meshtastic-us, meshtastic-eu868, meshtastic-eu433, meshtastic-anz, meshcore-eu,
  meshcore-us, lora-aprs]
plan: [sync-word = 0x34, transmit = 863M 870M, lora = 125k 7-12 868.1M, lora = 125k 7-12 868.3M,
  lora = 125k 7-12 868.5M, lora = 125k 7-12 867.1M, lora = 125k 7-12 867.3M, lora = 125k 7-12
    867.5M, lora = 125k 7-12 867.7M, lora = 125k 7-12 867.9M, lora = 250k 7-7 868.3M, lr-fhss
    = 137k 868.1M, lr-fhss = 137k 868.3M, lr-fhss = 137k 868.5M, lr-fhss = 336k 868.3M]
