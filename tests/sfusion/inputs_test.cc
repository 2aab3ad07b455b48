// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/sfusion/receiver.h>

#include <gnuradio/chirphop/sfusion/transmitter.h>

#include "dsp/maths.h"
#include "scene.h"
#include "sim/sweep.h"
#include "test.h"

namespace gr::chirphop::sfusion {
namespace {

constexpr double rate_hz = 250e3;
constexpr double carrier_hz = 2e3;
const Format format{7, 2, lora::CodingRate::cr4_8};

/// How one input has all the frames.
struct Path {
    double snr_db;
    double turns = 0;
    double delay_s = 0;
    double offset_hz = 0;
};

Bytes payload_of(int frame) { return {1, 2, 3, static_cast<std::uint8_t>(frame)}; }

std::vector<Samples> record(const std::vector<Path>& paths, int frames)
{
    const double period_s = 1.3 * airtime_s(format, payload_of(0).size());
    std::vector<Samples> inputs;
    for (const Path& path : paths) {
        Samples& input =
            inputs.emplace_back(static_cast<std::size_t>((frames + 1) * period_s * rate_hz));
        sim::Random(inputs.size()).add_noise(input, 1);
        const auto amplitude =
            static_cast<float>(std::sqrt(dsp::from_db(path.snr_db) * format.bw_hz / rate_hz));
        for (int frame = 0; frame < frames; ++frame) {
            Samples sent = modulate(format, payload_of(frame), rate_hz).samples();
            const dsp::Sweep carrier{path.turns, (carrier_hz + path.offset_hz) / rate_hz, 0};
            for (std::size_t index = 0; index < sent.size(); ++index)
                sent[index] *= amplitude * dsp::phasor(carrier.at(static_cast<double>(index)));
            sim::add_at(input, sent,
                        std::llround(((frame + 0.5) * period_s + path.delay_s) * rate_hz));
        }
    }
    return inputs;
}

/// The frames, none of which may be wrong or repeated.
std::vector<Frame> receive(const std::vector<Samples>& inputs, std::size_t piece = 1 << 30)
{
    Receiver receiver(
        {rate_hz, 0, {{0, format.bw_hz, {format.sf}}}, static_cast<int>(inputs.size())});
    std::vector<Frame> frames;
    const auto keep = [&](const std::vector<Frame>& more) {
        for (const Frame& frame : more) {
            CHECK(frame.payload == payload_of(frame.payload.back()));
            CHECK(frames.empty() || frames.back().payload < frame.payload);
            frames.push_back(frame);
        }
    };
    for (std::size_t done = 0; done < inputs[0].size(); done += piece) {
        std::vector<const Sample*> rows(inputs.size());
        for (std::size_t input = 0; input < inputs.size(); ++input)
            rows[input] = &inputs[input][done];
        keep(receiver.push(rows, std::min(piece, inputs[0].size() - done)));
    }
    keep(receiver.finish());
    return frames;
}

TEST(four_antennas_on_one_clock_receive_what_none_does_alone)
{
    const std::vector<Samples> inputs = record({{-21}, {-21, 0.3}, {-21, 0.5}, {-21, 0.9}}, 8);
    CHECK(receive({inputs[0]}).size() <= 1);
    const std::vector<Frame> frames = receive(inputs);
    CHECK(frames.size() >= 6);
    CHECK_EQUAL(test::text_of(frames), test::text_of(receive(inputs, 777)));
}

TEST(separate_receivers_receive_more_than_either_alone)
{
    const std::vector<Samples> inputs = record({{-18.5}, {-18.5, 0, 0.63e-3, -5.3e3}}, 16);
    const std::size_t together = receive(inputs).size();
    CHECK(together >= 11);
    CHECK(together >= receive({inputs[0]}).size() + 3);
    CHECK(together >= receive({inputs[1]}).size() + 3);
}

TEST(a_useless_input_or_another_scale_loses_no_frame)
{
    constexpr std::size_t frames = 3;
    const std::vector<Samples> good = record({{-14}, {-14, 0.4}}, frames);
    const Samples noise = record({{-100}, {-100}}, frames)[1];
    const auto changed = [](Samples samples, auto change) {
        std::transform(samples.begin(), samples.end(), samples.begin(), change);
        return samples;
    };
    const auto clip = [](Sample x) {
        return Sample(std::copysign(1.0F, x.real()), std::copysign(1.0F, x.imag()));
    };
    for (const Samples& other :
         {Samples(noise.size()), changed(noise, [](Sample x) { return 1e3F * x; }),
          changed(good[1], clip), changed(good[1], [](Sample x) { return 1e-5F * x; }), good[0]}) {
        const std::vector<Frame> found = receive({other, good[0]});
        CHECK_EQUAL(frames, found.size());
        for (const AntennaReport& report : found[0].antennas)
            CHECK(std::isfinite(report.snr_db + report.power_dbfs + report.phase_deg));
    }
}

TEST(each_input_reports_its_snr_and_phase)
{
    for (const double snr_db : {-10.0, 15.0}) {
        const std::vector<Frame> frames = receive(record({{snr_db - 4, 0.1}, {snr_db, 0.35}}, 1));
        CHECK_EQUAL(std::size_t{1}, frames.size());
        const std::vector<AntennaReport>& antennas = frames[0].antennas;
        CHECK_EQUAL(std::size_t{2}, antennas.size());
        CHECK_NEAR(snr_db - 4, antennas[0].snr_db, 1.5);
        CHECK_NEAR(snr_db, antennas[1].snr_db, 1.5);
        CHECK_NEAR(snr_db, frames[0].snr_db, 1.5);
        CHECK_NEAR(0, antennas[0].phase_deg, 1e-3);
        CHECK_NEAR(90, antennas[1].phase_deg, 10);
    }
    const std::vector<Frame> apart = receive(record({{0}, {-8, 0, 0.4e-3, 3e3}}, 1));
    CHECK_NEAR(-8, apart.at(0).antennas.at(1).snr_db, 1.5);
    CHECK(receive(record({{0}}, 1)).at(0).antennas.empty());
}

TEST(noise_at_several_inputs_gives_no_frame)
{
    CHECK(receive(record({{-100}, {-100}, {-100}}, 5)).empty());
}

} // namespace
} // namespace gr::chirphop::sfusion
