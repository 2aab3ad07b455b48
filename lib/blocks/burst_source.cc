// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/burst_source.h"

#include "base/require.h"
#include "blocks/message_block.h"
#include "blocks/pdu.h"
#include "settings/table.h"

namespace gr::chirphop::blocks {
namespace {

constexpr std::size_t max_queued = 4096;

/// UHD's tuple of whole and fractional seconds, from that, from a pair, or from a number.
pmt::pmt_t time_in(const pmt::pmt_t& message)
{
    pmt::pmt_t time = pmt::dict_ref(metadata_of(message), pmt::intern("tx_time"), pmt::PMT_NIL);
    if (pmt::is_null(time))
        return time;
    if (pmt::is_pair(time))
        time = pmt::make_tuple(pmt::car(time), pmt::cdr(time));
    if (pmt::is_tuple(time))
        return pmt::make_tuple(pmt::from_uint64(pmt::to_uint64(pmt::tuple_ref(time, 0))),
                               pmt::from_double(pmt::to_double(pmt::tuple_ref(time, 1))));
    return uhd_time(Timestamp(record_in(message).number("tx_time")));
}

} // namespace

BurstConfig amended(BurstConfig config, const Settings& settings)
{
    table::read("bursts", settings, config);
    table::check("bursts", config);
    return config;
}

BurstSource::BurstSource(const KeywordSettings& keywords, Configure configure)
    : settings_(keywords, std::move(configure))
{
    take_commands(*this, d_logger);
    take_messages(*this, d_logger, [this](const pmt::pmt_t& message) {
        obey_waiting_commands(*this, d_logger);
        const std::shared_ptr<const Modulator> modulator = settings_.state();
        require(queue_.size() < max_queued, "{} frames are waiting already: send more slowly",
                max_queued);
        queue_.push_back(
            {modulator->modulate(message), modulator->burst, time_in(message),
             record_in(message).number("tx_freq_hz", 0),
             pmt::dict_ref(metadata_of(message), pmt::intern("tx_command"), pmt::PMT_NIL)});
    });
}

int BurstSource::general_work(int outputs, gr_vector_int& /*available*/,
                              gr_vector_const_void_star& /*inputs*/, gr_vector_void_star& out)
{
    auto* samples = static_cast<gr_complex*>(out[0]);
    if (queue_.empty()) {
        if (finished())
            return WORK_DONE;
        const int zeros = settings_.state()->burst.continuous ? outputs : 0;
        std::fill_n(samples, zeros, gr_complex{});
        return zeros;
    }

    const Burst& burst = queue_.front();
    const std::int64_t length =
        burst.waveform.size() + std::llround(burst.config.gap_s * burst.config.rate_hz);
    const auto count = static_cast<int>(std::min<std::int64_t>(outputs, length - sent_));
    const auto tag = [this](int place, const char* key, const pmt::pmt_t& value) {
        add_item_tag(0, nitems_written(0) + place, pmt::intern(key), value, alias_pmt());
    };
    if (sent_ == 0) {
        tag(0, "tx_sob", pmt::PMT_T);
        tag(0, "packet_len", pmt::from_long(length));
        if (!pmt::is_null(burst.time))
            tag(0, "tx_time", burst.time);
        if (burst.freq_hz > 0)
            tag(0, "tx_freq", pmt::from_double(burst.freq_hz));
        if (!pmt::is_null(burst.command))
            tag(0, "tx_command", burst.command);
    }
    burst.waveform.render(sent_, count, samples);
    std::for_each_n(samples, count, [&burst](gr_complex& sample) {
        sample *= static_cast<float>(burst.config.amplitude);
    });
    sent_ += count;
    if (sent_ == length) {
        tag(count - 1, "tx_eob", pmt::PMT_T);
        queue_.pop_front();
        sent_ = 0;
    }
    return count;
}

} // namespace gr::chirphop::blocks
