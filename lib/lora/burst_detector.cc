// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/stages.h"

#include "core/duplicate_filter.h"
#include "core/require.h"
#include "front_end/pipeline.h"
#include "lora/detect/channel_search.h"
#include "lora/frame_reader.h"
#include "lora/ghosts.h"
#include "lora/subchannels.h"

#include <list>

namespace gr::chirphop::lora {
namespace {

/// Bounds the memory on a channel that is flooded.
constexpr std::size_t max_pending = 96;
/// A burst starts with this many symbols of what came before, from which the noise is measured.
constexpr int lead_symbols = 18;
/// It ends an eighth of a symbol after the frame, in case the end was predicted too early.
constexpr int tail_divisor = 8;

/// A burst with the frame that was read from it, by which its copies are recognised.
struct CutFrame : Frame {
    Burst burst;
};

/// The SFD's, unless that may lie in a fade.
double amplitude_of(const Demodulator& demodulator)
{
    if (!demodulator.fades())
        return demodulator.sfd().amplitude;
    std::vector<double> amplitudes;
    for (const TrackedChirp& tracked : demodulator.track())
        amplitudes.push_back(tracked.amplitude);
    return dsp::median(std::move(amplitudes));
}

/// Cuts the frames out of one subchannel.
class Cutter
{
public:
    Cutter(const ReceiverConfig& config, const Subchannel& subchannel)
        : rate_hz_(config.rate_hz), subchannel_(subchannel), sync_word_(config.sync_word),
          search_(config, subchannel.tuned),
          reader_(config.framing, config.demodulator, config.decoding)
    {
    }

    std::vector<CutFrame> push(std::vector<Samples>& inputs)
    {
        search_.append(inputs);
        return work(false);
    }

    std::vector<CutFrame> finish()
    {
        search_.append_silence();
        return work(true);
    }

private:
    std::vector<CutFrame> work(bool is_final)
    {
        for (const Candidate& candidate : search_.detect())
            if (pending_.size() < max_pending)
                pending_.push_back({candidate, ChannelSearch::needed_for(candidate), {}});

        std::vector<CutFrame> bursts;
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
    bool try_to_cut(Pending& pending, bool is_final, std::vector<CutFrame>& bursts)
    {
        if (pending.locks.empty())
            pending.locks = search_.synchronise(pending.candidate);
        Baseband& signal = search_.array(pending.candidate.sf).beam();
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
            const PowerLevels levels =
                measure_levels(signal, demodulator.track(), demodulator.coherence());
            Frame frame = describe(*result.best, signal.model, levels, sync_word_);
            place_in_input(frame, subchannel_.tuned, rate_hz_);
            if (!is_false_lock(frame) && subchannel_.refer_to_channel(frame))
                bursts.push_back({std::move(frame), cut(signal, demodulator, end)});
        }
        return true;
    }

    /// The data of a strong frame can pass for a faded preamble. Remembers the good frames.
    bool is_false_lock(const Frame& frame)
    {
        if (frame.crc == Crc::bad)
            return std::any_of(good_frames_.begin(), good_frames_.end(),
                               [&](const Frame& good) { return is_duplicate(frame, good); });
        good_frames_.push_back(frame);
        if (good_frames_.size() > max_pending)
            good_frames_.pop_front();
        return false;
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
                 {"freq_hz", subchannel_.nominal_hz},
                 {"shift_hz", subchannel_.shift_hz()},
                 {"invert_iq", subchannel_.tuned.invert_iq},
                 {"input_rate_hz", rate_hz_},
                 {"time_s", static_cast<double>(first) / rate_hz},
                 {"delimiter", at.start() - static_cast<double>(first)},
                 {"offset_hz", carrier.rate * rate_hz},
                 {"drift_hz_s", carrier.slope * rate_hz * rate_hz},
                 {"clock_ppm", -1e6 * at.sfo / model.chips()},
                 {"phase_rad", dsp::two_pi * std::remainder(carrier.turns, 1)},
                 {"coherent", demodulator.coherence() == Coherence::frame},
                 {"amplitude", amplitude_of(demodulator)},
                 {"noise_power", sfd.noise * model.chips()}},
                {samples, samples + count}};
    }

    double rate_hz_;
    Subchannel subchannel_;
    std::optional<int> sync_word_;
    ChannelSearch search_;
    FrameReader reader_;
    std::deque<Frame> good_frames_;
    std::list<Pending> pending_;
    std::map<int, double> last_ends_;
};

} // namespace

struct BurstDetector::Impl {
    std::vector<Subchannel> subchannels;
    double rate_hz;
    Pipeline<Cutter> cutters;
    DuplicateFilter<CutFrame> duplicates;

    explicit Impl(const ReceiverConfig& config)
        : subchannels(subchannels_of(config)), rate_hz(config.rate_hz),
          cutters(rate_hz, config.threads,
                  subbands_of(tuned_channels(subchannels), config.center_hz, config.air),
                  [&](std::size_t index) {
                      return std::make_unique<Cutter>(subchannels[index].adapt(config),
                                                      subchannels[index]);
                  })
    {
    }

    /// Takes new frames. Returns the bursts that are due before `sample`, without their copies.
    std::vector<Burst> sift(std::vector<Pipeline<Cutter>::Found> frames, std::int64_t sample)
    {
        for (auto& found : frames) {
            const double wait_s = subchannels.size() > 1
                                      ? hold_s(found.result, subchannels[found.channel].overlaps)
                                      : 0;
            duplicates.add({std::move(found.result), found.channel, found.sample,
                            found.sample + std::llround(wait_s * rate_hz), is_duplicate});
        }
        std::vector<Burst> bursts;
        for (auto& copy : duplicates.take(sample))
            if (!copy.is_duplicate)
                bursts.push_back(std::move(copy.frame.burst));
        return bursts;
    }
};

BurstDetector::BurstDetector(const ReceiverConfig& config)
{
    config.check();
    require(config.antennas == 1,
            "the preamble detector takes one antenna: use the LoRa receiver for {}",
            config.antennas);
    require(config.air.ppm == 0,
            "the preamble detector corrects no crystal: use the LoRa receiver");
    impl_ = std::make_unique<Impl>(config);
}

BurstDetector::BurstDetector(BurstDetector&&) noexcept = default;
BurstDetector& BurstDetector::operator=(BurstDetector&&) noexcept = default;
BurstDetector::~BurstDetector() = default;

std::vector<Burst> BurstDetector::push(const Sample* samples, std::size_t count)
{
    auto frames = impl_->cutters.push_found({samples}, count);
    return impl_->sift(std::move(frames), impl_->cutters.next_sample());
}

std::vector<Burst> BurstDetector::finish()
{
    return impl_->sift(impl_->cutters.finish_found(), INT64_MAX);
}

} // namespace gr::chirphop::lora
