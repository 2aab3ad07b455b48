// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/radio_time.h"

#include "blocks/pdu.h"

#include <cmath>

namespace gr::chirphop::blocks {
namespace {

/// Overflows that a frame may lie behind.
constexpr std::size_t max_offsets = 1024;

} // namespace

void RadioTime::take(const std::vector<gr::tag_t>& tags)
{
    for (const gr::tag_t& tag : tags)
        if (pmt::eq(tag.key, pmt::intern("rx_rate")) && pmt::is_real(tag.value))
            rate_hz_ = pmt::to_double(tag.value);
    for (const gr::tag_t& tag : tags) {
        if (!(rate_hz_ > 0) || !pmt::eq(tag.key, pmt::intern("rx_time")) ||
            !pmt::is_tuple(tag.value))
            continue;
        const auto sample = static_cast<double>(tag.offset);
        const double offset_s = seconds_in(tag.value) - sample / rate_hz_;
        if (offsets_s_.empty() || std::abs(offset_s - offsets_s_.rbegin()->second) * rate_hz_ > 1)
            offsets_s_[sample] = offset_s;
        if (offsets_s_.size() > max_offsets)
            offsets_s_.erase(offsets_s_.begin());
    }
}

pmt::pmt_t RadioTime::stamped(const pmt::pmt_t& pdu) const
{
    const Record about = offsets_s_.empty() ? Record{} : record_in(pdu);
    if (!about.has("time_s"))
        return pdu;
    const double time_s = about.number("time_s");
    const auto later = offsets_s_.upper_bound(time_s * rate_hz_);
    const double offset_s = (later == offsets_s_.begin() ? later : std::prev(later))->second;
    return make_pdu({{"rx_time_s", time_s + offset_s}}, vector_of(pdu), metadata_of(pdu));
}

} // namespace gr::chirphop::blocks
