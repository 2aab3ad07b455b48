// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "protocols/lorawan/packet.h"
#include "protocols/lorawan/security.h"

#include <array>

namespace gr::chirphop::protocols::lorawan {

/// The keys of one address, and the counters that its frames have had.
class Session
{
public:
    /// `fcnt_up` is a value that the uplink counter has had lately.
    Session(Bytes dev_addr, SessionKeys keys, std::uint32_t fcnt_up = 0);

    const Bytes& dev_addr() const { return dev_addr_; }
    const SessionKeys& keys() const { return keys_; }

    /// The frame's whole counter, if its MIC holds.
    std::optional<std::uint32_t> verify(const DataFrame& frame);

    /// Whether a MIC that fails shows a fault. In version 1.1 a downlink's acknowledgement covers
    /// the counter of an uplink, which may not have been heard.
    bool can_refute(const DataFrame& frame) const;

private:
    /// The upper halves to try, the likeliest first.
    std::vector<std::uint32_t> upper_halves(const DataFrame& frame, std::uint32_t last) const;
    bool holds(const DataFrame& frame, const FrameId& id, bool is_expected) const;
    bool holds_uplink_1_1(const DataFrame& frame, const FrameId& id, bool is_expected) const;
    std::uint16_t conf_fcnt_of(const DataFrame& frame) const;

    Bytes dev_addr_;
    SessionKeys keys_;
    /// The last FCntUp, NFCntDown and AFCntDown. Version 1.0 has only the first two.
    std::array<std::uint32_t, 3> counters_{};
    std::uint16_t confirmed_up_ = 0; ///< the counters of the last confirmed frames
    std::uint16_t confirmed_down_ = 0;
};

} // namespace gr::chirphop::protocols::lorawan
