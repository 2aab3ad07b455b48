// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/lorawan/session.h"

#include <algorithm>

namespace gr::chirphop::protocols::lorawan {
namespace {

/// Upper halves of the counter that are tried from 0 on. Each lets a wrong key pass once in 2^32
/// frames; or once in 2^21 for an uplink of version 1.1, whose data rate and channel are tried too.
constexpr std::uint32_t searched_halves = 256;
constexpr std::uint32_t searched_halves_1_1_up = 16;

constexpr int data_rates = 16;
/// CN470 has the most.
constexpr int max_channels = 96;

constexpr std::size_t half_mic = mic_bytes / 2;

} // namespace

Session::Session(Bytes dev_addr, SessionKeys keys, std::uint32_t fcnt_up)
    : dev_addr_(std::move(dev_addr)), keys_(std::move(keys)), counters_{fcnt_up}
{
}

std::vector<std::uint32_t> Session::upper_halves(const DataFrame& frame, std::uint32_t last) const
{
    const std::uint32_t known = last >> 16;
    std::vector<std::uint32_t> halves{known, known + 1};
    const bool is_weak = keys_.is_1_1 && !frame.is_downlink;
    for (std::uint32_t half = 0; half < (is_weak ? searched_halves_1_1_up : searched_halves);
         ++half)
        if (half != known && half != known + 1)
            halves.push_back(half);
    return halves;
}

std::optional<std::uint32_t> Session::verify(const DataFrame& frame)
{
    std::uint32_t& last = counters_[!frame.is_downlink                     ? 0
                                    : keys_.is_1_1 && frame.has_app_port() ? 2
                                                                           : 1];
    for (const std::uint32_t half : upper_halves(frame, last)) {
        const FrameId id{frame.is_downlink, dev_addr_, half << 16 | frame.fcnt};
        if (!holds(frame, id, id.fcnt - last <= UINT16_MAX))
            continue;
        if (frame.is_confirmed)
            (frame.is_downlink ? confirmed_down_ : confirmed_up_) = frame.fcnt;
        return last = id.fcnt;
    }
    return std::nullopt;
}

bool Session::can_refute(const DataFrame& frame) const
{
    return !keys_.is_1_1 || !frame.is_downlink || !frame.is_ack();
}

std::uint16_t Session::conf_fcnt_of(const DataFrame& frame) const
{
    if (!keys_.is_1_1 || !frame.is_ack())
        return 0;
    return frame.is_downlink ? confirmed_up_ : confirmed_down_;
}

bool Session::holds(const DataFrame& frame, const FrameId& id, bool is_expected) const
{
    if (keys_.is_1_1 && !frame.is_downlink)
        return holds_uplink_1_1(frame, id, is_expected);
    return data_mic(keys_.s_nwk_s_int, id, frame.message, {conf_fcnt_of(frame)}) == frame.mic;
}

/// The MIC's second half needs only what is on the air. Its first half also covers the numbers that
/// the network has given the data rate and the channel, which are found by trial.
bool Session::holds_uplink_1_1(const DataFrame& frame, const FrameId& id, bool is_expected) const
{
    const auto starts_with = [](const Bytes& mic, Bytes::const_iterator half) {
        return std::equal(half, half + half_mic, mic.begin());
    };
    if (!starts_with(data_mic(keys_.f_nwk_s_int, id, frame.message), frame.mic.begin() + half_mic))
        return false;
    for (std::uint8_t channel = 0; channel < max_channels; ++channel)
        for (std::uint8_t rate = 0; rate < data_rates; ++rate)
            if (starts_with(data_mic(keys_.s_nwk_s_int, id, frame.message,
                                     {conf_fcnt_of(frame), rate, channel}),
                            frame.mic.begin()))
                return true;
    // The downlink that it acknowledges may not have been heard. The second half must then do.
    return frame.is_ack() && is_expected;
}

} // namespace gr::chirphop::protocols::lorawan
