// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/sweep.h"

#include "dsp/maths.h"
#include "dsp/thread_pool.h"

namespace gr::chirphop::sim {
namespace {

/// One wrong symbol of two bits, and two bits of payload; half of the bits are wrong.
constexpr Outcome guessed{1, 1, 2, 1, 2, 1};

/// A frame of this SNR leaves only the noise.
constexpr double silent_db = -200;

/// Another site's recording starts within this of the first's.
constexpr double max_site_offset_s = 0.004;

void add_errors(Point& point, const Outcome& outcome)
{
    point.symbol.add(outcome.symbol_errors, outcome.symbols);
    point.symbol_bit.add(outcome.symbol_bit_errors, outcome.symbol_bits);
    point.bit.add(outcome.bit_errors, outcome.bits);
}

/// A frame's transmissions, one after another. `random` then repeats that frame.
Trial draw_copies(const Link& link, int copies, double snr_db, Random& random)
{
    Trial trial = link.draw(snr_db, random);
    random.repeat(trial);
    for (int copy = 1; copy < copies; ++copy) {
        const Trial next = link.draw(snr_db, random);
        for (std::size_t antenna = 0; antenna < next.antennas.size(); ++antenna) {
            const Samples& more = next.antennas[antenna];
            trial.antennas[antenna].insert(trial.antennas[antenna].end(), more.begin(), more.end());
        }
    }
    return trial;
}

/// As from a recording that started so much earlier.
Reception delayed(Reception reception, double delay_s)
{
    for (std::vector<Frame>* frames : {&reception.frames, &reception.copies})
        for (Frame& frame : *frames)
            frame.time_s += delay_s;
    reception.look_for = [delay_s, look_for = reception.look_for](Cue cue) {
        cue.frame.time_s -= delay_s;
        std::optional<Frame> copy = look_for(cue);
        if (copy)
            copy->time_s += delay_s;
        return copy;
    };
    return reception;
}

Reception combined(const std::vector<Reception>& sites, const CopyCodes& codes)
{
    Reception all;
    std::vector<SiteCombiner::LookFor> lookers;
    for (const Reception& site : sites) {
        all.frames.insert(all.frames.end(), site.frames.begin(), site.frames.end());
        all.has_detected |= site.has_detected;
        lookers.push_back(site.look_for);
    }
    SiteCombiner combiner(codes, lookers);
    for (std::size_t site = 0; site < sites.size(); ++site)
        for (const std::vector<Frame>* frames : {&sites[site].copies, &sites[site].frames})
            for (const Frame& frame : *frames)
                if (frame.copy || frame.crc != Crc::bad)
                    if (const std::optional<Frame> good = combiner.add(frame, site);
                        good && frame.copy)
                        all.frames.push_back(*good);
    for (Frame& frame : combiner.follow_cues(INFINITY))
        all.frames.push_back(std::move(frame));
    return all;
}

/// One frame as it was sent, and all that its sites have made of it, alone and together.
std::pair<Trial, Reception> run_trial(const Link& link, const SweepConfig& config, double snr_db,
                                      int frame)
{
    // Every SNR sees the same frames and noise, which keeps a curve smooth.
    Random random(config.seed, frame);
    Trial first = draw_copies(link, config.copies, snr_db, random);
    Reception reception = link.receive(first);
    if (config.sites == 1)
        return {std::move(first), std::move(reception)};
    std::vector<Reception> sites{std::move(reception)};
    for (int site = 1; site < config.sites; ++site) {
        const Trial own = draw_copies(link, config.copies, snr_db, random);
        sites.push_back(delayed(link.receive(own), first.arrivals.front().start_s -
                                                       own.arrivals.front().start_s +
                                                       random.uniform(-1, 1) * max_site_offset_s));
    }
    return {std::move(first), combined(sites, link.copy_codes)};
}

Outcome outcome_of(const Link& link, const SweepConfig& config, double snr_db, int frame)
{
    const auto [trial, reception] = run_trial(link, config, snr_db, frame);
    if (!config.detection_only)
        return link.score(trial, reception.frames);
    Outcome outcome;
    outcome.is_lost = !reception.has_detected;
    outcome.false_frames = run_trial(link, config, silent_db, frame).second.has_detected ? 1 : 0;
    return outcome;
}

} // namespace

void Point::add(const Outcome& outcome)
{
    if (outcome.is_locked.value_or(true))
        add_errors(*this, outcome);
    if (outcome.is_locked.has_value())
        missed.add(*outcome.is_locked ? 0 : 1, 1);
    packet.add(outcome.is_lost ? 1 : 0, 1);
    lost += outcome.is_lost ? 1 : 0;
    false_frames += outcome.false_frames;
    ++frames;
}

void Rate::add(double errors, double items)
{
    if (items == 0)
        return;
    frames_ += 1;
    sum_ += errors / items;
    squares_ += dsp::squared(errors / items);
}

std::pair<double, double> Rate::interval() const
{
    constexpr double z = 1.96;
    const double rate = value();
    const double variance = squares_ / frames_ - rate * rate;
    const double trials = variance > 1e-15 ? frames_ * rate * (1 - rate) / variance : frames_;
    const double pull = z * z / trials;
    const double centre = (rate + pull / 2) / (1 + pull);
    const double reach = std::sqrt(pull * rate * (1 - rate) + pull * pull / 4) / (1 + pull);
    return {rate == 0 ? 0 : centre - reach, std::min(1.0, centre + reach)};
}

const Frame* score_payload(Outcome& outcome, const std::vector<Frame>& frames, const Bytes& payload)
{
    outcome.bits = 8 * static_cast<double>(payload.size());
    outcome.bit_errors = outcome.bits / 2;
    const Frame* best = nullptr;
    for (const Frame& frame : frames) {
        if (frame.crc != Crc::bad && frame.payload == payload)
            outcome.is_lost = false;
        else if (frame.crc != Crc::bad)
            ++outcome.false_frames;
        if (frame.payload.size() != payload.size())
            continue;
        const double errors = std::inner_product(
            payload.begin(), payload.end(), frame.payload.begin(), 0, std::plus<>(),
            [](int a, int b) { return __builtin_popcount(a ^ b); });
        if (best == nullptr || errors < outcome.bit_errors) {
            best = &frame;
            outcome.bit_errors = errors;
        }
    }
    return best;
}

Reception reception_of(MultiReceiver receiver, const Trial& trial)
{
    Reception reception;
    for (Frame& frame : receive_all(receiver, trial.antennas))
        (frame.copy ? reception.copies : reception.frames).push_back(std::move(frame));
    reception.has_detected = receiver.counters().preambles > 0;
    reception.look_for = [kept = std::make_shared<MultiReceiver>(std::move(receiver))](
                             const Cue& cue) { return kept->look_for(cue); };
    return reception;
}

Outcome payload_outcome(const Trial& trial, const std::vector<Frame>& frames)
{
    Outcome outcome;
    score_payload(outcome, frames, trial.payload);
    return outcome;
}

void sweep(const Link& link, const SweepConfig& config,
           const std::function<void(const Point&)>& report,
           const std::function<void(double)>& progress)
{
    dsp::ThreadPool pool(config.threads);
    // A batch is finished even if the point ends within it.
    const int batch = (config.errors ? 4 : 32) * pool.size();
    double points_done = 0;
    for (const double snr_db : config.snrs_db) {
        Point point;
        point.snr_db = snr_db;
        while (!point.is_complete(config)) {
            std::vector<Outcome> outcomes(std::min(batch, config.frames - point.frames));
            pool.for_each(static_cast<int>(outcomes.size()), [&](int index) {
                outcomes[index] = outcome_of(link, config, snr_db, point.frames + index);
            });
            for (const Outcome& outcome : outcomes)
                if (!point.is_complete(config))
                    point.add(outcome);
            const double share = point.is_complete(config) ? 1 : 1.0 * point.frames / config.frames;
            if (progress)
                progress((points_done + share) / static_cast<double>(config.snrs_db.size()));
        }
        ++points_done;
        if (point.missed.value() == 1)
            add_errors(point, guessed);
        report(point);
    }
}

} // namespace gr::chirphop::sim
