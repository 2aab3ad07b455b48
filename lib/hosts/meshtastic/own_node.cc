// SPDX-License-Identifier: GPL-3.0-or-later

#include "hosts/meshtastic/own_node.h"

#include "hosts/meshtastic/mesh_packet.h"
#include "hosts/meshtastic/own_settings.h"
#include "protocols/meshtastic/ports.h"
#include "protocols/meshtastic/protobuf.h"

#include <random>
#include <utility>

namespace gr::chirphop::hosts::meshtastic {
namespace {

using namespace protocols::meshtastic;

constexpr std::size_t remembered_packets = 256;
constexpr std::size_t max_kept_messages = 32;
constexpr int routing_port = 5;
/// Android asks in two stages, with these numbers.
constexpr std::uint32_t only_settings = 69420;
constexpr std::uint32_t only_nodes = 69421;

enum Routing {
    delivered = 0,
    no_interface = 4,
    gave_up = 5,
    no_channel = 6,
    too_large = 7,
    not_authorized = 33
};

const Schema data_to_send{{1, {"port", Kind::varint}},
                          {2, {"payload", Kind::bytes}},
                          {7, {"reply_id", Kind::fixed32}},
                          {8, {"emoji", Kind::fixed32}}};
const Schema packet_to_send{{2, {"to", Kind::fixed32}},
                            {3, {"channel", Kind::varint}},
                            {4, {"", Kind::flattened, &data_to_send}},
                            {6, {"id", Kind::fixed32}},
                            {9, {"hop_limit", Kind::varint}}};
const Schema to_radio{{1, {"packet", Kind::messages, &packet_to_send}},
                      {3, {"want_config_id", Kind::varint}},
                      {7, {"heartbeat", Kind::bytes}}};

std::uint32_t word_in(const Record& record, const char* key, std::uint32_t otherwise = 0)
{
    return static_cast<std::uint32_t>(record.number(key, otherwise));
}

/// A full queue pushes back, so a client is always told of room.
std::string queue_status(std::uint32_t packet_id)
{
    constexpr int room = 16;
    return from_radio(FromRadio::queue_status, message_of([&](protozero::pbf_writer& status) {
                          status.add_uint32(2, room);
                          status.add_uint32(3, room);
                          status.add_uint32(4, packet_id);
                      }));
}

std::string routing_answer(std::uint32_t own_node, std::uint32_t request_id, Routing result)
{
    return from_radio(FromRadio::packet, message_of([&](protozero::pbf_writer& mesh) {
                          mesh.add_fixed32(1, own_node);
                          mesh.add_fixed32(2, own_node);
                          mesh.add_message(
                              4, message_of([&](protozero::pbf_writer& data) {
                                  data.add_uint32(1, routing_port);
                                  data.add_bytes(2, message_of([&](protozero::pbf_writer& routing) {
                                                     routing.add_uint32(3, result);
                                                 }));
                                  data.add_fixed32(6, request_id);
                              }));
                          mesh.add_fixed32(6, std::random_device()());
                      }));
}

Routing routing_for(gateway::SendResult::Error error)
{
    using Error = gateway::SendResult::Error;
    if (error == Error::none)
        return delivered;
    if (error == Error::too_long)
        return too_large;
    return error == Error::off ? no_interface : gave_up;
}

std::string text_data(const Record& request)
{
    const Bytes text = request.bytes("payload");
    return message_of([&](protozero::pbf_writer& data) {
        data.add_uint32(1, text_port);
        data.add_bytes(2, std::string(text.begin(), text.end()));
        for (const auto& [field, key] : {std::pair(7, "reply_id"), std::pair(8, "emoji")})
            if (request.has(key))
                data.add_fixed32(field, word_in(request, key));
        data.add_uint32(9, 0); // no consent to MQTT
    });
}

} // namespace

OwnNode::OwnNode(std::uint32_t number, const std::string& keys, LocalRadio& radio,
                 const std::vector<Record>& recalled)
    : number_(number), channels_(own_channels(keys)), radio_(radio)
{
    for (const Record& frame : recalled)
        hear(frame);
}

/// A direct message goes on the first channel, and it is -1 for a channel that is not ours.
int OwnNode::channel_of(const Record& content) const
{
    if (content.text("integrity") == "ok")
        return 0;
    for (std::size_t index = 0; index < channels_.size(); ++index)
        if (content.has("channel") &&
            channels_[index].name_for(content.integer("channel_hash")) == content.text("channel"))
            return static_cast<int>(index);
    return -1;
}

std::optional<std::string> OwnNode::hear(const Record& frame)
{
    const Record* content = decrypted_in(frame);
    if (content == nullptr)
        return std::nullopt;
    const Packet packet = Packet::parse(frame.bytes("payload"));
    const std::pair identity(packet.from, packet.id);
    const std::lock_guard lock(mutex_);
    if (packet.from == number_ || std::count(given_.begin(), given_.end(), identity) > 0)
        return std::nullopt;
    given_.push_back(identity);
    if (given_.size() > remembered_packets)
        given_.pop_front();
    nodes_.add(frame);
    const int channel = channel_of(*content);
    if (channel < 0)
        return std::nullopt;
    return from_radio(FromRadio::packet, mesh_packet_of(frame, radio_.rssi_offset_db(), channel));
}

void OwnNode::keep(const std::string& message)
{
    const std::lock_guard lock(mutex_);
    kept_.push_back(message);
    if (kept_.size() > max_kept_messages)
        kept_.pop_front();
}

bool OwnNode::obey(const Bytes& message, const Reply& reply)
{
    const Record request = read_message(message, to_radio);
    if (const std::vector<Record> packets = protocols::list_in<Record>(request, "packet");
        !packets.empty())
        return send(packets.back(), reply);
    if (request.has("want_config_id"))
        describe(word_in(request, "want_config_id"), reply);
    if (request.has("heartbeat"))
        reply(queue_status(0));
    return true;
}

void OwnNode::describe(std::uint32_t request, const Reply& reply)
{
    if (request == only_nodes)
        reply(own_node_info(number_));
    else
        for (const std::string& message : own_settings(number_, channels_, radio_))
            reply(message);
    const std::lock_guard lock(mutex_);
    if (request != only_settings)
        for (const std::string& info : nodes_.node_infos())
            reply(from_radio(FromRadio::node_info, info));
    reply(message_of([&](protozero::pbf_writer& writer) {
        writer.add_uint32(static_cast<int>(FromRadio::config_complete_id), request);
    }));
    if (request != only_settings)
        for (const std::string& message : std::exchange(kept_, {}))
            reply(message);
}

/// Nodes refuse a direct text under a channel's key, and we have no key pair, so only broadcasts
/// go.
bool OwnNode::send(const Record& request, const Reply& reply)
{
    Packet packet{word_in(request, "to", broadcast), number_,
                  word_in(request, "id", std::random_device()())};
    const auto answer = [reply, own = number_, id = packet.id](Routing result) {
        reply(routing_answer(own, id, result));
    };
    const std::uint32_t index = word_in(request, "channel");
    if (word_in(request, "port") != text_port || !request.has("payload") ||
        packet.to != broadcast) {
        answer(not_authorized);
    } else if (index >= channels_.size()) {
        answer(no_channel);
    } else {
        const std::uint32_t hops = word_in(request, "hop_limit");
        packet.hop_limit = packet.hop_start =
            hops == 0 ? usual_hops : static_cast<int>(std::min<std::uint32_t>(hops, max_hops));
        Channel channel = channels_[index];
        if (channel.name.empty())
            channel.name = preset_name(radio_);
        if (!radio_.offer(
                channel.sealed(packet, text_data(request)),
                [answer](const gateway::SendResult& result) { answer(routing_for(result.error)); }))
            return false;
    }
    reply(queue_status(packet.id));
    return true;
}

} // namespace gr::chirphop::hosts::meshtastic
