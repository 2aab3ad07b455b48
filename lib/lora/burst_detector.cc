// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/stages.h"

#include "base/require.h"
#include "front_end/pipeline.h"
#include "lora/control/candidate_queue.h"
#include "lora/control/frame_reader.h"
#include "lora/subchannels.h"
#include "lora/sync/preamble_check.h"
#include "receiver/duplicate_filter.h"
#include "settings/table.h"

namespace gr::chirphop::lora {
namespace {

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

/// The data symbols of the longest frame that a receiver with this framing may get.
int longest_frame_symbols(const Framing& framing, Format format)
{
    if (framing.implicit && !framing.finds_length())
        return symbol_count(format, framing.implicit->length);
    format.cr = CodingRate::cr4_8;
    format.crc = true;
    return symbol_count(format, max_payload_bytes);
}

/// The keys of a burst that say where its SFD lies, as `at` has it.
Record sfd_record(const Estimate& at, const SignalModel& model, std::int64_t first)
{
    return {{"delimiter", at.start() - static_cast<double>(first)},
            {"offset_hz", at.carrier(at.start(), model.chips()).rate * oversampling * model.bw_hz}};
}

/// Cuts the frames out of one subchannel.
class BurstExtractor
{
public:
    /// It counts the signals that give no burst in `counters`.
    BurstExtractor(const ReceiverConfig& config, const Extraction& extraction,
                   const Subchannel& subchannel, Counters& counters)
        : rate_hz_(config.rate_hz), subchannel_(subchannel), sync_word_(config.sync_word),
          framing_(config.framing), extraction_(extraction), counters_(counters),
          queue_(config, subchannel.tuned),
          reader_(config.framing, config.demodulator, config.decoding)
    {
    }

    std::vector<CutFrame> push(std::vector<Samples>& inputs)
    {
        queue_.search().append(inputs);
        return work(false);
    }

    std::vector<CutFrame> finish()
    {
        queue_.search().append_silence();
        return work(true);
    }

private:
    std::vector<CutFrame> work(bool is_final)
    {
        while (Pending* pending = queue_.next(is_final)) {
            Baseband& signal = queue_.search().array(pending->candidate.sf).beam();
            const std::optional<std::int64_t> wait_until =
                extraction_.sync_only ? cut_unread(signal, pending->locks, is_final)
                                      : cut_decoded(signal, pending->locks, is_final);
            if (wait_until)
                CandidateQueue::postpone(*pending, *wait_until);
            else
                queue_.remove(*pending);
        }
        queue_.retire(is_final);
        counters_.dropped = queue_.dropped();
        return std::exchange(bursts_, {});
    }

    /// Returns the sample that it must wait for, if any.
    std::optional<std::int64_t> cut_decoded(Baseband& signal, std::vector<Lock>& locks,
                                            bool is_final)
    {
        ReadResult result = reader_.read(signal, locks, {is_final});
        if (result.best) {
            result.best->settle();
            const Demodulator& demodulator = result.best->demodulator;
            if (std::optional<Frame> frame = frame_if_wanted(signal, *result.best))
                bursts_.push_back(
                    {std::move(*frame),
                     cut(signal, demodulator, demodulator.end_of(result.best->header.symbols()))});
        } else if (!result.wait_until) {
            counters_.preambles += best_preamble(signal, locks) ? 1 : 0;
            counters_.unreadable += result.has_unreadable_header ? 1 : 0;
        }
        return result.wait_until;
    }

    /// The same, but it takes the likeliest lock, and looks at no sample after its SFD.
    std::optional<std::int64_t> cut_unread(Baseband& signal, std::vector<Lock>& locks,
                                           bool is_final)
    {
        const Format format = framing_.format(signal.model.sf, signal.model.bw_hz);
        std::optional<Demodulator> preamble = best_preamble(signal, locks);
        if (!preamble)
            return std::nullopt;
        const double end = preamble->end_of(
            extraction_.data_symbols.value_or(longest_frame_symbols(framing_, format)));
        const std::int64_t needed = std::llround(end) + signal.model.samples() / tail_divisor;
        if (needed > signal.samples.end() && !is_final)
            return needed;
        preamble->find_preamble_start();

        // A frame of no data symbols stands for the burst when its copies are sifted.
        if (std::optional<Frame> frame = frame_if_wanted(signal, {*preamble, {format}, {}})) {
            const double last = std::min(end, static_cast<double>(signal.samples.end()));
            bursts_.push_back({std::move(*frame), cut(signal, *preamble, last, locks)});
        }
        return std::nullopt;
    }

    /// Fits the first lock that is a whole preamble, and removes those before it.
    std::optional<Demodulator> best_preamble(Baseband& signal, std::vector<Lock>& locks) const
    {
        for (; !locks.empty(); locks.erase(locks.begin())) {
            Demodulator preamble = reader_.preamble_of(signal, locks.front());
            if (is_whole_preamble(signal, preamble))
                return preamble;
        }
        return std::nullopt;
    }

    /// The frame if it is new, has the right sync word, and lies within the channel.
    std::optional<Frame> frame_if_wanted(const Baseband& signal, const DecodeAttempt& attempt)
    {
        const Demodulator demodulator = attempt.known_part();
        const PowerLevels levels = measure_levels(signal, demodulator.track(),
                                                  {demodulator.coherence(), demodulator.lag()});
        if (!queue_.admit(transmission_of(attempt, signal.model, levels.signal)))
            return std::nullopt;
        if (sync_word_ && demodulator.sync_word(sync_word_) != *sync_word_) {
            ++counters_.preambles;
            ++counters_.filtered;
            return std::nullopt;
        }
        Frame frame = describe(attempt, signal.model, levels, sync_word_);
        place_in_input(frame, subchannel_.tuned, rate_hz_);
        return subchannel_.refer_to_channel(frame) ? std::optional(frame) : std::nullopt;
    }

