// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "survey/attempt.h"

namespace gr::chirphop::survey {

/// What the user's options have come to.
struct Asked {
    const Listening& listening;
    bool has_plan;
    bool is_implicit;
    const Settings* settings; ///< null if they are not known

    bool is_search() const { return listening.modems.front().channels.empty(); }
};

/// Changes to the user's options.
struct Advice {
    Options added{};
    std::vector<std::string> left_out{};

    /// As in "add --sf 9, and leave out --implicit". Empty if there are none.
    std::string text() const;
};

/// The fewest changes with which a channel is heard, whose frames have decoded with the options
/// `format`. They are tried on its first frame. Nothing if none work.
std::optional<Advice> advice_for(const Outcome::Channel& found, const Options& format,
                                 const Asked& asked, const Attempts& attempts,
                                 const Deadline& deadline);

} // namespace gr::chirphop::survey
