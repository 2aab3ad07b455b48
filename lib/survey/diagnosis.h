// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/recording.h>
#include <gnuradio/chirphop/settings.h>

#include "survey/survey.h"

namespace gr::chirphop {

/// Watches the input until the first frame comes, to tell why if none does. It then searches the
/// input's start, so that its hints name options that have worked.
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
    };

    Diagnosis(const Recording& recording, Request request);

    void watch(const Sample* samples, std::size_t count);

    std::vector<std::string> hints(const Counters& counters) const;

private:
    struct Searched {
        std::vector<Survey::Finding> findings;
        Counters counters;
        double seconds = 0;
    };

    enum class Target { any, lora, headerless_lora };

    /// Searches up to `limit` samples, as if the recording had this metadata.
    Searched search(Target target, const Metadata& metadata, std::size_t limit) const;

    std::vector<std::string> hints_from_search(const Counters& counters) const;
    std::vector<std::string> hints_for(const std::vector<Survey::Finding>& findings) const;
    std::optional<std::string> hint_for_preambles(const Counters& counters) const;
    /// Names another format, if that gives frames above this SNR.
    std::optional<std::string> hint_for_format(double snr_db) const;
    std::optional<std::string> hint_for_rate() const;

    Request request_;
    Metadata used_;
    bool is_pipe_;
    Samples kept_; ///< the start of a pipe, which cannot be read again
    std::int64_t values_ = 0;
    std::int64_t unchanged_ = 0;
    std::int64_t unusable_ = 0;
    std::int64_t at_full_scale_ = 0;
};

} // namespace gr::chirphop
