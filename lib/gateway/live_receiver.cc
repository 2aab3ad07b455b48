// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/live_receiver.h"

#include "dsp/spectrum.h"
#include "text/text.h"

namespace gr::chirphop::gateway {

namespace {

/// Up to this long, a gap is filled with zeros, so that a frame may survive it.
constexpr double longest_filled_gap_s = 0.25;

} // namespace

LiveReceiver::LiveReceiver(const Listening& listening, Deliver deliver)
    : grid_(grid_for(listening)), antennas_(listening.antennas), protocols_(listening.protocols),
      deliver_(std::move(deliver))
{
    const auto known = std::make_shared<KnownFrames>(listening);
    for (const ModemConfig& modem : listening.modems) {
        Listening own = listening;
        own.modems = {modem};
        const bool gives_way = !lanes_.empty();
        lanes_.emplace_back(own, grid_, known, gives_way,
                            [this](const Frame& frame) { this->deliver(frame); });
    }
    start_front_end(0);
}

void LiveReceiver::start_front_end(std::int64_t first_sample)
{
    const auto share = [this](Spectra& spectra) {
        const auto shared = std::make_shared<const Spectra>(std::exchange(spectra, {}));
        for (Lane& lane : lanes_)
            lane.push(shared);
    };
    front_end_ = std::make_unique<FrontEnd>(grid_, antennas_, caller_only_, share, first_sample);
}

std::int64_t LiveReceiver::place_of(const Chunk& chunk) const
{
    // A clock's rounding is no gap.
    const std::int64_t place = last_ ? std::llround((chunk.start() - origin_) * grid_.rate_hz) : 0;
    return place > next_ + 1 ? place : next_;
}

void LiveReceiver::bridge(std::int64_t gap)
{
    const double gap_s = static_cast<double>(gap) / grid_.rate_hz;
    ++status_.overflows;
    status_.lost_s += gap_s;
    if (gap_s > longest_filled_gap_s) {
        front_end_->finish();
        return start_front_end(next_ + gap);
    }
    const Samples zeros(gap);
    front_end_->push(std::vector(antennas_, zeros.data()), zeros.size());
}

void LiveReceiver::push(Chunk chunk)
{
    if (!last_)
        origin_ = chunk.start();
    const std::int64_t first = place_of(chunk);
    if (first > next_)
        bridge(first - next_);
    next_ = first + chunk.size();
    unix_origin_s_ = unix_time_now() - static_cast<double>(next_) / grid_.rate_hz;

    std::vector<const Sample*> antennas(chunk.inputs.size());
    std::transform(chunk.inputs.begin(), chunk.inputs.end(), antennas.begin(),
                   [](const Samples& each) { return each.data(); });
    front_end_->push(antennas, chunk.size());
    last_ = std::move(chunk);
}

void LiveReceiver::deliver(Frame frame)
{
    frame.rx_time = origin_ + frame.time_s;
    frame.unix_time = Timestamp(unix_origin_s_) + frame.time_s;
    const std::lock_guard lock(delivering_);
    deliver_(frame, frame.copy ? Record{} : record_of(frame, protocols_));
}

void LiveReceiver::finish()
{
    front_end_->finish();
    for (Lane& lane : lanes_)
        lane.finish();
}

std::vector<ModemStatus> LiveReceiver::modem_status() const
{
    std::vector<ModemStatus> all(lanes_.size());
    std::transform(lanes_.begin(), lanes_.end(), all.begin(), std::mem_fn(&Lane::status));
    return all;
}

ReceiverStatus LiveReceiver::status() const
{
    ReceiverStatus status = status_;
    status.modems = modem_status();
    if (last_) {
        dsp::Spectrum spectrum(128);
        spectrum.push(last_->inputs.front().data(), last_->size());
        // Frames may fill half of the band, and the radio's filter takes its edges.
        std::vector<float> powers = spectrum.take_mean();
        const auto quiet = powers.begin() + static_cast<std::ptrdiff_t>(powers.size()) / 3;
        std::nth_element(powers.begin(), quiet, powers.end());
        if (*quiet > 0)
            status.noise_dbfs = 10 * std::log10(*quiet * 125e3 / grid_.rate_hz);
    }
    return status;
}

} // namespace gr::chirphop::gateway
