// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Encoders for a microcontroller with a stock LoRa transceiver. They are plain C99, use no heap and
// no library, and keep no state. docs/formats.md describes the formats.
//
// Each writes the bytes to give to the transceiver, and returns their number. It returns 0 if a
// setting is out of range, or if they do not fit into `room` or into a LoRa frame. `out` must not
// overlap the payload, and 255 bytes are always enough room.

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct chirphop_sfusion {
    uint8_t sf;             // 7 to 12
    uint8_t fusion;         // 0 to 5
    uint8_t cr;             // 5 to 8, for the coding rates 4/5 to 4/8
    uint8_t pilot_interval; // 0 for version 1 of the format, or else 1, 2, 4, 8, 16 or 32
};

// Set the transceiver to the same SF and coding rate, to this preamble, and to an implicit header.
// Turn its CRC and its low data rate optimisation off.
unsigned chirphop_sfusion_preamble(const struct chirphop_sfusion* format);
size_t chirphop_sfusion_encode(const struct chirphop_sfusion* format, const uint8_t* payload,
                               size_t length, uint8_t* out, size_t room);

// SPC's xor form. `sf` is 5 to 12, and `ldro` is 1 if the transceiver's low data rate optimisation
// is on. Set it to an explicit header, and turn its CRC off.
size_t chirphop_spc_xor_encode(unsigned sf, unsigned ldro, const uint8_t* payload, size_t length,
                               uint8_t* out, size_t room);

#ifdef __cplusplus
}
#endif
