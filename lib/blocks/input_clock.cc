// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/input_clock.h"

#include "blocks/pdu.h"

#include <cmath>

namespace gr::chirphop::blocks {
namespace {

/// Overflows that a frame may lie behind.
constexpr std::size_t max_origins = 1024;

bool is_uhd_time(const pmt::pmt_t& time)
{
    if (!pmt::is_tuple(time) || pmt::length(time) < 2)
        return false;
    const pmt::pmt_t whole = pmt::tuple_ref(time, 0);
    const pmt::pmt_t fraction = pmt::tuple_ref(time, 1);
    return (pmt::is_uint64(whole) || (pmt::is_integer(whole) && pmt::to_long(whole) >= 0)) &&
           (pmt::is_real(fraction) || pmt::is_integer(fraction));
}

} // namespace

double InputClock::next_time_s() const
{
    return origin_s_ + static_cast<double>(next_sample_ - origin_sample_) / rate_hz_;
}

void InputClock::restart(double rate_hz)
{
    origin_s_ = next_time_s();
    origin_sample_ = next_sample_;
    rate_hz_ = rate_hz;
}

void InputClock::take(const std::vector<gr::tag_t>& tags)
{
    for (const gr::tag_t& tag : tags) {
        if (!pmt::eq(tag.key, pmt::intern("rx_time")) || !is_uhd_time(tag.value))
            continue;
        const Timestamp origin = timestamp_in(tag.value) - next_time_s();
        if (origins_.empty() || std::abs(origin - origins_.rbegin()->second) * rate_hz_ > 1)
            origins_[next_time_s()] = origin;
        if (origins_.size() > max_origins)
            origins_.erase(origins_.begin());
    }
}

pmt::pmt_t InputClock::stamped(const pmt::pmt_t& pdu) const
{
    const Record about = origin_sample_ == 0 && origins_.empty() ? Record{} : record_in(pdu);
    if (!about.has("time_s"))
        return pdu;
    const double time_s = origin_s_ + about.number("time_s");
    Record times{{"time_s", time_s}};
    if (about.has("sample"))
        times.set("sample", std::int64_t{origin_sample_ + std::llround(about.number("sample"))});
    if (!origins_.empty()) {
        // A frame's middle is on the right side of a gap even if its start is estimated early.
        const auto later = origins_.upper_bound(time_s + about.number("duration_s", 0) / 2);
        const Timestamp origin = (later == origins_.begin() ? later : std::prev(later))->second;
        times.set("rx_time_s", (origin + time_s).seconds());
    }
    return make_pdu(times, vector_of(pdu), metadata_of(pdu));
}

} // namespace gr::chirphop::blocks
