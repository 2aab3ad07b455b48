// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/timestamp.h>

#include "sim/channel.h"
#include "test.h"

namespace gr::chirphop {
namespace {

constexpr std::int64_t unix_s = 1'800'000'000;

TEST(nanoseconds_survive_at_unix_time)
{
    sim::Random random(1);
    for (int trial = 0; trial < 1000; ++trial) {
        const Timestamp start(unix_s, random.uniform());
        const double step_s = random.uniform(-100, 100);
        const Timestamp end = start + step_s + 1e-9;
        CHECK_NEAR(step_s + 1e-9, end - start, 1e-13);
        CHECK(end.fraction_s() >= 0 && end.fraction_s() < 1);
    }
}

TEST(the_fraction_stays_below_one)
{
    const Timestamp time(5, -1e-20);
    CHECK(time.whole_s() == 5 && time.fraction_s() == 0);
    CHECK(Timestamp(-0.25).whole_s() == -1 && Timestamp(-0.25).fraction_s() == 0.75);
}

TEST(microseconds_are_exact)
{
    for (const std::int64_t count : {unix_s * 1000000 + 999999, std::int64_t{-1}, std::int64_t{0}})
        CHECK(Timestamp::from_microseconds(count).microseconds() == count);
    CHECK(Timestamp(unix_s, 0.45e-6).microseconds() == unix_s * 1000000);
    CHECK(Timestamp(unix_s, 0.55e-6).microseconds() == unix_s * 1000000 + 1);
}

} // namespace
} // namespace gr::chirphop
