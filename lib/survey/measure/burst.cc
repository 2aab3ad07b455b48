// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/measure/burst.h"

#include "dsp/maths.h"
#include "dsp/spectrum.h"

namespace gr::chirphop::survey {
namespace {

/// Bins of about this width, within these numbers, make a column about a millisecond long.
constexpr double wanted_bin_hz = 4e3;
constexpr int min_bins = 32;
constexpr int max_bins = 1024;
/// A column is the mean of 8 spectra that overlap by half. Noise in a cell is then nearly
/// gamma-distributed with the shape 8, which gives the next two numbers.
constexpr int column_ffts = 4;
/// One noise cell in 10^9 is this many times the mean.
constexpr float cell_threshold = 5;
/// The lowest tenth of the noise cells ends at this share of their mean.
constexpr float lowest_decile = 0.58F;
/// The noise under a signal that was made without any, against its strongest cell.
constexpr float min_noise_share = 1e-8F;
/// Longer than the pauses of on-off keying, and than the time that a wide chirp spends outside the
/// input.
constexpr double max_gap_s = 0.03;
/// A burst's band takes in the bins down to this share of its strongest.
constexpr float band_edge_share = 0.01F;
/// A carrier spreads over this many bins to each side.
constexpr int line_bins = 2;
/// E|x|^4 / (E|x|^2)^2 is 1 for a constant envelope and 2 for noise. This is an SNR of 4.5 dB.
constexpr double max_steady_kurtosis = 1.45;

using Column = std::vector<float>;

struct Spectrogram {
    int bins;
    double rate_hz;
    std::vector<Column> columns{};
    std::vector<double> centers_hz{};
    double m2 = 0; ///< the moments of the samples' magnitudes, without their mean
    double m4 = 0;

