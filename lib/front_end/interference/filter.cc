// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/interference/filter.h"

namespace gr::chirphop::interference {

Filter::Filter(const BlockGrid& grid, const Subband& subband, const WantedSignal& wanted)
    : subband_(subband), monitor_(grid, subband, wanted.bw_hz), chirps_(subband.rate_hz, wanted),
      blanker_(subband.rate_hz, wanted)
{
    if (!wanted.is_narrowband)
        excisor_.emplace(subband.rate_hz, wanted.bw_hz);
}

void Filter::push(const Samples& samples, const dsp::Buffer& spectrum)
{
    const std::int64_t first = stream_.end();
    stream_.append(samples);
    advance(monitor_.look_at(spectrum, first, stream_.end()));
}

void Filter::advance(const BlockView& block)
{
    blanker_.note(block);
    const std::int64_t without_carriers = excisor_ ? excisor_->advance(stream_, block) : block.end;
    finished_ = blanker_.advance(stream_, chirps_.advance(stream_, without_carriers));
}

void Filter::flush()
{
    const std::int64_t end = stream_.end();
    const Samples silence(SlopeMeter::length);
    while (finished_ < end) {
        const std::int64_t first = stream_.end();
        stream_.append(silence);
        advance({first, stream_.end()});
    }
    finished_ = end;
}

Interference Filter::report() const
{
    Interference report;
    report.listened_s = static_cast<double>(finished_) / subband_.rate_hz;
    if (excisor_)
        excisor_->add_to(report);
    chirps_.add_to(report);
    blanker_.add_to(report);
    for (Interference::Carrier& carrier : report.carriers)
        carrier.freq_hz += subband_.offset_hz;
    return report;
}

} // namespace gr::chirphop::interference
