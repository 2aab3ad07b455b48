// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/control/cued_reader.h"

#include "receiver/copy_evidence.h"
#include "receiver/kept_frame.h"
#include "sfusion/control/frame_reader.h"

namespace gr::chirphop::sfusion {
namespace {

/// A Follower covers this many symbols.
constexpr double followed_symbols = 2;
/// The locks are told apart by so many superblocks, and so many are tried.
constexpr int compared_superblocks = 3;
constexpr std::size_t max_cued_locks = 8;

/// A candidate and its mask must score this much together to be a cue without a header. Lower finds
/// more, and sends the other sites after more noise.
constexpr double min_cue_score = 11;
/// The LLR that the header of two sites needs. The search for a cue has looked in many places.
constexpr double min_joint_header_llr = 12;

lora::SoftSymbols best_soft(const Demodulator& demodulator, const Format& format,
                            const ReceiverConfig& config)
{
    return config.coherent && format.fusion > 1 ? demodulator.soft_in_phase(format.repeats())
                                                : demodulator.soft();
}

Frame copy_from(const Demodulator& demodulator, const Header& header, bool has_header,
                const ReceiverConfig& config)
{
    Frame frame = describe({header, {demodulator}, 0, nullptr}, {Bytes(header.length)});
    frame = without_soft_values(std::move(frame));
    frame.copy = std::make_shared<SoftCopy>(
        SoftCopy{best_soft(demodulator, header.format, config), has_header});
    return frame;
}

std::vector<std::pair<double, Lock>> locks_near(lora::Baseband& signal,
                                                const lora::SignalModel& model, const Cue& cue,
                                                const Format& format)
{
    const double start = cue.frame.time_s * lora::oversampling * model.bw_hz;
    const int steps = dsp::nearest(cue.tolerance_s / model.symbol_s() / followed_symbols);
    std::vector<std::pair<double, Lock>> locks;
    for (int step = -steps; step <= steps; ++step) {
        const Lock lead{format, model, {start + step * followed_symbols * model.samples()},
                        0,      0,     0};
        for (auto& scored : Follower(signal, model, lead).locks_for(lead))
            locks.push_back(std::move(scored));
    }
    std::stable_sort(locks.begin(), locks.end(),
                     [](auto& a, auto& b) { return a.first > b.first; });
    locks.resize(std::min(locks.size(), max_cued_locks));
    return locks;
}

std::optional<Demodulator> likeliest_demodulator(lora::Baseband& signal, const Cue& cue,
                                                 const Header& header,
                                                 const lora::SoftSymbols& likelihoods)
{
    const int superblocks =
        cue.frame.copy->has_header ? std::min(compared_superblocks, header.superblocks()) : 1;
    std::optional<Demodulator> best;
    // Without a header there are too few symbols to be sure by, and the header itself decides.
    double best_llr = cue.frame.copy->has_header ? min_cued_llr : -INFINITY;
    for (const lora::SignalModel& model : {steady_model(signal.model), signal.model}) {
        for (const auto& [score, lock] : locks_near(signal, model, cue, header.format)) {
            Demodulator demodulator(signal, lock);
            demodulator.extend(header, superblocks, likelihoods);
            if (const double llr = score + whole_likeness(demodulator.soft(), likelihoods);
                llr > best_llr) {
                best_llr = llr;
                best = std::move(demodulator);
            }
        }
        if (best)
            break;
    }
    return best;
}

} // namespace

std::optional<Frame> headerless_copy(lora::Baseband& signal, const Candidate& candidate,
                                     const ReceiverConfig& config)
{
    std::vector<Lock> locks = synchronise(signal, steady_model(signal.model), candidate);
    if (locks.empty() || candidate.score + locks.front().score < min_cue_score)
        return std::nullopt;
    locks.front().format.pilot_spacing = config.pilot_spacing;
    const Header header{locks.front().format};
    Demodulator demodulator(signal, locks.front());
    demodulator.extend(header, 1);
    return copy_from(demodulator, header, false, config);
}

std::optional<Frame> read_cued(lora::Baseband& signal, const Cue& cue, const ReceiverConfig& config)
{
    Header header{std::get<SfusionDetails>(cue.frame.details).format,
                  static_cast<int>(cue.frame.payload.size())};
    header.format.pilot_spacing = config.pilot_spacing;
    const lora::SoftSymbols likelihoods = normalised(cue.frame.copy->symbols);
    std::optional<Demodulator> best = likeliest_demodulator(signal, cue, header, likelihoods);
    if (!best)
        return std::nullopt;
    if (!cue.frame.copy->has_header) {

        const auto found = read_header(
            header.format, sum_with(best_soft(*best, header.format, config), cue), config.decoding);
        if (!found || found->second < min_joint_header_llr)
            return std::nullopt;
        header = found->first;
    }

    best->extend(header, header.superblocks(), likelihoods);
    std::vector<lora::Decision> decisions;
    for (const lora::SoftSymbol& symbol : sum_with(best->soft(), cue))
        decisions.push_back(lora::decide(symbol));
    best->assume(decisions);
    best->refit();
    return copy_from(*best, header, true, config);
}

} // namespace gr::chirphop::sfusion
