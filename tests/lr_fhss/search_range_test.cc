// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lr_fhss/receiver.h>
#include <gnuradio/chirphop/lr_fhss/transmitter.h>

#include "dsp/maths.h"
#include "scene.h"
#include "test.h"

namespace gr::chirphop::test {
namespace {

constexpr double rate_hz = 250e3;
const Bytes payload{1, 2, 3, 4, 5, 6, 7, 8, 9, 10};

/// Whether a frame is received whose carrier has this phase, in turns, after so many seconds.
bool is_received(const std::function<double(double)>& turns_at, const AirConfig& air)
{
    const lr_fhss::Format format;
    Samples signal = lr_fhss::transmit(format, payload, rate_hz);
    for (std::size_t n = 0; n < signal.size(); ++n)
        signal[n] *= dsp::phasor(std::remainder(turns_at(static_cast<double>(n) / rate_hz), 1));
    Scene scene(rate_hz);
    scene.add(signal, format.bw_hz, {0.1, -18});
    lr_fhss::ReceiverConfig config{rate_hz};
    config.air = air;
    return payloads_of(receive_in_pieces(lr_fhss::Receiver(config), scene.noisy(0.1), 9999)) ==
           std::vector<Bytes>{payload};
}

TEST(the_offset_range_may_be_wider_or_narrower)
{
    const auto far = [](double time_s) { return 45e3 * time_s; };
    CHECK(!is_received(far, {}));
    CHECK(is_received(far, {true, 50e3}));
    const auto near = [](double time_s) { return 12e3 * time_s; };
    CHECK(is_received(near, {}));
    CHECK(!is_received(near, {true, 2e3}));
}

TEST(steep_drifts_are_followed_on_request)
{
    for (const double drift_hz_s : {-700, 1900})
        CHECK(is_received([=](double time_s) { return drift_hz_s * time_s * time_s / 2; },
                          {true, {}, 1.05 * std::abs(drift_hz_s)}));
}

TEST(a_crystal_that_warms_up_is_followed)
{
    constexpr double first_drift_hz_s = 700;
    for (const double settling_s : {0.25, 0.47, 1.5})
        CHECK(is_received(
            [=](double time_s) {
                return -first_drift_hz_s * settling_s *
                       (time_s + settling_s * std::exp(-time_s / settling_s));
            },
            {true, {}, 750}));
}

TEST(channels_whose_ranges_overlap_report_a_frame_once)
{
    const lr_fhss::Format format;
    Scene scene(rate_hz);
    scene.add(lr_fhss::transmit(format, payload, rate_hz), format.bw_hz, {0.1, -10, 15e3});
    lr_fhss::ReceiverConfig config{rate_hz, 0, {{-20e3}, {20e3}}};
    config.air.max_offset_hz = 50e3;
    const std::vector<Frame> frames =
        receive_in_pieces(lr_fhss::Receiver(config), scene.noisy(0.1), 9999);
    CHECK_EQUAL(1, frames.size());
    CHECK_EQUAL(20e3, frames.front().freq_hz);
}

TEST(too_steep_a_drift_is_refused)
{
    lr_fhss::ReceiverConfig config{rate_hz};
    config.air.max_drift_hz_s = 3000;
    CHECK_REFUSED("2000 Hz/s", config.check());
}

} // namespace
} // namespace gr::chirphop::test
