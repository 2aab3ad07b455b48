// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/recording_receiver.h>

namespace gr::chirphop {

class SiteCombiner;

/// Further gateways' recordings of the same time as a first one. Each has a receiver of its own,
/// and one combiner takes what all of them give. A frame that fails at one site is looked for at
/// the others.
class CHIRPHOP_API Sites
{
public:
    /// Makes a receiver give copies and take cues, as that of every site must.
    static Listening prepared(Listening listening);

    /// `first` must outlive it. Throws std::invalid_argument.
    Sites(const std::vector<std::string>& paths, const Metadata& given,
          const RecordingReceiver::ListeningFor& listening_for, RecordingReceiver& first);
    ~Sites();

    /// Takes the first site's frames, and reads the others up to its time. Returns the first's bad
    /// frames, and each good frame of any site once.
    std::vector<Frame> merge(const std::vector<Frame>& first, double until_s);

    /// The good frames that it has returned.
    std::int64_t frames() const { return frames_; }

    std::vector<std::string> take_notes();

private:
    struct Site;

    void take(const std::vector<Frame>& frames, std::size_t site, std::vector<Frame>& merged);

    std::vector<std::unique_ptr<Site>> sites_;
    std::unique_ptr<SiteCombiner> combiner_;
    std::int64_t frames_ = 0;
};

} // namespace gr::chirphop
