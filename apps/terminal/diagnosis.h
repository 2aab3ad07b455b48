// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/multi_receiver.h>
#include <gnuradio/chirphop/sample_format.h>

#include "command.h"

namespace gr::chirphop::app {

/// Watches the input until the first frame comes, to tell why if none does.
class Diagnosis
{
public:
    /// On channels of chirps, it also listens for the other chirp direction, for 30 s at most.
    Diagnosis(const SampleFormat& format, const Listening& listening);

    void watch(const Sample* samples, std::size_t count);

    Words hints(const Counters& counters);

private:
    SampleFormat format_;
    std::optional<MultiReceiver> mirrored_;
    bool is_inverted_ = false;
    double samples_to_mirror_ = 0;
    std::int64_t values_ = 0;
    std::int64_t unchanged_ = 0;
    std::int64_t unusable_ = 0;
    std::int64_t at_full_scale_ = 0;
};

} // namespace gr::chirphop::app
