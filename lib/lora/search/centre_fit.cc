// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/search/centre_fit.h"

#include "dsp/kernels.h"

#include <array>
#include <tuple>

#include <Eigen/Core>

namespace gr::chirphop::lora {
namespace {

/// A window is measured in this many parts, which place the centre to 1/32 of the width.
constexpr int parts = 16;

/// The tone is searched for this many steps to each side, in bins.
constexpr int tone_steps = 2;
constexpr double tone_step = 1.0 / 3;
/// No window counts for more than this Es/N0, and all together need the second. Lower opens more
/// channels on noise, and finds weaker preambles.
constexpr double max_window_snr = 14;
constexpr double min_total_snr = 62;
/// All but two windows need this Es/N0, and this share of the second strongest.
constexpr double min_window_snr = 4;
constexpr double min_window_share = 0.25;
/// On the wrong sides of the fold, the tones may have this share of their amplitude, and so many
/// noise amplitudes a window. A preamble of twice the width and the same slope has much more, since
/// it changes tone only between windows.
constexpr double max_crossed_share = 0.24;
constexpr double max_crossed_noise = 1.9;
/// The same for the tone half-way between the two, which a preamble of half the width and the same
/// slope passes through.
constexpr double max_middle_share = 0.4;
/// Folds with this share of the best one's amplitude fit as well. A notch at the channel's edge
/// leaves a run of them, whose middle is taken.
constexpr double plateau_share = 0.98;

/// A value for each window, and one that stays zero, so that they fill a vector.
using Windows = Eigen::Array<float, fitted_windows + 1, 1>;

/// The running sums of the windows' parts: entry p holds the first p.
struct Sums {
    Sums()
    {
        re.fill(Windows::Zero());
        im.fill(Windows::Zero());
    }

    std::array<Windows, parts + 1> re, im;
};

struct Scratch {
    dsp::Buffer samples, chirp;
};

Sums measure(const dsp::History& samples, const ChirpShape& shape, std::int64_t last_window,
             double tone, Scratch& scratch)
{
    Sums sums;
    dsp::Buffer& chirp = scratch.chirp;
    for (int part = 0; part < parts; ++part) {
        const int first = dsp::nearest(part * shape.period / parts);
        const int count = dsp::nearest((part + 1) * shape.period / parts) - first;
        chirp.resize(std::max<std::size_t>(chirp.size(), count));
        dsp::kernels().sweep(chirp.data(), count, -shape.dechirp(tone).from(first));
        sums.re[part + 1] = sums.re[part];
        sums.im[part + 1] = sums.im[part];
        for (int window = 0; window < fitted_windows; ++window) {
            const Sample* own =
                samples.read(shape.start_of(last_window - window) + first, count, scratch.samples);
            const Sample sum = dsp::kernels().correlate(own, chirp.data(), count);
            sums.re[part + 1][window] += sum.real();
            sums.im[part + 1][window] += sum.imag();
        }
    }
    return sums;
}

/// The same sums for a tone that is higher by so many bins.
Sums retuned(const Sums& sums, double bins)
{
    Sums turned;
    std::array<Sample, parts> turns;
    dsp::kernels().sweep(turns.data(), parts, dsp::Sweep{0, -bins / parts}.from(0.5));
    for (int part = 0; part < parts; ++part) {
        const Windows re = sums.re[part + 1] - sums.re[part];
        const Windows im = sums.im[part + 1] - sums.im[part];
        turned.re[part + 1] = turned.re[part] + turns[part].real() * re - turns[part].imag() * im;
        turned.im[part + 1] = turned.im[part] + turns[part].real() * im + turns[part].imag() * re;
    }
    return turned;
}

/// A chirp that moves from one tone to the next after `fold` parts.
struct Fold {
    const Sums& before;
    const Sums& after;
    int fold;

    /// The two pieces' phases are free, as in CPA.
    Windows magnitudes() const
    {
        return (before.re[fold].square() + before.im[fold].square()).sqrt() +
               ((after.re[parts] - after.re[fold]).square() +
                (after.im[parts] - after.im[fold]).square())
                   .sqrt();
    }

