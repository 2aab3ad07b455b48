// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/gateway/gateway.h>

#include <gnuradio/chirphop/gateway/dashboard.h>

#include "base/require.h"
#include "gateway/local_programs.h"
#include "gateway/status_line.h"
#include "gateway/transmit_notes.h"
#include "outputs/copy_message.h"
#include "outputs/history_output.h"
#include "plans/input_notes.h"
#include "receiver/coverage.h"
#include "receiver/doppler_removal.h"
#include "servers/eui.h"
#include "settings/table.h"
#include "text/text.h"

#include <atomic>
#include <mutex>
#include <thread>
#include <utility>

namespace gr::chirphop::gateway {
namespace {

class Period
{
public:
    explicit Period(double seconds) : seconds_(seconds) {}

    /// If so, it starts again.
    bool has_passed()
    {
        if (seconds_since(start_) <= seconds_)
            return false;
        start_ = Clock::now();
        return true;
    }

private:
    double seconds_;
    Clock::time_point start_ = Clock::now();
};

/// Whether there were outputs and no server, and every output has failed for good.
bool is_unheard(const StationConfig& station)
{
    return station.servers.empty() && !station.outputs.empty() &&
           std::all_of(station.outputs.begin(), station.outputs.end(),
                       [](const Output& each) { return each.is_closed(); });
}

std::optional<Output> copy_output_for(const GatewayConfig& config)
{
    if (!config.share_copies || !config.outputs.mqtt)
        return std::nullopt;
    MqttConfig mqtt = *config.outputs.mqtt;
    mqtt.topic = *config.share_copies;
    return copy_output(mqtt, to_hex(eui_from(config.site)));
}

std::vector<ForwarderConfig> forwarders_of(const GatewayConfig& config)
{
    std::vector<ForwarderConfig> all = config.more_forwarders;
    if (config.forwarder)
        all.insert(all.begin(), *config.forwarder);
    return all;
}

void check(const GatewayConfig& config)
{
    const ListeningRequest& listening = config.listening;
    const Settings& settings = listening.settings();
    require(config.source != nullptr, "a gateway needs a source, such as radio_source() makes");
    require(config.status_s >= 0, "{} must not be negative", settings.spelled("status_s"));
    table::check("downlinks", config);
    require(!config.has_server() || !listening.is_search(),
            "a server needs each frame's nominal channel, which {} auto cannot know: name a plan",
            settings.spelled("plan"));
    require(!config.share_copies || config.outputs.mqtt, "{} needs a broker: give {}",
            settings.spelled("share_copies"), settings.spelled("mqtt"));
    require(!config.share_copies || settings.flag("combining").value_or(true),
            "{} needs the copies, which {} turns off: leave out one of them",
            settings.spelled("share_copies"), settings.spelled("combining"));
    copy_output_for(config); // these refuse a bad topic
    envelope_output_for(config);
    for (const ForwarderConfig& forwarder : forwarders_of(config))
        semtech_forwarder(forwarder); // refuses a bad one
    require(!config.sends_beacons ||
                (config.transmit &&
                 (config.awaits_plan() || listening.plan().value_or(ChannelPlan{}).beacon)),
            "{} needs {}, and a {} with a beacon", settings.spelled("beacon"),
            settings.spelled("transmit"), settings.spelled("plan"));
}

} // namespace

class Gateway::Impl
{
public:
    explicit Impl(GatewayConfig config)
        : config_(std::move(config)), follows_server_(config_.awaits_plan())
    {
        check(config_);
        if (config_.has_local_programs())
            local_.emplace(config_);
        if (config_.basics_station)
            basics_station_.emplace(*config_.basics_station, config_.report);
        if (config_.web)
            config_.report(
                "the page is at " +
                dashboard_
                    .emplace(*config_.web, PageConfig{config_.outputs.history, config_.map_tiles,
                                                      config_.location})
                    .url());
    }

    bool send(Bytes payload, const Transceiver::Done& done)
    {
        if (!local_)
            throw std::invalid_argument("this gateway was not set up to send payloads: give it " +
                                        config_.listening.settings().spelled("transmit"));
        return local_->radio().offer(std::move(payload), done);
    }

    Ending run()
    {
        constexpr std::chrono::milliseconds plan_poll{50};
        for (; !take_new_plan() && follows_server_ && !is_stopping_; config_.heartbeat())
            std::this_thread::sleep_for(plan_poll);
        if (follows_server_)
            earlier_.reset(); // there were no channels before
        while (!is_stopping_) {
            try {
                if (const std::optional<Ending> ending = receive())
                    return *ending;
            } catch (const std::invalid_argument& error) {
                if (!earlier_)
                    throw;
                config_.listening = *earlier_;
                earlier_.reset();
                config_.report(std::string("keeping the earlier channels, since ") + error.what());
            }
        }
        return Ending::stopped;
    }

