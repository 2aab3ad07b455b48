// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/sfusion/transmitter.h>

#include "scene.h"
#include "sfusion/published/pilot_insertion.h"
#include "sim/links/sfusion.h"
#include "test.h"

namespace gr::chirphop::sfusion {
namespace {

double lost_at(const sim::SfusionLinkConfig& config, double snr_db)
{
    double lost = 0;
    sim::sweep(sim::sfusion_link(config), {{snr_db}, 20},
               [&](const sim::Point& point) { lost = point.packet.value(); });
    return lost;
}

TEST(both_receivers_read_both_versions_of_the_format_unasked)
{
    test::Scene scene(250e3);
    std::vector<std::optional<int>> intervals;
    double time_s = 0.03;
    for (int index = 0; index < 8; ++index) {
        Format format{7, index % 4, static_cast<lora::CodingRate>(index / 2)};
        format.delimiter = index % 3 == 0 ? Delimiter::chip : Delimiter::down;
        format.pilot_interval = index < 6 ? std::optional(1 << index) : std::nullopt;
        intervals.push_back(format.pilot_interval);
        scene.sent.push_back(scene.random.bytes(2 * index));
        scene.add(modulate(format, scene.sent.back(), 250e3).samples(), 125e3,
                  {time_s, 10, scene.random.uniform(-8e3, 8e3)});
        time_s += airtime_s(format, 2 * index) + 0.03;
    }
    for (const Design design : {Design::own, Design::chen}) {
        ReceiverConfig config{250e3, 0, {{0, 125e3, {7}}}};
        config.design = design;
        const std::vector<Frame> frames =
            test::receive_in_pieces(Receiver(config), scene.noisy(), 5000);
        CHECK_EQUAL(scene.sent.size(), frames.size());
        for (std::size_t index = 0; index < frames.size(); ++index) {
            CHECK(frames[index].payload == scene.sent[index]);
            CHECK(frames[index].details_if<SfusionDetails>()->format.pilot_interval ==
                  intervals[index]);
            CHECK_NEAR(10, frames[index].snr_db, 3);
        }
    }
}

TEST(chens_receiver_needs_more_signal_than_ours_and_gains_by_opportunistic_decoding)
{
    sim::SfusionLinkConfig config{{8, 2}, 16};
    CHECK(lost_at(config, -18.5) < 0.2);
    config.receiver.design = Design::chen;
    CHECK(lost_at(config, -18.5) > 0.5);
    CHECK(lost_at(config, -14) < 0.1);
    config.perfect_sync = true;
    const double opportunistic = lost_at(config, -17);
    config.receiver.decoding = lora::Decoding::hard;
    CHECK(lost_at(config, -17) > opportunistic + 0.2);
}

TEST(weaker_links_get_more_pilots_and_need_them)
{
    const Header header{{8, 1}, 56};
    CHECK_EQUAL(max_pilot_interval, chen::adaptive_pilot_interval(header, 30));
    CHECK_EQUAL(1, chen::adaptive_pilot_interval(header, -30));
    CHECK(chen::adaptive_pilot_interval(header, -12) <= 8);

    sim::SfusionLinkConfig config{header.format, header.length};
    config.receiver.design = Design::chen;
    config.format.link_snr_db = -11;
    CHECK(lost_at(config, -11) < 0.1);
    config.format.link_snr_db = 30;
    CHECK(lost_at(config, -11) > 0.3);
}

} // namespace
} // namespace gr::chirphop::sfusion
