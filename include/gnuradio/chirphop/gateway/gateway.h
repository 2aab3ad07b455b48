// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/basics_station.h>
#include <gnuradio/chirphop/gateway/station.h>
#include <gnuradio/chirphop/gateway/transceiver.h>
#include <gnuradio/chirphop/listening.h>

namespace gr::chirphop::gateway {

/// What a gateway tells its source.
struct SourceContext {
    const ListeningRequest& listening;
    FrequencyRange transmit_band; ///< from 0 to 0 if nothing may be sent
    Report report;
};

/// Called at the start, and again for each new plan, once the last source has been let go. It may
/// give the same source again. radio_source() and replay_source() make one.
using SourceFactory = std::function<std::shared_ptr<Source>(const SourceContext&)>;

struct GatewayConfig {
    SourceFactory source;
    /// If it names no channels, those of the `basics_station` are awaited and followed.
    ListeningRequest listening{};

    OutputsConfig outputs{};
    std::vector<Output> own_outputs{};

    /// Its band comes from the plan, and so does its sync word if the plan has one.
    std::optional<ForwarderConfig> forwarder{};
    std::optional<BasicsStationConfig> basics_station{};
    std::vector<ServerFactory> own_servers{};

    bool transmit = false; ///< nothing is sent without this, and then only within the plan's band
    std::optional<double> full_power_dbm{}; ///< as in DownlinkPolicy
    double radio_delay_s = 0;               ///< likewise

    std::optional<std::string> web{}; ///< the Dashboard's address
    double status_s = 30;             ///< between status lines; 0 for none
    Report report = [](const std::string&) {};

    /// The topic under which failed frames go to the broker of the `outputs`, for a combiner.
    std::optional<std::string> share_copies{};
    /// The EUI by which a combiner and Meshtastic know this gateway. If empty, it is the machine's.
    std::string site{};

    std::vector<ForwarderConfig> more_forwarders{}; ///< beside `forwarder`
    bool shows_sent = false;                        ///< as in StationConfig
    bool enforces_rules = false;                    ///< as in DownlinkPolicy
    bool sends_beacons = false;                     ///< those of the plan
    std::optional<Location> location{};
    /// Called several times a second on the thread of run(), while samples are being decoded or a
    /// server's channels are awaited.
    std::function<void()> heartbeat = [] {};

    std::optional<std::string> kiss{}; ///< the address at which it serves KISS
    /// Whether send() will be used. It can be anyway if there is KISS, or no server.
    bool takes_payloads = false;
    /// What local programs send with, by the options of `chirphop encode` without their dashes.
    std::map<std::string, std::string> tx_format{};
    ChannelAccess access{};

    std::optional<std::string> meshtastic{}; ///< where it serves Meshtastic's clients
    /// The root of the topics under which Meshtastic's envelopes go to the broker of the `outputs`.
    std::optional<std::string> meshtastic_topic{};
    std::optional<std::string> map_tiles{}; ///< as in PageConfig

    bool has_server() const
    {
        return forwarder || !more_forwarders.empty() || basics_station || !own_servers.empty();
    }
    bool has_local_programs() const
    {
        return kiss || meshtastic || takes_payloads || (transmit && !has_server());
    }

    bool awaits_plan() const { return basics_station && !listening.names_channels(); }
};

/// From the options of `chirphop gateway`, or from their keywords. It reads every setting now, and
/// opens no source yet. Throws std::invalid_argument.
CHIRPHOP_API GatewayConfig config_from(const std::shared_ptr<const Settings>& settings,
                                       const Report& report);

/// A whole gateway: it opens its source, receives in real time, serves its outputs and servers, and
/// follows changes of its channels.
class CHIRPHOP_API Gateway
{
public:
    enum class Ending {
        stopped,
        source_ended,
        outputs_closed ///< all have failed for good, and there is no server
    };

    /// Serves the page, and connects to a Basics Station server. Throws std::invalid_argument.
    explicit Gateway(GatewayConfig config);
    ~Gateway();

    /// Works on the caller's thread until one of those endings, and then delivers all that waits.
    /// Throws if the first channels cannot be received, or if the source has never worked.
    Ending run();

    // Any thread may call the rest.

    /// Ends run() within a moment, and for good. A signal handler may call it too.
    void stop();

    /// Has run() change to these channels, for which a radio is opened again. The frames on the air
    /// at that moment are lost, and the counts start anew. If the source cannot take the channels,
    /// that is reported and the earlier ones stay. Throws std::invalid_argument for a bad plan.
    void set_plan(const ChannelPlan& plan);

    /// Sends a payload as a Transceiver does, and tells `done` of it unless that is null. Returns
    /// false if too many wait. Throws std::invalid_argument unless its configuration
    /// has_local_programs().
    bool send(Bytes payload, const Transceiver::Done& done = {});

    /// What it receives now, and how that has fared.
    struct State {
        Tuning tuning;
        std::vector<ChannelBand> channels; ///< none in a search
        StationStatus status;
    };

    /// At most a moment old. Nothing until the first samples have come.
    std::optional<State> state() const;

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::chirphop::gateway
