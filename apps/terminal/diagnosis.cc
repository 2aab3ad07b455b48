// SPDX-License-Identifier: GPL-3.0-or-later

#include "terminal/diagnosis.h"

#include <gnuradio/chirphop/modem.h>

#include <fmt/core.h>

namespace gr::chirphop::app {

Diagnosis::Diagnosis(const SampleFormat& format, const Listening& listening) : format_(format)
{
    // Only the default modem is cheap enough to run twice.
    if (listening.modems.front().name != modems().front().name)
        return;
    constexpr double mirrored_s = 30;
    Listening mirrored = listening;
    mirrored.antennas = 1;
    mirrored.modems.resize(1);
    is_inverted_ = mirrored.modems.front().channels.front().invert_iq;
    for (ChannelSpec& channel : mirrored.modems.front().channels)
        channel.invert_iq = !channel.invert_iq;
    mirrored_.emplace(mirrored);
    samples_to_mirror_ = mirrored_s * mirrored.rate_hz;
}

void Diagnosis::watch(const Sample* samples, std::size_t count)
{
    // A float recording has no full scale, unless it was converted from integers.
    const float greatest = format_.kind == SampleFormat::Kind::floating ? 1.001F : 2;
    for (std::size_t index = 0; index < count; ++index) {
        const float size = std::abs(samples[index].real());
        unchanged_ += samples[index] == samples[0] ? 1 : 0;
        unusable_ += size < 1e30F ? 0 : 1;
        at_full_scale_ += size >= 0.992F && size <= greatest ? 1 : 0;
    }
    values_ += static_cast<std::int64_t>(count);
    if (mirrored_ && samples_to_mirror_ > 0 && mirrored_->counters().frames == 0)
        mirrored_->push(samples, count);
    samples_to_mirror_ -= static_cast<double>(count);
}

Words Diagnosis::hints(const Counters& counters)
{
    if (values_ == 0)
        return {"the input holds no samples"};
    if (unchanged_ == values_)
        return {"the input is silent: its samples never change. Check the radio and the recorder"};

    Words hints;
    const auto percent = [this](std::int64_t count) {
        return 100 * static_cast<double>(count) / static_cast<double>(values_);
    };
    if (mirrored_) {
        mirrored_->finish();
        if (mirrored_->counters().frames > 0)
            hints.push_back(fmt::format("there are frames with {} chirps: {} --invert-iq",
                                        is_inverted_ ? "normal" : "inverted",
                                        is_inverted_ ? "leave out" : "add"));
    }
    if (counters.filtered > 0)
        hints.push_back(fmt::format("{} frame(s) had another sync word: leave out --sync-word",
                                    counters.filtered));
    if (counters.bad > 0)
        hints.push_back(
            fmt::format("{} header(s) were seen, but the CRC failed: the signal is weak "
                        "or cut off. --show-bad shows them",
                        counters.bad));
    else if (counters.preambles > counters.filtered && hints.empty())
        hints.push_back(fmt::format("{} preamble(s) were seen, but no valid header: if the frames "
                                    "have none, give --implicit and --length",
                                    counters.preambles - counters.filtered));
    if (percent(unusable_) > 0.1)
        hints.push_back(fmt::format("{:.1f} % of the samples are not numbers: is the format {}?",
                                    percent(unusable_), format_.name()));
    if (percent(at_full_scale_) > 10)
        hints.push_back(fmt::format("{:.0f} % of the samples are clipping: lower the radio's gain, "
                                    "or check that the format is {}",
                                    percent(at_full_scale_), format_.name()));
    if (hints.empty())
        hints.emplace_back("no preamble was seen: check --rate, --format, --freq, --bw and --sf");
    return hints;
}

} // namespace gr::chirphop::app
