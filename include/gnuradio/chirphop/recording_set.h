// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/recording.h>

#include <deque>
#include <future>

namespace gr::chirphop {

/// Recordings of the same time, read in step. One that ends early goes on as silence.
class CHIRPHOP_API RecordingSet
{
public:
    /// Throws std::invalid_argument unless they agree in rate, centre and retunes.
    RecordingSet(const std::vector<std::string>& paths, const Metadata& given,
                 const Waiting& waiting = {});

    int size() const { return static_cast<int>(recordings_.size()); }
    const Recording& first() const { return recordings_.front(); }

    /// Those of the recording that goes on to the last retune.
    const std::vector<Capture>& captures() const;

    /// All the files that it reads.
    std::vector<std::string> paths() const;

    /// What the user should know of the recordings, as of one that has ended early.
    std::vector<std::string> take_notes();

    /// Reads on, and returns how many samples() each now holds. 0 is the end.
    std::size_t read();
    const std::vector<const Sample*>& samples() const { return samples_; }

    /// From now on, another thread reads the next samples while the caller works on the last ones.
    /// The set must not be moved after this. It does nothing for pipes, which may have to be waited
    /// for.
    void read_ahead();

private:
    /// Reads into the chunks.
    std::size_t fill();
    /// The notes that have come up in reading.
    void collect_notes();

    /// Notes the recordings that had ended when this one gave more samples.
    void note_ended(std::size_t longer);

    std::deque<Recording> recordings_;
    std::deque<Samples> chunks_;
    std::vector<const Sample*> samples_;
    struct Progress {
        std::string path;
        std::size_t samples = 0;
        bool has_ended = false;
        bool is_noted = false;
    };
    std::vector<Progress> progress_;
    std::vector<std::string> notes_;

    std::vector<std::string> collected_notes_;
    std::deque<Samples> given_chunks_; ///< while reading ahead, those that the caller has
    std::future<std::size_t> filling_; ///< last, so that it ends before the rest is destroyed
};

} // namespace gr::chirphop
