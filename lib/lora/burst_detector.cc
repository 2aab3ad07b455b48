// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/stages.h"

#include "front_end/pipeline.h"
#include "lora/channels.h"
#include "lora/detect/channel_search.h"
#include "lora/frame_reader.h"

#include <list>

namespace gr::chirphop::lora {
namespace {

/// Bounds the memory on a channel that is flooded.
constexpr std::size_t max_pending = 96;
/// A burst starts with this many symbols of what came before, from which the noise is measured.
constexpr int lead_symbols = 18;
/// It ends an eighth of a symbol after the frame, in case the end was predicted too early.
constexpr int tail_divisor = 8;

/// Cuts the frames out of one channel.
class Cutter
{
public:
    Cutter(const ReceiverConfig& config, const Channel& channel)
        : rate_hz_(config.rate_hz), channel_(channel), sync_word_(config.sync_word),
          search_(config, channel), reader_(config.framing, config.demodulator, config.decoding)
    {
    }

    std::vector<Burst> push(std::vector<Samples>& inputs)
    {
        search_.append(inputs.front());
        return work(false);
    }

    std::vector<Burst> finish()
    {
        search_.append_silence();
        return work(true);
    }

private:
    std::vector<Burst> work(bool is_final)
    {
        for (const Candidate& candidate : search_.detect())
            if (pending_.size() < max_pending)
                pending_.push_back({candidate, ChannelSearch::needed_for(candidate), {}});

        std::vector<Burst> bursts;
        std::int64_t oldest = search_.end();
        pending_.remove_if([&](Pending& each) {
            const bool is_over =
                (is_final || each.due <= search_.end()) && try_to_cut(each, is_final, bursts);
            oldest = is_over ? oldest : std::min(oldest, ChannelSearch::start_of(each.candidate));
            return is_over;
        });
        search_.forget_before(oldest);
        return bursts;
    }

    struct Pending {
        Candidate candidate;
        std::int64_t due;
        std::vector<Lock> locks;
    };

    /// Returns whether the candidate is done with.
    bool try_to_cut(Pending& pending, bool is_final, std::vector<Burst>& bursts)
    {
        if (pending.locks.empty())
            pending.locks = search_.synchronise(pending.candidate);
        Baseband& signal = search_.signal(pending.candidate.sf);
        ReadResult result = reader_.read(signal, pending.locks, is_final);
        if (result.wait_until) {
            pending.due = *result.wait_until;
            return false;
        }
        if (!result.best)
            return true;
        result.best->settle();
        const Demodulator& demodulator = result.best->demodulator;
        const double end = demodulator.end_of(result.best->header.symbols());
        double& last_end = last_ends_[pending.candidate.sf];
        const bool is_new = std::abs(end - last_end) > signal.model.samples() / 2.0;
        if (is_new && (!sync_word_ || demodulator.sync_word(sync_word_) == *sync_word_)) {
            last_end = end;
            bursts.push_back(cut(signal, demodulator, end));
        }
        return true;
    }

    Burst cut(const Baseband& signal, const Demodulator& demodulator, double end) const
    {
        const SignalModel& model = signal.model;
        const std::int64_t first = std::llround(demodulator.track().front().estimate.start()) -
                                   lead_symbols * std::int64_t{model.samples()};
        const auto count =
            static_cast<int>(std::llround(end) + model.samples() / tail_divisor - first);
        dsp::Buffer scratch;
        const Sample* samples = signal.samples.read(first, count, scratch);

        const TrackedChirp& sfd = demodulator.sfd();
        const Estimate& at = sfd.estimate;
        const dsp::Sweep carrier = at.carrier(at.start(), model.chips());
        const double rate_hz = oversampling * model.bw_hz;
        return {{{"sf", std::int64_t{model.sf}},
                 {"bw_hz", model.bw_hz},
                 {"freq_hz", channel_.freq_hz},
                 {"invert_iq", channel_.invert_iq},
                 {"input_rate_hz", rate_hz_},
                 {"time_s", static_cast<double>(first) / rate_hz},
                 {"delimiter", at.start() - static_cast<double>(first)},
                 {"offset_hz", carrier.rate * rate_hz},
                 {"drift_hz_s", carrier.slope * rate_hz * rate_hz},
                 {"clock_ppm", -1e6 * at.sfo / model.chips()},
                 {"phase_rad", dsp::two_pi * std::remainder(carrier.turns, 1)},
                 {"coherent", demodulator.coherence() == Coherence::frame},
                 {"amplitude", sfd.amplitude},
                 {"noise_power", sfd.noise * model.chips()}},
                {samples, samples + count}};
    }

    double rate_hz_;
    Channel channel_;
    std::optional<int> sync_word_;
    ChannelSearch search_;
    FrameReader reader_;
    std::list<Pending> pending_;
    std::map<int, double> last_ends_;
};

} // namespace

struct BurstDetector::Impl : Pipeline<Cutter> {
    using Pipeline::Pipeline;
};

BurstDetector::BurstDetector(const ReceiverConfig& config)
{
    config.check();
    impl_ =
        std::make_unique<Impl>(config, subbands_of(config.channels, config.center_hz, config.air));
}

BurstDetector::BurstDetector(BurstDetector&&) noexcept = default;
BurstDetector& BurstDetector::operator=(BurstDetector&&) noexcept = default;
BurstDetector::~BurstDetector() = default;

std::vector<Burst> BurstDetector::push(const Sample* samples, std::size_t count)
{
    return impl_->push({samples}, count);
}

std::vector<Burst> BurstDetector::finish() { return impl_->finish(); }

} // namespace gr::chirphop::lora
