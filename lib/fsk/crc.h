// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/fsk/format.h>

namespace gr::chirphop::fsk {

/// A CRC as the transceivers compute it: each byte's highest bit first, with nothing reflected.
struct CrcCode {
    int bytes; ///< 0 for frames that have none
    unsigned polynomial;
    unsigned seed;
    bool is_inverted;

    /// What follows `data` in a frame. The high byte comes first.
    Bytes of(const Bytes& data) const;
};

CrcCode crc_code_of(const Format& format);

} // namespace gr::chirphop::fsk
