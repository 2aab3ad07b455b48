// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/harnesses.h"
#include "sim/channel.h"
#include "test.h"

#include <filesystem>
#include <fstream>

namespace gr::chirphop::test {
namespace {

TEST(seeds_and_past_findings_are_taken_or_refused_also_when_damaged)
{
    for (const auto& entry : harnesses()) {
        int accepted = 0;
        for (const auto& file : std::filesystem::directory_iterator(
                 std::filesystem::path(TESTS_FOLDER) / "fuzz/seeds" / entry.first)) {
            std::ifstream stream(file.path(), std::ios::binary);
            const std::string seed(std::istreambuf_iterator<char>(stream), {});
            accepted += refusal_of([&] { entry.second(seed); }) == "accepted" ? 1 : 0;
            sim::Random random(seed.size());
            for (int trial = 0; trial < 50; ++trial) {
                std::string damaged = seed;
                damaged[random.below(static_cast<int>(seed.size()))] =
                    static_cast<char>(random.below(256));
                refusal_of([&] { entry.second(damaged); }); // any other exception fails the test
            }
        }
        CPPUNIT_ASSERT_MESSAGE(entry.first, accepted > 0);
    }
}

} // namespace
} // namespace gr::chirphop::test
