// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/multi_receiver.h>

#include "front_end/spectra_history.h"
#include "receiver/own_transmissions.h"

#include <cmath>
#include <deque>
#include <mutex>

namespace gr::chirphop {

/// The frames that all modems have decoded lately. Each modem may run on a thread of its own.
class KnownFrames
{
public:
    struct Entry {
        Frame frame;
        std::int64_t sample; ///< in the input, at which it became known
        const ModemConfig* modem;
    };

    explicit KnownFrames(const Listening& listening) : modems_(listening.modems) {}

    /// Whether a modem of another name may decode frames in this band that can be subtracted.
    bool is_shared(const std::string& modem, double freq_hz, double bw_hz) const;

    void add(const std::string& modem, const Frame& frame, std::int64_t sample);

    /// The entries from number `next` on, which it advances past them.
    std::vector<std::shared_ptr<const Entry>> read(std::int64_t& next) const;

    /// Packs the blocks from which those frames may have to be subtracted.
    BlockPacker packer;

    /// These are decoded and subtracted as any others are, and are then neither given nor counted.
    OwnTransmissions own;

private:
    std::vector<ModemConfig> modems_;
    mutable std::mutex mutex_; ///< for the rest
    std::deque<std::shared_ptr<const Entry>> entries_;
    std::int64_t added_ = 0;
};

/// Whether two bands have a frequency in common.
inline bool bands_overlap(double freq_hz, double bw_hz, double other_freq_hz, double other_bw_hz)
{
    return std::abs(freq_hz - other_freq_hz) < (bw_hz + other_bw_hz) / 2;
}

} // namespace gr::chirphop
