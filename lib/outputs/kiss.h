// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The framing of KISS (Chepponis and Karn 1987).

#include <gnuradio/chirphop/samples.h>

#include <optional>
#include <string>

namespace gr::chirphop {

struct KissFrame {
    /// The commands of port 0, which is our only one.
    enum Type : std::uint8_t {
        data,
        key_up_delay,
        persistence,
        slot_time,
        tail,
        full_duplex,
        hardware,
        timestamp = 9 ///< only in the files of gr-satellites
    };

    std::uint8_t type = data;
    Bytes bytes{};
};

std::string kiss_text(const KissFrame& frame);

class KissReader
{
public:
    /// A longer frame is cut to this, which is more than any modem sends.
    static constexpr std::size_t max_bytes = 2048;

    /// Gives the frame that this byte ends. Bytes before the first delimiter are skipped.
    std::optional<KissFrame> take(std::uint8_t byte);

private:
    bool is_in_frame_ = false;
    bool is_escaped_ = false;
    Bytes held_;
};

} // namespace gr::chirphop
