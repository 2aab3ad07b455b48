// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/multi_receiver.h>

#include "front_end/front_end.h"
#include "receiver/receiver_bank.h"

namespace gr::chirphop {

struct MultiReceiver::Impl {
    dsp::ThreadPool pool;
    ReceiverBank receivers;
    FrontEnd front_end;

    Impl(const Listening& listening, const BlockGrid& grid)
        : pool(listening.threads),
          receivers(listening, grid, std::make_shared<KnownFrames>(listening)),
          front_end(grid, listening.antennas, pool,
                    [this](const Spectra& spectra) { receivers.process(spectra, pool); })
    {
    }
};

MultiReceiver::MultiReceiver(const Listening& listening)
    : impl_(std::make_unique<Impl>(listening, grid_for(listening)))
{
}

MultiReceiver::MultiReceiver(MultiReceiver&&) noexcept = default;
MultiReceiver& MultiReceiver::operator=(MultiReceiver&&) noexcept = default;
MultiReceiver::~MultiReceiver() = default;

std::vector<Frame> MultiReceiver::push(const std::vector<const Sample*>& antennas,
                                       std::size_t count)
{
    impl_->front_end.push(antennas, count);
    return impl_->receivers.take();
}

std::vector<Frame> MultiReceiver::finish()
{
    impl_->front_end.finish();
    impl_->receivers.finish(impl_->pool);
    return impl_->receivers.take();
}

std::optional<Frame> MultiReceiver::look_for(const Cue& cue)
{
    return impl_->receivers.look_for(cue);
}

void MultiReceiver::shed_load(bool is_on) { impl_->receivers.shed_load(is_on); }

Counters MultiReceiver::counters() const { return impl_->receivers.counters(); }

Interference MultiReceiver::interference() const { return impl_->receivers.interference(); }

} // namespace gr::chirphop
