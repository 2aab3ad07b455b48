// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/recording.h>
#include <gnuradio/chirphop/settings.h>

namespace gr::chirphop {

/// Watches the input until the first frame comes, to tell why if none does. It then has an
/// Investigation look at the input's start.
class Diagnosis
{
public:
    /// What the user has asked for.
    struct Request {
        std::string path;
        Metadata given;
        Listening listening;
        bool has_plan;
        bool is_implicit;
        bool is_brief; ///< nobody may be reading the hints, so the search is kept short
        /// With these, no hint names an option that they have. They must outlive the Diagnosis.
        const Settings* settings = nullptr;
    };

    Diagnosis(const Recording& recording, Request request);

    /// Whether this frame shows that the options are right, so that no hint is needed. One with
    /// neither
    /// a header nor a CRC does not, since it may be chance.
    static bool is_settled_by(const Frame& frame);

    void watch(const Sample* samples, std::size_t count);

    /// If frames have decoded that did not settle it, there are hints only if most others have
    /// failed, and other options do better.
    std::vector<std::string> hints(const Counters& counters) const;

private:
    Request request_;
    Metadata used_;
    std::size_t origin_;   ///< of what is not skipped
    std::size_t max_kept_; ///< 0 for a file that can simply be read again
    Samples kept_;
    std::int64_t values_ = 0;
    std::int64_t unchanged_ = 0;
    std::int64_t unusable_ = 0;
    std::int64_t at_full_scale_ = 0;
};

} // namespace gr::chirphop
