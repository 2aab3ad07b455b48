// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/forwarder.h"

#include "core/require.h"
#include "text/text.h"

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/host_name.hpp>
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/crc.hpp>

#include <bitset>
#include <fstream>
#include <random>
#include <thread>

namespace gr::chirphop {
namespace {

namespace asio = boost::asio;
using asio::ip::udp;
using Clock = std::chrono::steady_clock;

constexpr int usual_port = 1700;
constexpr char version = 2;
enum Type : char { push_data, push_ack, pull_data, pull_resp, pull_ack, tx_ack };

/// Keep-alives without an answer, after which the server's name is looked up again.
constexpr int max_unanswered = 3;
constexpr double downlink_tick_s = 0.005;

/// The same on every run on one machine, and marked as locally administered.
Bytes eui_of_machine()
{
    std::string identity;
    std::ifstream("/etc/machine-id") >> identity;
    identity += asio::ip::host_name();
    boost::crc_optimal<64, 0x42F0E1EBA9EA3693> hash;
    hash.process_bytes(identity.data(), identity.size());
    Bytes eui{0x02};
    for (int shift = 0; shift < 56; shift += 8)
        eui.push_back(static_cast<std::uint8_t>(hash.checksum() >> shift));
    return eui;
}

Bytes eui_from(std::string text)
{
    if (text.empty())
        return eui_of_machine();
    std::replace(text.begin(), text.end(), '-', ':');
    const auto digits =
        std::count_if(text.begin(), text.end(), [](unsigned char c) { return std::isxdigit(c); });
    Bytes eui = digits >= 16 ? parse_hex(text) : Bytes{};
    require(eui.size() == 8, "an EUI has 16 hex digits, as in 0016c001ff10a235");
    return eui;
}

} // namespace

void check(const ForwarderConfig& config)
{
    parse_address(config.server, usual_port);
    eui_from(config.eui);
    for (const double seconds : {config.keepalive_s, config.statistics_s})
        require(seconds >= 0.1 && seconds <= 3600,
                "keep-alives and statistics must come every 0.1 to 3600 seconds");
    require(config.sync_word >= 0 && config.sync_word <= 0xFF,
            "a sync word is one byte, as in 0x34");
}

class Forwarder::Impl
{
public:
    Impl(const ForwarderConfig& settings, std::vector<double> channels, Radio radio, Report report)
        : config(settings), channels_hz(std::move(channels)), eui(eui_from(settings.eui)),
          address_(parse_address(settings.server, usual_port)), radio_(std::move(radio)),
          report_(std::move(report)), downlinks_(settings)
    {
        check(config);
        asio::post(context, [this] { keep_alive(); });
        after(statistics_timer_, config.statistics_s, &Impl::repeat_statistics);
        thread_ = std::thread([this] { context.run(); });
    }

    ~Impl()
    {
        asio::post(context, [this] {
            push_statistics();
            context.stop();
        });
        thread_.join();
    }

    void push(const std::string& json)
    {
        const auto token = static_cast<std::uint16_t>(random_());
        awaited_.set(token);
        ++statistics.pushed;
        send(push_data, token, json);
    }

