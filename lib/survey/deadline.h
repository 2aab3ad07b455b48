// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <algorithm>
#include <ctime>

namespace gr::chirphop::survey {

/// A moment on the processor time of all the process's threads.
class Deadline
{
public:
    explicit Deadline(double from_now_s) : end_s_(now_s() + from_now_s) {}

    bool has_passed() const { return now_s() >= end_s_; }

    /// For a step that may take this share of the time that is left.
    Deadline share(double share) const { return Deadline(share * std::max(0.0, end_s_ - now_s())); }

private:
    static double now_s() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

    double end_s_;
};

} // namespace gr::chirphop::survey
