// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/sync/segments.h"

#include "dsp/kernels.h"

namespace gr::chirphop::lora {

Segments place_segments(const Chirp& chirp, const Estimate& at)
{
    const int chips = chirp.chips;
    const int width = chips / bands;
    const double step = 1 / (oversampling * (1 + at.sfo / chips));
    const auto first_sample_from = [&](int time) { return std::ceil(at.start() + time / step); };

    Segments segments;
    for (int time = 0; time < chirp.length;) {
        const int place = (time + chirp.value) & (chips - 1);
        const int end = std::min(chirp.length, time + width - place % width);
        const double first = first_sample_from(time);
        const double count = first_sample_from(end) - first;
        const bool after_fold = time >= chirp.fold();
        const dsp::Sweep sweep = chirp.sweep((first - at.start()) * step, step, after_fold);
        const double middle = (count - 1) / 2;
        segments.push_back({static_cast<std::int64_t>(first), static_cast<int>(count),
                            sweep + at.carrier(first, chips), place / width, after_fold,
                            count / (oversampling * chips),
                            (first + middle - at.anchor) / (oversampling * chips),
                            sweep.from(middle).rate / step, Sample{}});
        time = end;
    }
    return segments;
}

Segments measure_segments(const dsp::SampleSource& samples, const Chirp& chirp, const Estimate& at,
                          dsp::Buffer& scratch)
{
    Segments segments = place_segments(chirp, at);
    const float scale = 1 / static_cast<float>(oversampling * chirp.chips);
    for (Segment& segment : segments)
        segment.sum =
            scale * dsp::kernels().mix_sum(samples.read(segment.first, segment.count, scratch),
                                           segment.count, -segment.sweep);
    return segments;
}

Sample sum_of(const Segments& segments)
{
    Sample sum;
    for (const Segment& segment : segments)
        sum += segment.sum;
    return sum;
}

double spread_of(const Segments& segments, double noise)
{
    double power = 0;
    for (const Segment& segment : segments)
        power += segment.share > 0 ? dsp::power_of(segment.sum) / segment.share - noise : 0;
    return power - (dsp::power_of(sum_of(segments)) - noise);
}

double magnitude_of(const Segments& segments, Coherence coherence)
{
    std::array<Sample, 2> sums;
    for (const Segment& segment : segments)
        sums[coherence == Coherence::piece && segment.after_fold ? 1 : 0] += segment.sum;
    return dsp::magnitude_of(sums[0]) + dsp::magnitude_of(sums[1]);
}

} // namespace gr::chirphop::lora
