// SPDX-License-Identifier: GPL-3.0-or-later

#include "hosts/kiss_modem.h"

#include "hosts/ax25.h"
#include "hosts/meshcore_commands.h"
#include "servers/wire.h"

namespace gr::chirphop::hosts {
namespace {

constexpr int kiss_port = 8001;
constexpr double kiss_tick_s = 0.01;

} // namespace

void KissSession::take(std::string& input)
{
    refuse_browser(input);
    for (std::size_t index = 0; index < input.size(); ++index) {
        const auto byte = static_cast<std::uint8_t>(input[index]);
        if (!waiting_)
            waiting_ = reader_.take(byte);
        if (waiting_ && !carry_out(*waiting_)) {
            input.erase(0, index); // the delimiter stays, as a reminder
            return;
        }
        waiting_.reset();
    }
    input.clear();
}

bool KissSession::carry_out(const KissFrame& frame)
{
    if (frame.type == KissFrame::data)
        return frame.bytes.empty() || send(frame.bytes);
    if (frame.type == KissFrame::hardware) {
        speaks_meshcore_ = true;
        write_(
            kiss_text({KissFrame::hardware, answer_command(frame.bytes, radio_, wants_reports_)}));
    } else if (!frame.bytes.empty()) {
        change_access(frame);
    }
    return true;
}

bool KissSession::send(const Bytes& data)
{
    const std::optional<Bytes> payload = data_ == KissData::ax25 ? lora_aprs_of(data) : data;
    if (!payload) {
        report_("a KISS client's frame was not sent: LoRa-APRS carries only AX.25's unnumbered "
                "information frames");
        return true;
    }
    return radio_.offer(*payload, [write = speaks_meshcore_ ? write_ : nullptr](
                                      const gateway::SendResult& result) {
        if (write)
            write(kiss_text({KissFrame::hardware,
                             sending_report(result.error == gateway::SendResult::Error::none)}));
    });
}

/// LoRa needs no key-up delay and no tail.
void KissSession::change_access(const KissFrame& frame)
{
    gateway::ChannelAccess access = radio_.transceiver().access();
    const std::uint8_t value = frame.bytes.front();
    if (frame.type == KissFrame::persistence)
        access.persistence = (value + 1) / 256.0;
    else if (frame.type == KissFrame::slot_time)
        access.slot_s = value * kiss_tick_s;
    else if (frame.type == KissFrame::full_duplex)
        access.listens_first = value == 0 || radio_.must_listen();
    radio_.transceiver().set_access(access);
}

void KissSession::give(const Record& frame)
{
    const Bytes payload = frame.bytes("payload");
    const std::optional<Bytes> data = data_ == KissData::ax25 ? ax25_of(payload) : payload;
    if (!data)
        return;
    std::string text = kiss_text({KissFrame::data, *data});
    if (const double snr_db = frame.number("snr_db"); speaks_meshcore_ && wants_reports_)
        text += kiss_text({KissFrame::hardware,
                           signal_report(snr_db, gateway::channel_dbm(frame.number("power_dbfs") +
                                                                          radio_.rssi_offset_db(),
                                                                      snr_db))});
    write_(text);
}

KissModem::KissModem(const std::string& address, LocalRadio& radio, KissData data,
                     const Report& report)
    : radio_(radio),
      server_(address, "KISS", kiss_port, [&radio, data, report](TcpServer::Write write) {
          return std::make_unique<KissSession>(radio, data, std::move(write), report);
      })
{
}

Output KissModem::output()
{
    return {"KISS", [this](const Record& frame) {
                if (frame.text("crc") != "bad" && !frame.has("sent")) {
                    radio_.count_received();
                    server_.for_each_session([frame](Session& session) {
                        static_cast<KissSession&>(session).give(frame);
                    });
                }
                return Job{};
            }};
}

} // namespace gr::chirphop::hosts
