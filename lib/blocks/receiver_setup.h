// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// What a receiver block needs to know of its modem, whichever that is.

#include <gnuradio/chirphop/counters.h>
#include <gnuradio/chirphop/inputs.h>
#include <gnuradio/chirphop/listening.h>

#include "blocks/radio_tuning.h"

#include <utility>

namespace gr::chirphop::blocks {

/// A PDU, and the index of the message output that it leaves by.
struct Post {
    pmt::pmt_t pdu;
    std::size_t port = 0;
};
using Posts = std::vector<Post>;

/// A modem at work, whose results are PDUs.
class RunningModem
{
public:
    virtual ~RunningModem() = default;
    virtual Posts push(const std::vector<const Sample*>& inputs, std::size_t count) = 0;
    virtual Posts finish() = 0;
    virtual Counters counters() const = 0;
};

template <typename Modem, typename ToPosts>
class RunningModemOf : public RunningModem
{
public:
    RunningModemOf(Modem modem, ToPosts to_posts)
        : modem_(std::move(modem)), to_posts_(std::move(to_posts))
    {
    }

    Posts push(const std::vector<const Sample*>& inputs, std::size_t count) override
    {
        return posts_of(push_inputs(modem_, inputs, count));
    }
    Posts finish() override { return posts_of(modem_.finish()); }
    Counters counters() const override { return modem_.counters(); }

private:
    template <typename Results>
    Posts posts_of(const Results& results) const
    {
        Posts posts;
        for (const auto& result : results)
            for (const Post& post : to_posts_(result))
                posts.push_back(post);
        return posts;
    }

    Modem modem_;
    ToPosts to_posts_;
};

struct ReceiverSetup {
    Tuning tuning;
    int inputs = 1;
    /// Checks the settings, and starts a modem without the channels at these frequencies. Gives
    /// null if that leaves none.
    std::function<std::unique_ptr<RunningModem>(const std::vector<double>& left_out_hz)> start;
    bool is_plan = false; ///< so its channels need not all fit into the input
};

/// Removes the channels at these frequencies, and returns whether that took the last one.
template <typename Config>
bool leave_out(Config& config, const std::vector<double>& freqs_hz)
{
    auto& channels = config.channels;
    const bool had_channels = !channels.empty();
    channels.erase(std::remove_if(channels.begin(), channels.end(),
                                  [&](const auto& channel) {
                                      return std::count(freqs_hz.begin(), freqs_hz.end(),
                                                        channel.freq_hz) > 0;
                                  }),
                   channels.end());
    return had_channels && channels.empty();
}

inline bool leave_out(Listening& listening, const std::vector<double>& freqs_hz)
{
    const bool had_modems = !listening.modems.empty();
    for (ModemConfig& modem : std::exchange(listening.modems, {}))
        if (!leave_out(modem, freqs_hz))
            listening.modems.push_back(std::move(modem));
    return had_modems && listening.modems.empty();
}

/// `make` gives the modem for a configuration, and `to_posts` the PDUs for one of its results.
template <typename Config, typename Make, typename ToPosts>
ReceiverSetup setup_of(const Config& config, int inputs, Make make, ToPosts to_posts)
{
    return {{config.rate_hz, config.center_hz},
            inputs,
            [=](const std::vector<double>& left_out_hz) -> std::unique_ptr<RunningModem> {
                Config rest = config;
                if (leave_out(rest, left_out_hz))
                    return nullptr;
                return std::make_unique<RunningModemOf<decltype(make(rest)), ToPosts>>(make(rest),
                                                                                       to_posts);
            }};
}

/// The to_posts of a receiver with one output, for frames.
Posts frame_posts(const Frame& frame);

/// Reads the keywords of a receiver's input, of the air, and of its threads.
template <typename Config>
void read_input(Config& config, const Settings& settings)
{
    config.rate_hz = settings.hertz("rate_hz").value_or(config.rate_hz);
    config.center_hz = settings.hertz("center_hz").value_or(config.center_hz);
    config.threads = settings.integer("threads").value_or(config.threads);
    const AirConfig air = air_from(settings);
    if (settings.has("interference_removal"))
        config.air.interference_removal = air.interference_removal;
    if (air.max_offset_hz)
        config.air.max_offset_hz = air.max_offset_hz;
    if (air.max_drift_hz_s)
        config.air.max_drift_hz_s = air.max_drift_hz_s;
}

/// Reads those that only a receiver of whole frames has.
template <typename Config>
void read_frame_keywords(Config& config, const Settings& settings)
{
    config.show_bad = settings.flag("show_bad").value_or(config.show_bad);
    config.air.ppm = settings.number("ppm").value_or(config.air.ppm);
}

/// read_input(), and then the channels' frequencies. `freq_hz` repeats the first frequency's
/// channels at each of its values. Without it, channels that all lay at the centre move with that.
template <typename Config>
Config placed(Config config, const Settings& settings)
{
    const bool is_at_center =
        std::all_of(config.channels.begin(), config.channels.end(),
                    [&](const auto& channel) { return channel.freq_hz == config.center_hz; });
    read_input(config, settings);
    std::vector<double> freqs_hz = settings.hertz_list("freq_hz");
    if (freqs_hz.empty() && !is_at_center)
        return config;
    if (freqs_hz.empty())
        freqs_hz.push_back(config.center_hz);
    const auto before = std::exchange(config.channels, {});
    for (const auto& channel : before)
        for (const double freq_hz : freqs_hz)
            if (channel.freq_hz == before.front().freq_hz)
                config.channels.emplace_back(channel).freq_hz = freq_hz;
    return config;
}

} // namespace gr::chirphop::blocks
