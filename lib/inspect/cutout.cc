// SPDX-License-Identifier: GPL-3.0-or-later

#include "inspect/cutout.h"

#include "base/require.h"
#include "dsp/filters.h"
#include "dsp/kernels.h"
#include "dsp/spectrum.h"

namespace gr::chirphop::inspect {
namespace {

/// So much is kept before and after the signal.
constexpr double margin_share = 0.1;
constexpr double min_margin_s = 2e-3;
constexpr double max_kept_samples = 0x1p25;
constexpr std::size_t chunk_samples = 1 << 16;

/// Low-pass filters and keeps every `step`th sample. Output n is at input n step.
class Decimator
{
public:
    /// `cutoff` is in cycles a sample.
    Decimator(int step, double cutoff) : step_(step)
    {
        constexpr double periods = 5; // of the cutoff, to each side
        constexpr double kaiser_beta = 7;
        const int half = cutoff < 0.5 ? static_cast<int>(periods / cutoff) : 0;
        for (int tap = -half; tap <= half; ++tap)
            taps_.push_back(half == 0 ? 1
                                      : static_cast<float>(dsp::windowed_sinc(tap, cutoff, half + 1,
                                                                              kaiser_beta)));
        const float gain = std::accumulate(taps_.begin(), taps_.end(), 0.0F);
        for (float& tap : taps_)
            tap /= gain;
        held_.resize(half);
    }

    void push(const Samples& samples, Samples& out)
    {
        held_.insert(held_.end(), samples.begin(), samples.end());
        std::size_t first = 0;
        for (; first + taps_.size() <= held_.size(); first += step_)
            out.push_back(std::inner_product(taps_.begin(), taps_.end(), &held_[first], Sample{}));
        held_.erase(held_.begin(), held_.begin() + static_cast<std::ptrdiff_t>(first));
    }

    std::size_t delay() const { return taps_.size() / 2; }

private:
    int step_;
    std::vector<float> taps_;
    Samples held_;
};

/// The highest value of 8 bits is 127 / 128.
bool is_at_full_scale(Sample sample)
{
    return std::max(std::abs(sample.real()), std::abs(sample.imag())) >= 0.992F;
}

/// About 64 in the bandwidth, but few enough for several blocks.
int spectrum_bins(const Place& place, double rate_hz)
{
    const double wanted =
        std::min(64 * rate_hz / place.bw_hz, (place.end_s - place.start_s) * rate_hz / 8);
    return 1 << std::ilogb(std::clamp(wanted, 64.0, 0x1p18));
}

} // namespace

std::size_t Cutout::sample_at(double time_s) const
{
    return std::llround(
        std::clamp((time_s - first_s) * rate_hz, 0.0, static_cast<double>(samples.size())));
}

Cutout cut_out(const std::string& path, Metadata given, const Place& place)
{
    const double margin_s = std::max(min_margin_s, margin_share * (place.end_s - place.start_s));
    given.excerpt = {std::max(0.0, place.start_s - margin_s)};
    Recording recording(path, given);
    const double rate_hz = recording.rate_hz();
    const auto input_at = [&](double time_s) {
        return std::max<std::int64_t>(0, std::llround(time_s * rate_hz));
    };
    const auto first = static_cast<std::int64_t>(recording.first_sample());
    const std::int64_t end = input_at(place.end_s + margin_s);
    const int step = std::max(1, static_cast<int>(rate_hz / (2 * place.bw_hz)));
    require(static_cast<double>(end - first) / step <= max_kept_samples,
            "the frame lasts {:.0f} s, which is too long to inspect at its bandwidth",
            place.end_s - place.start_s);

    Cutout cutout{place, {}, rate_hz / step, static_cast<double>(first) / rate_hz, {}, rate_hz};
    Decimator decimator(step, 0.75 * place.bw_hz / rate_hz);
    dsp::Spectrum spectrum(spectrum_bins(place, rate_hz));
    const dsp::Sweep carrier{0, place.offset_hz / rate_hz,
                             place.doppler_hz_s / dsp::squared(rate_hz)};
    const std::int64_t start = input_at(place.start_s);
    Samples chunk;
    for (std::int64_t next = first; next < end;) {
        chunk.resize(std::min<std::size_t>(chunk_samples, end - next));
        chunk.resize(recording.read(chunk.data(), chunk.size()));
        const auto count = static_cast<std::int64_t>(chunk.size());
        if (count == 0)
            break;

        std::replace_if(
            chunk.begin(), chunk.end(), [](Sample x) { return !(dsp::power_of(x) < 1e24F); },
            Sample{});
        const std::int64_t from = std::clamp<std::int64_t>(start - next, 0, count);
        const std::int64_t to = std::clamp(input_at(place.end_s) - next, from, count);
        spectrum.push(chunk.data() + from, to - from);
        if (recording.format().kind != SampleFormat::Kind::floating)
            cutout.clipped_share +=
                static_cast<double>(
                    std::count_if(chunk.begin() + from, chunk.begin() + to, is_at_full_scale)) /
                ((place.end_s - place.start_s) * rate_hz);
        dsp::kernels().mix(chunk.data(), chunk.data(), static_cast<int>(count),
                           -carrier.from(static_cast<double>(next - start)));
        decimator.push(chunk, cutout.samples);
        next += count;
    }
    decimator.push(Samples(decimator.delay()), cutout.samples);
    cutout.spectrum = spectrum.take_mean();
    return cutout;
}

} // namespace gr::chirphop::inspect
