// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/duplicate_filter.h"

#include "receiver/known_frames.h"
#include "test.h"

namespace gr::chirphop::test {
namespace {

using Filter = DuplicateFilter<>;
constexpr std::int64_t hold = 10;

bool has_same_payload(const Frame& frame, const Frame& other)
{
    return frame.payload == other.payload;
}

Filter::Copy copy_of(std::uint8_t byte, int channel, std::int64_t sample, double power_dbfs)
{
    Frame frame{{byte}, Crc::ok};
    frame.power_dbfs = power_dbfs;
    return {frame, channel, sample, sample + hold, has_same_payload};
}

/// The channels of the copies that pass, if the filter is asked every `step` samples.
std::vector<int> passing(const std::vector<Filter::Copy>& copies, std::int64_t step)
{
    Filter filter;
    std::vector<int> channels;
    auto next = copies.begin();
    for (std::int64_t sample = step; sample <= 100; sample += step) {
        for (; next != copies.end() && next->sample < sample; ++next)
            filter.add(*next);
        for (const Filter::Copy& copy : filter.take(sample))
            if (!copy.is_duplicate)
                channels.push_back(copy.channel);
    }
    return channels;
}

TEST(the_best_copy_in_time_passes_however_often_it_is_asked_for)
{
    const std::vector copies{copy_of(1, 0, 5, -40), copy_of(1, 1, 15, -20), copy_of(2, 2, 20, -40),
                             copy_of(2, 3, 31, -20)};
    for (const int step : {1, 4, 25, 100})
        CHECK(passing(copies, step) == std::vector({1, 2}));
}

TEST(a_frame_is_held_no_longer_than_it_asks)
{
    Filter filter;
    filter.add(copy_of(1, 0, 5, -40));
    CHECK(filter.take(5 + hold).empty());
    CHECK_EQUAL(1, filter.take(5 + hold + 1).size());
}

TEST(the_frames_that_are_remembered_keep_no_soft_values)
{
    static std::size_t remembered_symbols = 0;
    Filter::Copy copy = copy_of(1, 0, 5, -40);
    copy.frame.details.emplace<SfusionDetails>().soft.resize(100);
    copy.test = [](const Frame& /*frame*/, const Frame& other) {
        remembered_symbols += other.details_if<SfusionDetails>()->soft.size();
        return true;
    };
    Filter filter;
    filter.add(copy);
    CHECK_EQUAL(100, filter.take(100).front().frame.details_if<SfusionDetails>()->soft.size());
    filter.add(copy);
    CHECK(filter.take(100).front().is_duplicate);
    CHECK_EQUAL(0, remembered_symbols);

    Listening listening;
    listening.modems = {{"sfusion"}, {"lora"}};
    KnownFrames known(listening);
    known.add("sfusion", copy.frame, 0);
    std::int64_t next = 0;
    CHECK(known.read(next).at(0)->frame.details_if<SfusionDetails>()->soft.empty());
}

} // namespace
} // namespace gr::chirphop::test
