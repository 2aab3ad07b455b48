// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/published/detection.h"

#include "sfusion/coding/coding.h"

#include <map>

namespace gr::chirphop::sfusion::chen {
namespace {

using Slope = lora::Dechirper::Slope;

/// The margin of the paper is just above the highest peak of its noise. This is that for white
/// noise: a normal variable passes it once in a billion times.
constexpr double margin_deviations = 6;
constexpr double rayleigh_skew = 0.631;

/// Gamma 1, as an excess. The second term is Cornish and Fisher's for a skewed sum.
double margin_for(double count)
{
    return margin_deviations +
           (dsp::squared(margin_deviations) - 1) * rayleigh_skew / (6 * std::sqrt(count));
}

/// The mask's spectra have this many points in a bin. The preamble's peak may have drifted by some
/// bins.
constexpr int mask_padding = 2;
constexpr int drifted_points = 2 * mask_padding;
/// So many places are kept, if their excess is within this of the best one's.
constexpr std::size_t kept_places = 4;
constexpr double kept_excess = 1.5;

/// Magnitudes in units of their mean, for windows that start at whole chips after a detection's.
class MaskSpectra
{
public:
    MaskSpectra(lora::Dechirper& dechirper, double start) : dechirper_(dechirper), start_(start) {}

    const std::vector<float>& at(int chips, Slope slope)
    {
        std::vector<float>& sizes = known_[{chips, slope}];
        if (!sizes.empty())
            return sizes;
        const dsp::Buffer& parts = dechirper_.parts(
            std::llround((start_ + chips) * dechirper_.samples_a_chip()), 0, slope, mask_padding);
        sizes.resize(parts.size() / 2);
        for (std::size_t point = 0; point < sizes.size(); ++point)
            sizes[point] = dsp::magnitude_of(parts[point] + parts[point + sizes.size()]);
        const float mean =
            std::accumulate(sizes.begin(), sizes.end(), 1e-30F) / static_cast<float>(sizes.size());
        for (float& size : sizes)
            size /= mean;
        return sizes;
    }

    float up(int chips, int point)
    {
        return at(chips, Slope::up)[dsp::wrap(point, mask_padding * dechirper_.chips())];
    }

private:
    lora::Dechirper& dechirper_;
    double start_;
    std::map<std::pair<int, Slope>, std::vector<float>> known_;
};

/// The point within this reach at which the down-chirps of a mask peak, and their sum there.
std::pair<int, double> down_peak(MaskSpectra& spectra, int sfd,
                                 const std::vector<lora::Chirp>& delimiter, int reach)
{
    const int chips = delimiter.front().chips;
    std::vector<float> sum = spectra.at(sfd, Slope::down);
    lora::add_magnitudes(sum, spectra.at(sfd + chips, Slope::down));
    for (int symbol = 0; symbol < lora::first_block_symbols && delimiter[symbol].direction < 0;
         ++symbol)
        lora::add_magnitudes(sum, spectra.at(sfd + chips_before(symbol, chips), Slope::down));
    std::pair<int, double> best{0, 0};
    for (int point = -reach; point <= reach; ++point)
        if (const double height = sum[dsp::wrap(point, mask_padding * chips)]; height > best.second)
            best = {point, height};
    return best;
}

} // namespace

std::optional<Detection> PreambleDetector::look(lora::Dechirper& dechirper, std::int64_t step)
{
    const int chips = dechirper.chips();
    const std::int64_t start = step * chips / steps_a_symbol;
    auto& [spectra, all_sums] = phases_[step % steps_a_symbol];
    spectra.push_front(dechirper.magnitudes(start * dechirper.samples_a_chip(), 0, Slope::up));
    std::optional<Detection> best;
    for (std::size_t index = 0; index < sub_windows.size(); ++index) {
        const std::size_t length = sub_windows[index];
        std::vector<double>& sums = all_sums[index];
        sums.resize(chips);
        std::transform(sums.begin(), sums.end(), spectra.front().begin(), sums.begin(),
                       std::plus<>());
        if (spectra.size() > length)
            std::transform(sums.begin(), sums.end(), spectra[length].begin(), sums.begin(),
                           std::minus<>());
        const auto count = static_cast<double>(std::min(length, spectra.size()));
        const int bin = dsp::index_of_max(sums);
        const double own =
            excess(count * sums[bin] * chips / std::reduce(sums.begin(), sums.end()), count);
        if (own > margin_for(count) && (!best || own > best->excess))
            best = {static_cast<double>(start - bin), own};
    }
    spectra.resize(std::min<std::size_t>(spectra.size(), sub_windows.back()));
    return best;
}

std::vector<MaskFit> fit_mask(lora::Dechirper& dechirper, int sf, const Detection& detection,
                              double max_cfo)
{
    const int chips = dechirper.chips();
    MaskSpectra spectra(dechirper, detection.start);
    std::vector<MaskFit> fits;
    for (const Delimiter kind : {Delimiter::down, Delimiter::chip}) {
        Format format{sf};
        format.delimiter = kind;
        const std::vector<lora::Chirp> delimiter = delimiter_chirps(format);
        for (int sfd = -mask_before * chips; sfd <= mask_after * chips; sfd += chips) {
            // The windows are off by the CFO, which moves the down-chirps by twice as much.
            const auto [down, down_sum] =
                down_peak(spectra, sfd, delimiter, dsp::nearest(2 * (max_cfo + 1) * mask_padding));
            MaskFit& best = fits.emplace_back();
            for (int up = -drifted_points; up <= drifted_points; ++up) {
                double sum = down_sum;
                for (int symbol = 0;
                     symbol < lora::first_block_symbols && delimiter[symbol].direction > 0;
                     ++symbol)
                    sum += spectra.up(sfd + chips_before(symbol, chips),
                                      up + mask_padding * delimiter[symbol].value);
                for (int preamble = 1; preamble <= sub_windows.back(); ++preamble) {
                    sum += spectra.up(sfd - (lora::sync_chirps + preamble) * chips, up);
                    const double own = excess(sum, preamble + 2 + lora::first_block_symbols);
                    if (own > best.excess &&
                        std::count(sub_windows.begin(), sub_windows.end(), preamble) > 0) {

                        best = {{detection.start + sfd + (down - up) / (2.0 * mask_padding),
                                 (down + up) / (2.0 * mask_padding)},
                                kind,
                                preamble,
                                own};
                    }
                }
            }
        }
    }
    std::stable_sort(fits.begin(), fits.end(),
                     [](const MaskFit& a, const MaskFit& b) { return a.excess < b.excess; });
    const auto first = std::find_if(fits.end() - kept_places, fits.end(), [&](const MaskFit& fit) {
        return fit.excess >= fits.back().excess - kept_excess;
    });
    return {first, fits.end()};
}

} // namespace gr::chirphop::sfusion::chen
