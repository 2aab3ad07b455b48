// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/demod/payload_reader.h"

#include "dsp/kernels.h"
#include "lr_fhss/coding/turbo.h"
#include "lr_fhss/demod/erasures.h"
#include "lr_fhss/demod/fading.h"
#include "lr_fhss/demod/steering.h"

namespace gr::chirphop::lr_fhss {
namespace {

using dsp::squared;

/// By how much a hop's power may differ from the headers', as a share of it, before its own counts.
constexpr double power_spread = 0.45;
/// An SX126x sends only half of the last bit, so the last edge has this much of its pulse.
constexpr float last_edge_share = 0.3F;
/// Hops that are more narrow channels apart than this do not count as interference.
constexpr double max_interferer_distance = 2;
/// A squared edge's variance is 2 N^2 + 4 P N + this * P^2. The last term is from its neighbours.
constexpr double square_self_noise = 0.5;
/// Turns those inverse variances into the power's: about 2 * 0.8^2, as only the part in phase
/// counts and blind_gains() keeps 0.8 of the square.
constexpr double power_precision = 1.3;
/// The overlap of two MSK spectra is fitted by a Gaussian main lobe, and a floor for the sidelobes.
constexpr double overlap_peak = 1.17;
constexpr double overlap_width = 0.2;
constexpr double overlap_sidelobes = 0.004;

std::vector<float> interference_on(const Place& place,
                                   const std::vector<const AcquiredFrame*>& others)
{
    std::vector<float> interference(place.bits + 1);
    for (const AcquiredFrame* other : others)
        for (std::size_t index = other->first_hop(); index < other->hops.size(); ++index) {
            const AcquiredFrame::Hop& hop = other->hops[index];
            if (hop.is_cancelled ||
                std::abs(hop.place.freq - place.freq) > max_interferer_distance ||
                hop.place.end() < place.start || hop.place.start > place.end())
                continue;
            const auto power =
                static_cast<float>(other->power * spectral_overlap(hop.place.freq - place.freq));
            const int first = std::max(0, dsp::nearest(hop.place.start - place.start));
            const int last =
                std::min(place.bits, static_cast<int>(hop.place.end() - place.start + 1.5));
            for (int edge = first; edge <= last; ++edge)
                interference[edge] += power;
        }
    return interference;
}

/// A hop of unknown bits, with its antennas combined. The edges of erased bits are zero.
struct BlindHop {
    Samples values;
    std::vector<float> amplitudes;
    std::vector<float> total_noise;