    std::size_t column_samples() const { return column_ffts * static_cast<std::size_t>(bins); }
    double hz_at(double bin) const { return (bin / bins - 0.5) * rate_hz; }
};

Spectrogram spectrogram_of(const Section& section, const Deadline& deadline)
{
    Spectrogram result{min_bins, section.rate_hz()};
    while (result.bins < max_bins && result.bins * wanted_bin_hz < result.rate_hz)
        result.bins *= 2;
    dsp::Spectrum spectrum(result.bins);
    std::size_t count = 0;
    section.read(deadline, [&](const Section::Piece& piece) {
        for (std::size_t at = 0; at < piece.count;) {
            const std::size_t room = result.column_samples() - count % result.column_samples();
            const std::size_t size = std::min(room, piece.count - at);
            spectrum.push(piece.samples + at, size);
            at += size;
            count += size;
            if (size == room) {
                result.columns.push_back(spectrum.take_mean());
                result.centers_hz.push_back(piece.center_hz);
            }
        }
        const Sample mean = std::accumulate(piece.samples, piece.samples + piece.count, Sample{}) /
                            static_cast<float>(piece.count);
        for (std::size_t index = 0; index < piece.count; ++index) {
            const double power = dsp::power_of(piece.samples[index] - mean);
            result.m2 += power;
            result.m4 += power * power;
        }
    });
    result.m2 /= static_cast<double>(count);
    result.m4 /= static_cast<double>(count);
    return result;
}

/// Each bin's power while no burst is in it.
Column background_of(const Spectrogram& spectrogram)
{
    Column background(spectrogram.bins);
    Column row(spectrogram.columns.size());
    for (int bin = 0; bin < spectrogram.bins; ++bin) {
        for (std::size_t column = 0; column < row.size(); ++column)
            row[column] = spectrogram.columns[column][bin];
        background[bin] = dsp::nth_smallest(row, row.size() / 10) / lowest_decile;
    }
    return background;
}

/// The noise's power in the whole input. The lower quartile of the bins lies above a filter's
/// skirts, and below most steady signals.
float noise_of(const Spectrogram& spectrogram, const Column& background)
{
    float noise = dsp::nth_smallest(background, background.size() / 4);
    // A steady signal may cover all bins. This is M2M4 (Pauluzzi and Beaulieu 2000).
    const double m2 = spectrogram.m2;
    if (spectrogram.m4 < max_steady_kurtosis * m2 * m2)
        if (const double rest = m2 - std::sqrt(2 * m2 * m2 - spectrogram.m4);
            cell_threshold * rest < dsp::median(background))
            noise = std::min(noise, static_cast<float>(rest));
    for (const Column& column : spectrogram.columns)
        noise = std::max(noise, min_noise_share * column[dsp::index_of_max(column)]);
    return noise;
}

/// Columns, and the power by which their cells exceed the background.
struct Run {
    std::size_t first = 0;
    std::size_t end = 0;
    Column excess{}; ///< for each bin, summed over the columns
    double energy = 0;
};

Run strongest_run(const Spectrogram& spectrogram, const Column& background)
{
    const double gap_columns =
        1 + max_gap_s * spectrogram.rate_hz / static_cast<double>(spectrogram.column_samples());
    Run best;
    Run run;
    for (std::size_t index = 0; index < spectrogram.columns.size(); ++index)
        for (int bin = 0; bin < spectrogram.bins; ++bin) {
            const float cell = spectrogram.columns[index][bin];
            if (cell <= cell_threshold * background[bin])
                continue;
            if (run.excess.empty() || static_cast<double>(index) > run.end + gap_columns) {
                if (run.energy > best.energy)
                    best = run;
                run = {index, index, Column(spectrogram.bins)};
            }
            run.end = index + 1;
            run.excess[bin] += cell - background[bin];
            run.energy += cell - background[bin];
        }
    return run.energy > best.energy ? run : best;
}

/// All columns, with what the background holds beside noise and a small DC offset.
Run steady_run(const Spectrogram& spectrogram, const Column& background, float noise)
{
    Run run{0, spectrogram.columns.size(), Column(spectrogram.bins)};
    bool is_dc_alone = true;
    for (int bin = 0; bin < spectrogram.bins; ++bin)
        if (background[bin] > cell_threshold * noise) {
            run.excess[bin] = (background[bin] - noise) * static_cast<float>(run.end);
            run.energy += run.excess[bin];
            is_dc_alone &= std::abs(bin - spectrogram.bins / 2) <= line_bins;
        }
    const double power = run.energy / static_cast<double>(run.end) / spectrogram.bins;
    return is_dc_alone && power < noise ? Run{} : run;
}

/// The first bin of a run's band, and the one after its last.
std::pair<int, int> band_of(const Run& run)
{
    const float edge = band_edge_share * run.excess[dsp::index_of_max(run.excess)];
    const auto is_inside = [edge](float excess) { return excess >= edge; };
    return {std::find_if(run.excess.begin(), run.excess.end(), is_inside) - run.excess.begin(),
            run.excess.rend() - std::find_if(run.excess.rbegin(), run.excess.rend(), is_inside)};
}

/// Whether a burst is weaker than a steady signal. A carrier, which may be a spur of the radio's,
/// counts only within the burst's band.
bool is_weaker(const Run& burst, const Run& steady)
{
    if (steady.energy == 0)
        return false;
    const auto [steady_low, steady_high] = band_of(steady);
    const auto [low, high] =
        steady_high - steady_low > 2 * line_bins + 1 ? band_of(steady) : band_of(burst);
    return std::accumulate(steady.excess.begin() + low, steady.excess.begin() + high, 0.0) /
               static_cast<double>(steady.end) >
           burst.energy / static_cast<double>(burst.end - burst.first);
}

} // namespace

std::optional<Burst> strongest_burst(const Section& section, const Deadline& deadline)
{
    const Spectrogram spectrogram = spectrogram_of(section, deadline);
    if (spectrogram.columns.empty())
        return std::nullopt;
    Column background = background_of(spectrogram);
    const float noise = noise_of(spectrogram, background);
    const Run steady = steady_run(spectrogram, background, noise);
    for (float& power : background)
        power = std::max(power, noise);
    const Run burst = strongest_run(spectrogram, background);
    const Run& run = burst.energy == 0 || is_weaker(burst, steady) ? steady : burst;
    if (run.energy == 0 || !std::isfinite(run.energy))
        return std::nullopt;

    const auto [low, high] = band_of(run);
    return Burst{section.first +
                     (std::max<std::size_t>(run.first, 1) - 1) * spectrogram.column_samples(),
                 section.first + (run.end + 1) * spectrogram.column_samples(),
                 spectrogram.hz_at(low - 0.5),
                 spectrogram.hz_at(high - 0.5),
                 noise / spectrogram.rate_hz,
                 spectrogram.centers_hz[run.first],
                 run.end - run.first == spectrogram.columns.size()};
}

} // namespace gr::chirphop::survey
