// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/mask.h"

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
/// The log priors that the SFD lies where it is expected, and a third of a chip to one side.
constexpr float centre_log_prior = -0.5F;
constexpr float side_log_prior = -1.5F;
/// Segments can be turned to an STO of a chip or two, so a chirp is measured every this many chips.
constexpr int remeasure_chips = 3;
/// The preamble's energy is taken as at least this many times the noise, so that it is never zero.
constexpr double min_preamble_energy = 2;

template <typename Cache, typename Make>
const auto& cached(Cache& cache, const typename Cache::key_type& key, Make make)
{
    const auto found = cache.find(key);
    return found != cache.end() ? found->second : cache.emplace(key, make()).first->second;
}

} // namespace

Mask::Mask(lora::Baseband& signal, const lora::SignalModel& model, const Candidate& candidate,
           int reach)
    : signal_(signal), model_(model), chips_(model.chips()),
      tracker_(model.without_carrier(), lora::Coherence::symbol)
{
    std::vector<float> powers(chips_);
    for (int age = 0; age < noise_chirps; ++age) {
        const dsp::Buffer& bins =
            signal.correlator.correlate(tracker_.move(candidate.estimate, -2 * age - 1));
        noise_ += dsp::measure_bins(powers.data(), bins.data(), chips_, 0).floor / noise_chirps;
    }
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
    // Amplitude and track are fitted in turn. Each iteration measures every chirp again.
    constexpr int iterations = 4;
    for (int iteration = 0; iteration <= iterations; ++iteration) {
        double power = -noise_;
        for (const lora::TrackedChirp& tracked : track)
            power +=
                dsp::power_of(lora::sum_of(tracked.segments)) / static_cast<double>(track.size());
        amplitude_ = std::sqrt(std::max(power, min_preamble_energy * noise_ / candidate.windows));
        for (lora::TrackedChirp& tracked : track)
            tracked.amplitude = amplitude_;
        if (iteration < iterations)
            tracker_.smooth(track, signal_.samples);
    }
    last_ = tracker_.move(track.back().estimate, 0.5);
    middle_ = -candidate.windows / 2.0;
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
    return cached(preamble_, index, [&] { return llr(measure({chips_}, up_chirp(index)), 0); });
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

/// The LLR in each bin, for a down-chirp that is taken so many thirds of a chip late.
const std::vector<float>& Mask::down_chirp(int index, bool is_data, int third)
{
    return cached(down_chirp_, {index, is_data, third}, [&] {
        Estimate at = is_data ? on_data_grid(index) : up_chirp(index);
        at.sto += third / 3.0;
        std::vector<float> values(chips_);
        dsp::kernels().rician(values.data(), signal_.correlator.correlate(at, -1).data(), chips_,
                              static_cast<float>(2 * snr() / amplitude_), {},
                              static_cast<float>(-snr()), {-max_snr, 2 * max_snr});
        return values;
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
            LlrByCfo sums(chips_ / 2, residual == 0 ? centre_log_prior : side_log_prior);
            for (int index = first; index < end; ++index) {
                const int thirds =
                    residual + static_cast<int>(std::lround(steps * (index - middle_) / lever));
                const int third = dsp::wrap(thirds, 3);
                const std::vector<float>& values = down_chirp(index, index >= first + 2, third);
                const int lowest = chips_ / 2 - (thirds - third) / 3;
                for (int cfo = 0; cfo < chips_ / 2; ++cfo)
                    sums[cfo] += values[(lowest - 2 * cfo) & (chips_ - 1)];
            }
            std::transform(best.begin(), best.end(), sums.begin(), best.begin(),
                           [](float a, float b) { return std::max(a, b); });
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
        add_soft(coarse, cached(coverage_, index, [&] {
                     LlrByCfo own;
                     for (int step = 0; step <= steps; ++step) {
                         const int cfo = chips_ * (step - steps / 2) / (2 * steps);
                         own.push_back(static_cast<float>(llr(
                             measure({chips_}, up_chirp(index).offset_by(cfo, chips_)), 0, false)));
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
    add_soft(all, cfo_llrs(last + sfd_offset, format.delimiter, sfo_index).first);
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