    const ForwarderConfig config;
    const std::vector<double> channels_hz;
    const Bytes eui;
    asio::io_context context;
    Statistics statistics; ///< since the last were sent; only for the thread
    std::atomic<bool> is_answered = false;
    std::atomic<std::int64_t> sent = 0;
    std::atomic<std::int64_t> refused = 0;

private:
    void after(asio::steady_timer& timer, double seconds, void (Impl::*action)())
    {
        timer.expires_after(
            std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds)));
        timer.async_wait([this, action](boost::system::error_code error) {
            if (!error)
                (this->*action)();
        });
    }

    /// Says each thing once, however often it happens in a row.
    void tell(const std::string& news)
    {
        if (std::exchange(last_news_, news) != news)
            report_("server " + config.server + ": " + news);
    }

    /// Each call takes the name's next address; IPv4 first, as most servers listen only there.
    void connect()
    {
        boost::system::error_code error;
        std::vector<udp::endpoint> found;
        for (const auto& entry :
             udp::resolver(context).resolve(address_.host, std::to_string(address_.port),
                                            udp::resolver::numeric_service, error))
            found.push_back(entry.endpoint());
        if (found.empty())
            return tell("cannot look up its name: " + error.message());
        std::sort(found.begin(), found.end());
        const udp::endpoint& next = found[connections_++ % found.size()];
        if (socket_.is_open() && socket_.remote_endpoint(error) == next)
            return;
        socket_.close(error);
        socket_.connect(next, error);
        if (error)
            return tell(error.message());
        socket_.non_blocking(true, error);
        listen();
    }

    void send(Type type, std::uint16_t token, const std::string& json)
    {
        std::string datagram{version, static_cast<char>(token >> 8), static_cast<char>(token),
                             type};
        datagram.append(eui.begin(), eui.end()).append(json);
        // The first try may only collect the refusal of an earlier datagram.
        boost::system::error_code error;
        socket_.send(asio::buffer(datagram), 0, error);
        if (error)
            socket_.send(asio::buffer(datagram), 0, error);
    }

    void keep_alive()
    {
        if (unanswered_ >= max_unanswered) {
            is_answered = false;
            unanswered_ = 0;
            if (socket_.is_open())
                tell("no answer; still trying");
            connect();
        } else if (!socket_.is_open()) {
            connect();
        }
        ++unanswered_;
        send(pull_data, static_cast<std::uint16_t>(random_()), "");
        after(keepalive_timer_, config.keepalive_s, &Impl::keep_alive);
    }

    void push_statistics() { push(stat_json(std::exchange(statistics, {}), unix_time_now())); }

    void repeat_statistics()
    {
        awaited_.reset();
        push_statistics();
        after(statistics_timer_, config.statistics_s, &Impl::repeat_statistics);
    }

    void listen()
    {
        socket_.async_receive(asio::buffer(received_),
                              [this](boost::system::error_code error, std::size_t size) {
                                  if (error == asio::error::operation_aborted || !socket_.is_open())
                                      return;
                                  if (!error && size >= 4 && received_[0] == version)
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
            ++statistics.acknowledged;
        } else if (type == pull_ack) {
            unanswered_ = 0;
            if (!is_answered.exchange(true))
                tell("connected");
        } else if (type == pull_resp) {
            ++statistics.downlinks;
            take_downlink(token, json);
        }
    }

    void take_downlink(std::uint16_t token, const std::string& json)
    {
        DownlinkQueue::Verdict verdict;
        try {
            verdict = downlinks_.add(parse_txpk(json), radio_.now_s());
        } catch (const std::invalid_argument& error) {
            // The protocol has no name for this.
            ++refused;
            return tell(std::string("cannot use a downlink: ") + error.what());
        }
        if (!verdict.error.empty()) {
            ++refused;
            tell("refused a downlink: " +
                 (config.transmit_high_hz == 0 ? "transmitting is off" : verdict.error));
        }
        send(tx_ack, token,
             verdict.power_dbm
                 ? fmt::format(R"({{"txpk_ack":{{"warn":"TX_POWER","value":{:.0f}}}}})",
                               *verdict.power_dbm)
                 : fmt::format(R"({{"txpk_ack":{{"error":"{}"}}}})",
                               verdict.error.empty() ? "NONE" : verdict.error));
        hand_over();
    }

    void hand_over()
    {
        const std::int64_t missed = downlinks_.missed();
        const std::optional<double> now_s = radio_.now_s();
        if (const std::optional<Downlink> due =
                now_s ? downlinks_.take_due(*now_s) : std::nullopt) {
            radio_.send(*due);
            ++sent;
            ++statistics.sent;
        }
        refused += downlinks_.missed() - missed;
        if (!downlinks_.is_empty())
            after(downlink_timer_, downlink_tick_s, &Impl::hand_over);
    }

    Address address_;
    Radio radio_;
    Report report_;
    DownlinkQueue downlinks_;
    udp::socket socket_{context};
    asio::steady_timer keepalive_timer_{context};
    asio::steady_timer statistics_timer_{context};
    asio::steady_timer downlink_timer_{context};
    std::minstd_rand random_{std::random_device{}()};
    std::bitset<1 << 16> awaited_; ///< tokens
    std::array<char, 1 << 16> received_{};
    std::size_t connections_ = 0;
    int unanswered_ = 0;
    std::string last_news_;
    std::thread thread_;
};

Forwarder::Forwarder(const ForwarderConfig& config, std::vector<double> channels_hz, Radio radio,
                     Report report)
    : impl_(std::make_unique<Impl>(config, std::move(channels_hz), std::move(radio),
                                   std::move(report)))
{
}

Forwarder::~Forwarder() = default;

void Forwarder::write(const Record& frame)
{
    const std::vector<double>& channels = impl_->channels_hz;
    const auto channel = std::find(channels.begin(), channels.end(), frame.number("freq_hz"));
    const std::optional<std::string> json = rxpk_json(
        frame, channel == channels.end() ? 0 : static_cast<int>(channel - channels.begin()),
        impl_->config.rssi_offset_db);
    asio::post(impl_->context, [impl = impl_.get(), json, is_good = frame.text("crc") == "ok"] {
        ++impl->statistics.heard;
        impl->statistics.good += is_good ? 1 : 0;
        impl->statistics.forwarded += json ? 1 : 0;
        if (json)
            impl->push(*json);
    });
}

void Forwarder::count_bad(std::int64_t count)
{
    asio::post(impl_->context, [impl = impl_.get(), count] { impl->statistics.heard += count; });
}

std::string Forwarder::eui() const { return to_hex(impl_->eui); }

Forwarder::Status Forwarder::status() const
{
    return {impl_->is_answered, impl_->sent, impl_->refused};
}

} // namespace gr::chirphop
