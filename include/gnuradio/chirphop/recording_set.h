// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/recording.h>

#include <deque>

namespace gr::chirphop {

/// Recordings of the same time, read in step. The first one sets the length.
class CHIRPHOP_API RecordingSet
{
public:
    /// Throws std::invalid_argument unless they agree in rate and centre.
    RecordingSet(const std::vector<std::string>& paths, const Metadata& given);

    int size() const { return static_cast<int>(recordings_.size()); }
    const Recording& first() const { return recordings_.front(); }

    /// All the files that it reads.
    std::vector<std::string> paths() const;

    std::vector<std::string> take_notes() { return recordings_.front().take_notes(); }

    /// Reads on, and returns how many samples() each now holds. 0 is the end.
    std::size_t read();
    const std::vector<const Sample*>& samples() const { return samples_; }

private:
    std::deque<Recording> recordings_;
    std::deque<Samples> chunks_;
    std::vector<const Sample*> samples_;
};

} // namespace gr::chirphop