    void stop() { is_stopping_ = true; }

    void set_plan(const ChannelPlan& plan)
    {
        plan.check();
        const std::lock_guard lock(mutex_);
        new_plan_ = plan;
    }

    std::optional<State> state() const
    {
        const std::lock_guard lock(mutex_);
        return state_;
    }

private:
    /// Whether a local program has moved to a channel that is not heard yet, which is then added.
    bool takes_new_channel(const Listening& listening)
    {
        const std::optional<ChannelSpec> wanted = local_ && !listening.modems.empty()
                                                      ? local_->radio().take_wanted_channel()
                                                      : std::nullopt;
        if (!wanted)
            return false;
        std::vector<ChannelSpec> channels = listening.modems.front().channels;
        add_channel_to(channels, *wanted);
        if (channels == listening.modems.front().channels)
            return false;
        earlier_ = config_.listening;
        config_.listening.add_channel(*wanted);
        return true;
    }

    void serve_local_programs(Station& station)
    {
        const std::optional<double> now_s = local_ ? station.downlinks().now_s() : std::nullopt;
        if (!now_s || !local_)
            return;
        const auto [busy, look_s] = station.busy_channels();
        local_->radio().look(*now_s, look_s, busy, [&](DownlinkRequest request) {
            return station.downlinks().request(std::move(request));
        });
    }

    /// Makes the server's or the caller's newest plan that of the configuration. Returns who has
    /// sent it, or null if there is none.
    const char* take_new_plan()
    {
        std::unique_lock lock(mutex_);
        std::optional<ChannelPlan> plan = std::exchange(new_plan_, std::nullopt);
        lock.unlock();
        const char* sender = plan ? "the program" : "the server";
        if (!plan && follows_server_ && basics_station_)
            plan = basics_station_->take_plan();
        if (!plan)
            return nullptr;
        if (plan->channels.empty()) {
            config_.report("the server names no channels: set them there, or give " +
                           config_.listening.settings().spelled("plan"));
            return nullptr;
        }
        if (!earlier_)
            earlier_ = config_.listening;
        config_.listening.set_plan(std::move(*plan));
        return sender;
    }

    /// With the servers and the limits on downlinks, and nothing that depends on the source.
    StationConfig station_config()
    {
        const ChannelPlan plan = config_.listening.plan().value_or(ChannelPlan{});
        StationConfig station;
        station.report = config_.report;
        station.downlinks = {
            config_.transmit
                ? plan.transmit.value_or(local_ ? local_->radio().band() : FrequencyRange{})
                : FrequencyRange{},
            config_.full_power_dbm,
            config_.radio_delay_s,
            plan.rules,
            config_.enforces_rules,
            config_.sends_beacons ? plan.beacon : std::nullopt,
            config_.location};
        station.shows_sent = config_.shows_sent;
        for (ForwarderConfig& forwarder : forwarders_of(config_)) {
            forwarder.sync_word = plan.sync_word.value_or(forwarder.sync_word);
            station.servers.push_back(semtech_forwarder(forwarder));
        }
        if (basics_station_)
            station.servers.push_back(basics_station_->server());
        station.servers.insert(station.servers.end(), config_.own_servers.begin(),
                               config_.own_servers.end());
        return station;
    }

