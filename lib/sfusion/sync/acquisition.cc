// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/sync/acquisition.h"

namespace gr::chirphop::sfusion {
namespace {

/// Noise alone gives a header an LLR this high very rarely.
constexpr double min_header_llr = 12;
/// Once a header is this clear, no lower fusion is tried, which saves work.
constexpr double clear_header_llr = 40;
/// A transmitter is first taken to drift by less than this, in Hz/s. One that drifts more must
/// show so many nats more, and only a candidate this clear is tried as one.
constexpr double steady_drift_hz_s = 0.1;
constexpr double drift_cost = 4;
constexpr double min_drifting_score = 4.5;
/// A header below this LLR is read again with its repeats added in phase, which costs more.
constexpr double coherent_retry_llr = 2 * min_header_llr;
/// A steady transmitter's random walks have this many times less variance.
constexpr double steady_wander_ratio = 100;
/// Separate receivers are searched before the header is read if the candidate and its mask score
/// this much together. Lower finds more, and spends more time on noise.
constexpr double min_followed_score = 13.5;

/// One candidate, under one model of the transmitter.
class Acquisition
{
public:
    Acquisition(std::deque<lora::Baseband>& inputs, const Candidate& candidate,
                const ReceiverConfig& config, const lora::SignalModel& model, bool is_alone)
        : inputs_(inputs), candidate_(candidate), config_(config), model_(model),
          has_followers_(!is_alone && inputs.size() > 1 && candidate.source < inputs.size())
    {
        if (candidate.source == inputs.size())
            beam_ = std::make_shared<Beam>(inputs, candidate);
    }

    std::optional<AcquiredFrame> run()
    {
        std::optional<AcquiredFrame> best;
        lora::Baseband& signal = beam_ ? beam_->signal() : inputs_[candidate_.source];
        for (Lock lock : synchronise(signal, model_, candidate_)) {
            if (best && best->llr > clear_header_llr &&
                lock.format.fusion < best->header.format.fusion)
                continue;
            lock.format.pilot_spacing = config_.pilot_spacing;
            std::optional<AcquiredFrame> frame = try_lock(signal, lock);
            if (frame && (!best || frame->llr > best->llr))
                best = std::move(frame);
        }
        return best;
    }

private:
    std::optional<AcquiredFrame> try_lock(lora::Baseband& signal, const Lock& lock)
    {
        std::vector<Demodulator> demodulators{{signal, lock}};
        demodulators.front().extend({lock.format}, 1);
        std::optional<AcquiredFrame> alone = read(lock.format, demodulators);
        if (!has_followers_ ||
            (!alone && followers_.empty() && candidate_.score + lock.score < min_followed_score))
            return alone;
        follow(lock, demodulators);
        std::optional<AcquiredFrame> together =
            demodulators.size() > 1 ? read(lock.format, demodulators) : std::nullopt;
        if (alone && (!together || together->llr < alone->llr)) {
            // The payload will show better than the header whether the others help.
            alone->demodulators = std::move(demodulators);
            return alone;
        }
        return together;
    }

    /// Adds the other inputs that have the frame.
    void follow(const Lock& lock, std::vector<Demodulator>& demodulators)
    {
        for (std::size_t input = 0; input < inputs_.size(); ++input) {
            if (input == candidate_.source)
                continue;
            Follower& follower =
                followers_.try_emplace(input, inputs_[input], model_, lock).first->second;
            if (const std::optional<Lock> own = follower.follow(lock))
                demodulators.emplace_back(inputs_[input], *own).extend({lock.format}, 1);
        }
    }

    std::optional<AcquiredFrame> read(const Format& format,
                                      const std::vector<Demodulator>& demodulators) const
    {
        auto header = read_header(format, combined(demodulators), config_.decoding);
        if (config_.coherent && format.fusion > 1 &&
            (!header || header->second < coherent_retry_llr))
            header = read_header(format, combined_in_phase(demodulators, format.repeats()),
                                 config_.decoding);
        if (!header || !(header->second > min_header_llr))
            return std::nullopt;
        return AcquiredFrame{header->first, demodulators, header->second, beam_};
    }

    std::deque<lora::Baseband>& inputs_;
    const Candidate& candidate_;
    const ReceiverConfig& config_;
    lora::SignalModel model_;
    bool has_followers_;
    std::shared_ptr<Beam> beam_;
    std::map<std::size_t, Follower> followers_; ///< by input
};

} // namespace

lora::SignalModel steady_model(lora::SignalModel drifting)
{
    drifting.max_drift_hz_s = std::min(steady_drift_hz_s, drifting.max_drift_hz_s);
    drifting.wander_scale /= steady_wander_ratio;
    return drifting;
}

std::vector<AcquiredFrame> acquire(std::deque<lora::Baseband>& inputs, const Candidate& candidate,
                                   const ReceiverConfig& config, bool is_alone)
{
    const auto acquire_as = [&](const lora::SignalModel& model) {
        return Acquisition(inputs, candidate, config, model, is_alone).run();
    };
    const lora::SignalModel& drifting = inputs.front().model;
    std::vector<AcquiredFrame> found;
    if (std::optional<AcquiredFrame> acquired = acquire_as(steady_model(drifting)))
        found.push_back(std::move(*acquired));
    if (found.empty() && candidate.score < min_drifting_score)
        return found;
    if (std::optional<AcquiredFrame> acquired = acquire_as(drifting)) {
        const bool is_better = found.empty() || acquired->llr > found.front().llr + drift_cost;
        found.insert(is_better ? found.begin() : found.end(), std::move(*acquired));
    }
    return found;
}

} // namespace gr::chirphop::sfusion
