// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "command.h"

namespace gr::chirphop::app {

struct Option {
    std::string name;        ///< without its dashes
    std::string placeholder; ///< stands for the value; empty for a flag
    std::string help;
    std::string scope{}; ///< what it is only for, if not for every use of its command
};

/// What a subcommand says about itself. All of it is laid out to fit a terminal.
struct Help {
    struct Group {
        std::string title;
        std::vector<Option> options;
    };

    std::string command;
    std::string usage; ///< what follows the command's name, then paragraphs on lines of their own
    std::vector<Group> groups{};
    Words everyday{}; ///< the options of the short help, in its order; it has all if this is empty
    Words examples{}; ///< what follows the command's name

    /// Of all groups.
    std::vector<Option> options() const;

    std::string short_text() const;
    std::string full_text() const;
};

} // namespace gr::chirphop::app
