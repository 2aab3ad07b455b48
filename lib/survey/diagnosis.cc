// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/diagnosis.h"

#include "recordings/sigmf_archive.h"
#include "survey/investigation.h"

#include <fmt/format.h>

#include <algorithm>

namespace gr::chirphop {
namespace {

/// Samples that are searched, usually and briefly. A million take about a fifth of a second.
constexpr std::size_t search_samples = 1 << 24;
constexpr std::size_t brief_samples = 1 << 20;
/// Samples of a pipe or an archive that are kept for that.
constexpr std::size_t max_kept = 1 << 22;
/// All the work for the hints ends after this many seconds of CPU.
constexpr double search_cpu_s = 8;
constexpr double brief_cpu_s = 2;
/// A frame that passes by chance comes with at least so many that fail.
constexpr std::int64_t min_failures_per_chance = 3;
/// More of the samples than this are worth a hint.
constexpr double max_unusable_percent = 0.1;
constexpr double max_clipped_percent = 10;

/// A pipe cannot be read again, and an archive would have to be unpacked for each attempt. What is
/// kept has one centre.
std::size_t samples_to_keep(const Recording& recording, const std::string& path)
{
    if (path != "-" && recording.total_samples() && !has_archive_name(path))
        return 0;
    const std::vector<Capture>& captures = recording.captures();
    return captures.size() == 1 ? max_kept
                                : std::min<std::size_t>(max_kept, captures[1].first_sample -
                                                                      captures[0].first_sample);
}

} // namespace

Diagnosis::Diagnosis(const Recording& recording, Request request)
    : request_(std::move(request)), used_(request_.given), origin_(recording.first_sample()),
      max_kept_(samples_to_keep(recording, request_.path))
{
    used_.format = recording.format();
    used_.rate_hz = recording.rate_hz();
    // An unknown centre may have been inferred from the user's channels.
    if ((max_kept_ > 0 || !recording.center_hz()) && request_.listening.center_hz != 0)
        used_.center_hz = request_.listening.center_hz;
}

bool Diagnosis::is_settled_by(const Frame& frame)
{
    const auto* lora = frame.details_if<LoraDetails>();
    return frame.crc == Crc::ok ||
           (frame.crc == Crc::none && (lora == nullptr || !lora->format.implicit_header));
}

void Diagnosis::watch(const Sample* samples, std::size_t count)
{
    // A float recording has no full scale, unless it was converted from integers.
    const float greatest =
        used_.format.value_or(SampleFormat{}).kind == SampleFormat::Kind::floating ? 1.001F : 2;
    for (std::size_t index = 0; index < count; ++index) {
        const float size = std::abs(samples[index].real());
        unchanged_ += samples[index] == samples[0] ? 1 : 0;
        unusable_ += size < 1e30F ? 0 : 1;
        at_full_scale_ += size >= 0.992F && size <= greatest ? 1 : 0;
    }
    values_ += static_cast<std::int64_t>(count);
    kept_.insert(kept_.end(), samples, samples + std::min(count, max_kept_ - kept_.size()));
}

std::vector<std::string> Diagnosis::hints(const Counters& counters) const
{
    if (counters.frames > 0 && counters.bad <= min_failures_per_chance * counters.frames)
        return {};
    if (values_ == 0)
        return {"the input holds no samples"};
    if (unchanged_ == values_)
        return {"the input is silent: its samples never change. Check the radio and the recorder"};
    if (counters.filtered > 0 && counters.frames == 0)
        return {fmt::format("{} frame(s) had another sync word: give --sync-word any",
                            counters.filtered)};

    const auto percent = [this](std::int64_t count) {
        return 100 * static_cast<double>(count) / static_cast<double>(values_);
    };
    const auto samples = static_cast<std::size_t>(values_);
    const survey::Investigation investigation(
        {request_.path, used_, max_kept_ > 0 ? &kept_ : nullptr, origin_, origin_,
         std::min(samples, request_.is_brief ? brief_samples : search_samples)},
        {request_.listening, request_.has_plan, request_.is_implicit, request_.settings},
        {request_.is_brief ? brief_cpu_s : search_cpu_s, !request_.is_brief,
         request_.given.format || percent(unusable_) > max_unusable_percent, counters.frames > 0,
         samples});
    std::vector<std::string> hints = investigation.hints();
    const std::string format = used_.format.value_or(SampleFormat{}).name();
    if (percent(unusable_) > max_unusable_percent)
        hints.push_back(fmt::format("{:.1f} % of the samples are not numbers: is the format {}?",
                                    percent(unusable_), format));
    if (percent(at_full_scale_) > max_clipped_percent)
        hints.push_back(fmt::format("{:.0f} % of the samples are clipping: lower the radio's gain, "
                                    "or check that the format is {}",
                                    percent(at_full_scale_), format));
    return hints;
}

} // namespace gr::chirphop
