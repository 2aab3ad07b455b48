// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/mqtt_client.h"

#include <gnuradio/chirphop/names.h>

#include "base/require.h"

#include <mosquitto.h>

#include <cerrno>
#include <chrono>
#include <utility>

namespace gr::chirphop {
namespace {

constexpr int keepalive_s = 30;
constexpr std::chrono::seconds patience{5};

constexpr int plain_port = 1883;
constexpr int tls_port = 8883;

} // namespace

MqttClient::Broker MqttClient::parse_broker(const std::string& text)
{
    const std::size_t end = text.find("://");
    if (end == std::string::npos)
        return {parse_address(text, plain_port), false};
    const std::string scheme = lower_case(text.substr(0, end));
    require(scheme == "mqtt" || scheme == "mqtts",
            "'{}' is not a broker: write HOST[:PORT], or mqtts://HOST[:PORT] for TLS",
            without_secrets(text));
    const bool uses_tls = scheme == "mqtts";
    return {parse_address(text.substr(end + 3), uses_tls ? tls_port : plain_port), uses_tls};
}

MqttClient::MqttClient(const MqttConfig& config)
    : config_(config), broker_(parse_broker(config.broker))
{
    static const int started = mosquitto_lib_init();
    check(started);
    require(!config.topic.empty() &&
                mosquitto_pub_topic_check(config.topic.c_str()) == MOSQ_ERR_SUCCESS,
            "'{}' is no topic to publish on: give one without + and #", config.topic);
    require(broker_.uses_tls || (config.ca + config.cert + config.key).empty(),
            "certificates are for a broker with TLS: write it as mqtts://{}", broker_.address.host);
    if (broker_.uses_tls)
        tls_.emplace(broker_.address.host, config.ca, config.cert, config.key);
}

void MqttClient::set_callbacks()
{
    mosquitto_connect_callback_set(client_.get(), [](mosquitto*, void* self, int refusal) {
        static_cast<MqttClient*>(self)->answer_ = refusal;
    });
    mosquitto_publish_callback_set(client_.get(), [](mosquitto*, void* self, int) {
        static_cast<MqttClient*>(self)->answer_ = 0;
    });

    mosquitto_subscribe_callback_set(
        client_.get(), [](mosquitto*, void* self, int, int, const int* granted) {
            constexpr int refused = 0x80;
            constexpr int not_authorised = 5;
            static_cast<MqttClient*>(self)->answer_ = *granted == refused ? not_authorised : 0;
        });
    mosquitto_message_callback_set(
        client_.get(), [](mosquitto*, void* context, const mosquitto_message* message) {
            MqttClient& self = *static_cast<MqttClient*>(context);
            const auto size = static_cast<std::size_t>(message->payloadlen);
            if (!message->retain && size > 0 && size <= self.max_bytes_)
                self.messages_.emplace_back(static_cast<const char*>(message->payload), size);
        });
}

void MqttClient::maintain(int wait_ms)
{
    if (client_ && mosquitto_loop(client_.get(), wait_ms, 1) == MOSQ_ERR_SUCCESS)
        return;
    client_.reset(mosquitto_new(nullptr, true, this));
    set_callbacks();
    if (!config_.user.empty())
        check(mosquitto_username_pw_set(client_.get(), config_.user.c_str(),
                                        config_.password.c_str()));
    if (tls_) {
        check(mosquitto_int_option(client_.get(), MOSQ_OPT_SSL_CTX_WITH_DEFAULTS, 0));
        check(mosquitto_void_option(client_.get(), MOSQ_OPT_SSL_CTX, tls_->context()));
    }
    check(mosquitto_connect(client_.get(), broker_.address.host.c_str(), broker_.address.port,
                            keepalive_s));
    await_answer();
    for (const std::string& filter : filters_) {
        check(mosquitto_subscribe(client_.get(), nullptr, filter.c_str(), 0));
        await_answer();
    }
}

void MqttClient::publish(const std::string& topic, const std::string& text)
{
    maintain();
    check(mosquitto_publish(client_.get(), nullptr, topic.c_str(), static_cast<int>(text.size()),
                            text.data(), 1, false));
    await_answer();
}

void MqttClient::subscribe(const std::vector<std::string>& filters, std::size_t max_bytes)
{
    for (const std::string& filter : filters)
        require(!filter.empty() && mosquitto_sub_topic_check(filter.c_str()) == MOSQ_ERR_SUCCESS,
                "'{}' is no filter of topics: give one such as chirphop/copies/#", filter);
    filters_ = filters;
    max_bytes_ = max_bytes;
}

std::vector<std::string> MqttClient::take_messages() { return std::exchange(messages_, {}); }

void MqttClient::Close::operator()(mosquitto* client) const
{
    mosquitto_disconnect(client);
    mosquitto_destroy(client);
}

void MqttClient::fail(const std::string& reason)
{
    const std::string refusal = tls_ ? tls_->take_refusal() : "";
    client_.reset();
    throw std::runtime_error((filters_.empty() ? "cannot publish to " : "cannot subscribe at ") +
                             config_.broker + ": " + (refusal.empty() ? reason : refusal));
}

void MqttClient::check(int result)
{
    // Which of these a refused handshake gives is a race, and each new text is reported.
    if (tls_ && (result == MOSQ_ERR_TLS || result == MOSQ_ERR_CONN_LOST ||
                 (result == MOSQ_ERR_ERRNO && errno == EPROTO)))
        fail("it has ended the TLS connection: check that this port has TLS, and whether it "
             "needs a client certificate that it trusts");
    if (result != MOSQ_ERR_SUCCESS)
        fail(mosquitto_strerror(result));
}

void MqttClient::await_answer()
{
    const auto deadline = std::chrono::steady_clock::now() + patience;
    for (answer_ = -1; answer_ != 0;) {
        const int result = mosquitto_loop(client_.get(), 100, 1);
        if (answer_ > 0)
            fail(mosquitto_connack_string(answer_));
        check(result);
        if (answer_ < 0 && std::chrono::steady_clock::now() > deadline)
            fail("it does not answer");
    }
}

} // namespace gr::chirphop