    double total() const { return magnitudes().sum(); }
};

/// The pair among some tones that fits best. Each tone follows the one before it after a fold.
struct Fit {
    explicit Fit(const std::vector<Sums>& tones)
    {
        double best = -1;
        std::vector<Sums> turned(tones.size());
        for (int step = -tone_steps; step <= tone_steps; ++step) {
            std::transform(tones.begin(), tones.end(), turned.begin(),
                           [=](const Sums& sums) { return retuned(sums, step * tone_step); });
            for (std::size_t index = 0; index + 1 < tones.size(); ++index)
                for (int trial = 0; trial <= parts; ++trial)
                    if (const double total = Fold{turned[index], turned[index + 1], trial}.total();
                        total > best)
                        std::tie(best, bins, first, fold) =
                            std::tuple(total, step * tone_step, static_cast<int>(index), trial);
        }
        before = retuned(tones[first], bins);
        after = retuned(tones[first + 1], bins);
    }

    Fold at(int other_fold) const { return {before, after, other_fold}; }

    double bins = 0; ///< by which the tones are higher
    int first = 0;   ///< of the pair
    int fold = 0;
    Sums before, after;
};

// In these tests, `noise` is the power in the sum over one window.

bool fills_the_windows(const Fold& chirp, double noise)
{
    const Windows magnitudes = chirp.magnitudes();
    std::array<double, fitted_windows> snrs{};
    double total = 0;
    for (int window = 0; window < fitted_windows; ++window) {
        snrs[window] = dsp::squared(magnitudes[window]) / noise;
        total += std::min(snrs[window], max_window_snr);
    }
    std::sort(snrs.begin(), snrs.end());
    return total > min_total_snr &&
           snrs[2] > std::max(min_window_snr, min_window_share * snrs[fitted_windows - 2]);
}

/// Whether it has no more than this amplitude in all, and what noise adds.
bool is_faint(const Fold& chirp, double amplitude, double noise)
{
    return chirp.total() <
           std::hypot(amplitude, max_crossed_noise * fitted_windows * std::sqrt(noise));
}

double middle_of_plateau(const Fit& fit)
{
    const double least = plateau_share * fit.at(fit.fold).total();
    int first = fit.fold;
    int last = fit.fold;
    while (first > 0 && fit.at(first - 1).total() > least)
        --first;
    while (last < parts && fit.at(last + 1).total() > least)
        ++last;
    return (first + last) / 2.0;
}

} // namespace

std::optional<CentreFit> fit_centre(const dsp::History& samples, const ChirpShape& shape,
                                    std::int64_t last_window, double tone, double noise)
{
    // The pair that was seen is tones 1 and 2.
    const double step = -shape.direction * shape.width;
    const auto tone_of = [&](double index) {
        return tone + shape.width / 2 + (index - 1.5) * step;
    };
    Scratch scratch;
    const auto measured = [&](double index) {
        return measure(samples, shape, last_window, tone_of(index), scratch);
    };
    const double window_noise = noise * shape.period;
    const std::vector<Sums> seen{measured(1), measured(2)};
    if (const Fit first_fit(seen); !fills_the_windows(first_fit.at(first_fit.fold), window_noise))
        return std::nullopt;

    // One strong tone passes with either of its neighbours.
    const Fit fit({measured(0), seen[0], seen[1], measured(3)});
    const double total = fit.at(fit.fold).total();
    const Sums middle = retuned(measured(fit.first + 0.5), fit.bins);
    // At one sample a chip, the second tone is an alias of the first.
    const bool is_one_tone = (1 - shape.width) * shape.period < parts;
    if (!fills_the_windows(fit.at(fit.fold), window_noise) ||
        !(is_one_tone ||
          is_faint({fit.after, fit.before, fit.fold}, max_crossed_share * total, window_noise)) ||
        !is_faint({middle, middle, parts}, max_middle_share * total, window_noise))
        return std::nullopt;
    // At the fold, the chirp has reached the channel's edge.
    const double centre = tone_of(fit.first) - step * (middle_of_plateau(fit) / parts - 0.5);
    return CentreFit{std::remainder(centre, 1),
                     dsp::squared(total / (fitted_windows * shape.period))};
}

} // namespace gr::chirphop::lora
