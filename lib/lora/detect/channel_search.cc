// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/detect/channel_search.h"

#include "lora/antennas/steering.h"
#include "lora/detect/summing_detector.h"
#include "lora/published/equal_symbols_detector.h"
#include "lora/published/stepwise_synchroniser.h"
#include "lora/sync/synchroniser.h"

namespace gr::chirphop::lora {
namespace {

/// Samples of a preamble that are kept. Bounds the memory that an endless one takes.
constexpr std::int64_t max_preamble_samples = 1 << 20;
/// Samples that are kept for cues: 8 s at 125 kHz.
constexpr std::int64_t cued_samples = 1 << 21;
/// Covers the two windows that a rewind adds, and the shift by a candidate's bin.
constexpr int lead_margin = 3;
/// Symbols before a frame that a second search, and its synchronisation, go back.
constexpr int lead_symbols = Detector::depth + windows_before + lead_margin;

/// Symbols of silence, beyond those that are read, in which the last candidates end.
constexpr int closing_symbols = 4;
/// A candidate's last window itself, and one more for the shift by its bin.
constexpr int alignment_symbols = 2;
/// The search reaches this far beyond the largest drift, so that noise does not push one out of it.
constexpr double drift_margin = 1.1;

std::int64_t symbol_samples(const Candidate& candidate) { return oversampling << candidate.sf; }

} // namespace

ChannelSearch::ChannelSearch(const ReceiverConfig& config, const Channel& channel)
    : synchronisation_(config.synchronisation), invert_iq_(channel.invert_iq),
      takes_cues_(config.air.takes_cues), samples_(config.antennas), chips_(samples_)
{
    for (const int sf : channel.sfs) {
        const double carrier_hz = config.center_hz == 0 ? 0 : channel.freq_hz;
        SignalModel model{sf, channel.bw_hz, invert_iq_ ? -carrier_hz : carrier_hz};
        if (config.air.max_drift_hz_s)
            model.max_drift_hz_s = drift_margin * *config.air.max_drift_hz_s;
        model.warm_up_s = crystal_warm_up_s;
        arrays_.try_emplace(sf, samples_, model);
        longest_symbol_ = std::max(longest_symbol_, model.samples());
        // The paper's strategies come with its detector, at the setting that it chooses.
        if (config.equal_symbols || synchronisation_ != Synchronisation::tracking)
            detectors_.push_back(std::make_unique<EqualSymbolsDetector>(
                sf, config.antennas, config.equal_symbols.value_or(EqualSymbols{})));
        else
            detectors_.push_back(std::make_unique<SummingDetector>(sf, config.antennas));
    }
}

void ChannelSearch::append(std::vector<Samples>& antennas)
{
    for (std::size_t antenna = 0; antenna < samples_.size(); ++antenna) {
        Samples& samples = antennas[antenna];
        if (invert_iq_)
            for (Sample& sample : samples)
                sample = std::conj(sample);
        samples_[antenna].append(samples.data(), static_cast<int>(samples.size()));
    }
    chips_.extend();
}

void ChannelSearch::append_silence()
{
    for (dsp::History& antenna : samples_)
        antenna.append_silence((Detector::depth + windows_to_synchronise + closing_symbols) *
                               longest_symbol_);
    chips_.extend();
}

std::vector<Candidate> ChannelSearch::detect()
{
    std::vector<Candidate> found;
    for (const auto& detector : detectors_)
        detector->advance(chips_.chips(), found);
    return found;
}

std::vector<Candidate> ChannelSearch::under_way() const
{
    std::vector<Candidate> all;
    for (const auto& detector : detectors_)
        for (const Candidate& candidate : detector->under_way())
            all.push_back(candidate);
    return all;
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
    AntennaArray& own = array(candidate.sf);
    if (own.size() > 1)
        own.steer(steering_for(own, candidate));
    return synchronise_in_beam(candidate);
}

std::vector<Lock> ChannelSearch::synchronise_in_beam(const Candidate& candidate)
{
    AntennaArray& own = array(candidate.sf);
    std::vector<Lock> locks = synchronisation_ == Synchronisation::tracking
                                  ? lora::synchronise(own.beam(), candidate)
                                  : synchronise_stepwise(own.beam(), candidate, synchronisation_);
    for (Lock& lock : locks)
        lock.steering = own.steering();
    return locks;
}

void ChannelSearch::search_again(std::int64_t first, std::int64_t end,
                                 const std::function<bool(int)>& for_sf)
{
    chips_.renew(first, end);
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
    for (dsp::History& antenna : samples_)
        antenna.forget_before(takes_cues_ ? std::min(sample, end() - cued_samples) : sample);
    // Only the synchronisation goes back by windows_before, and it reads no chips.
    chips_.forget_before(sample + std::int64_t{windows_before} * longest_symbol_);
}

bool carries(const Channel& channel, const Format& format)
{
    return channel.bw_hz == format.bw_hz && channel.invert_iq == format.invert_iq &&
           std::find(channel.sfs.begin(), channel.sfs.end(), format.sf) != channel.sfs.end();
}

void place_in_input(Frame& frame, const Channel& channel, double rate_hz)
{
    // The channel may have begun within the preamble. The frame's end stays where it is.
    frame.duration_s += std::min(0.0, frame.time_s);
    frame.time_s = std::max(0.0, frame.time_s);
    frame.sample = std::llround(frame.time_s * rate_hz);
    frame.freq_hz = channel.freq_hz;
    frame.cfo_hz *= channel.invert_iq ? -1 : 1;
    if (frame.drift_hz_s && channel.invert_iq)
        frame.drift_hz_s = -*frame.drift_hz_s;
    for (AntennaReport& antenna : frame.antennas)
        antenna.phase_deg *= channel.invert_iq ? -1 : 1;
    if (auto* details = std::get_if<LoraDetails>(&frame.details))
        details->format.invert_iq = channel.invert_iq;
}

} // namespace gr::chirphop::lora
