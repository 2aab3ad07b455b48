// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/section.h"

#include "base/require.h"

namespace gr::chirphop::survey {
namespace {

constexpr std::size_t piece_samples = 1 << 14;

} // namespace

Section Section::part(std::size_t from, std::size_t to) const
{
    Section part = *this;
    part.first = std::clamp(from, first, first + count);
    part.count = std::clamp(to, part.first, first + count) - part.first;
    return part;
}

void Section::read(const Deadline& deadline, const std::function<void(const Piece&)>& take) const
{
    if (count == 0 || deadline.has_passed())
        return;
    if (kept != nullptr) {
        const std::size_t end = std::min(first + count, origin + kept->size());
        for (std::size_t at = first; at < end && !deadline.has_passed(); at += piece_samples)
            take({&(*kept)[at - origin], std::min(piece_samples, end - at), at,
                  metadata.center_hz.value_or(0)});
        return;
    }
    Metadata own = metadata;
    own.excerpt = {static_cast<double>(first) / rate_hz(), static_cast<double>(count) / rate_hz()};
    Recording recording(path, own, [&](const std::string& work, double /*share*/) {
        require(!deadline.has_passed(), "{} takes too long", work);
    });
    const std::vector<Capture>& captures = recording.captures();
    Samples samples(piece_samples);
    auto next = captures.begin();
    for (std::size_t at = recording.first_sample(); !deadline.has_passed();) {
        while (next != captures.end() && next->first_sample <= at)
            ++next;
        const std::size_t got = recording.read(
            samples.data(), next == captures.end()
                                ? piece_samples
                                : std::min<std::size_t>(piece_samples, next->first_sample - at));
        if (got == 0)
            return;
        take({samples.data(), got, at, std::prev(next)->center_hz.value_or(0)});
        at += got;
    }
}

} // namespace gr::chirphop::survey
