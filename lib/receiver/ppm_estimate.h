// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/multi_receiver.h>

#include <deque>
#include <mutex>

namespace gr::chirphop {

/// Estimates the error of the receiving radio's crystal from the CFO of the latest good frames. It
/// takes the transmitters' own errors to be centred on zero. Any thread may call it.
class PpmEstimate
{
public:
    explicit PpmEstimate(const Listening& listening);

    void add(const Frame& frame);

    /// A whole number for AirConfig::ppm, if enough frames agree that it is worth changing.
    std::optional<double> suggestion() const;

private:
    double given_ppm_;
    std::vector<std::string> modems_; ///< those whose channels have a nominal carrier
    mutable std::mutex mutex_;
    std::deque<double> errors_ppm_;
};

} // namespace gr::chirphop