    /// `locks` are given if no header has chosen among them.
    Burst cut(const Baseband& signal, const Demodulator& demodulator, double end,
              const std::vector<Lock>& locks = {}) const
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
        Burst burst{{{"sf", std::int64_t{model.sf}},
                     {"bw_hz", model.bw_hz},
                     {"freq_hz", subchannel_.nominal_hz},
                     {"shift_hz", subchannel_.shift_hz()},
                     {"invert_iq", subchannel_.tuned.invert_iq},
                     {"input_rate_hz", rate_hz_},
                     {"time_s", static_cast<double>(first) / rate_hz},
                     {"sync_word", std::int64_t{demodulator.sync_word(sync_word_)}},
                     {"data_start", demodulator.end_of(0) - static_cast<double>(first)},
                     {"drift_hz_s", carrier.slope * rate_hz * rate_hz},
                     {"clock_ppm", -1e6 * at.sfo / model.chips()},
                     {"phase_rad", dsp::two_pi * std::remainder(carrier.turns, 1)},
                     {"coherent", demodulator.coherence() == Coherence::frame},
                     {"amplitude", amplitude_of(demodulator)},
                     {"noise_power", sfd.noise * model.chips()}},
                    {samples, samples + count}};
        burst.about.update(sfd_record(at, model, first));
        if (locks.empty())
            return burst;

        burst.about.set("preamble_llr", locks.front().score);
        std::vector<Record> runners_up;
        for (auto lock = std::next(locks.begin()); lock != locks.end(); ++lock) {
            runners_up.push_back(sfd_record(lock->estimate, model, first));
            runners_up.back().set("preamble_llr", lock->score);
        }
        burst.about.set_nested("runners_up", {runners_up});
        return burst;
    }

    double rate_hz_;
    Subchannel subchannel_;
    std::optional<int> sync_word_;
    Framing framing_;
    Extraction extraction_;
    Counters& counters_;
    CandidateQueue queue_;
    FrameReader reader_;
    std::vector<CutFrame> bursts_;
};

} // namespace

struct BurstDetector::Impl {
    std::vector<Subchannel> subchannels;
    double rate_hz;
    bool sync_only;
    std::vector<Counters> unsent; ///< of each subchannel, since they run in parallel
    Counters sent;
    Pipeline<BurstExtractor> extractors;
    DuplicateFilter<CutFrame> duplicates;

    Impl(const ReceiverConfig& config, const Extraction& extraction)
        : subchannels(subchannels_of(config)), rate_hz(config.rate_hz),
          sync_only(extraction.sync_only), unsent(subchannels.size()),
          extractors(rate_hz, config.threads,
                     subbands_of(tuned_channels(subchannels), config.center_hz, config.air),
                     [&](std::size_t index) {
                         return std::make_unique<BurstExtractor>(subchannels[index].adapt(config),
                                                                 extraction, subchannels[index],
                                                                 unsent[index]);
                     })
    {
    }

    /// Takes new frames. Returns the bursts that are due before `sample`, without their copies.
    std::vector<Burst> sift(std::vector<Pipeline<BurstExtractor>::Found> frames,
                            std::int64_t sample)
    {
        for (auto& found : frames) {
            const double wait_s = subchannels.size() > 1
                                      ? hold_s(found.result, subchannels[found.channel].overlaps)
                                      : 0;
            duplicates.add({std::move(found.result), found.channel, found.sample,
                            found.sample + std::llround(wait_s * rate_hz), is_duplicate});
        }
        std::vector<Burst> bursts;
        for (auto& copy : duplicates.take(sample)) {
            if (copy.is_duplicate)
                continue;
            if (sync_only)
                ++sent.preambles;
            else
                add_to(sent, copy.frame, 1);
            bursts.push_back(std::move(copy.frame.burst));
        }
        return bursts;
    }
};

BurstDetector::BurstDetector(const ReceiverConfig& config, const Extraction& extraction)
{
    config.check();
    require(config.antennas == 1,
            "the preamble detector takes one antenna: use the LoRa receiver for {}",
            config.antennas);
    require(config.air.ppm == 0,
            "the preamble detector corrects no crystal: use the LoRa receiver");
    table::row("lora extraction", "data_symbols").check(extraction.data_symbols.value_or(0));
    impl_ = std::make_unique<Impl>(config, extraction);
}

BurstDetector::BurstDetector(BurstDetector&&) noexcept = default;
BurstDetector& BurstDetector::operator=(BurstDetector&&) noexcept = default;
BurstDetector::~BurstDetector() = default;

std::vector<Burst> BurstDetector::push(const Sample* samples, std::size_t count)
{
    auto frames = impl_->extractors.push_found({samples}, count);
    return impl_->sift(std::move(frames), impl_->extractors.next_sample());
}

std::vector<Burst> BurstDetector::finish()
{
    return impl_->sift(impl_->extractors.finish_found(), INT64_MAX);
}

Counters BurstDetector::counters() const
{
    Counters sum = impl_->sent;
    for (const Counters& each : impl_->unsent)
        sum += each;
    return sum;
}

} // namespace gr::chirphop::lora