    BlindHop(const Fragment& fragment, double expected_power, Caed caed, Propagation propagation)
    {
        Edges edges = matched_filter(fragment.strip);
        std::vector<bool> is_erased(edges.size());
        for (const int bit : fragment.erased_bits)
            for (const int edge : {bit, bit + 1}) {
                is_erased[edge] = true;
                for (Samples& antenna : edges.antennas)
                    antenna[edge] = 0;
            }
        const auto antennas = static_cast<float>(edges.antennas.size());
        total_noise.assign(edges.size(), static_cast<float>(edges.noise));
        const bool is_weighted = caed == Caed::soft;
        for (int edge = 0; is_weighted && edge < edges.size(); ++edge)
            total_noise[edge] += fragment.interference[edge] / antennas;
        if (propagation == Propagation::fading) {
            FadingHop hop(edges, total_noise);
            values = std::move(hop.values);
            amplitudes = std::move(hop.amplitudes);
            return;
        }

        // The hop's own power and the headers' are averaged, each weighted by its inverse variance.
        const std::vector<float> first_guess =
            is_weighted ? measure_total_noise(edges, expected_power, total_noise) : total_noise;
        std::vector<float> reliability;
        double precision = 0;
        for (int edge = 0; edge < edges.size(); ++edge) {
            const double snr = is_erased[edge] ? 0 : expected_power / first_guess[edge];
            reliability.push_back(
                static_cast<float>(snr * snr / (2 + 4 * snr + square_self_noise * snr * snr)));
            precision += power_precision * reliability.back();
        }
        const Samples gains = blind_gains(edges, reliability);
        const double own_share = 1 / (1 + 1 / (precision * squared(power_spread)));
        const double power = expected_power + own_share * (power_of(gains) - expected_power);
        amplitudes.assign(edges.size(), static_cast<float>(std::sqrt(power)));
        values = combine_mrc(edges, gains);
        if (is_weighted)
            total_noise = measure_total_noise({{values}, edges.noise}, power, total_noise);
    }
};

/// Removes a carrier, whose time counts in bits from the strip's first sample.
void derotate(Strip& strip, const dsp::Sweep& carrier)
{
    for (Samples& samples : strip.antennas)
        dsp::kernels().mix(
            samples.data(), samples.data(), static_cast<int>(samples.size()),
            {0, -carrier.rate / samples_a_bit, -carrier.slope / squared(samples_a_bit)});
}

/// Updates the track from the unknown bits of a fragment that was cut out on it. Removes the
/// fragment's residual CFO, and returns it.
double follow_carrier(CarrierTrack& track, Fragment& fragment, double power, Caed caed,
                      Propagation propagation)
{
    BlindHop hop(fragment, power, caed, propagation);
    for (std::size_t edge = 0; edge < hop.values.size(); ++edge)
        hop.values[edge] =
            weighted_square(hop.values[edge], squared(hop.amplitudes[edge]), hop.total_noise[edge]);
    const double residual_cfo = track.update(hop.values, 2);
    derotate(fragment.strip, {0, residual_cfo, 0});
    return residual_cfo;
}

} // namespace

double spectral_overlap(double distance)
{
    return overlap_peak * std::exp(-squared(distance) / overlap_width) +
           overlap_sidelobes / (1 + squared(squared(distance)));
}

std::vector<Fragment> cut_fragments(const Band& band, AcquiredFrame& frame,
                                    const std::vector<const AcquiredFrame*>& others,
                                    Propagation propagation)
{
    std::vector<Fragment> fragments;
    CarrierTrack track =
        propagation == Propagation::fading ? frame.carrier.under_fading() : frame.carrier;
    for (std::size_t index = max_headers; index < frame.hops.size(); ++index) {
        track = track.at(frame.hops[index].place.middle());
        Place& place = frame.place_on(track, index);
        Fragment& fragment =
            fragments.emplace_back(Fragment{band.cut(place), interference_on(place, others)});
        if (frame.caed == Caed::erase)
            fragment.erased_bits = erasures_in(place, frame.sync_power, others);
        if (const Whitening* whitening = band.whitening_at(place);
            whitening && propagation == Propagation::flat)
            steer(fragment, whitening->whiten(frame.gains.steering()), frame.power);
        place.freq += follow_carrier(track, fragment, frame.power, frame.caed, propagation);
    }
    return fragments;
}

void retrack_in_fading(std::vector<Fragment>& fragments, double power)
{
    // This track is the carrier's distance from the steady one, from the last header's middle on.
    CarrierTrack track = CarrierTrack{-header_bits / 2.0}.under_fading();
    double start = 0;
    for (Fragment& fragment : fragments) {
        Strip& strip = fragment.strip;
        const double middle = strip.bits / 2.0;
        track = track.at(start + middle);
        derotate(strip, dsp::Sweep{0, track.cfo, track.drift}.from(strip.time_at(0) - middle));
        follow_carrier(track, fragment, power, Caed::soft, Propagation::fading);
        start += strip.bits;
    }
}

std::vector<HopDetector> detectors_for(const std::vector<Fragment>& fragments, double power,
                                       Demodulation demodulation, Caed caed,
                                       Propagation propagation)
{
    std::vector<HopDetector> detectors;
    for (const Fragment& fragment : fragments) {
        const BlindHop hop(fragment, power, caed, propagation);
        std::vector<float> amplitudes = hop.amplitudes;
        if (&fragment == &fragments.back())
            amplitudes.back() *= last_edge_share;
        if (demodulation == Demodulation::sequence) {
            detectors.emplace_back(hop.values, amplitudes, hop.total_noise,
                                   propagation == Propagation::fading);
        } else {
            SoftBits slopes = phase_slopes(fragment.strip);
            const float min_noise =
                *std::min_element(hop.total_noise.begin(), hop.total_noise.end());
            for (std::size_t bit = 0; bit < slopes.size(); ++bit) {
                const auto own = squared(hop.amplitudes[bit + 1]);
                slopes[bit] *= amplitudes[bit + 1] / std::sqrt(own) * (own + min_noise) /
                               (own + hop.total_noise[bit + 1]);
            }
            detectors.emplace_back(slopes);
        }
        for (const int bit : fragment.erased_bits)
            detectors.back().erase(bit);
    }
    return detectors;
}

SoftBits known_fragment_bits(int bits)
{
    SoftBits known(bits);
    known[guard_bits - 1] = -known_llr;
    return known;
}

DecodedPayload decode_payload(const std::vector<HopDetector>& detectors, CodingRate cr, int length)
{
    const std::vector<int> order = payload_order(cr, length);
    auto next = order.begin();
    std::vector<CodedHop> hops;
    for (const HopDetector& detector : detectors) {
        std::vector<int> coded(guard_bits, -1);
        coded.insert(coded.end(), next, next + detector.bits() - guard_bits);
        next += detector.bits() - guard_bits;
        hops.push_back({&detector, known_fragment_bits(detector.bits()), coded, {}});
    }
    const TurboResult result =
        decode_iteratively(hops, payload_code(), payload_coded_bits(length), {},
                           [](const Bits& message) { return parse_payload(message).second; });
    return {parse_payload(result.message).first, result.is_valid, result.coded};
}

} // namespace gr::chirphop::lr_fhss
