// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>
#include <gnuradio/chirphop/settings.h>

#include <functional>

namespace gr::chirphop {

/// Work that may block, and throws if it fails. It may be run again.
using Job = std::function<void()>;

/// Somewhere that frames go. A batch job runs its work at once; a live one gives it to an Outlet.
struct Output {
    std::string name;
    /// The work of writing a frame; none if this output has no place for it.
    /// Throws std::invalid_argument if the record lacks a key.
    std::function<Job(const Record&)> prepare;
    /// Opens it if need be, and keeps it open. To be run first, and then about once a second.
    Job maintain = [] {};
    std::size_t max_waiting = 1000;
};

} // namespace gr::chirphop
