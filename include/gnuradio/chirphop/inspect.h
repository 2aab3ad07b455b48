// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/recording.h>

namespace gr::chirphop {

/// Which frame to inspect. With neither, it is the first good one, or else the first.
struct FrameChoice {
    std::optional<int> number{};    ///< from 1, in the order of time, failed frames included
    std::optional<double> time_s{}; ///< a time within it or near it
};

/// Measures one frame of a recording, or says why it has failed, and sums up each transmitter.
/// docs/inspect.md lists the keys. The file is read twice, so it cannot be a pipe. `report` gets
/// the notes on the recording. Throws std::invalid_argument.
CHIRPHOP_API Record inspect_recording(const std::string& path, const Metadata& given,
                                      const ListeningRequest& request, const FrameChoice& choice,
                                      const Report& report);

} // namespace gr::chirphop
