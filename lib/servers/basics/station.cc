// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/gateway/basics_station.h>

#include <gnuradio/chirphop/gateway/source.h>

#include "base/require.h"
#include "servers/basics/messages.h"
#include "servers/basics/websocket.h"
#include "servers/eui.h"
#include "settings/table.h"
#include "text/json.h"
#include "text/text.h"

#include <nlohmann/json.hpp>

#include <atomic>
#include <mutex>
#include <random>

namespace gr::chirphop::gateway {
namespace {

using namespace basics;

/// The pause before the next try doubles from the first of these to the second.
constexpr double min_pause_s = 1;
constexpr double max_pause_s = 30;
constexpr int sessions = 127;

/// Basics Station's own key files hold the whole field.
std::string authorization_in(std::string token)
{
    const std::string name = "authorization:";
    token.erase(0, lower_case(token).rfind(name, 0) == 0 ? name.size() : 0);
    token.erase(0, token.find_first_not_of(' '));
    token.erase(token.find_last_not_of(" \r\n") + 1);
    require(std::all_of(token.begin(), token.end(),
                        [](char each) { return each >= ' ' && each <= '~'; }),
            "a token is one line of plain text");
    return token;
}

/// Its path and query may hold a token.
std::string origin_of(const Uri& uri)
{
    return (uri.is_secure ? "wss://" : "ws://") + uri.authority;
}

Uri checked_uri(const BasicsStationConfig& config)
{
    Uri uri = Uri::parse(config.uri);
    require(uri.is_secure ||
                (config.ca_file + config.certificate_file + config.key_file + config.token).empty(),
            "certificates and tokens need TLS: write wss:// in place of ws://");
    table::row("server link", "keepalive_s").check(config.keepalive_s);
    uri.path.erase(uri.path.find_last_not_of('/') + 1);
    uri.path += "/router-info";
    return uri;
}

} // namespace

/// It asks the server where to go (discovery), goes there, tells its version, and is told its
/// configuration.
class BasicsStation::Impl
{
public:
    Impl(const BasicsStationConfig& config, const Report& report)
        : config_(config), discovery_(checked_uri(config)), eui_(eui_from(config.eui)),
          log_(origin_of(discovery_), report),
          socket_({config.ca_file, config.certificate_file, config.key_file,
                   authorization_in(config.token), patience_s()},
                  {[this] { greet(); }, [this](const std::string& text) { take(text); },
                   [this](const std::string& reason) { give_up(reason); }})
    {
        report("connecting to " + description() + ", whose protocol has no place for LR-FHSS");
        socket_.post([this] { discover(); });
    }

    std::optional<ChannelPlan> take_plan()
    {
        const std::lock_guard lock(mutex_);
        return std::exchange(new_plan_, std::nullopt);
    }

    /// What a Station holds.
    class Link : public UplinkServer
    {
    public:
        Link(Impl& station, DownlinkScheduler& downlinks) : station_(station)
        {
            station_.attach(&downlinks);
        }
        ~Link() override { station_.attach(nullptr); }

        void send(const Uplink& uplink) override
        {
            station_.socket_.post([&station = station_, uplink, session = station_.session()] {
                station.forward(uplink, session);
            });
        }
        void count_bad(std::int64_t /*count*/) override {} // the protocol has no statistics
        bool is_up() const override { return station_.state_ == State::up; }
        std::string description() const override { return station_.description(); }

    private:
        Impl& station_;
    };

private:
    enum class State { discovering, configuring, up, pausing };

    double patience_s() const { return 3 * config_.keepalive_s; }
    std::string description() const
    {
        return origin_of(discovery_) + " as gateway " + to_hex(eui_);
    }

    void attach(DownlinkScheduler* downlinks)
    {
        const std::lock_guard lock(mutex_);
        downlinks_ = downlinks;
        if (downlinks == nullptr)
            return;
        session_.number = 1 + session_.number % sessions;
        downlinks->set_beacon(beacon_);
    }

    Session session() const
    {
        const std::lock_guard lock(mutex_);
        return session_;
    }

    void open(State state, const Uri& uri)
    {
        state_ = state;
        socket_.after(2 * patience_s(), [this] {
            if (state_ != State::up)
                give_up("it does not answer");
        });
        socket_.open(uri);
    }

    void discover() { open(State::discovering, discovery_); }

    void greet()
    {
        socket_.send(state_ == State::discovering ? discovery_request(eui_) : version_message());
    }

    void give_up(const std::string& reason)
    {
        state_ = State::pausing;
        socket_.close();
        log_.tell(quoted_reason(reason) + "; still trying");
        socket_.after(std::exchange(pause_s_, std::min(2 * pause_s_, max_pause_s)),
                      [this] { discover(); });
    }

