// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/interference/filter.h"

namespace gr::chirphop::interference {

Filter::Filter(const Subband& subband, const WantedSignal& wanted)
    : subband_(subband), excises_(!wanted.is_narrowband), excisor_(subband.rate_hz, wanted),
      chirps_(subband.rate_hz, wanted), blanker_(subband.rate_hz, wanted, subband.antennas > 1),
      second_excisor_(subband.rate_hz, wanted)
{
}

std::int64_t Filter::push(const Samples& samples, const BlockView& view)
{
    const std::int64_t first = stream_.end();
    stream_.append(samples);
    const std::int64_t end = stream_.end();
    blanker_.note(view, first, end);
    if (!excises_)
        return blanker_.advance(stream_, chirps_.advance(stream_, end));
    // A carrier is seen in its third block. Until then, the samples before it must stay.
    block_starts_.push_back(first);
    if (block_starts_.size() > Monitor::carrier_blocks)
        block_starts_.pop_front();
    if (view.has_carrier)
        excisor_.wake_until(end + (end - first));
    const std::int64_t ready = excisor_.advance(stream_, end, block_starts_.front());
    return blanker_.advance(stream_, chirps_.advance(stream_, ready));
}

void Filter::finish(std::int64_t ready)
{
    if (!excises_) {
        finished_ = ready;
        return;
    }

    if (const std::int64_t busy_until = std::max(chirps_.busy_until(), blanker_.busy_until());
        busy_until > 0)
        second_excisor_.wake_until(busy_until);
    finished_ = second_excisor_.advance(stream_, ready, ready);
}

Interference Filter::report() const
{
    Interference report;
    report.listened_s = static_cast<double>(std::min(finished_, input_end_)) / subband_.rate_hz;
    // Both excisors may have notched the same samples.
    Interference hidden;
    excisor_.add_to(report);
    second_excisor_.add_to(hidden);
    if (hidden.carriers_s > report.carriers_s)
        report.carriers_s = hidden.carriers_s;
    hidden.carriers_s = 0;
    report += hidden;
    chirps_.add_to(report);
    blanker_.add_to(report);
    for (Interference::Carrier& carrier : report.carriers)
        carrier.freq_hz += subband_.offset_hz;
    return report;
}

} // namespace gr::chirphop::interference
