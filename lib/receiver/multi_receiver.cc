// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/multi_receiver.h>

#include "front_end/front_end.h"
#include "receiver/doppler_removal.h"
#include "receiver/receiver_bank.h"
#include "text/text.h"

#include <utility>

namespace gr::chirphop {

struct MultiReceiver::Impl {
    dsp::ThreadPool pool;
    ReceiverBank receivers;
    FrontEnd front_end;
    std::unique_ptr<DopplerRemover> doppler;
    std::optional<Timestamp> start_time;
    /// Where a Doppler shift needs a time and none is given: the start, as the computer's clock has
    /// it.
    std::optional<Timestamp> live_start_time{};
    double rate_hz;
    double pushed_s = 0;
    bool is_flushed = false;

    Impl(const Listening& listening, const BlockGrid& grid)
        : pool(listening.threads),
          receivers(listening, grid, std::make_shared<KnownFrames>(listening)),
          front_end(grid, listening.antennas, pool,
                    [this](const Spectra& spectra) { receivers.process(spectra, pool); }),
          doppler(doppler_remover_for(listening, grid)), start_time(listening.air.start_time),
          rate_hz(grid.rate_hz)
    {
    }

    void push(const std::vector<const Sample*>& antennas, std::size_t count)
    {
        if (!doppler)
            return front_end.push(antennas, count);
        front_end.push(antennas, 0); // for its checks
        pushed_s += static_cast<double>(count) / rate_hz;
        if (start_time)
            doppler->set_clock(start_time->seconds());
        else
            doppler->follow_clock(live_start_time.emplace(unix_time_now() - pushed_s).seconds());
        doppler->push(antennas, count, front_end);
    }

    std::vector<Frame> with_times(std::vector<Frame> frames) const
    {
        for (Frame& frame : frames) {
            if (doppler)
                doppler->restore(frame);
            if (const std::optional<Timestamp> start = start_time ? start_time : live_start_time)
                frame.unix_time = *start + frame.time_s;
        }
        return frames;
    }
};

MultiReceiver::MultiReceiver(const Listening& listening)
    : impl_(std::make_unique<Impl>(listening, grid_for(listening)))
{
}

MultiReceiver::MultiReceiver(MultiReceiver&&) noexcept = default;
MultiReceiver& MultiReceiver::operator=(MultiReceiver&&) noexcept = default;
MultiReceiver::~MultiReceiver() = default;

void MultiReceiver::set_start_time(const Timestamp& unix_time) { impl_->start_time = unix_time; }

std::vector<Frame> MultiReceiver::push(const std::vector<const Sample*>& antennas,
                                       std::size_t count)
{
    impl_->push(antennas, count);
    return impl_->with_times(impl_->receivers.take());
}

std::vector<Frame> MultiReceiver::finish()
{
    if (impl_->doppler && impl_->pushed_s > 0 && !std::exchange(impl_->is_flushed, true))
        impl_->doppler->flush(impl_->front_end);
    impl_->front_end.finish();
    impl_->receivers.finish(impl_->pool);
    return impl_->with_times(impl_->receivers.take());
}

std::optional<Frame> MultiReceiver::look_for(const Cue& cue)
{
    return impl_->receivers.look_for(cue);
}

void MultiReceiver::shed_load(bool is_on) { impl_->receivers.shed_load(is_on); }

Counters MultiReceiver::counters() const { return impl_->receivers.counters(); }

Interference MultiReceiver::interference() const { return impl_->receivers.interference(); }

} // namespace gr::chirphop
