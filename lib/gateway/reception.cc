// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/reception.h"

#include "dsp/spectrum.h"
#include "text/text.h"

namespace gr::chirphop::gateway {

Reception::Reception(const Listening& listening, double rate_hz, Deliver deliver)
    : rate_hz_(rate_hz), deliver_(std::move(deliver))
{
    // LoRa must not wait for the others: its answers are due a second later.
    const auto add = [&](const Listening& own) {
        lanes_.emplace_back(own, rate_hz, !lanes_.empty(),
                            [this](const Frame& frame) { this->deliver(frame); });
    };
    if (listening.lora)
        add({listening.lora, {}, {}});
    if (listening.lr_fhss)
        add({{}, listening.lr_fhss, {}});
    if (listening.sfusion)
        add({{}, {}, listening.sfusion});
}

std::int64_t Reception::push(const std::shared_ptr<const Chunk>& chunk)
{
    if (!last_)
        origin_s_ = chunk->time_s;
    last_ = chunk;
    // A clock's rounding is no gap.
    const std::int64_t gap = std::llround((chunk->time_s - origin_s_) * rate_hz_) - next_;
    const std::int64_t first = next_ + (gap > 1 ? gap : 0);
    status_.overflows += first > next_ ? 1 : 0;
    status_.lost_s += static_cast<double>(first - next_) / rate_hz_;
    next_ = first + chunk->size();
    unix_origin_s_ = unix_time_now() - static_cast<double>(next_) / rate_hz_;
    for (Lane& lane : lanes_)
        lane.push(first, chunk);
    return first;
}

void Reception::deliver(const Frame& frame) const
{
    Record record = record_of(frame);
    record.set("rx_time_s", std::round(1e7 * (origin_s_ + frame.time_s)) / 1e7);
    record.set("unix_time_s", std::round(1e3 * (unix_origin_s_ + frame.time_s)) / 1e3);
    deliver_(record);
}

void Reception::finish()
{
    for (Lane& lane : lanes_)
        lane.finish();
}

Reception::Status Reception::status() const
{
    Status status = status_;
    for (const Lane& lane : lanes_)
        status.lanes.push_back(lane.status());
    if (last_) {
        dsp::Spectrum spectrum(128);
        spectrum.push(last_->inputs.front().data(), last_->size());
        // Frames may fill half of the band, and the radio's filter takes its edges.
        std::vector<float> powers = spectrum.take_mean();
        const auto quiet = powers.begin() + static_cast<std::ptrdiff_t>(powers.size()) / 3;
        std::nth_element(powers.begin(), quiet, powers.end());
        if (*quiet > 0)
            status.noise_dbfs = 10 * std::log10(*quiet * 125e3 / rate_hz_);
    }
    return status;
}

} // namespace gr::chirphop::gateway
