// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/search/chirp_shape.h"

#include "dsp/kernels.h"

#include <array>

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
/// All but two windows need this Es/N0, and this share of the second strongest. A preamble of twice
/// the width and the same slope fills only every other window.
constexpr double min_window_snr = 4;
constexpr double min_window_share = 0.12;
/// Each quarter of the chirp needs this share of the quarters' mean amplitude. A preamble of half
/// the width and the same slope fills only half of it.
constexpr double min_quarter_share = 0.35;

/// For each window, the running sums of its parts: entry p holds the first p.
using Sums = std::array<std::array<Sample, parts + 1>, fitted_windows>;

Sums measure(const dsp::History& samples, const ChirpShape& shape, std::int64_t last_window,
             double tone, dsp::Buffer& scratch)
{
    Sums sums{};
    for (int window = 0; window < fitted_windows; ++window)
        for (int part = 0; part < parts; ++part) {
            const int first = dsp::nearest(part * shape.period / parts);
            const int count = dsp::nearest((part + 1) * shape.period / parts) - first;
            const Sample* own =
                samples.read(shape.start_of(last_window - window) + first, count, scratch);
            sums[window][part + 1] =
                sums[window][part] +
                dsp::kernels().mix_sum(own, count, shape.dechirp(tone).from(first));
        }
    return sums;
}

/// The same sums for a tone that is higher by so many bins.
Sums retuned(const Sums& sums, double bins)
{
    Sums turned{};
    for (int part = 0; part < parts; ++part) {
        const Sample turn = dsp::phasor(-bins * (part + 0.5) / parts);
        for (int window = 0; window < fitted_windows; ++window)
            turned[window][part + 1] =
                turned[window][part] + turn * (sums[window][part + 1] - sums[window][part]);
    }
    return turned;
}

/// A chirp that moves from one tone to the other after `fold` parts.
struct Fold {
    const Sums& before;
    const Sums& after;
    int fold;

    Sample first_piece(int window) const { return before[window][fold]; }
    Sample second_piece(int window) const { return after[window][parts] - after[window][fold]; }

    /// The pieces' phases are free, as in CPA.
    double magnitude(int window) const
    {
        return dsp::magnitude_of(first_piece(window)) + dsp::magnitude_of(second_piece(window));
    }

    double total() const
    {
        double sum = 0;
        for (int window = 0; window < fitted_windows; ++window)
            sum += magnitude(window);
        return sum;
    }

    /// What a part adds to the magnitudes of all windows.
    double share_of(int part) const
    {
        const Sums& own = part < fold ? before : after;
        double sum = 0;
        for (int window = 0; window < fitted_windows; ++window) {
            const Sample piece = part < fold ? first_piece(window) : second_piece(window);
            if (const float size = dsp::magnitude_of(piece); size > 0)
                sum +=
                    ((own[window][part + 1] - own[window][part]) * std::conj(piece)).real() / size;
        }
        return sum;
    }
};

/// `noise` is the power in the sum over one window.
bool is_preamble(const Fold& fit, double noise)
{
    std::array<double, fitted_windows> snrs{};
    double total = 0;
    for (int window = 0; window < fitted_windows; ++window) {
        snrs[window] = dsp::squared(fit.magnitude(window)) / noise;
        total += std::min(snrs[window], max_window_snr);
    }
    std::sort(snrs.begin(), snrs.end());
    if (total < min_total_snr ||
        snrs[2] < std::max(min_window_snr, min_window_share * snrs[fitted_windows - 2]))
        return false;

    constexpr int quarter = parts / 4;
    std::array<double, parts> shares{};
    for (int part = 0; part < parts; ++part)
        shares[part] = fit.share_of(part);
    for (int first = 0; first < parts; ++first) {
        double sum = 0;
        for (int part = first; part < first + quarter; ++part)
            sum += shares[part % parts];
        if (sum < min_quarter_share * fit.total() / 4)
            return false;
    }
    return true;
}

} // namespace

std::optional<double> fit_centre(const dsp::History& samples, const ChirpShape& shape,
                                 std::int64_t last_window, double tone, double noise)
{
    const double first_tone = shape.direction > 0 ? tone + shape.width : tone;
    dsp::Buffer scratch;
    const Sums before = measure(samples, shape, last_window, first_tone, scratch);
    const Sums after =
        measure(samples, shape, last_window, first_tone - shape.direction * shape.width, scratch);

    struct {
        double total = -1;
        double bins = 0;
        int fold = 0;
    } best;
    for (int step = -tone_steps; step <= tone_steps; ++step) {
        const std::array turned{retuned(before, step * tone_step),
                                retuned(after, step * tone_step)};
        for (int fold = 0; fold <= parts; ++fold)
            if (const double total = Fold{turned[0], turned[1], fold}.total(); total > best.total)
                best = {total, step * tone_step, fold};
    }
    if (!is_preamble({retuned(before, best.bins), retuned(after, best.bins), best.fold},
                     noise * shape.period))
        return std::nullopt;
    // At the fold, the chirp has reached the channel's edge.
    const double to_centre =
        shape.direction * shape.width * (static_cast<double>(best.fold) / parts - 0.5);
    return std::remainder(first_tone + to_centre, 1);
}

} // namespace gr::chirphop::lora
