// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/radio_tuning.h"

#include "blocks/pdu.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <cmath>
#include <map>
#include <set>
#include <utility>

namespace gr::chirphop::blocks {
namespace {

/// A radio reports what its synthesisers really give. Differences below these are not retunes.
constexpr double min_rate_change = 1e-7;
constexpr double min_retune_hz = 1;

std::optional<double> value_of(const gr::tag_t& tag, const char* key)
{
    if (!pmt::eq(tag.key, pmt::intern(key)))
        return std::nullopt;
    const std::optional<double> number = number_in(tag.value);
    return number && std::isfinite(*number) ? number : std::nullopt;
}

bool is_radio_tag(const gr::tag_t& tag)
{
    return pmt::eq(tag.key, pmt::intern("rx_time")) || pmt::eq(tag.key, pmt::intern("rx_rate")) ||
           pmt::eq(tag.key, pmt::intern("rx_freq"));
}

/// GNU Radio's blocks that leave both the rate and the centre as they are.
bool keeps_tuning(const gr::block& block)
{
    static const std::set<std::string> names{"add_cc",  "copy",     "dc_blocker_cc",     "delay",
                                             "head",    "skiphead", "multiply_const_cc", "selector",
                                             "throttle"};
    return names.count(block.name()) > 0;
}

} // namespace

void RadioTuning::assume(const Tuning& given)
{
    if (given.rate_hz != given_.rate_hz)
        now_.rate_hz = given.rate_hz;
    if (given.center_hz != given_.center_hz)
        now_.center_hz = given.center_hz;
    given_ = given;
}

void RadioTuning::forget_tags()
{
    const Tuning given = given_;
    *this = {};
    assume(given);
}

void RadioTuning::take_rate(double rate_hz, bool relate)
{
    if (relate)
        rate_ratio_ = now_.rate_hz / rate_hz;
    const bool is_new = std::exchange(last_rate_hz_, rate_hz) != rate_hz;
    if (is_new && std::abs(rate_hz * rate_ratio_ / now_.rate_hz - 1) > min_rate_change)
        now_.rate_hz = rate_hz * rate_ratio_;
}

void RadioTuning::take_freq(double freq_hz, bool relate)
{
    if (relate && given_.center_hz != 0)
        shift_hz_ = now_.center_hz - freq_hz;
    const bool is_new = std::exchange(last_freq_hz_, freq_hz) != freq_hz;
    if (is_new && given_.center_hz != 0 &&
        std::abs(freq_hz + shift_hz_ - now_.center_hz) >= min_retune_hz)
        now_.center_hz = std::round(freq_hz + shift_hz_);
}

bool RadioTuning::take(const std::vector<gr::tag_t>& tags, bool relate)
{
    const Tuning before = now_;
    for (const gr::tag_t& tag : tags) {
        if (const std::optional<double> rate_hz = value_of(tag, "rx_rate"); rate_hz >= 1.0)
            take_rate(*rate_hz, relate);
        if (const std::optional<double> freq_hz = value_of(tag, "rx_freq"))
            take_freq(*freq_hz, relate);
    }
    return !(now_ == before);
}

bool has_processed_input(const gr::block& block)
{
    const gr::block_sptr upstream = block.detail()->input(0)->buffer()->link();
    return upstream->detail()->ninputs() > 0 &&
           (!keeps_tuning(*upstream) || has_processed_input(*upstream));
}

void split_at_radio_tags(
    const gr::block& block, int count,
    const std::function<void(int first, int count, const std::vector<gr::tag_t>& tags)>& take)
{
    const std::uint64_t start = block.detail()->nitems_read(0);
    std::vector<gr::tag_t> tags;
    block.detail()->get_tags_in_range(tags, 0, start, start + count, block.unique_id());
    std::map<int, std::vector<gr::tag_t>> pieces{{0, {}}};
    for (const gr::tag_t& tag : tags)
        if (is_radio_tag(tag))
            pieces[static_cast<int>(tag.offset - start)].push_back(tag);
    for (auto piece = pieces.begin(); piece != pieces.end(); ++piece) {
        const int end = std::next(piece) != pieces.end() ? std::next(piece)->first : count;
        take(piece->first, end - piece->first, piece->second);
    }
}

} // namespace gr::chirphop::blocks
