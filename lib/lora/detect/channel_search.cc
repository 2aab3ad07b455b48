// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/detect/channel_search.h"

#include "dsp/filters.h"
#include "dsp/kernels.h"
#include "lora/detect/equal_symbols_detector.h"
#include "lora/detect/summing_detector.h"
#include "lora/sync/stepwise_synchroniser.h"
#include "lora/sync/synchroniser.h"

namespace gr::chirphop::lora {
namespace {

constexpr std::int64_t half_taps = dsp::half_band_taps;
/// Samples of a preamble that are kept. Bounds the memory that an endless one takes.
constexpr std::int64_t max_preamble_samples = 1 << 20;
/// Covers the two windows that a rewind adds, and the shift by a candidate's bin.
constexpr int lead_margin = 3;
/// Symbols before a frame that a second search, and its synchronisation, go back.
constexpr int lead_symbols = Detector::depth + windows_before + lead_margin;
/// The Kaiser window of the detectors' filter. Larger rejects more aliases, and dulls the band
/// edge.
constexpr double kaiser_beta = 5;
/// Symbols of silence, beyond those that are read, in which the last candidates end.
constexpr int closing_symbols = 4;
/// A candidate's last window itself, and one more for the shift by its bin.
constexpr int alignment_symbols = 2;
/// The search reaches this far beyond the largest drift, so that noise does not push one out of it.
constexpr double drift_margin = 1.1;

const dsp::HalfBand& detector_filter()
{
    static const auto taps = [] {
        dsp::HalfBand odd;
        for (int tap = 0; tap < half_taps; ++tap)
            odd[tap] = static_cast<float>(
                dsp::windowed_sinc(2 * tap + 1, 0.25, 2.0 * half_taps, kaiser_beta));
        return odd;
    }();
    return taps;
}

std::int64_t symbol_samples(const Candidate& candidate) { return oversampling << candidate.sf; }

} // namespace

ChannelSearch::ChannelSearch(const ReceiverConfig& config, const Channel& channel)
    : synchronisation_(config.synchronisation), invert_iq_(channel.invert_iq)
{
    for (const int sf : channel.sfs) {
        const double carrier_hz = config.center_hz == 0 ? 0 : channel.freq_hz;
        SignalModel model{sf, channel.bw_hz, invert_iq_ ? -carrier_hz : carrier_hz};
        if (config.air.max_drift_hz_s)
            model.max_drift_hz_s = drift_margin * *config.air.max_drift_hz_s;
        model.warm_up_s = crystal_warm_up_s;
        signals_.try_emplace(sf, samples_, model);
        longest_symbol_ = std::max(longest_symbol_, model.samples());
        // The paper's strategies come with its detector, at the setting that it chooses.
        if (config.equal_symbols || synchronisation_ != Synchronisation::tracking)
            detectors_.push_back(std::make_unique<EqualSymbolsDetector>(
                sf, config.equal_symbols.value_or(EqualSymbols{})));
        else
            detectors_.push_back(std::make_unique<SummingDetector>(sf));
    }
}

Samples& ChannelSearch::decimate(std::int64_t first_chip, std::int64_t end_chip)
{
    const auto count = static_cast<int>(std::max<std::int64_t>(0, end_chip - first_chip));
    decimated_.resize(count);
    const Sample* samples = samples_.read(2 * (first_chip - half_taps) + 1,
                                          2 * count + 4 * dsp::half_band_taps - 2, scratch_);
    dsp::kernels().halve(decimated_.data(), samples, count, detector_filter());
    return decimated_;
}

void ChannelSearch::append(Samples& samples)
{
    if (invert_iq_)
        for (Sample& sample : samples)
            sample = std::conj(sample);
    samples_.append(samples.data(), static_cast<int>(samples.size()));
    const Samples& chips = decimate(chips_.end(), samples_.end() / 2 - half_taps);
    chips_.append(chips.data(), static_cast<int>(chips.size()));
}

void ChannelSearch::append_silence()
{
    Samples silence(longest_symbol_);
    for (int symbol = 0; symbol < Detector::depth + windows_to_synchronise + closing_symbols;
         ++symbol)
        append(silence);
}

std::vector<Candidate> ChannelSearch::detect()
{
    std::vector<Candidate> found;
    for (const auto& detector : detectors_)
        detector->advance(chips_, found);
    return found;
}

std::int64_t ChannelSearch::needed_for(const Candidate& candidate)
{
    return (candidate.last_window + windows_to_synchronise + alignment_symbols) *
           symbol_samples(candidate);
}

std::int64_t ChannelSearch::start_of(const Candidate& candidate)
{
    return std::max((candidate.first_window - Detector::depth) * symbol_samples(candidate),
                    candidate.last_window * symbol_samples(candidate) - max_preamble_samples);
}

std::vector<Lock> ChannelSearch::synchronise(const Candidate& candidate)
{
    if (synchronisation_ == Synchronisation::tracking)
        return lora::synchronise(signal(candidate.sf), candidate);
    return synchronise_stepwise(signal(candidate.sf), candidate, synchronisation_);
}

void ChannelSearch::search_again(std::int64_t first, std::int64_t end,
                                 const std::function<bool(int)>& for_sf)
{
    constexpr std::int64_t stride = 2048; // chips at a time, which bounds the buffers
    const std::int64_t end_chip = std::min(end / 2 + half_taps + 1, chips_.end());
    for (std::int64_t chip = first / 2 - half_taps; chip < end_chip; chip += stride) {
        const Samples& chips = decimate(chip, std::min(chip + stride, end_chip));
        chips_.overwrite(chip, chips.data(), static_cast<int>(chips.size()));
    }
    for (const auto& detector : detectors_)
        if (for_sf(detector->sf()))
            detector->rewind(first / 2);
}

void ChannelSearch::forget_before(std::int64_t sample)
{
    for (const auto& detector : detectors_)
        sample =
            std::min(sample, std::max(2 * detector->oldest_chip(), end() - max_preamble_samples));
    sample -= std::int64_t{lead_symbols} * longest_symbol_;
    samples_.forget_before(sample);
    chips_.forget_before(sample / 2);
}

void place_in_input(Frame& frame, const Channel& channel, double rate_hz)
{
    frame.time_s = std::max(0.0, frame.time_s);
    frame.sample = std::llround(frame.time_s * rate_hz);
    frame.freq_hz = channel.freq_hz;
    frame.cfo_hz *= channel.invert_iq ? -1 : 1;
    if (auto* details = std::get_if<LoraDetails>(&frame.details))
        details->format.invert_iq = channel.invert_iq;
}

} // namespace gr::chirphop::lora
