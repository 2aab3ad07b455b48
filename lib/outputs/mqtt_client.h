// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output_config.h>

#include "outputs/tls_client.h"
#include "text/text.h"

#include <functional>
#include <memory>
#include <vector>

struct mosquitto;

namespace gr::chirphop {

/// A connection to an MQTT broker. Every call connects again if need be, may block for some
/// seconds, and throws std::runtime_error if the broker fails.
class MqttClient
{
public:
    /// Throws std::invalid_argument for a bad setting.
    explicit MqttClient(const MqttConfig& config);

    /// Keeps the connection up, and waits this long for messages.
    void maintain(int wait_ms = 0);

    /// With QoS 1. It returns once the broker has taken the message.
    void publish(const std::string& topic, const std::string& text);

    /// From the next connection on. Messages that are retained, or longer than `max_bytes`, are
    /// left out. Throws std::invalid_argument for a bad filter.
    void subscribe(const std::vector<std::string>& filters, std::size_t max_bytes);

    /// What has come since the last call.
    std::vector<std::string> take_messages();

private:
    struct Broker {
        Address address;
        bool uses_tls;
    };
    struct Close {
        void operator()(mosquitto* client) const;
    };

    static Broker parse_broker(const std::string& text);
    void set_callbacks();
    [[noreturn]] void fail(const std::string& reason);
    void check(int result);
    void await_answer();

    MqttConfig config_;
    Broker broker_;
    std::optional<TlsClient> tls_;
    std::unique_ptr<mosquitto, Close> client_;
    int answer_ = -1; ///< 0 is yes, and more a reason for refusing
    std::vector<std::string> filters_;
    std::size_t max_bytes_ = 0;
    std::vector<std::string> messages_;
};

} // namespace gr::chirphop
