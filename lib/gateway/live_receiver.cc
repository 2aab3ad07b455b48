// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/live_receiver.h"

#include "dsp/spectrum.h"
#include "receiver/doppler_removal.h"
#include "text/text.h"

namespace gr::chirphop::gateway {

namespace {

/// Up to this long, a gap is filled with zeros, so that a frame may survive it.
constexpr double longest_filled_gap_s = 0.25;

} // namespace

LiveReceiver::LiveReceiver(const Listening& listening, const Source& source, Deliver deliver)
    : source_(source), grid_(grid_for(listening)), antennas_(listening.antennas),
      protocols_(listening.protocols), deliver_(std::move(deliver)),
      doppler_(doppler_remover_for(listening, grid_)), recorded_at_(listening.air.start_time),
      known_(std::make_shared<KnownFrames>(listening))
{
    for (const ModemConfig& modem : listening.modems) {
        Listening own = listening;
        own.modems = {modem};
        const bool gives_way = !lanes_.empty();
        lanes_.emplace_back(own, grid_, known_, gives_way, [this](Frame frame) {
            if (doppler_)
                doppler_->restore(frame);
            this->deliver(std::move(frame));
        });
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

void LiveReceiver::feed(const std::vector<const Sample*>& antennas, std::size_t count)
{
    if (!doppler_)
        return front_end_->push(antennas, count);
    if (recorded_at_)
        doppler_->set_clock(recorded_at_->seconds());
    else
        doppler_->follow_clock(unix_origin_s_);
    doppler_->push(antennas, count, *front_end_);
}

void LiveReceiver::finish_front_end(std::int64_t next_sample)
{
    if (doppler_ && last_)
        doppler_->flush(*front_end_, next_sample);
    front_end_->finish();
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
        finish_front_end(next_ + gap);
        return start_front_end(next_ + gap);
    }
    const Samples zeros(gap);
    feed(std::vector(antennas_, zeros.data()), zeros.size());
}

void LiveReceiver::push(Chunk chunk)
{
    if (!last_) {
        const std::lock_guard lock(sending_);
        origin_ = chunk.start();
    }
    const std::int64_t first = place_of(chunk);
    if (first > next_)
        bridge(first - next_);
    next_ = first + chunk.size();
    unix_origin_s_ = unix_time_now() - static_cast<double>(next_) / grid_.rate_hz;

    std::vector<const Sample*> antennas(chunk.inputs.size());
    std::transform(chunk.inputs.begin(), chunk.inputs.end(), antennas.begin(),
                   [](const Samples& each) { return each.data(); });
    feed(antennas, chunk.size());
    last_ = std::move(chunk);
    deliver_sent(static_cast<double>(next_) / grid_.rate_hz);
}

void LiveReceiver::expect_own(const Downlink& downlink)
{
    const std::lock_guard lock(sending_);
    known_->own.add(downlink.start - origin_, Timestamp(downlink.end_s) - origin_,
                    downlink.request.payload);
}

void LiveReceiver::deliver_own(const Downlink& downlink)
{
    const DownlinkRequest& request = downlink.request;
    const std::lock_guard lock(sending_);
    Frame& frame = sent_.emplace_back(request.transmitter.frame);
    frame.payload = request.payload;
    frame.duration_s = request.transmitter.airtime_s(request.payload.size());
    frame.time_s = downlink.start - origin_;
    frame.sample = std::llround(frame.time_s * grid_.rate_hz);
    frame.freq_hz = request.freq_hz;
    frame.bw_hz = request.transmitter.bw_hz;
    frame.power_dbfs = 20 * std::log10(downlink.amplitude);
    frame.own_keys.set("sent", true);
}

void LiveReceiver::deliver_sent(double until_s)
{
    std::unique_lock lock(sending_);
    while (!sent_.empty() && sent_.front().time_s + sent_.front().duration_s <= until_s) {
        Frame frame = std::move(sent_.front());
        sent_.pop_front();
        lock.unlock();
        deliver(std::move(frame));
        lock.lock();
    }
}

void LiveReceiver::deliver(Frame frame)
{
    frame.rx_time = origin_ + frame.time_s;
    frame.unix_time = Timestamp(unix_origin_s_) + frame.time_s;
    if (const std::optional<GpsReference> gps = source_.gps()) {
        frame.gps_time = gps->gps_time_at(origin_ + frame.time_s);
        frame.unix_time = *frame.gps_time + static_cast<double>(unix_minus_gps_s);
    }
    const std::lock_guard lock(delivering_);
    deliver_(frame, frame.copy ? Record{} : record_of(frame, protocols_));
}

void LiveReceiver::finish()
{
    finish_front_end(next_);
    stop();
    deliver_sent(HUGE_VAL);
}

void LiveReceiver::stop()
{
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
