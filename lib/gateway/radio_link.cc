// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/radio_link.h"

#include "base/require.h"
#include "text/text.h"

#include <nlohmann/json.hpp>

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

namespace gr::chirphop::gateway {
namespace {

using nlohmann::json;

/// 512 MB: a minute at 1 MS/s.
constexpr std::size_t max_items = 1 << 26;

struct Envelope {
    Message::Header header;
    std::size_t letters;
    std::size_t samples;
};

bool send_all(int socket, const void* data, std::size_t size)
{
    for (const char* next = static_cast<const char*>(data); size > 0;) {
        const ssize_t sent = TEMP_FAILURE_RETRY(send(socket, next, size, MSG_NOSIGNAL));
        if (sent <= 0)
            return false;
        next += sent;
        size -= sent;
    }
    return true;
}

bool receive_all(int socket, void* data, std::size_t size)
{
    for (char* next = static_cast<char*>(data); size > 0;) {
        const ssize_t got =
            await_message(socket, 1) ? TEMP_FAILURE_RETRY(recv(socket, next, size, 0)) : 0;
        if (got <= 0)
            return false;
        next += got;
        size -= got;
    }
    return true;
}

/// Calls `visit` on each field but the bands.
template <typename Request, typename Visit>
void for_each_field(Request& r, Visit visit)
{
    std::apply([&](auto&... field) { (visit(field), ...); },
               std::tie(r.device, r.rate_hz, r.center_hz, r.inputs, r.gain_db, r.antenna,
                        r.clock_source, r.time_source, r.publish, r.tx_freq_hz, r.tx_rate_hz,
                        r.tx_gain_db, r.tx_antenna, r.stage_gains, r.tx_stage_gains, r.analog_bw_hz,
                        r.driver_settings, r.gps_pps));
}

template <typename Value>
constexpr bool is_optional_number = std::is_same_v<std::decay_t<Value>, std::optional<double>>;

} // namespace

void RadioRequest::check() const
{
    const auto names = [&](const std::string& key) {
        return arguments().find(key + "=") != std::string::npos;
    };
    require(kind() == "uhd" || kind() == "soapy" || kind() == "zmq",
            "unknown device '{}': write uhd:type=b200, uhd:type=usrp2,addr=192.168.10.2, "
            "soapy:driver=rtlsdr or zmq:tcp://HOST:PORT",
            without_secrets(device));
    require(kind() != "zmq" || arguments().rfind("tcp:", 0) != 0 ||
                without_secrets(device) == device,
            "a stream's address takes no user, password or query");
    // Without these, the drivers search the network.
    require(kind() != "uhd" || names("type"),
            "name the USRP's type, as in uhd:type=b200 (B200, B210) or uhd:type=usrp2 (N210)");
    require((kind() != "soapy" && arguments().find("type=soapy") == std::string::npos) ||
                names("driver"),
            "name the SoapySDR driver, as in driver=rtlsdr");
    require(tx_freq_hz == 0 || kind() == "uhd",
            "sending needs a uhd: device; for a SoapySDR radio, write uhd:type=soapy,driver=NAME");
    require(inputs <= (kind() == "zmq" ? 1 : 2) && inputs >= (tx_freq_hz == 0 ? 1 : 0),
            "a radio has 1 or 2 inputs, and a stream 1");
    require(!rate_hz || (*rate_hz >= 1e3 && *rate_hz <= 250e6),
            "the sample rate must be 1k to 250M");
    require(!analog_bw_hz || *analog_bw_hz > 0, "the analog bandwidth must be positive, as in 2M");
    require(!gps_pps || (kind() == "uhd" && time_source == "external"),
            "--gps-pps is for a uhd: device with --time-source external");
    require(driver_settings.empty() || kind() == "soapy",
            "driver settings are for a soapy: device; UHD takes its own in --device");
}

std::string to_text(const RadioRequest& request)
{
    json fields;
    for_each_field(request, [&](const auto& field) {
        if constexpr (is_optional_number<decltype(field)>)
            fields.push_back(field ? json(*field) : json());
        else
            fields.push_back(field);
    });
    for (const ChannelBand& band : request.bands)
        fields.push_back({band.freq_hz, band.bw_hz, band.is_optional});
    return fields.dump(-1, ' ', false, json::error_handler_t::replace);
}

RadioRequest request_from(const std::string& text)
{
    const json fields = json::parse(text);
    std::size_t next = 0;
    RadioRequest request;
    for_each_field(request, [&](auto& field) {
        const json& value = fields.at(next++);
        if constexpr (is_optional_number<decltype(field)>)
            field = value.is_null() ? std::nullopt : std::optional(value.get<double>());
        else
            value.get_to(field);
    });
    for (; next < fields.size(); ++next)
        request.bands.push_back({fields[next].at(0), fields[next].at(1), fields[next].at(2)});
    return request;
}

bool send_message(int socket, const Message& message)
{
    const Envelope envelope{message.header, message.text.size(), message.samples.size()};
    require(envelope.samples <= max_items,
            "a frame of {} samples is too long to send: the most is {}", envelope.samples,
            max_items);
    return send_all(socket, &envelope, sizeof envelope) &&
           send_all(socket, message.text.data(), envelope.letters) &&
           send_all(socket, message.samples.data(), envelope.samples * sizeof(Sample));
}

std::optional<Message> receive_message(int socket)
{
    Envelope envelope{};
    if (!receive_all(socket, &envelope, sizeof envelope) ||
        std::max(envelope.letters, envelope.samples) > max_items)
        return std::nullopt;
    Message message{envelope.header, std::string(envelope.letters, 0), Samples(envelope.samples)};
    if (!receive_all(socket, message.text.data(), envelope.letters) ||
        !receive_all(socket, message.samples.data(), envelope.samples * sizeof(Sample)))
        return std::nullopt;
    return message;
}

bool await_message(int socket, double seconds)
{
    pollfd watched{socket, POLLIN, 0};
    return TEMP_FAILURE_RETRY(poll(&watched, 1, static_cast<int>(1e3 * seconds))) > 0;
}

} // namespace gr::chirphop::gateway
