// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <cmath>
#include <cstdint>

namespace gr::chirphop {

/// A moment on a radio's or a computer's clock, as whole seconds and a fraction. One double would
/// step by 238 ns at today's Unix time. Durations are plain doubles.
class Timestamp
{
public:
    Timestamp() = default;
    explicit Timestamp(double seconds) : Timestamp(0, seconds) {}

    /// `fraction_s` may have any size and sign.
    Timestamp(std::int64_t whole_s, double fraction_s) : whole_s_(whole_s), fraction_s_(fraction_s)
    {
        constexpr double max_carry_s = 1e15; // more is no time, and could overflow
        if (const double carry_s = std::floor(fraction_s); std::abs(carry_s) < max_carry_s) {
            whole_s_ += static_cast<std::int64_t>(carry_s);
            fraction_s_ -= carry_s;
        }
        if (fraction_s_ == 1) // by rounding
            *this = {whole_s_ + 1, 0};
    }

    static Timestamp from_microseconds(std::int64_t count)
    {
        return {count / 1000000, static_cast<double>(count % 1000000) / 1e6};
    }

    std::int64_t whole_s() const { return whole_s_; }
    /// From 0 to less than 1.
    double fraction_s() const { return fraction_s_; }

    /// The nearest double.
    double seconds() const { return static_cast<double>(whole_s_) + fraction_s_; }

    /// The nearest count, which wraps as a counter of 64 bits does.
    std::int64_t microseconds() const
    {
        return static_cast<std::int64_t>(static_cast<std::uint64_t>(whole_s_) * 1000000 +
                                         std::llround(1e6 * fraction_s_));
    }

    Timestamp operator+(double duration_s) const
    {
        const Timestamp step(duration_s);
        return {whole_s_ + step.whole_s_, fraction_s_ + step.fraction_s_};
    }
    Timestamp operator-(double duration_s) const { return *this + -duration_s; }

    /// In seconds.
    double operator-(const Timestamp& earlier) const
    {
        return static_cast<double>(whole_s_ - earlier.whole_s_) +
               (fraction_s_ - earlier.fraction_s_);
    }

private:
    std::int64_t whole_s_ = 0;
    double fraction_s_ = 0;
};

} // namespace gr::chirphop
