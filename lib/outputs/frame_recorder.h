// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output.h>

#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>

namespace gr::chirphop {

/// Keeps the latest input, and saves each frame's channel from it as a SigMF recording.
class FrameRecorder
{
public:
    /// It keeps this much, and at most 256 MB.
    static constexpr double kept_s = 24;

    /// Makes the folder if need be. Throws std::invalid_argument if it cannot be written in.
    FrameRecorder(std::string folder, double rate_hz, double center_hz);

    /// `first` is on the scale of the frames' `sample`.
    void append(std::int64_t first, const Sample* samples, std::size_t count);

    /// It refers to this object.
    Output output();

private:
    struct Piece {
        std::int64_t first;
        std::shared_ptr<const Samples> samples;

        std::int64_t end() const { return first + static_cast<std::int64_t>(samples->size()); }
    };

    Job prepare(const Record& frame);

    std::string folder_;
    double rate_hz_;
    double center_hz_;
    std::mutex mutex_;
    std::condition_variable appended_;
    std::deque<Piece> pieces_;
};

} // namespace gr::chirphop
