// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "sfusion/detect/detector.h"

namespace gr::chirphop::sfusion {

/// A leaky bucket that bounds the time spent on candidates which come to nothing. Each failure adds
/// its cost. While the bucket is full, only candidates clearer than the recent failures are tried.
class WorkBudget
{
public:
    /// Noise rarely scores more.
    static constexpr double clear_score = 5;

    explicit WorkBudget(const lora::SignalModel& model)
        : symbol_s_(model.symbol_s()),
          leak_rate_(leak_rate_sf12 * std::exp2((lora::max_sf - model.sf) / 2.0))
    {
    }

    bool allows(const Candidate& candidate)
    {
        const double elapsed_s =
            symbol_s_ *
            static_cast<double>(std::max<std::int64_t>(0, candidate.last_window - window_));
        window_ = std::max(window_, candidate.last_window);
        level_ = std::max(0.0, level_ - leak_rate_ * elapsed_s);
        failed_score_ *= std::exp(-elapsed_s / memory_s);
        return level_ < leak_rate_ * burst_s ||
               candidate.score > retry_ratio * failed_score_ + retry_margin;
    }

    void charge(const Candidate& failed)
    {
        // A clear candidate gets as far as its header.
        const double cost = failed.windows / static_cast<double>(min_preamble) *
                            (failed.score > clear_score ? clear_cost : 1);
        level_ = std::min(level_ + cost, max_fill * leak_rate_ * burst_s);
        failed_score_ = std::max(failed_score_, failed.score);
    }

private:
    /// The cost that leaks away each second, in weak candidates of eight chirps. It is about twice
    /// what noise gives.
    static constexpr double leak_rate_sf12 = 16;
    /// The bucket is full with this many seconds' leak, and holds at most `max_fill` times that.
    /// More tries longer runs of failures, and falls further behind the input.
    static constexpr double burst_s = 3;
    static constexpr double max_fill = 2;
    /// A clear candidate costs this many times as much as a weak one.
    static constexpr double clear_cost = 4;
    /// The highest failed score is forgotten with this time constant.
    static constexpr double memory_s = 2;
    /// A candidate passes a full bucket if it beats that score by this ratio and these nats, which
    /// the same interferer seldom does.
    static constexpr double retry_ratio = 1.2;
    static constexpr double retry_margin = 2;

    double symbol_s_;
    double leak_rate_;
    std::int64_t window_ = 0;
    double level_ = 0;
    double failed_score_ = 0;
};

} // namespace gr::chirphop::sfusion
