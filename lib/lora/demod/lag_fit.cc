// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/lag_fit.h"

#include "dsp/kernels.h"

namespace gr::chirphop::lora {
namespace {

/// The lag is measured on so many of a frame's last chirps. More helps only weak frames.
constexpr std::size_t fitted_chirps = 16;
/// The search halves its step, in chips, between these. The last leaves -60 dB of an SF7 frame.
constexpr double first_step = 0.2;
constexpr double rough_step = 0.1;
constexpr double fine_step = 0.0125;

/// The samples of a track with its ideal chirps taken out, each turned by its own phase.
Samples dechirped(const Track& track, const dsp::SampleSource& samples)
{
    Samples flat;
    dsp::Buffer scratch;
    const std::int64_t origin = track.front().segments.front().first;
    for (const TrackedChirp& tracked : track)
        for (const Segment& segment : place_segments(tracked.chirp, tracked.estimate)) {
            const std::int64_t place = segment.first - origin;
            if (place < 0)
                continue;
            flat.resize(place + segment.count);
            dsp::kernels().mix(
                flat.data() + place, samples.read(segment.first, segment.count, scratch),
                segment.count,
                -(segment.sweep + dsp::Sweep{dsp::turns_of(sum_of(tracked.segments))}));
        }
    return flat;
}

} // namespace

Lag lag_on(const Track& track, double lag_chips, double delay)
{
    const TrackedChirp& middle = track[track.size() / 2];
    Lag lag(lag_chips, oversampling * (1 + middle.estimate.sfo / middle.chirp.chips));
    for (const TrackedChirp& tracked : track)
        lag.add(tracked.chirp, tracked.estimate.start() + oversampling * delay);
    return lag;
}

const Sample* Straightened::read(std::int64_t first, int count, dsp::Buffer& scratch) const
{
    const Sample* samples = samples_.read(first, count, scratch);
    if (lag_.is_none())
        return samples;
    if (samples != scratch.data())
        scratch.assign(samples, samples + count);
    lag_.undo(scratch.data(), first, count);
    return scratch.data();
}

double fit_lag(const Track& track, const dsp::SampleSource& samples, std::optional<double> rough)
{
    const Track last(track.end() -
                         static_cast<std::ptrdiff_t>(std::min(fitted_chirps, track.size())),
                     track.end());
    const Samples flat = dechirped(last, samples);
    const auto gain_of = [&](double lag) {
        return lag_on(last, lag).gain_in(flat.data(), last.front().segments.front().first,
                                         static_cast<int>(flat.size()));
    };
    double lag = rough.value_or(transceiver_lag);
    double best = gain_of(lag);
    if (!(best > 0))
        lag = best = 0;
    for (double step = rough ? rough_step : first_step; step >= (rough ? fine_step : rough_step);
         step /= 2)
        for (const double trial : {lag - step, lag + step})
            if (const double gain = trial > 0 ? gain_of(trial) : 0; gain > best) {
                best = gain;
                lag = std::max(0.0, trial);
            }
    return lag;
}

} // namespace gr::chirphop::lora