    /// Adds what does depend on the source, once its first samples have come.
    void complete(StationConfig& station, const Source& source, int inputs)
    {
        const Tuning tuning = source.tuning();
        station.listening =
            listening_on(tuning, inputs, source.is_radio(), config_.listening, config_.report);
        const std::vector<ChannelBand> bands = bands_of(station.listening);
        config_.report(
            fmt::format("listening to {} channel(s), in {} around {}",
                        config_.listening.is_search() ? "any" : std::to_string(bands.size()),
                        hertz(tuning.rate_hz), hertz(tuning.center_hz)));
        std::vector<ChannelBand> with_dc;
        std::copy_if(bands.begin(), bands.end(), std::back_inserter(with_dc),
                     [&](const ChannelBand& band) { return tuning.has_dc_on(band); });
        if (source.is_radio() && !with_dc.empty())
            config_.report(fmt::format("the radio's DC lies on {}: a higher {} could avoid that",
                                       names_of(with_dc),
                                       config_.listening.settings().spelled("rate_hz")));

        AirConfig& air = station.listening.air;
        air.start_time = air.start_time ? air.start_time : source.recorded_at();
        if (air.doppler)
            config_.report(doppler_summary(station.listening, 0));

        for (const std::string& note : transmit_notes(config_, station.downlinks))
            config_.report(note);
        if (local_ && config_.transmit)
            config_.report("local programs send " + local_->radio().description());
        station.copy_output = copy_output_for(config_);
        air.gives_copies = station.copy_output.has_value();
        station.outputs = outputs_for(config_.outputs, tuning, WriteMode::append);
        station.outputs.insert(station.outputs.end(), config_.own_outputs.begin(),
                               config_.own_outputs.end());
        recall_history(config_.outputs, station.listening.protocols); // for joins and public keys
        if (local_)
            for (Output& output : local_->outputs())
                station.outputs.push_back(std::move(output));
        if (std::optional<Output> envelopes = envelope_output_for(config_))
            station.outputs.push_back(std::move(*envelopes));
        if (dashboard_)
            station.outputs.push_back(dashboard_->output_for(station.listening));
    }

    void publish(const Listening& listening, const StationStatus& status)
    {
        const double decoded_s = status.receiver.modems.front().decoded_until_s;
        if (std::exchange(decoded_until_s_, decoded_s) != decoded_s)
            config_.heartbeat();
        if (dashboard_)
            dashboard_->update(status);
        const std::lock_guard lock(mutex_);
        state_ = {{listening.rate_hz, listening.center_hz}, bands_of(listening), status};
    }

    /// Receives one set of channels. Nothing means that there is a new one.
    std::optional<Ending> receive()
    {
        if (local_)
            local_->radio().restart();
        StationConfig config = station_config();
        const std::shared_ptr<Source> source =
            config_.source({config_.listening, config.downlinks.band, config_.report});
        std::optional<Station> station;
        StatusLine status_line;
        Period status_period(config_.status_s);
        Period state_period(Dashboard::update_interval_s);
        const char* changer = nullptr;
        for (; !is_stopping_ && !source->has_ended() && !is_unheard(config) && changer == nullptr;
             changer = takes_new_channel(config.listening) ? "a KISS client" : take_new_plan()) {
            std::optional<Chunk> chunk = source->read();
            if (chunk && !station) {
                complete(config, *source, static_cast<int>(chunk->inputs.size()));
                publish(config.listening, station.emplace(config, *source).status());
                status_line = {};
                earlier_.reset(); // these channels work, so no later error is theirs
            }
            if (!station)
                continue;
            if (chunk && local_)
                local_->radio().push(*chunk, source->tuning());
            if (chunk)
                station->push(std::move(*chunk));
            serve_local_programs(*station);
            if (config_.status_s > 0 && status_period.has_passed())
                config_.report(status_line.text(station->status()));
            if (state_period.has_passed())
                publish(config.listening, station->status());
        }
        if (station) {
            station->finish();
            publish(config.listening, station->status());
        }
        config_.report(station ? status_line.text(station->status()) : "no samples came");
        if (is_unheard(config))
            return Ending::outputs_closed;
        if (is_stopping_ || source->has_ended())
            return is_stopping_ ? Ending::stopped : Ending::source_ended;
        config_.report(fmt::format("{} has changed the channels", changer));
        return std::nullopt;
    }

    GatewayConfig config_; ///< with the channels of now
    const bool follows_server_;
    /// The channels to go back to, from a change until the new ones have started.
    std::optional<ListeningRequest> earlier_;
    std::optional<BasicsStation> basics_station_;
    std::optional<Dashboard> dashboard_;
    std::optional<LocalPrograms> local_;
    double decoded_until_s_ = 0; ///< at the last heartbeat
    std::atomic<bool> is_stopping_ = false;

    mutable std::mutex mutex_; ///< for the rest
    std::optional<ChannelPlan> new_plan_;
    std::optional<State> state_;
};

Gateway::Gateway(GatewayConfig config) : impl_(std::make_unique<Impl>(std::move(config))) {}
Gateway::~Gateway() = default;
Gateway::Ending Gateway::run() { return impl_->run(); }
void Gateway::stop() { impl_->stop(); }
void Gateway::set_plan(const ChannelPlan& plan) { impl_->set_plan(plan); }
bool Gateway::send(Bytes payload, const Transceiver::Done& done)
{
    return impl_->send(std::move(payload), done);
}

std::optional<Gateway::State> Gateway::state() const { return impl_->state(); }

} // namespace gr::chirphop::gateway
