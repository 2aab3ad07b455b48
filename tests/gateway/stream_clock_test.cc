// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/stream_clock.h"
#include "sim/channel.h"
#include "test.h"

namespace gr::chirphop::gateway {
namespace {

using Stamps = StreamClock::Stamps;

constexpr double rate_hz = 1e6;

struct Stream {
    double loss_at_s = INFINITY;
    double lost_s = 0;
    double clock_pace = 0; ///< of the radio's stamps; 0 if it gives none
    std::function<double(double)> backlog_s = [](double) { return 0.0; };
};

/// Plays 20 s with jitter, and returns the clock's worst error but for `mending_s` after the loss.
double worst_error_s(StreamClock& clock, const Stream& stream, double mending_s = 0)
{
    constexpr std::uint64_t chunk = 5000;
    sim::Random random(1);
    double worst_s = 0;
    double lost_s = 0;
    for (std::uint64_t sample = 0; sample < 4000 * chunk; sample += chunk) {
        const double counted_s = static_cast<double>(sample) / rate_hz;
        const bool overflows = counted_s > stream.loss_at_s && lost_s == 0;
        lost_s = overflows ? stream.lost_s : lost_s;
        const double true_s = counted_s + lost_s;
        if (stream.clock_pace > 0 && (sample == 0 || overflows || clock.wants_stamp(sample)))
            clock.stamp(sample, Timestamp(stream.clock_pace * true_s), rate_hz);
        clock.note_arrival(sample, rate_hz,
                           50 + true_s * (1 + 50e-6) + stream.backlog_s(counted_s) +
                               random.uniform(0, 0.05));
        if (lost_s == 0 || counted_s > stream.loss_at_s + mending_s)
            worst_s =
                std::max(worst_s, std::abs(clock.time_of(sample, rate_hz).seconds() - true_s));
    }
    return worst_s;
}

TEST(without_timestamps_a_loss_shows_and_jitter_does_not)
{
    StreamClock clock;
    CHECK(worst_error_s(clock, {10.3, 0.25}, 2.2) < 0.005);
}

TEST(a_backlog_that_drains_is_no_loss)
{
    for (const double slope : {0.03, 0.1, 0.5}) {
        const auto after_a_pause = [=](double t) {
            return t < 3 ? 0 : std::max(0.0, 0.4 - slope * (t - 3));
        };
        const auto under_load = [=](double t) {
            return slope * std::max(0.0, 4 - std::abs(t - 8));
        };
        StreamClock first;
        StreamClock second;
        CHECK_EQUAL(0.0, worst_error_s(first, {INFINITY, 0, 0, after_a_pause}));
        CHECK_EQUAL(0.0, worst_error_s(second, {INFINITY, 0, 0, under_load}));
    }
}

TEST(of_a_backlog_only_what_stays_is_a_loss)
{
    const auto backlog = [](double t) { return t < 3 ? 0 : std::max(0.0, 1 - 0.25 * (t - 3)); };
    StreamClock clock;
    CHECK(worst_error_s(clock, {3, 0.1, 0, backlog}, 6.5) < 0.005);
}

TEST(a_true_clock_is_trusted_even_if_an_overflow_spoils_its_first_check)
{
    for (const double loss_at_s : {0.1, 2.0}) {
        StreamClock clock(Stamps::unchecked);
        CHECK(worst_error_s(clock, {loss_at_s, 0.1, 1}, loss_at_s < 1 ? 0.5 : 0) < 1e-9);
        CHECK(clock.stamps() == Stamps::trusted);
    }
}

TEST(a_clock_at_twice_the_speed_does_not_move_the_time)
{
    StreamClock clock(Stamps::unchecked);
    CHECK(worst_error_s(clock, {2, 0.1, 2}, 2.2) < 0.005);
    CHECK(clock.stamps() == Stamps::wrong);
}

} // namespace
} // namespace gr::chirphop::gateway
