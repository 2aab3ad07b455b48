// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "dsp/packed_fft.h"
#include "lora/search/centre_fit.h"

#include <array>

namespace gr::chirphop::lora {

/// A preamble somewhere in the band.
struct BandPreamble {
    CentreFit fit;
    std::int64_t last; ///< the sample at which the last window that showed it ends
};

/// Watches a whole band for the preambles of one width, SF and direction.
///
/// Dechirping the band turns a preamble at any centre into the same two tones in every window: one
/// before the chirp's fold, and one a bandwidth away after it. The powers of each such pair of bins
/// are summed over every other one of seven windows, which halves the work. Only a pair that stands
/// out is then fitted in all seven.
class ChirpSearch
{
public:
    /// Buffers that searches may share, if they run in turn.
    struct Workspace {
        dsp::Buffer scratch;
        dsp::PackedSamples window;
        std::pair<std::int64_t, int> taken{}; ///< its first sample and its length
        dsp::PackedSpectrum spectrum;
        std::vector<std::uint16_t> powers, pairs;
        std::vector<int> places;
    };

    explicit ChirpSearch(const ChirpShape& shape);

    /// Whether the next window is complete. The samples are a Leveller's.
    bool is_due(const dsp::History& samples) const
    {
        return shape_.start_of(window_ + 1) < samples.end();
    }

    /// Takes it. A search in the other direction that follows finds it in the workspace.
    std::vector<BandPreamble> advance(const dsp::History& samples, Workspace& space);

private:
    static constexpr int stride = 2;
    static constexpr int depth = fitted_windows / stride + 1;

    /// A pair of bins that has stood out in each of the latest screenings.
    struct Peak {
        int bin;
        int screenings = 0;
        std::optional<CentreFit> fit{};
    };

    /// Returns the number of pairs that pass the screening, whose lower bins are in `places`.
    int screen(const dsp::History& samples, Workspace& space);
    /// The strongest of each run of those, without the pairs that share a tone with a stronger one.
    std::vector<int> peaks_of(const Workspace& space, int count) const;
    /// The peak of the screening before that this bin continues, or else a new one.
    Peak peak_at(int bin) const;
    /// Per sample.
    float pair_power(const Workspace& space, int bin) const;
    double noise_around(const Workspace& space, int bin) const;

    ChirpShape shape_;
    int size_;   ///< of its FFT
    int length_; ///< of a window, in samples
    int width_;  ///< the bandwidth, in bins
    int threshold_;
    dsp::PackedFft fft_;
    std::array<std::vector<std::uint16_t>, depth> rows_;
    std::vector<std::uint16_t> sums_;
    std::vector<Peak> peaks_;
    std::int64_t window_ = 0;
};

} // namespace gr::chirphop::lora
