// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/gateway/server.h>

#include "base/require.h"
#include "servers/eui.h"
#include "servers/semtech.h"
#include "settings/table.h"
#include "text/text.h"

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>

#include <bitset>
#include <random>
#include <thread>

namespace gr::chirphop::gateway {
namespace {

namespace asio = boost::asio;
using asio::ip::udp;
using Clock = std::chrono::steady_clock;

/// Keep-alives without an answer, after which the server's name is looked up again.
constexpr int max_unanswered = 3;
/// Datagrams that wait for the first address.
constexpr std::size_t max_unsent = 32;

/// It runs on a thread of its own. Its socket is connected, so it gets only the server's datagrams.
class Forwarder : public UplinkServer
{
public:
    Forwarder(const ForwarderConfig& config, ServerContext gateway)
        : config_(config), gateway_(std::move(gateway)), eui_(eui_from(config.eui)),
          address_(parse_address(config.server, semtech_port))
    {
        asio::post(context_, [this] { keep_alive(); });
        after(statistics_timer_, config_.statistics_s, &Forwarder::repeat_statistics);
        thread_ = std::thread([this] { context_.run(); });
    }

    /// Sends what waits, and the last statistics.
    ~Forwarder() override
    {
        asio::post(context_, [this] {
            push_statistics();
            context_.stop();
        });
        thread_.join();
    }

    void send(const Uplink& uplink) override
    {
        const Record& frame = uplink.record;
        const std::vector<double>& channels = gateway_.channels_hz;
        const auto channel = std::find(channels.begin(), channels.end(), frame.number("freq_hz"));
        const std::optional<std::string> json = rxpk_json(
            uplink, channel == channels.end() ? 0 : static_cast<int>(channel - channels.begin()),
            config_.rssi_offset_db);
        asio::post(context_, [this, json, is_good = frame.text("crc") == "ok"] {
            ++statistics_.heard;
            statistics_.good += is_good ? 1 : 0;
            statistics_.forwarded += json ? 1 : 0;
            if (json)
                push(*json);
        });
    }

    void count_bad(std::int64_t count) override
    {
        asio::post(context_, [this, count] { statistics_.heard += count; });
    }

    bool is_up() const override { return is_answered_; }

    std::string description() const override
    {
        return config_.server + " as gateway " + to_hex(eui_);
    }

private:
    void push(const std::string& json)
    {
        const auto token = static_cast<std::uint16_t>(random_());
        awaited_.set(token);
        ++statistics_.pushed;
        send_datagram(push_data, token, json);
    }

    void after(asio::steady_timer& timer, double seconds, void (Forwarder::*action)())
    {
        timer.expires_after(
            std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds)));
        timer.async_wait([this, action](boost::system::error_code error) {
            if (!error)
                (this->*action)();
        });
    }

    /// A name server may take many seconds, in which uplinks and downlinks go on at the old
    /// address.
    void look_up()
    {
        boost::system::error_code error;
        if (const auto numbers = asio::ip::make_address(address_.host, error); !error)
            return connect({{numbers, static_cast<std::uint16_t>(address_.port)}}, error);
        if (std::exchange(is_looking_up_, true))
            return;
        resolver_.async_resolve(
            address_.host, std::to_string(address_.port), udp::resolver::numeric_service,
            [this](boost::system::error_code failure, const udp::resolver::results_type& found) {
                is_looking_up_ = false;
                connect({found.begin(), found.end()}, failure);
            });
    }

    /// Each call takes the name's next address; IPv4 first, as most servers listen only there.
    void connect(std::vector<udp::endpoint> found, boost::system::error_code error)
    {
        if (found.empty()) {
            unsent_.clear();
            return log_.tell("cannot look up its name: " + error.message());
        }
        std::sort(found.begin(), found.end());
        const udp::endpoint& next = found[connections_++ % found.size()];
        if (socket_.is_open() && socket_.remote_endpoint(error) == next)
            return;
        socket_.close(error);
        socket_.connect(next, error);
        if (error)
            return log_.tell(error.message());
        socket_.non_blocking(true, error);
        listen();
        for (const std::string& datagram : std::exchange(unsent_, {}))
            socket_.send(asio::buffer(datagram), 0, error);
    }

