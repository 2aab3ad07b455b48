// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/live_combiner.h"

#include "outputs/copy_message.h"

#include <fmt/format.h>

namespace gr::chirphop::gateway {

namespace {

/// Gateways' times differ by their computers' clocks, and by their radios' buffers.
constexpr double gateway_clock_error_s = 0.25;

} // namespace

LiveCombiner::LiveCombiner(LiveCombinerConfig config)
    : config_(std::move(config)), client_(config_.mqtt),
      combiner_(all_copy_codes(), {Combiner::Config{}.window_s, gateway_clock_error_s})
{
    client_.subscribe(config_.filters, max_copy_message_bytes);
    for (const Output& output : config_.outputs)
        outlets_.emplace_back(output, config_.report);
}

/// Returns whether the broker works.
bool LiveCombiner::listen()
{
    constexpr int wait_ms = 100;
    std::string state = fmt::format("subscribed to {} at {}", fmt::join(config_.filters, ", "),
                                    config_.mqtt.broker);
    bool works = true;
    try {
        client_.maintain(wait_ms);
    } catch (const std::runtime_error& error) {
        state = std::string(error.what()) + "; trying again";
        works = false;
    }
    if (std::exchange(state_, state) != state)
        config_.report(state);
    return works;
}

void LiveCombiner::take(const std::string& message)
{
    try {
        const SharedCopy copy = parse_copy_message(message);
        ++copies_;
        const std::optional<Combiner::Combined> combined = combiner_.add(copy.frame, copy.site);
        if (!combined)
            return;
        ++frames_;
        Record record = record_of(combined->frame, config_.protocols);
        record.set("site", combined->site);
        for (Outlet& outlet : outlets_)
            outlet.write(record);
    } catch (const std::invalid_argument& error) {
        // Only the 1st, 2nd, 4th and so on are reported, so that a flood cannot fill the log.
        ++refused_;
        if ((refused_ & (refused_ - 1)) == 0)
            config_.report(fmt::format("{} message(s) refused so far, the last since {}", refused_,
                                       error.what()));
    }
}

void LiveCombiner::run(const std::atomic<bool>& stops)
{
    constexpr std::chrono::milliseconds retry_wait{500};
    const auto is_closed = [](const Output& output) { return output.is_closed(); };
    while (!stops && !std::all_of(config_.outputs.begin(), config_.outputs.end(), is_closed)) {
        if (!listen())
            std::this_thread::sleep_for(retry_wait);
        for (const std::string& message : client_.take_messages())
            take(message);
    }
    for (Outlet& outlet : outlets_)
        outlet.close();
    config_.report(fmt::format("{} frame(s) from {} copies; {} message(s) refused", frames_,
                               copies_, refused_));
}

} // namespace gr::chirphop::gateway
