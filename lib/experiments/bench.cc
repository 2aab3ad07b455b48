// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/bench.h>

#include "base/require.h"
#include "experiments/experiment.h"

namespace gr::chirphop::sim {

Bench::Bench(const Settings& settings, std::vector<double> snrs_db)
{
    Simulation simulation = simulation_from(settings, std::move(snrs_db));
    const SweepConfig& sweep = simulation.sweep;
    require(simulation.loads.empty() && !sweep.detection_only && sweep.copies == 1 &&
                sweep.sites == 1,
            "code of your own is given single frames, and is scored by its payloads: leave out {}, "
            "{}, {} "
            "and {}",
            settings.spelled("copies"), settings.spelled("sites"), settings.spelled("load"),
            settings.spelled("detection_only"));
    sweep_ = sweep;
    if (sweep_.snrs_db.empty())
        sweep_.snrs_db = usual_snrs_db(simulation.link);
    link_ = std::make_shared<const Link>(std::move(simulation.link));
}

Trial Bench::draw(double snr_db, int frame) const
{
    Random random(sweep_.seed, frame);
    return link_->draw(snr_db, random);
}

const LoraStages& Bench::stages() const
{
    if (!link_->stages)
        throw std::invalid_argument(
            "only our own LoRa receiver has stages, on one antenna with upright chirps, and when "
            "it finds the frame itself: give a whole receiver instead");
    return *link_->stages;
}

Score::Score() : point_(std::make_unique<Point>()) {}
Score::Score(Score&&) noexcept = default;
Score& Score::operator=(Score&&) noexcept = default;
Score::~Score() = default;

void Score::add(const Bytes& sent, const std::vector<Bytes>& good, const std::vector<Bytes>& bad)
{
    std::vector<Frame> frames;
    frames.reserve(good.size() + bad.size());
    for (const Bytes& payload : good)
        frames.push_back({payload, Crc::ok});
    for (const Bytes& payload : bad)
        frames.push_back({payload, Crc::bad});
    Outcome outcome;
    score_payload(outcome, frames, sent);
    point_->add(outcome);
}

void Score::add(const Bench& bench, const Trial& trial, const std::vector<Frame>& frames)
{
    point_->add(bench.link_->score(trial, frames));
}

int Score::lost() const { return point_->lost; }

Record Score::row() const { return rates_in(*point_); }

} // namespace gr::chirphop::sim