    void send_datagram(DatagramType type, std::uint16_t token, const std::string& json)
    {
        std::string datagram = datagram_of(type, token, eui_, json);
        if (!socket_.is_open() && is_looking_up_ && unsent_.size() < max_unsent)
            return unsent_.push_back(std::move(datagram));
        // The first try may only collect the refusal of an earlier datagram.
        boost::system::error_code error;
        socket_.send(asio::buffer(datagram), 0, error);
        if (error)
            socket_.send(asio::buffer(datagram), 0, error);
    }

    void keep_alive()
    {
        if (unanswered_ >= max_unanswered) {
            is_answered_ = false;
            unanswered_ = 0;
            if (socket_.is_open())
                log_.tell("no answer; still trying");
            look_up();
        } else if (!socket_.is_open()) {
            look_up();
        }
        ++unanswered_;
        send_datagram(pull_data, static_cast<std::uint16_t>(random_()), "");
        after(keepalive_timer_, config_.keepalive_s, &Forwarder::keep_alive);
    }

    void push_statistics()
    {
        // The count falls when the radio reports a failure afterwards.
        const std::int64_t sent = std::max(reported_sent_, gateway_.downlinks.status().sent);
        statistics_.sent = sent - std::exchange(reported_sent_, sent);
        statistics_.location = gateway_.downlinks.location();
        push(stat_json(std::exchange(statistics_, {}), unix_time_now()));
    }

    void repeat_statistics()
    {
        awaited_.reset();
        push_statistics();
        after(statistics_timer_, config_.statistics_s, &Forwarder::repeat_statistics);
    }

    void listen()
    {
        socket_.async_receive(asio::buffer(received_),
                              [this](boost::system::error_code error, std::size_t size) {
                                  if (error == asio::error::operation_aborted || !socket_.is_open())
                                      return;
                                  if (!error && size >= 4 && received_[0] == semtech_version)
                                      take(received_[3],
                                           static_cast<std::uint8_t>(received_[1]) << 8 |
                                               static_cast<std::uint8_t>(received_[2]),
                                           {received_.data() + 4, size - 4});
                                  listen();
                              });
    }

    void take(char type, std::uint16_t token, const std::string& json)
    {
        if (type == push_ack && awaited_.test(token)) {
            awaited_.reset(token);
            ++statistics_.acknowledged;
        } else if (type == pull_ack) {
            unanswered_ = 0;
            if (!is_answered_.exchange(true))
                log_.tell("connected");
        } else if (type == pull_resp) {
            ++statistics_.downlinks;
            take_downlink(token, json);
        }
    }

    void take_downlink(std::uint16_t token, const std::string& json)
    {
        DownlinkScheduler& downlinks = gateway_.downlinks;
        DownlinkVerdict verdict;
        try {
            verdict = downlinks.request(
                parse_txpk(json, config_.sync_word, downlinks.now_s().value_or(0)));
        } catch (const std::invalid_argument& error) {
            // The protocol has no name for this.
            downlinks.count_malformed();
            return log_.tell(std::string("cannot use a downlink: ") + error.what());
        }
        if (verdict.refusal != Refusal::none)
            log_.tell_refusal(verdict.refusal, downlinks);
        send_datagram(tx_ack, token, txpk_ack_json(verdict));
    }

    const ForwarderConfig config_;
    const ServerContext gateway_;
    const Bytes eui_;
    const Address address_;
    std::atomic<bool> is_answered_ = false;

    // The rest is only for the thread.
    asio::io_context context_;
    Statistics statistics_; ///< since the last were sent
    std::int64_t reported_sent_ = 0;
    udp::socket socket_{context_};
    udp::resolver resolver_{context_};
    bool is_looking_up_ = false;
    std::vector<std::string> unsent_;
    asio::steady_timer keepalive_timer_{context_};
    asio::steady_timer statistics_timer_{context_};

    std::minstd_rand random_{std::random_device{}()};
    std::bitset<1 << 16> awaited_; ///< tokens
    std::array<char, 1 << 16> received_{};
    std::size_t connections_ = 0;
    int unanswered_ = 0;
    ServerLog log_{config_.server, gateway_.report};
    std::thread thread_;
};

} // namespace

ServerFactory semtech_forwarder(const ForwarderConfig& config)
{
    parse_address(config.server, semtech_port);
    eui_from(config.eui);
    table::check("packet forwarder", config);
    return [config](const ServerContext& gateway) {
        return std::make_unique<Forwarder>(config, gateway);
    };
}

DownlinkPolicy policy_of(const ForwarderConfig& config)
{
    return {{config.transmit_low_hz, config.transmit_high_hz}, config.transmit_power_dbm};
}

} // namespace gr::chirphop::gateway
