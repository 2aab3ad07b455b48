// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/inspect.h>

namespace gr::chirphop::inspect {

struct Listed {
    Frame frame;
    Record record;
    double center_hz; ///< of its capture
    bool has_header = true;
};

/// All that a receiver has made of a recording.
struct FrameList {
    std::vector<Listed> frames; ///< in the order of time, with those that have failed
    Listening listening;
    Counters counters;
    double seconds = 0;

    /// Null if there is none, or none near the time. Throws std::invalid_argument for a number that
    /// it does not have.
    const Listed* find(const FrameChoice& choice) const;
};

FrameList list_frames(const std::string& path, const Metadata& given, ListeningRequest request,
                      const Report& report);

} // namespace gr::chirphop::inspect
