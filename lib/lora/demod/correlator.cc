// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/correlator.h"

#include "dsp/kernels.h"

#include <map>
#include <mutex>

namespace gr::chirphop::lora {

namespace {

/// The bins to each side of zero that the matched filter keeps. A chirp's spectrum has skirts some
/// sqrt(N) bins wide beyond N / 2; keeping more of them gains little, and takes longer.
int filter_half_width(int chips)
{
    constexpr int group = 8;             // skirts are kept in whole groups of bins
    constexpr double root_per_group = 6; // so about 4/3 sqrt(N) bins are kept
    return std::min(chips,
                    chips / 2 + group * (1 + static_cast<int>(std::sqrt(chips) / root_per_group)));
}

} // namespace

struct Correlator::Tables {
    int half_width;
    dsp::Fft forward, inverse, by_chip;
    dsp::Buffer dechirp;
    dsp::Buffer up_filter, down_filter; ///< bins -half_width to half_width - 1
    dsp::Buffer start_phases;           ///< of the unshifted chirp at each chip

    explicit Tables(int chips)
        : half_width(filter_half_width(chips)), forward(2 * chips),
          inverse(2 * chips, dsp::Fft::Direction::inverse), by_chip(chips), dechirp(2 * chips),
          start_phases(chips)
    {
        const int size = 2 * chips;
        dsp::kernels().sweep(dechirp.data(), size, Chirp{chips, 0, -1}.sweep(0, 0.5, false));
        dsp::kernels().sweep(start_phases.data(), chips, Chirp{chips}.sweep(0, 1, false));
        dsp::Buffer down(size);
        forward(dechirp, down);
        const float scale = 1 / dsp::squared(static_cast<float>(size));
        for (int bin = -half_width; bin < half_width; ++bin) {
            up_filter.push_back(down[dsp::wrap(-bin, size)] * scale);
            down_filter.push_back(std::conj(down[dsp::wrap(bin, size)]) * scale);
        }
    }
};

const Correlator::Tables& Correlator::tables_of(int sf)
{
    static std::mutex mutex;
    static std::map<int, Tables> tables;
    const std::lock_guard lock(mutex);
    return tables.try_emplace(sf, 1 << sf).first->second;
}

Correlator::Correlator(const dsp::SampleSource& samples, int sf)
    : samples_(samples), chips_(1 << sf), tables_(tables_of(sf))
{
}

void Correlator::take_band(const Estimate& at, int half_width)
{
    const int size = 2 * chips_;
    // Most correlators are never used, so they take their memory only now.
    if (bins_.empty()) {
        window_ = spectrum_ = band_ = dsp::Buffer(size);
        bins_.resize(chips_);
    }
    const double start = at.start() + at.sfo; // the STO at mid-symbol
    const double first = std::round(start);
    const Sample* samples = samples_.read(static_cast<std::int64_t>(first), size, scratch_);
    dsp::kernels().mix(window_.data(), samples, size, -at.carrier(first, chips_));
    tables_.forward(window_, spectrum_);
    const dsp::Sweep advance{0, (start - first) / size, 0};
    dsp::kernels().mix(band_.data(), &spectrum_[size - half_width], half_width,
                       advance.from(-half_width));
    dsp::kernels().mix(&band_[half_width], spectrum_.data(), half_width, advance);
}

const dsp::Buffer& Correlator::correlate(const Estimate& at, int direction)
{
    const int half_width = tables_.half_width;
    take_band(at, half_width);
    const dsp::Buffer& filter = direction > 0 ? tables_.up_filter : tables_.down_filter;
    dsp::kernels().multiply(band_.data(), band_.data(), filter.data(), 2 * half_width);

    // Folding to N bins keeps only the whole-chip shifts.
    std::copy_n(&band_[half_width], half_width, window_.begin());
    std::fill_n(window_.begin() + half_width, chips_ - half_width, Sample{});
    Sample* negative = &window_[chips_ - half_width];
    std::transform(negative, negative + half_width, band_.begin(), negative, std::plus<>());
    tables_.by_chip(window_, bins_);

    const auto align = direction > 0 ? dsp::kernels().multiply : dsp::kernels().multiply_conjugate;
    align(bins_.data(), bins_.data(), tables_.start_phases.data(), chips_);
    return bins_;
}

void Correlator::dechirp(const Estimate& at, dsp::Buffer& out)
{
    const int size = 2 * chips_;
    const int half_width = chips_ / 2;
    take_band(at, half_width);
    std::fill(spectrum_.begin(), spectrum_.end(), Sample{});
    std::copy_n(band_.begin(), half_width, &spectrum_[size - half_width]);
    std::copy_n(&band_[half_width], half_width, spectrum_.begin());
    tables_.inverse(spectrum_, out);
    dsp::kernels().multiply(out.data(), out.data(), tables_.dechirp.data(), size);
}

} // namespace gr::chirphop::lora
