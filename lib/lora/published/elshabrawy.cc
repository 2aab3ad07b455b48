// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/elshabrawy.h"

#include "lora/coding/coding.h"

namespace gr::chirphop::lora {
namespace {

/// Their correlator needs the timing to a small part of a chip.
constexpr DemodulatorConfig fine_alignment{Demodulation::cpa, 8};

/// Equations 18 and 22, without the constant that both have.
struct Reliability {
    double root_es; ///< the root of a symbol's energy, E_S
    double sigma2;  ///< of the noise, in each of its two parts
    int values;     ///< that a symbol may have: 2^SF, or a quarter of that with LDRO

    /// Of a value that is put in place of the detected one.
    double corrected(double r) const
    {
        return (2 * r * root_es - root_es * root_es) / (2 * sigma2) - std::log(r);
    }

    /// Of the value whose magnitude was the highest.
    double detected(double r) const
    {
        return corrected(r) - (values - 2) * std::log1p(-std::exp(-r * r / (2 * sigma2)));
    }
};

} // namespace

Elshabrawy::Elshabrawy(const dsp::History& samples, int sf, double carrier_bins)
    : Xu(samples, sf, fine_alignment, carrier_bins)
{
}

void Elshabrawy::correct(const Format& format, const std::vector<SymbolPeak>& peaks,
                         std::vector<int>& values) const
{
    const Block block = later_block(format);
    const BinLevels levels = levels_of(peaks);
    const Reliability llr{std::sqrt(levels.signal), levels.noise / 2, 1 << block.rows};
    const auto count = static_cast<int>(values.size());
    for (int first = first_block_symbols; first < first_block_symbols + block.columns; ++first) {
        int h = 0; // equation 13
        for (int m = first; m < count; m += block.columns)
            h = (h + values[m]) % format.chips();
        if (h == 0)
            continue;
        // Equations 19, 20 and 23. L[D|R] is the same for every erasure e.
        const auto v = [&](int e) { return dsp::wrap(values[e] - h, format.chips()); };
        std::vector<double> gains;
        for (int e = first; e < count; e += block.columns)
            gains.push_back(llr.corrected(peaks[e].magnitudes[v(e)]) -
                            llr.detected(peaks[e].magnitudes[values[e]]));
        const int erased = first + dsp::index_of_max(gains) * block.columns;
        values[erased] = v(erased);
    }
}

} // namespace gr::chirphop::lora
