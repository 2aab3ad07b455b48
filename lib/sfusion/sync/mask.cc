// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/sync/mask.h"

#include "dsp/kernels.h"
#include "dsp/noise_floor.h"

namespace gr::chirphop::sfusion {
namespace {

using dsp::squared;
using lora::Chirp;
using lora::Estimate;

/// No chirp counts as having a higher SNR than this, so that no single one decides.
constexpr double max_snr = 10;
/// At most this many SFOs are tried on each side of the preamble's, which bounds the work.
constexpr int max_sfo_steps = 40;
/// Nats against a CFO that the SFO does not explain: most radios derive both from one crystal.
constexpr float two_crystal_cost = 2;
/// The noise is the mean over this many chirps of the preamble. Each costs an FFT.
constexpr int noise_chirps = 4;
/// The tracker's standard deviation of the SFO is widened by this. More tries more SFOs.
constexpr double sfo_sigma_margin = 1.5;
/// SFOs are tried out to this many standard deviations, in steps that move the last pilot by a
/// quarter of a chip.
constexpr double sfo_search_sigmas = 2.5;
constexpr double sfo_steps_per_chip = 4;
/// About ln(2 sfo_search_sigmas / sqrt(2 pi)), which gives the SFOs' prior a mean of 1.
constexpr double sfo_prior_offset = 0.6;
/// A chirp's height is clipped to 1 + this / sqrt(snr) times the expected one, to limit
/// the effect of other signals.
constexpr double height_margin = 2.5;
/// A chirp with this many times the energy of the preamble's usual one lies in a much stronger
/// signal, such as the frame before. It tells nothing.
constexpr double max_energy_ratio = 8;
/// The log priors that the SFD lies where it is expected, and a third of a chip to one side.
constexpr float centre_log_prior = -0.5F;
constexpr float side_log_prior = -1.5F;
/// Segments can be turned to an STO of a chip or two, so a chirp is measured every this many chips.
constexpr int remeasure_chips = 3;
/// The preamble's energy is taken as at least this many times the noise, so that it is never zero.
constexpr double min_preamble_energy = 2;

/// The delimiter's down-chirps are also added in phase below this SNR. Above it they are clear
/// enough one by one. That hypothesis costs these nats, as it gives noise a second chance.
constexpr double max_in_phase_snr = 6;
constexpr float in_phase_cost = 0.7F;
/// The standard deviation of a CFO that was detected in phase, in bins. Less trusts it more.
constexpr double detected_cfo_sigma = 0.03;

template <typename Cache, typename Make>
const auto& cached(Cache& cache, const typename Cache::key_type& key, Make make)
{
    const auto found = cache.find(key);
    return found != cache.end() ? found->second : cache.emplace(key, make()).first->second;
}

/// Of signal, noise and interference, in all the bands of a chirp.
double energy_of(const lora::Segments& segments)
{
    return dsp::power_of(lora::sum_of(segments)) + lora::spread_of(segments, 0);
}

/// A higher CFO puts a down-chirp two bins lower. So the even and the odd bins are set apart, each
/// in falling order from the first, and then CFOs can be summed side by side.
LlrsByParity by_parity(const std::vector<float>& llrs)
{
    const std::size_t half = llrs.size() / 2;
    LlrsByParity rows;
    for (std::size_t parity = 0; parity < rows.size(); ++parity) {
        rows[parity].resize(half);
        rows[parity][0] = llrs[parity];
        for (std::size_t step = 1; step < half; ++step)
            rows[parity][step] = llrs[llrs.size() + parity - 2 * step];
    }
    return rows;
}

/// Adds to each integer CFO, from -N/4 up, the LLR of the bin in which it puts a down-chirp that
/// comes so many thirds of a chip late. `llrs` were measured at that fraction of a chip.
void add_by_cfo(std::vector<float>& sums, const LlrsByParity& llrs, int thirds)
{
    const auto chips = 2 * static_cast<int>(sums.size());
    const int lowest = (chips / 2 - (thirds - dsp::wrap(thirds, 3)) / 3) & (chips - 1);
    add_shifted(sums, llrs[lowest % 2], -(lowest / 2));
}

void keep_greater(std::vector<float>& best, const std::vector<float>& more)
{
    std::transform(best.begin(), best.end(), more.begin(), best.begin(),
                   [](float a, float b) { return std::max(a, b); });
}

} // namespace

double noise_at(lora::Baseband& signal, const Estimate& last)
{
    const int chips = signal.model.chips();
    const lora::Tracker tracker(signal.model, lora::Coherence::symbol);
    std::vector<float> powers(chips);
    std::vector<double> floors;
    for (int age = 0; age < noise_chirps; ++age) {
        const dsp::Buffer& bins = signal.correlator.correlate(tracker.move(last, -2 * age - 1));
        floors.push_back(dsp::measure_bins(powers.data(), bins.data(), chips, 0).floor);
    }
    const double ceiling = max_energy_ratio * dsp::nth_smallest(floors, 1);
    double noise = 0;
    for (const double floor : floors)
        noise += std::min(floor, ceiling) / noise_chirps;
    return noise;
}

Mask::Mask(lora::Baseband& signal, const lora::SignalModel& model, const Candidate& candidate,
           int reach)
    : signal_(signal), model_(model), chips_(model.chips()),
      tracker_(model.without_carrier(), lora::Coherence::symbol),
      detected_cfo_(candidate.estimate.cfo)
{
    noise_ = noise_at(signal, candidate.estimate);
    if (!(noise_ > 0))
        return;
    fit(candidate);
    sfo_sigma_ = sfo_sigma_margin * std::sqrt(last_.covariance.back());
    const double steps = sfo_search_sigmas * sfo_sigma_ * sfo_steps_per_chip * (reach - middle_);
    sfo_steps_ = steps < max_sfo_steps ? static_cast<int>(steps) : max_sfo_steps;
    sfo_step_ = sfo_search_sigmas * sfo_sigma_ / (sfo_steps_ + 0.5);
}

/// Chen et al. (2025), section 5.3.2: a window that straddles two up-chirps holds a chirp that
/// folds in its middle, and so shows the symbol timing offset (STO) apart from the CFO.
void Mask::fit(const Candidate& candidate)
{
    const Chirp straddling{chips_, chips_ / 2};
    lora::Track track;
    for (int index = 1 - candidate.windows; index < 0; ++index) {
        const Estimate at = tracker_.move(candidate.estimate, index + 0.5);
        track.push_back({straddling, at, 1, 0, noise_, measure(straddling, at)});
    }
    std::vector<double> energies;
    for (const lora::TrackedChirp& tracked : track)
        energies.push_back(energy_of(tracked.segments));
    max_energy_ = max_energy_ratio * dsp::median(energies);
    for (lora::TrackedChirp& tracked : track)
        tracked.probability = energy_of(tracked.segments) > max_energy_ ? 0 : 1;
    // A beam's gains were fitted to these chirps, and so have collected some of their noise.
    const double fitted = std::max(0.0, static_cast<double>(candidate.gains.size()) - 1);
    const double noise = noise_ * (1 + fitted / candidate.windows);
    // Amplitude and track are fitted in turn. Each iteration measures every chirp again.
    constexpr int iterations = 4;
    for (int iteration = 0; iteration <= iterations; ++iteration) {
        double sum = 0;
        double count = 0;
        for (const lora::TrackedChirp& tracked : track) {
            sum += tracked.probability * dsp::power_of(lora::sum_of(tracked.segments));
            count += tracked.probability;
        }
        const double power = sum / count - noise;
        amplitude_ = std::sqrt(std::max(power, min_preamble_energy * noise_ / candidate.windows));
        for (lora::TrackedChirp& tracked : track)
            tracked.amplitude = amplitude_;
        if (iteration < iterations)
            tracker_.smooth(track, signal_.samples);
    }
    last_ = tracker_.move(track.back().estimate, 0.5);
    middle_ = -candidate.windows / 2.0;
    if (candidate.is_in_phase)
        use_detected_cfo();
}

/// The fit takes each chirp's phase as unknown, and so knows the CFO less well than the detector.
/// This is the Kalman update of the mean, for one measurement of the CFO in the preamble's middle.
void Mask::use_detected_cfo()
{
    // The covariance of each unknown, in the Estimate's order, with that CFO.
    std::array<double, Estimate::unknowns> shared{};
    for (int row = 0; row < Estimate::unknowns; ++row)
        shared[row] = last_.covariance[row * Estimate::unknowns + 1] +
                      middle_ * last_.covariance[row * Estimate::unknowns + 2];
    const double step = (detected_cfo_ - last_.cfo - middle_ * last_.drift) /
                        (shared[1] + middle_ * shared[2] + squared(detected_cfo_sigma));
    last_.cfo += step * shared[1];
    last_.drift += step * shared[2];
    last_.sto += step * shared[3];
    last_.sfo += step * shared[4];
}

double Mask::snr() const { return std::min(squared(amplitude_) / noise_, max_snr); }

Estimate Mask::on_data_grid(int index) const
{
    return tracker_.move(last_, index + 0.25 - 1.0 / chips_);
}

lora::Segments Mask::measure(const Chirp& chirp, const Estimate& at)
{
    return lora::measure_segments(signal_.samples, chirp, at, scratch_);
}

/// The LLR of a known chirp of unknown phase, `sto` chips later than it was measured:
/// ln I0(2 snr abs(sum) / amplitude) - snr.
double Mask::llr(const lora::Segments& segments, double sto, bool is_limited) const
{
    Sample sum;
    for (const lora::Segment& segment : segments)
        sum += segment.sum * dsp::phasor(segment.frequency * sto);
    const double max_height = is_limited ? 1 + height_margin / std::sqrt(snr()) : INFINITY;
    return dsp::log_bessel(2 * snr() * std::min(dsp::magnitude_of(sum) / amplitude_, max_height)) -
           snr();
}

double Mask::preamble(int index)
{
    return cached(preamble_, index, [&] {
        const lora::Segments segments = measure({chips_}, up_chirp(index));
        return energy_of(segments) > max_energy_ ? 0 : llr(segments, 0);
    });
}

const LlrBySfo& Mask::data(int index, const Chirp& chirp)
{
    return cached(data_, {index, chirp.value}, [&] {
        std::map<int, lora::Segments> measured;
        LlrBySfo values;
        for (int sfo_index = 0; sfo_index <= 2 * sfo_steps_; ++sfo_index) {
            const double sto = residual_sfo(sfo_index) * (index - middle_);
            const int coarse =
                remeasure_chips * static_cast<int>(std::lround(sto / remeasure_chips));
            const lora::Segments& segments = cached(measured, coarse, [&] {
                Estimate at = on_data_grid(index);
                at.sto += coarse;
                return measure(chirp, at);
            });
            values.push_back(static_cast<float>(llr(segments, sto - coarse)));
        }
        return values;
    });
}

bool Mask::may_add_in_phase() const { return snr() < max_in_phase_snr; }

/// For a down-chirp that is taken so many thirds of a chip late.
const Mask::DownChirp& Mask::down_chirp(int index, bool is_data, int third)
{
    return cached(down_chirp_, {index, is_data, third}, [&] {
        Estimate at = is_data ? on_data_grid(index) : up_chirp(index);
        at.sto += third / 3.0;
        // At its middle, each chirp has the phase of the carrier that the detector saw.
        at.phase = detected_cfo_ * index - at.cfo / 2 - at.drift / 8;
        const dsp::Buffer& bins = signal_.correlator.correlate(at, -1);
        std::vector<float> llrs(chips_);
        dsp::kernels().rician(llrs.data(), bins.data(), chips_,
                              static_cast<float>(2 * snr() / amplitude_), {},
                              static_cast<float>(-snr()), {-max_snr, 2 * max_snr});
        DownChirp chirp{{}, by_parity(llrs)};
        if (is_data && may_add_in_phase()) {
            chirp.bins = bins;
            const auto max_power =
                static_cast<float>(squared(amplitude_ * (1 + height_margin / std::sqrt(snr()))));
            for (Sample& bin : chirp.bins)
                if (dsp::power_of(bin) > max_power)
                    bin *= std::sqrt(max_power / dsp::power_of(bin));
        }
        return chirp;
    });
}

/// The LLR in each bin of the delimiter's eight down-chirps from `first` on, if their phase is
/// continuous: ln I0(2 snr abs(sum) / amplitude) - 8 snr.
const LlrsByParity& Mask::delimiter_in_phase(int first, int third)
{
    return cached(delimiter_in_phase_, {first, third}, [&] {
        dsp::Buffer sum = down_chirp(first, true, third).bins;
        for (int index = first + 1; index < first + lora::first_block_symbols; ++index)
            std::transform(sum.begin(), sum.end(), down_chirp(index, true, third).bins.begin(),
                           sum.begin(), std::plus<>());
        std::vector<float> llrs(chips_);
        dsp::kernels().rician(
            llrs.data(), sum.data(), chips_, static_cast<float>(2 * snr() / amplitude_), {},
            static_cast<float>(-lora::first_block_symbols * snr()) - in_phase_cost,
            {-lora::first_block_symbols * max_snr, 2 * lora::first_block_symbols * max_snr});
        return by_parity(llrs);
    });
}

/// The down-chirps' LLR at each integer CFO, and at any.
const std::pair<Mask::LlrByCfo, double>& Mask::cfo_llrs(int first, Delimiter delimiter,
                                                        int sfo_index)
{
    const int end = first + 2 + (delimiter == Delimiter::down ? lora::first_block_symbols : 0);
    const double lever = (first + end) / 2.0 - middle_;
    const auto steps = static_cast<int>(std::lround(3 * residual_sfo(sfo_index) * lever));
    return cached(cfo_llrs_, {first, delimiter, steps}, [&] {
        // They also show the residual CFO, as a further third of a chip.
        LlrByCfo best(chips_ / 2, -INFINITY);
        for (const int residual : {-1, 0, 1}) {
            const auto thirds_at = [&](int index) {
                return residual + static_cast<int>(std::lround(steps * (index - middle_) / lever));
            };
            LlrByCfo sums(chips_ / 2, residual == 0 ? centre_log_prior : side_log_prior);
            const auto add_chirps = [&](int from, int to) {
                for (int index = from; index < to; ++index)
                    add_by_cfo(
                        sums,
                        down_chirp(index, index >= first + 2, dsp::wrap(thirds_at(index), 3)).llrs,
                        thirds_at(index));
            };
            add_chirps(first, first + 2);
            if (delimiter == Delimiter::down && may_add_in_phase()) {
                const int thirds = thirds_at((first + 2 + end) / 2);
                LlrByCfo in_phase = sums;
                add_by_cfo(in_phase, delimiter_in_phase(first + 2, dsp::wrap(thirds, 3)), thirds);
                keep_greater(best, in_phase);
            }
            add_chirps(first + 2, end);
            keep_greater(best, sums);
        }
        return std::pair<LlrByCfo, double>(best, lora::symbol_llr(best));
    });
}

/// Those of `all` that one crystal would give with this SFO, and the first one's place.
std::pair<int, Mask::LlrByCfo> Mask::one_crystal_cfos(const LlrByCfo& all, int sfo_index) const
{
    const double cfo_per_sfo = -model_.carrier_hz / model_.bw_hz;
    const double place =
        chips_ / 4.0 + (last_.sfo + residual_sfo(sfo_index)) * cfo_per_sfo - last_.cfo;
    const double reach = 1 + std::abs(cfo_per_sfo) * (sfo_step_ + one_crystal_sfo_sigma * chips_);
    const double first = std::max(0.0, place - reach);
    const double end = std::min(chips_ / 2.0, place + reach + 1);
    if (model_.carrier_hz == 0 || !(first + 1 < end))
        return {};
    return {static_cast<int>(first),
            {all.begin() + static_cast<int>(first), all.begin() + static_cast<int>(end)}};
}

const LlrBySfo& Mask::down_chirps(int first, Delimiter delimiter)
{
    return cached(down_chirps_, {first, delimiter}, [&] {
        LlrBySfo values;
        for (int sfo_index = 0; sfo_index <= 2 * sfo_steps_; ++sfo_index) {
            const auto& [all, at_any] = cfo_llrs(first, delimiter, sfo_index);
            const LlrByCfo tied = one_crystal_cfos(all, sfo_index).second;
            const double ratio =
                tied.empty() ? at_any - (model_.carrier_hz == 0 ? 0 : two_crystal_cost)
                             : std::max<double>(at_any - two_crystal_cost, lora::symbol_llr(tied));
            values.push_back(static_cast<float>(ratio + sfo_prior_offset -
                                                squared(residual_sfo(sfo_index) / sfo_sigma_) / 2));
        }
        return values;
    });
}

/// How much of the preamble's energy each CFO takes in. It falls off slowly.
Mask::LlrByCfo Mask::coverage(int last, int count)
{
    // It is measured in this many steps, and interpolated between them.
    constexpr int steps = 16;
    std::vector<float> coarse(steps + 1);
    for (int index = last - count + 1; index <= last; ++index)
        dsp::add_into(
            coarse, cached(coverage_, index, [&] {
                LlrByCfo own;
                for (int step = 0; step <= steps; ++step) {
                    const int cfo = chips_ * (step - steps / 2) / (2 * steps);
                    own.push_back(static_cast<float>(
                        llr(measure({chips_}, up_chirp(index).offset_by(cfo, chips_)), 0, false)));
                }
                return own;
            }));
    LlrByCfo fine;
    for (int index = 0; index < chips_ / 2; ++index) {
        const double place = 2.0 * steps * index / chips_;
        const auto step = static_cast<int>(place);
        fine.push_back(
            static_cast<float>(coarse[step] + (place - step) * (coarse[step + 1] - coarse[step])));
    }
    return fine;
}

Mask::Start Mask::start_of(const Format& format, int last, int sfo_index)
{
    LlrByCfo all = coverage(last, format.preamble());
    dsp::add_into(all, cfo_llrs(last + sfd_offset, format.delimiter, sfo_index).first);
    const auto [first_tied, tied] = one_crystal_cfos(all, sfo_index);
    const bool is_tied =
        !tied.empty() && lora::symbol_llr(tied) > lora::symbol_llr(all) - two_crystal_cost;
    const int cfo =
        (is_tied ? first_tied + dsp::index_of_max(tied) : dsp::index_of_max(all)) - chips_ / 4;

    const int index = last + 1 - format.preamble();
    Estimate first = up_chirp(index);
    first.sfo += residual_sfo(sfo_index);
    first.sto += residual_sfo(sfo_index) * (index - middle_);
    return {first.offset_by(cfo, chips_),
            amplitude_ / (1 - std::abs(static_cast<double>(cfo)) / chips_), is_tied};
}

} // namespace gr::chirphop::sfusion
