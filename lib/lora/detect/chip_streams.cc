// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/detect/chip_streams.h"

#include "dsp/filters.h"
#include "dsp/kernels.h"
#include "dsp/spatial.h"

namespace gr::chirphop::lora {
namespace {

constexpr std::int64_t half_taps = dsp::half_band_taps;
/// The Kaiser window of the detectors' filter. Larger rejects more aliases, and dulls the band
/// edge.
constexpr double kaiser_beta = 5;
/// Chips that are whitened together. Fewer null a shorter burst, and add more noise of their own.
constexpr int whitening_block = 256;
/// Chips that one antenna makes at a time, which bounds the buffers.
constexpr int max_stride = 2048;

const dsp::HalfBand& detector_filter()
{
    static const auto taps = [] {
        dsp::HalfBand odd;
        for (int tap = 0; tap < half_taps; ++tap)
            odd[tap] = static_cast<float>(
                dsp::windowed_sinc(2 * tap + 1, 0.25, 2.0 * half_taps, kaiser_beta));
        return odd;
    }();
    return taps;
}

} // namespace

ChipStreams::ChipStreams(const std::vector<dsp::History>& antennas)
    : antennas_(antennas), block_(antennas.size() > 1 ? whitening_block : dsp::Pack::size),
      chips_(antennas.size()), made_(antennas.size()), whitened_(antennas.size())
{
}

int ChipStreams::make_some(std::int64_t first_chip, std::int64_t end_chip)
{
    const auto count = static_cast<int>(
        std::min<std::int64_t>(end_chip - first_chip, antennas_.size() > 1 ? block_ : max_stride));
    dsp::AntennaRows rows;
    for (const dsp::History& antenna : antennas_) {
        Samples& chips = made_[rows.size()];
        chips.resize(count);
        const Sample* samples = antenna.read(2 * (first_chip - half_taps) + 1,
                                             2 * count + 4 * dsp::half_band_taps - 2, scratch_);
        dsp::kernels().halve(chips.data(), samples, count, detector_filter());
        rows.push_back(chips.data());
    }
    if (rows.size() == 1)
        return count;

    dsp::Covariance covariance(static_cast<int>(rows.size()));
    covariance.add(rows, count);
    const dsp::Whitener whitener(covariance);
    for (int stream = 0; stream < covariance.antennas(); ++stream) {
        whitened_[stream].resize(count);
        dsp::combine(whitened_[stream].data(), whitener.row(stream), rows, count);
    }
    std::swap(made_, whitened_);
    return count;
}

void ChipStreams::make(std::int64_t first_chip, std::int64_t end_chip)
{
    while (first_chip < end_chip) {
        const int count = make_some(first_chip, end_chip);
        for (std::size_t stream = 0; stream < chips_.size(); ++stream)
            chips_[stream].write(first_chip, made_[stream].data(), count);
        first_chip += count;
    }
}

void ChipStreams::extend()
{
    make(chips_.front().end(), (antennas_.front().end() / 2 - half_taps) / block_ * block_);
}

void ChipStreams::renew(std::int64_t first_sample, std::int64_t end_sample)
{
    const std::int64_t last = end_sample / 2 + half_taps;
    make(std::max<std::int64_t>(0, first_sample / 2 - half_taps) / block_ * block_,
         std::min((last / block_ + 1) * block_, chips_.front().end()));
}

void ChipStreams::forget_before(std::int64_t sample)
{
    for (dsp::PackedHistory& chips : chips_)
        chips.forget_before(sample / 2);
}

} // namespace gr::chirphop::lora
