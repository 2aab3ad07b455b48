// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/blocks.h>
#include <gnuradio/chirphop/lora/blocks.h>
#include <gnuradio/chirphop/lr_fhss/blocks.h>
#include <gnuradio/chirphop/output.h>
#include <gnuradio/chirphop/sfusion/blocks.h>
#include <gnuradio/chirphop/spc/blocks.h>

#include "blocks/live_settings.h"
#include "blocks/pdu.h"
#include "fuzz/harnesses.h"
#include "servers/semtech.h"
#include "settings/option_values.h"
#include "text/key_value_file.h"

namespace gr::chirphop::test {
namespace {

/// Handles a message without a scheduler.
struct Dispatch : gr::basic_block {
    static void to(gr::basic_block& block, const pmt::pmt_t& message)
    {
        (block.*&Dispatch::dispatch_msg)(pmt::intern("in"), message);
    }
};

gr::block_sptr block_named(const std::string& name)
{
    const BurstConfig burst{250e3};
    lora::Framing with_spc;
    with_spc.outer_code = spc::outer_code(spc::Form::xor_sum);
    const KeywordSettings input{{"rate_hz", 250e3}, {"threads", 1}};
    const std::map<std::string, std::function<gr::block_sptr()>> makers{
        {"lora-receiver",
         [&] {
             return lora_receiver::make({}, input.with({{"sf", 7}}));
         }},
        {"hop-receiver", [&] { return lr_fhss_receiver::make({}, input); }},
        {"fsk-receiver", [&] { return fsk_receiver::make({}, input); }},
        {"fsk-transmitter", [&] { return fsk_transmitter::make({}, burst); }},
        {"sfusion-transmitter", [&] { return sfusion_transmitter::make({}, burst); }},
        {"lora-transmitter", [&] { return lora_transmitter::make({}, burst); }},
        {"lora-encoder", [] { return lora_encoder::make({}); }},
        {"lora-modulator", [&] { return lora_modulator::make(burst); }},
        {"lora-demodulator", [] { return lora_demodulator::make({}, {}); }},
        {"lora-decoder", [] { return lora_decoder::make({}); }},
        {"spc-encoder", [] { return spc_encoder::make(spc::Form::sum); }},
        {"spc-decoder", [&] { return spc_decoder::make(with_spc); }},
        {"combiner", [] { return sfusion_combiner::make({}); }},
        {"hop-transmitter", [&] { return lr_fhss_transmitter::make({}, burst); }},
        {"hop-modulator", [&] { return lr_fhss_modulator::make(burst); }},
        {"hop-demodulator", [] { return lr_fhss_payload_demodulator::make({}); }},
        {"hop-decoder", [] { return lr_fhss_viterbi_decoder::make({}); }}};
    return makers.count(name) > 0 ? makers.at(name)() : nullptr;
}

Record::Value value_of(const std::string& text)
{
    if (text == "yes" || text == "no")
        return text == "yes";
    char* end = nullptr;
    const double number = std::strtod(text.c_str(), &end);
    return *end == 0 ? Record::Value(number) : Record::Value(text.substr(0, 8));
}

template <typename Value>
std::vector<Value> repeated(const std::string& bytes, std::size_t count, double scale,
                            double offset = 0)
{
    std::vector<Value> values(count);
    for (std::size_t index = 0; index < count && !bytes.empty(); ++index)
        values[index] = static_cast<Value>(
            scale * (static_cast<std::uint8_t>(bytes[index % bytes.size()]) + offset));
    return values;
}

pmt::pmt_t vector_for(const Record& about, const std::string& bytes)
{
    const auto count = static_cast<std::size_t>(std::clamp(about.integer("count", 0), 0, 20000));
    const double scale = std::pow(10, std::clamp(about.integer("scale", 0), -50, 50) - 1);
    const std::string type = about.text("type", "u8");
    if (type == "u16")
        return pmt::init_u16vector(count, repeated<std::uint16_t>(bytes, count, 1));
    if (type == "f32")
        return pmt::init_f32vector(count, repeated<float>(bytes, count, scale, -100));
    if (type != "c32")
        return pmt::init_u8vector(count, repeated<std::uint8_t>(bytes, count, 1));
    const std::vector<float> parts = repeated<float>(bytes, 2 * count, scale, -100);
    return pmt::init_c32vector(count, reinterpret_cast<const Sample*>(parts.data()));
}

} // namespace

void command_block(const std::string& input)
{
    std::shared_ptr<steerable_block> block;
    Record command;
    for (KeyValue setting : parse_key_values(input)) {
        std::replace(setting.key.begin(), setting.key.end(), '-', '_');
        std::vector<Record::Value> values;
        for (const std::string& item : split(setting.value, ','))
            values.push_back(value_of(item));
        if (setting.key == "block" && !block)
            block = std::dynamic_pointer_cast<steerable_block>(block_named(setting.value));
        else if (values.size() == 1)
            command.set(setting.key.substr(0, 20), values.front());
        else
            command.set_nested(setting.key.substr(0, 20), {values});
    }
    if (!block)
        return;
    block->set_log_level("off");
    block->set(blocks::keywords_in(pmt::car(blocks::make_pdu(command, pmt::PMT_NIL))));
    Dispatch::to(*block, pmt::intern("payload"));
}

void post_to_block(const std::string& input)
{
    const std::size_t end = std::min(input.find("\n--\n"), input.size());
    const std::string bytes = input.substr(std::min(end + 4, input.size()));
    Record about;
    for (KeyValue setting : parse_key_values(input.substr(0, end))) {
        std::replace(setting.key.begin(), setting.key.end(), '-', '_');
        about.set(setting.key.substr(0, 20),
                  setting.key == "block" ? setting.value : value_of(setting.value));
    }
    const std::string name = about.text("block");
    pmt::pmt_t metadata = pmt::make_dict();
    if (const auto hops = static_cast<std::size_t>(std::clamp(about.integer("hops", 0), 0, 99));
        hops > 0) {
        metadata =
            pmt::dict_add(metadata, pmt::intern("hop_bits"),
                          pmt::init_s32vector(hops, repeated<std::int32_t>(bytes, hops, 1, -20)));
        metadata = pmt::dict_add(
            metadata, pmt::intern("hop_offsets_hz"),
            pmt::init_f64vector(hops, repeated<double>(bytes, hops, about.number("step", 1))));
    }
    const pmt::pmt_t pdu =
        blocks::make_pdu(about.without({"block"}), vector_for(about, bytes), metadata);

    if (const gr::block_sptr block = block_named(name)) {
        block->set_log_level("off");
        return Dispatch::to(*block, pdu);
    }
    const Record frame = blocks::frame_in(pdu);
    gateway::rxpk_json(gateway::uplink_of(frame), 0, 0);
    for (const Output& output : {text_output("/dev/null", WriteMode::replace, false),
                                 pcap_output("/dev/null", WriteMode::replace, 0)})
        output.prepare(frame);
}

} // namespace gr::chirphop::test
