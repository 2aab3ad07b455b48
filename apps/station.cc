// SPDX-License-Identifier: GPL-3.0-or-later

#include "station.h"

#include "command.h"

#include <fmt/format.h>

namespace gr::chirphop::app {

Station::Station(const Options& options, const std::optional<ForwarderConfig>& forwarder,
                 const gateway::Source& source, const Listening& listening)
    : radio_(dynamic_cast<const gateway::Radio*>(&source)),
      outputs_(outputs_from(options, source.tuning(), WriteMode::append)),
      receiver_(listening, [this](const Record& frame) { deliver(frame); })
{
    for (const Output& output : outputs_)
        outlets_.emplace_back(output, say);
    if (forwarder)
        forwarding_.emplace(*forwarder, options, gateway::spans_of(listening), radio_);
}

void Station::push(gateway::Chunk chunk)
{
    // The recorder must have the samples before their frames.
    for (const Output& output : outputs_)
        if (output.take_samples)
            output.take_samples(receiver_.place_of(chunk), chunk.inputs.front().data(),
                                chunk.size());
    receiver_.push(std::move(chunk));
}

void Station::check()
{
    std::int64_t bad = 0;
    for (const gateway::Lane::Status& lane : receiver_.status().lanes)
        bad += lane.counters.bad;
    const std::lock_guard lock(mutex_);
    if (forwarding_ && bad > counted_bad_)
        forwarding_->forwarder().count_bad(bad - std::exchange(counted_bad_, bad));
}

void Station::finish()
{
    receiver_.finish();
    check();
    for (Outlet& outlet : outlets_)
        outlet.close();
}

std::string Station::status()
{
    std::int64_t undelivered = undelivered_;
    for (const Outlet& outlet : outlets_)
        undelivered += outlet.dropped();
    return status_line_.text(receiver_.status(), undelivered) +
           (radio_ != nullptr ? fmt::format(", reopened {}", radio_->reopenings()) : "") +
           (forwarding_ ? forwarding_->status() : "");
}

void Station::deliver(const Record& frame)
{
    const std::lock_guard lock(mutex_);
    if (forwarding_) {
        counted_bad_ += frame.text("crc") == "bad" ? 1 : 0;
        forwarding_->forwarder().write(frame);
    }
    for (Outlet& outlet : outlets_) {
        try {
            outlet.write(frame);
        } catch (const std::invalid_argument&) {
            ++undelivered_;
        }
    }
}

} // namespace gr::chirphop::app