    void take(const std::string& text)
    {
        try {
            const nlohmann::json message = parse_message(text);
            if (state_ == State::discovering)
                return follow(Uri::parse(discovered_uri(message)));
            if (const nlohmann::json time = message.value("MuxTime", nlohmann::json());
                time.is_number())
                clock_offset_s_ = time.get<double>() - seconds_since({});
            // Others, such as timesync and a remote shell, ask for what this gateway has not
            // offered.
            const std::string type = message.at("msgtype");
            if (type == "router_config")
                configure(RouterConfig(message));
            else if (type == "dnmsg" || type == "dnsched")
                take_downlinks(message);
        } catch (const std::exception& error) {
            if (state_ == State::discovering)
                give_up(plain_reason(error));
            else
                log_.tell("cannot use a message: " + quoted_reason(plain_reason(error)));
        }
    }

    void follow(const Uri& uri)
    {
        require(uri.is_secure || !discovery_.is_secure,
                "it sends this gateway on to a server without TLS");
        open(State::configuring, uri);
    }

    void configure(RouterConfig config)
    {
        const bool is_new = !router_ || !(router_->plan == config.plan);
        for (const std::string& note : is_new ? config.plan.notes : std::vector<std::string>{})
            log_.tell(quoted_reason(note));
        config.plan.notes.clear();
        const std::lock_guard lock(mutex_);
        if (is_new)
            new_plan_ = config.plan;
        beacon_ = config.beacon;
        if (downlinks_ != nullptr)
            downlinks_->set_beacon(beacon_);
        router_ = std::move(config);
        state_ = State::up;
        pause_s_ = min_pause_s;
        log_.tell("connected");
    }

    /// An uplink that cannot go now is not kept: its answer would come too late.
    void forward(const Uplink& uplink, Session session)
    {
        if (state_ != State::up || !router_)
            return;
        const double ref_time_s = clock_offset_s_ ? *clock_offset_s_ + seconds_since({}) : 0;
        try {
            if (std::optional<std::string> message =
                    uplink_message(uplink, *router_, session, config_.rssi_offset_db, ref_time_s))
                socket_.send(std::move(*message));
        } catch (const std::invalid_argument& error) {
            log_.tell(std::string("cannot forward a frame: ") + error.what());
        }
    }

    void take_downlinks(const nlohmann::json& message)
    {
        const std::lock_guard lock(mutex_);
        if (downlinks_ == nullptr || !router_)
            return log_.tell("refused a downlink: the radio is not there");
        const double now_s = downlinks_->now_s().value_or(0);
        try {
            if (message.at("msgtype") == "dnmsg")
                request(confirmed(windows_in(message, *router_, session_, now_s)));
            else
                for (DownlinkRequest& each : schedule_in(message, *router_, session_, now_s))
                    request({std::move(each)});
        } catch (const std::exception&) {
            downlinks_->count_malformed();
            throw;
        }
    }

    std::vector<DownlinkRequest> confirmed(std::vector<Window> windows)
    {
        std::vector<DownlinkRequest> choices;
        for (Window& window : windows) {
            window.request.when_sent = [this, confirmation = window.confirmation](double time_s) {
                socket_.post([this, text = confirmation(time_s)] {
                    if (state_ == State::up)
                        socket_.send(text);
                });
            };
            choices.push_back(std::move(window.request));
        }
        return choices;
    }

    void request(std::vector<DownlinkRequest> choices)
    {
        if (const Refusal refusal = downlinks_->request_any(std::move(choices)).refusal;
            refusal != Refusal::none)
            log_.tell_refusal(refusal, *downlinks_);
    }

    const BasicsStationConfig config_;
    const Uri discovery_;
    const Bytes eui_;
    std::atomic<State> state_ = State::pausing;

    mutable std::mutex mutex_; ///< for these four
    std::optional<ChannelPlan> new_plan_;
    std::optional<BeaconFormat> beacon_;
    DownlinkScheduler* downlinks_ = nullptr;
    Session session_{std::random_device{}() % sessions};

    // The rest is only for the socket's thread.
    ServerLog log_;
    std::optional<RouterConfig> router_;
    std::optional<double> clock_offset_s_; ///< of the server's clock from the computer's
    double pause_s_ = min_pause_s;
    WebSocket socket_; ///< last, because its thread uses the others
};

BasicsStation::BasicsStation(const BasicsStationConfig& config, const Report& report)
    : impl_(std::make_unique<Impl>(config, report))
{
}

BasicsStation::~BasicsStation() = default;

std::optional<ChannelPlan> BasicsStation::take_plan() { return impl_->take_plan(); }

ServerFactory BasicsStation::server()
{
    return [impl = impl_.get()](const ServerContext& gateway) {
        return std::make_unique<Impl::Link>(*impl, gateway.downlinks);
    };
}

} // namespace gr::chirphop::gateway
