// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/synchroniser.h"

#include "dsp/maths.h"
#include "fsk/gfsk.h"

namespace gr::chirphop::fsk {
namespace {

/// Noise then passes less than once in a year. LoRaWAN's marker must explain a fifth of the power
/// for that, and the weakest frame that can be read has a half.
constexpr double min_evidence = 35;
/// No antenna counts as more than 20 dB above its noise: the pulse shape is not known better.
constexpr float min_residual_share = 0.01F;
/// Starts are tried this many bits to each side of a candidate's.
constexpr double sto_reach = 0.4;
/// The transceivers' Gaussian filters. Their BT 0.7 and 1 are near enough to the nominal one.
constexpr std::array other_bts{0.0, 0.5, 0.3};
/// The index is tried up to this share from the nominal one, in steps of at most this size. Half
/// such a step moves a tone by an eighth of the bit rate, which loses 0.2 dB.
constexpr double index_reach = 0.25;
constexpr double max_index_step = 0.5;

/// In turns, for an index of 1.
std::vector<double> marker_phases(const SignalModel& model, Preamble preamble, double bt)
{
    const GfskPhase phase(model.marker(preamble), 1, bt);
    std::vector<double> phases(model.marker_samples);
    for (int n = 0; n < model.marker_samples; ++n)
        phases[n] = phase.at(static_cast<double>(n) / model.oversampling);
    return phases;
}

Samples waveform_of(const std::vector<double>& phases, double index)
{
    Samples waveform(phases.size());
    std::transform(phases.begin(), phases.end(), waveform.begin(),
                   [index](double phase) { return dsp::phasor(index * phase); });
    return waveform;
}

Samples marker_waveform(const SignalModel& model, Preamble preamble, const Keying& keying)
{
    return waveform_of(marker_phases(model, preamble, keying.bt), keying.index);
}

/// Where `shares` have their top, as an index with a fraction.
double top_of(const std::vector<float>& shares)
{
    const auto top = std::max_element(shares.begin() + 1, shares.end() - 1);
    return static_cast<double>(top - shares.begin()) + vertex(top[-1], top[0], top[1]);
}

} // namespace

Synchroniser::Synchroniser(const SignalModel& model, Detection detection)
    : model_(model), detection_(detection), fit_(model, detection),
      ending_in_zero_(marker_waveform(model, Preamble::ends_in_zero, {model.format.index()})),
      ending_in_one_(marker_waveform(model, Preamble::ends_in_one, {model.format.index()}))
{
}

Keying Synchroniser::best_keying(const std::deque<dsp::History>& antennas,
                                 const Candidate& candidate)
{
    // A stronger filter looks like a smaller deviation, so each gets its own best index.
    const double nominal = model_.format.index();
    const int steps = static_cast<int>(std::ceil(index_reach * nominal / max_index_step));
    const double step = index_reach * nominal / steps;
    const auto fitted = [&](double bt) {
        const std::vector<double> phases = marker_phases(model_, candidate.preamble, bt);
        const auto share_of = [&](double index) {
            return fit_.best_cfo(antennas, candidate.sample, waveform_of(phases, index)).share;
        };
        std::vector<float> shares;
        for (int each = -steps; each <= steps; ++each)
            shares.push_back(share_of(nominal + each * step));
        const Keying keying{nominal + (top_of(shares) - steps) * step, bt};
        return std::pair{share_of(keying.index), keying};
    };
    auto best = fitted(Keying{}.bt);
    for (const double bt : other_bts)
        if (const auto other = fitted(bt); other.first > best.first)
            best = other;
    return best.second;
}

std::optional<Sync> Synchroniser::fit(const std::deque<dsp::History>& antennas,
                                      const Candidate& candidate)
{
    const bool is_nominal = detection_ == Detection::coherent;
    const Keying keying =
        is_nominal ? Keying{model_.format.index()} : best_keying(antennas, candidate);
    const Samples waveform = !is_nominal ? marker_waveform(model_, candidate.preamble, keying)
                             : candidate.preamble == Preamble::ends_in_zero ? ending_in_zero_
                                                                            : ending_in_one_;
    const MarkerFit::Peak first = fit_.best_cfo(antennas, candidate.sample, waveform);
    if (!(fit_.evidence(first.share, antennas.size()) > min_evidence))
        return std::nullopt;

    const int reach = dsp::nearest(sto_reach * model_.oversampling);
    std::vector<float> shares;
    std::vector<double> cfos;
    for (int shift = -reach; shift <= reach; ++shift) {
        const MarkerFit::Peak peak =
            shift == 0 ? first : fit_.best_cfo(antennas, candidate.sample + shift, waveform);
        shares.push_back(peak.share);
        cfos.push_back(peak.cfo);
    }
    const double top = top_of(shares);
    const int whole = dsp::nearest(top);
    Sync sync{candidate.preamble,
              keying,
              candidate.sample + whole - reach,
              top - whole,
              cfos[whole],
              {},
              {}};
    for (const auto& [gain, power] : fit_.gains(antennas, sync.sample, waveform, sync.cfo)) {
        const float noise = std::max(power - dsp::power_of(gain), min_residual_share * power);
        sync.gains.push_back(gain);
        sync.weights.push_back(std::isnormal(noise) ? std::conj(gain) / noise : Sample{});
    }
    return sync;
}

} // namespace gr::chirphop::fsk
