// SPDX-License-Identifier: GPL-3.0-or-later

#include "hosts/meshtastic/client_interface.h"

#include "hosts/meshtastic/mesh_packet.h"

namespace gr::chirphop::hosts::meshtastic {
namespace {

constexpr int client_port = 4403;
constexpr std::uint8_t first_mark = 0x94;
constexpr std::uint8_t second_mark = 0xC3;
constexpr std::size_t head_bytes = 4;
constexpr std::size_t max_message_bytes = 512;

std::string framed(const std::string& message)
{
    const Bytes head{first_mark, second_mark, static_cast<std::uint8_t>(message.size() >> 8),
                     static_cast<std::uint8_t>(message.size())};
    return std::string(head.begin(), head.end()) + message;
}

std::size_t length_in(const Bytes& held) { return held[2] << 8 | held[3]; }

bool can_start_message(const Bytes& held)
{
    return held[0] == first_mark && (held.size() < 2 || held[1] == second_mark) &&
           (held.size() < head_bytes || length_in(held) <= max_message_bytes);
}

} // namespace

void ClientSession::take(std::string& input)
{
    refuse_browser(input);
    for (std::size_t index = 0; index < input.size(); ++index) {
        held_.push_back(input[index]);
        while (!held_.empty() && !can_start_message(held_))
            held_.erase(held_.begin());
        if (held_.size() < head_bytes || held_.size() < head_bytes + length_in(held_))
            continue;
        has_spoken_ = true;
        if (!obey_held()) {
            held_.pop_back(); // the last byte stays, as a reminder
            input.erase(0, index);
            return;
        }
        held_.clear();
    }
    input.clear();
}

bool ClientSession::obey_held()
{
    try {
        return node_.obey({held_.begin() + head_bytes, held_.end()},
                          [write = write_](const std::string& message) { write(framed(message)); });
    } catch (const protocols::Malformed& error) {
        throw std::invalid_argument(error.what());
    }
}

bool ClientSession::give(const std::string& message) const
{
    if (has_spoken_)
        write_(framed(message));
    return has_spoken_;
}

ClientInterface::ClientInterface(const std::string& address, std::uint32_t number,
                                 const std::string& keys, LocalRadio& radio,
                                 const std::vector<Record>& recalled)
    : node_(number, keys, radio, recalled),
      server_(address, "Meshtastic's client interface", client_port,
              [this](TcpServer::Write write) {
                  return std::make_unique<ClientSession>(node_, std::move(write));
              })
{
}

void ClientInterface::pass_on(const std::string& message, bool is_text)
{
    const auto is_given = std::make_shared<bool>(false);
    server_.for_each_session(
        [message, is_given](Session& session) {
            if (static_cast<ClientSession&>(session).give(message))
                *is_given = true;
        },
        [this, message, is_given, is_text] {
            if (is_text && !*is_given)
                node_.keep(message);
        });
}

Output ClientInterface::output()
{
    return {"Meshtastic's clients", [this](const Record& frame) {
                if (const std::optional<std::string> message = node_.hear(frame))
                    pass_on(*message, decrypted_in(frame)->has("text"));
                return Job{};
            }};
}

} // namespace gr::chirphop::hosts::meshtastic
