// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/rebuilt_frame.h"

#include "dsp/gain_fit.h"
#include "dsp/kernels.h"

#include <volk/volk.h>

namespace gr::chirphop {
namespace {

/// The frame is correlated with the samples in stretches of this length.
constexpr double stretch_s = 250e-6;
constexpr int min_stretch = 32;
/// The frequency error is fitted anew after so many stretches, since it may drift.
constexpr int max_stretches = 512;
/// It is searched in steps of about 1 Hz, up to this many turns a stretch: 1 kHz.
constexpr int search_size = 4096;
constexpr double max_turns = 0.25;

/// By how many turns the gain advances from one stretch to the next: the peak of its spectrum.
double turns_a_stretch(const std::vector<dsp::GainMeasurement>& stretches)
{
    static const dsp::Fft fft(search_size);
    dsp::Buffer sums(search_size);
    for (std::size_t index = 0; index < stretches.size(); ++index)
        sums[index] = Sample(stretches[index].sum);
    dsp::Buffer spectrum(search_size);
    fft(sums, spectrum);
    const auto power_at = [&](int bin) {
        return dsp::power_of(spectrum[dsp::wrap(bin, search_size)]);
    };
    constexpr auto reach = static_cast<int>(max_turns * search_size);
    int best = 0;
    for (int bin = -reach; bin <= reach; ++bin)
        best = power_at(bin) > power_at(best) ? bin : best;
    return static_cast<double>(best) / search_size;
}

std::vector<dsp::GainMeasurement> correlate(const Sample* received, const Samples& sent,
                                            int stretch)
{
    std::vector<dsp::GainMeasurement> stretches;
    const auto size = static_cast<int>(sent.size());
    for (int first = 0; first < size; first += stretch) {
        const int count = std::min(stretch, size - first);
        Sample sum;
        Sample energy;
        volk_32fc_x2_conjugate_dot_prod_32fc_u(&sum, received + first, &sent[first], count);
        volk_32fc_x2_conjugate_dot_prod_32fc_u(&energy, received + first, received + first, count);
        // All that is not the frame is taken for noise.
        const double others = energy.real() - std::norm(dsp::Gain(sum)) / count;
        stretches.push_back({sum, static_cast<double>(count), std::max(0.0, others) / count});
    }
    return stretches;
}

/// Turns `sent` into what was received of it.
void fit(const Sample* received, Samples& sent, int stretch, int steady)
{
    const auto size = static_cast<int>(sent.size());
    const double turns = turns_a_stretch(correlate(received, sent, stretch));
    dsp::kernels().mix(sent.data(), sent.data(), size, {0, turns / stretch, 0});
    const std::vector<dsp::Gain> gains = dsp::fit_gains(correlate(received, sent, steady)).gains;
    for (int first = 0; first < size; first += steady) {
        const Sample gain(gains[first / steady]);
        for (int n = first; n < std::min(size, first + steady); ++n)
            sent[n] *= gain;
    }
}

} // namespace

void subtract(const RebuiltFrame& rebuilt, double rate_hz, dsp::History& history)
{
    const int stretch = std::max(min_stretch, dsp::nearest(stretch_s * rate_hz));
    const int steady = std::max(stretch, dsp::nearest(rebuilt.steady_s * rate_hz));
    std::vector<std::int64_t> ends = rebuilt.retunings;
    ends.push_back(rebuilt.waveform.size());

    Samples sent;
    dsp::Buffer scratch;
    std::int64_t first = std::max<std::int64_t>(0, history.begin() - rebuilt.first);
    for (const std::int64_t end : ends)
        while (first < end) {
            const auto count =
                static_cast<int>(std::min(end - first, std::int64_t{max_stretches} * stretch));
            sent.resize(count);
            rebuilt.waveform.render(first, count, sent.data());
            dsp::kernels().mix(sent.data(), sent.data(), count,
                               {0, rebuilt.offset_hz / rate_hz, 0});
            fit(history.read(rebuilt.first + first, count, scratch), sent, stretch, steady);
            history.subtract(rebuilt.first + first, sent.data(), count);
            first += count;
        }
}

} // namespace gr::chirphop
