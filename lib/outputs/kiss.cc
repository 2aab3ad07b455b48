// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/kiss.h"

#include <utility>

namespace gr::chirphop {
namespace {

constexpr std::uint8_t fend = 0xC0;
constexpr std::uint8_t fesc = 0xDB;
constexpr std::uint8_t tfend = 0xDC;
constexpr std::uint8_t tfesc = 0xDD;

} // namespace

std::string kiss_text(const KissFrame& frame)
{
    Bytes bytes{fend, frame.type};
    for (const std::uint8_t byte : frame.bytes)
        if (byte == fend || byte == fesc)
            bytes.insert(bytes.end(), {fesc, byte == fend ? tfend : tfesc});
        else
            bytes.push_back(byte);
    bytes.push_back(fend);
    return {bytes.begin(), bytes.end()};
}

std::optional<KissFrame> KissReader::take(std::uint8_t byte)
{
    const bool was_escaped = std::exchange(is_escaped_, byte == fesc);
    if (byte == fend) {
        is_in_frame_ = true;
        const Bytes whole = std::exchange(held_, {});
        return whole.empty()
                   ? std::nullopt
                   : std::optional(KissFrame{whole.front(), {whole.begin() + 1, whole.end()}});
    }
    if (is_in_frame_ && !is_escaped_ && held_.size() <= max_bytes)
        held_.push_back(was_escaped && byte == tfend   ? fend
                        : was_escaped && byte == tfesc ? fesc
                                                       : byte);
    return std::nullopt;
}

} // namespace gr::chirphop
