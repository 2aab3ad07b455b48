// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/recording.h>

#include "survey/deadline.h"

#include <functional>

namespace gr::chirphop::survey {

/// A stretch of the input that can be read again and again.
struct Section {
    /// Samples of one capture.
    struct Piece {
        const Sample* samples;
        std::size_t count;
        std::size_t first; ///< from the input's start
        double center_hz;
    };

    std::string path;
    Metadata metadata;   ///< with a format and a rate
    const Samples* kept; ///< the input's start; null for a file that is opened anew
    std::size_t origin;  ///< the first sample that the user has not skipped
    std::size_t first;
    std::size_t count;

    double rate_hz() const { return metadata.rate_hz.value_or(0); }

    /// What it holds of the samples from `from` to `to`, which count from the input's start.
    Section part(std::size_t from, std::size_t to) const;

    /// In pieces so small that work on one cannot overrun the deadline by much. Throws
    /// std::invalid_argument if the file cannot have this metadata, or is not open in time.
    void read(const Deadline& deadline, const std::function<void(const Piece&)>& take) const;
};

} // namespace gr::chirphop::survey
