// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/recording_receiver.h>

#include "receiver/combiner.h"

#include <list>

namespace gr::chirphop {

/// Further gateways' recordings of the same time as a first one. Each has a receiver of its own,
/// and one combiner takes what all of them give.
class Sites
{
public:
    /// `listening_for` asks for copies, unless combining is off. Throws std::invalid_argument.
    Sites(const std::vector<std::string>& paths, const Metadata& given,
          const RecordingReceiver::ListeningFor& listening_for, const Listening& first);

    /// Takes the first site's frames, and reads the others up to its time. Returns the first's bad
    /// frames, and each good frame of any site once.
    std::vector<Frame> merge(const std::vector<Frame>& first, double until_s);

    /// The good frames that it has returned.
    std::int64_t frames() const { return frames_; }

    std::vector<std::string> take_notes();

private:
    struct Site {
        std::string name;
        RecordingSet recordings;
        RecordingReceiver receiver;
        bool has_ended = false;

        Site(std::string site, const std::string& path, const Metadata& given,
             const RecordingReceiver::ListeningFor& listening_for)
            : name(std::move(site)), recordings({path}, given), receiver(recordings, listening_for)
        {
        }
    };

    void take(const std::vector<Frame>& frames, const std::string& site,
              std::vector<Frame>& merged);

    std::list<Site> sites_;
    Combiner combiner_;
    std::int64_t frames_ = 0;
};

} // namespace gr::chirphop
