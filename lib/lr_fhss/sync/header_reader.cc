// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/sync/header_reader.h"

#include "dsp/kernels.h"
#include "lr_fhss/coding/hopping.h"
#include "lr_fhss/coding/turbo.h"
#include "lr_fhss/demod/fading.h"

namespace gr::chirphop::lr_fhss {
namespace {

/// The sync word's energy over the total noise on it, once STO and CFO are refined. A lower limit
/// passes more noise on to the decoder.
constexpr double min_sync_energy = 14;
/// Nats by which a steady carrier is preferred, and by which the runner-up may lag and be tried.
constexpr double steady_log_odds = 3;
constexpr double runner_up_margin = 4;
/// The STOs, in bits, and the CFOs that are tried on the sync word. They cover the error of a
/// HeaderCandidate; finer steps cost time.
constexpr std::array sync_stos{-0.3, -0.15, 0.0, 0.15, 0.3};
constexpr int sync_cfo_steps = 3;
constexpr double sync_cfo_step_hz = 1.8;
/// The CFOs that are then tried on the whole block, which is longer and so needs finer steps.
constexpr int block_cfo_steps = 4;
constexpr double block_cfo_step_hz = 0.65;
/// The step between the drifts that are tried on it. Half a step turns its ends by 0.07 turns.
constexpr double block_drift_step = 22 / dsp::squared(bit_rate);
/// Above this SNR of a bit, the detector can afford a phase that moves as fast as in fading.
constexpr double min_fading_snr = 4;
/// An antenna with this share of the sync word's power is also tried alone, because the errors in
/// the others' gains may cost more than they add. Less tries more.
constexpr double min_lone_share = 0.85;
/// The errors in bits and in narrow channels that two replicas of one frame may show. Wider limits
/// try more pairs that do not belong together.
constexpr double replica_time_tolerance = 0.45;
constexpr double replica_freq_tolerance = 0.02;

std::vector<float> sync_signs(std::uint32_t sync_word)
{
    Bits block(sync_start - 1, 1);
    const Bits word = bits_of(sync_word, sync_bits);
    block.push_back(1);
    block.insert(block.end(), word.begin(), word.end());
    std::vector<float> signs = signs_of(block);
    std::fill_n(signs.begin(), sync_start, 0);
    signs.resize(header_bits + 1);
    return signs;
}

/// The STO and the residual CFO at which the sync word is strongest.
std::pair<double, double> refine_on_sync(const Strip& strip, const std::vector<float>& signs)
{
    std::pair<double, double> best;
    double best_power = -1;
    for (const double sto : sync_stos) {
        Edges edges = matched_filter(strip, sto);
        for (Samples& values : edges.antennas)
            std::transform(values.begin(), values.end(), signs.begin(), values.begin(),
                           [](Sample value, float sign) { return value * sign; });
        for (int step = -sync_cfo_steps; step <= sync_cfo_steps; ++step) {
            const double freq = step * sync_cfo_step_hz / bit_rate;
            double power = 0;
            for (const Samples& values : edges.antennas)
                power += dsp::power_of(
                    dsp::kernels().mix_sum(&values[sync_start], sync_bits + 1, {0, -freq, 0}));
            if (power > best_power) {
                best_power = power;
                best = {sto, freq};
            }
        }
    }
    return best;
}

struct CarrierFit {
    dsp::Sweep carrier; ///< what is left in the edges
    double score = -INFINITY;
    bool drifts = false;
};

/// The best carrier without drift, and the best of all, in edges that were cut out along
/// `cut_drift`. The sync word counts with its signs, and
/// the unknown bits by their squares. With S and Q those two sums, and Q turned back by twice the
/// phase of S, the log-likelihood at the best phase is to second order
///
///     score = abs(S) + Re(Q) + 2 Im(Q)^2 / (abs(S) + 4 abs(Q)).
std::pair<CarrierFit, CarrierFit> search_carrier(const Samples& edges,
                                                 const std::vector<float>& signs, double power,
                                                 const std::vector<float>& total_noise,
                                                 double cut_drift, double max_drift)
{
    constexpr int group = 5; // edges that are summed first
    constexpr int groups = (header_bits + 1) / group;
    std::array<Sample, groups> known{};
    std::array<Sample, groups> squares{};
    for (int edge = 0; edge <= header_bits; ++edge) {
        const double noise = std::max<double>(total_noise[edge], power / max_edge_snr);
        if (signs[edge] != 0)
            known[edge / group] +=
                edges[edge] * static_cast<float>(signs[edge] * 2 * std::sqrt(power) / noise);
        else
            squares[edge / group] += weighted_square(edges[edge], power, total_noise[edge]);
    }
    constexpr int first_known = sync_start / group;
    constexpr int known_groups = sync_bits / group + 1;
    const int drift_steps = dsp::nearest(max_drift / block_drift_step);
    CarrierFit steady;
    CarrierFit best;
    for (int drift_index = -drift_steps; drift_index <= drift_steps; ++drift_index)
        for (int step = -block_cfo_steps; step <= block_cfo_steps; ++step) {
            const dsp::Sweep carrier{0, step * block_cfo_step_hz / bit_rate,
                                     drift_index * block_drift_step - cut_drift};
            const dsp::Sweep at_first = carrier.from((group - 1 - header_bits) / 2.0);
            const dsp::Sweep by_group{-at_first.turns, -at_first.rate * group,
                                      -at_first.slope * group * group};
            const Sample sync = dsp::kernels().mix_sum(&known[first_known], known_groups,
                                                       by_group.from(first_known));
            const Sample rest = dsp::kernels().mix_sum(squares.data(), groups, by_group + by_group);
            const float height = dsp::magnitude_of(sync) + 1e-9F;
            const Sample aligned = rest * dsp::squared(std::conj(sync) / height);
            const double score =
                height + aligned.real() +
                2 * dsp::squared(aligned.imag()) / (height + 4 * dsp::magnitude_of(rest));
            if (score > best.score)
                best = {carrier, score, drift_index != 0};
            if (drift_index == 0 && score > steady.score)
                steady = {carrier, score};
        }
    return {steady, best};
}

CodedHop coded_hop(const Replica& replica, std::uint32_t sync_word)
{
    CodedHop hop{&replica.detector, SoftBits(header_bits), std::vector<int>(header_bits, -1), {}};
    const Bits word = bits_of(sync_word, sync_bits);
    for (int bit = 0; bit < sync_bits; ++bit)
        hop.known[sync_start + bit] = word[bit] != 0 ? known_llr : -known_llr;
    hop.known[1] = -known_llr;
    for (int bit = 0; bit < header_coded_bits; ++bit)
        hop.coded[header_places()[bit]] = bit;
    return hop;
}

/// Where blocks with these countdowns differ. CRC and code are linear, so nothing else matters.
Bits difference(int countdown, int other)
{
    Bits bits = header_block({{}, 1, countdown});
    const Bits others = header_block({{}, 1, other});
    std::transform(bits.begin(), bits.end(), others.begin(), bits.begin(), std::bit_xor<>());
    return bits;
}

int blocks_between(const Place& earlier, const Place& later)
{
    return static_cast<int>(std::lround((later.start - earlier.start) / header_bits));
}

/// The antenna that has nearly all of the sync word's power, if there are several.
std::optional<std::size_t> lone_antenna(const Strip& strip, const std::vector<float>& signs)
{
    if (strip.antennas.size() == 1)
        return std::nullopt;
    const Samples gains = known_gains(matched_filter(strip), signs);
    for (std::size_t antenna = 0; antenna < gains.size(); ++antenna)
        if (dsp::power_of(gains[antenna]) > min_lone_share * power_of(gains))
            return antenna;
    return std::nullopt;
}

std::vector<Replica> hypotheses_in(const Strip& strip, const Band& band, Place place,
                                   const ReceiverConfig& config, double max_drift)
{
    const std::vector<float> signs = sync_signs(config.sync_word);
    const auto [sto, freq] = refine_on_sync(strip, signs);
    place.start += sto;
    place.freq += freq;
    Edges edges = matched_filter(strip, sto);
    edges.derotate({0, freq, 0});

    const Samples gains = known_gains(edges, signs);
    const double power = power_of(gains);
    std::vector<float> total_noise(edges.size(), static_cast<float>(edges.noise));
    if (config.caed == Caed::soft)
        total_noise = measure_total_noise(edges, power, total_noise);
    double energy = 0;
    for (int edge = sync_start; edge <= sync_start + sync_bits; ++edge)
        energy += power / total_noise[edge];
    if (!(energy > min_sync_energy))
        return {};

    const Samples combined = combine_mrc(edges, gains);
    auto [steady, drifting] =
        search_carrier(combined, signs, power, total_noise, place.drift, max_drift);
    steady.score += steady_log_odds;
    std::vector<CarrierFit> fits{steady};
    if (drifting.drifts)
        fits.insert(drifting.score > steady.score ? fits.begin() : fits.end(), drifting);

    std::vector<Replica> replicas;
    for (const CarrierFit& fit : fits) {
        if (fit.score < fits.front().score - runner_up_margin)
            break;
        const Place refined{place.start, header_bits, place.freq + fit.carrier.rate,
                            place.drift + fit.carrier.slope};
        Edges turned{{combined}, edges.noise};
        turned.derotate(fit.carrier);
        const std::vector<float> amplitudes(edges.size(), static_cast<float>(std::sqrt(power)));
        const bool is_fading = power > min_fading_snr * edges.noise;
        replicas.push_back(
            {refined, power,
             config.demodulation == Demodulation::slope
                 ? HopDetector(phase_slopes(band.cut(refined)))
                 : HopDetector(turned.antennas.front(), amplitudes, total_noise, is_fading)});
    }
    if (config.demodulation == Demodulation::sequence) {
        const std::vector<float> noise(edges.size(), static_cast<float>(edges.noise));
        const FadingHop hop(edges, noise);
        replicas.push_back({place, power, HopDetector(hop.values, hop.amplitudes, noise, true)});
    }
    return replicas;
}

} // namespace

std::vector<Replica> refine_candidate(const Band& band, const HeaderCandidate& candidate,
                                      const ReceiverConfig& config, double max_drift)
{
    Strip strip = band.cut(candidate.place);
    std::vector<Replica> replicas = hypotheses_in(strip, band, candidate.place, config, max_drift);
    const std::optional<std::size_t> lone = lone_antenna(strip, sync_signs(config.sync_word));
    if (lone && !replicas.empty()) {
        strip.antennas = {strip.antennas[*lone]};
        std::vector<Replica> alone = hypotheses_in(strip, band, candidate.place, config, max_drift);
        if (!alone.empty())
            replicas.insert(replicas.begin(), std::move(alone.front()));
    }
    return replicas;
}

std::optional<Header> read_header(const std::vector<const Replica*>& replicas,
                                  std::uint32_t sync_word)
{
    static const SoftBits known = known_header_bits();
    const Place& first = replicas.front()->place;
    const int span = blocks_between(first, replicas.back()->place);
    // Alone, a replica's countdown is read with the rest. Together, each possible one is tried.
    for (int countdown = span; countdown < (span == 0 ? 1 : max_headers); ++countdown) {
        std::vector<CodedHop> hops;
        for (const Replica* replica : replicas) {
            hops.push_back(coded_hop(*replica, sync_word));
            if (replica != replicas.front())
                hops.back().inverted =
                    difference(countdown, countdown - blocks_between(first, replica->place));
        }
        std::optional<Header> header;
        const auto is_valid = [&](const Bits& message) {
            header = parse_header(message);
            return header && (span == 0 || header->countdown == countdown);
        };
        if (decode_iteratively(hops, header_code(), header_coded_bits, known, is_valid).is_valid &&
            header) {
            header->format.sync_word = sync_word;
            return header;
        }
    }
    return std::nullopt;
}

bool could_be_one_frame(const Place& earlier, const Place& later, double max_drift)
{
    const int blocks = blocks_between(earlier, later);
    const double apart = later.start - earlier.start;
    if (blocks < 1 || blocks >= max_headers ||
        std::abs(apart - blocks * header_bits) > replica_time_tolerance)
        return false;
    // Both grids are multiples of four channels; every other block is half a channel off.
    const double off_grid = std::abs(std::remainder(later.freq - earlier.freq, 4));
    const double tolerance = max_drift * apart + replica_freq_tolerance;
    return off_grid < tolerance || (blocks % 2 == 1 && std::abs(off_grid - 0.5) < tolerance);
}

} // namespace gr::chirphop::lr_fhss
