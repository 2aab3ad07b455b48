// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lr_fhss/transmitter.h>

#include "scene.h"
#include "sim/links/lr_fhss.h"
#include "test.h"

namespace gr::chirphop::lr_fhss {
namespace {

double lost_at(const sim::LrFhssLinkConfig& config, double snr_db)
{
    double lost = 0;
    sim::sweep(sim::lr_fhss_link(config), {{snr_db}, 10},
               [&](const sim::Point& point) { lost = point.packet.value(); });
    return lost;
}

TEST(bukharis_receiver_has_the_papers_threshold_and_not_ours)
{
    sim::LrFhssLinkConfig config;
    CHECK_EQUAL(0, lost_at(config, -23));
    config.receiver.design = Design::bukhari;
    CHECK(lost_at(config, -23) > 0.7);
    CHECK_EQUAL(0, lost_at(config, -18));
    config.receiver.antennas = 2;
    CHECK(lost_at(config, -20.5) < 0.2);
}

TEST(bukharis_cancellation_uncovers_frames)
{
    sim::LrFhssLinkConfig config{data_rate("DR9")};
    config.receiver.design = Design::bukhari;
    const auto lost = [&] {
        sim::Random random(1);
        const sim::LoadResult result = sim::lr_fhss_load(config, 250, -14, random);
        CHECK_EQUAL(0, result.false_frames);
        return result.lost.value();
    };
    CHECK(lost() < 0.1);
    config.receiver.cancellation = false;
    CHECK(lost() > 0.15);
}

TEST(bukharis_receiver_gives_each_frame_of_a_long_stream_once)
{
    constexpr double rate_hz = 250e3;
    test::Scene scene(rate_hz);
    Format format;
    for (int index = 0; index < 28; ++index) {
        format.hop_sequence_id = 13 * index;
        scene.sent.push_back(scene.random.bytes(1 + 2 * index));
        scene.add(transmit(format, scene.sent.back(), rate_hz), format.bw_hz,
                  {0.1 + 1.05 * index, -10, 900});
    }
    ReceiverConfig config{rate_hz};
    config.design = Design::bukhari;
    for (const bool cancellation : {true, false}) {
        config.cancellation = cancellation;
        const std::vector<Frame> frames =
            test::receive_in_pieces(Receiver(config), scene.noisy(), 100000);
        CHECK(test::payloads_of(frames) == test::sorted(scene.sent));
        CHECK_NEAR(0.1, frames.front().time_s, 1e-3);
        CHECK_NEAR(900, frames.front().cfo_hz, 10);
        CHECK_NEAR(-10, frames.front().snr_db, 3);
    }
}

} // namespace
} // namespace gr::chirphop::lr_fhss
