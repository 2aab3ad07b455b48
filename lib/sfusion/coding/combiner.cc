// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/coding/combiner.h"

#include "base/require.h"

namespace gr::chirphop::sfusion {
namespace {

/// Frames that are kept for more receivers to add to.
constexpr std::size_t max_sums = 32;
/// A record cannot claim more receivers than this, so that their sum does not overflow.
constexpr int max_receivers = 1000;

} // namespace

lora::SoftFrame soft_frame_of(const Frame& frame)
{
    Record about = record_of(frame).without({"payload", "crc", "refusal", "repaired"});
    about.set("length", static_cast<std::int64_t>(frame.payload.size()));
    return {about, std::get<SfusionDetails>(frame.details).soft};
}

Combiner::Combiner(double window_s, lora::Decoding decoding)
    : window_s_(window_s), decoding_(decoding)
{
    require(window_s >= 0, "the window must not be negative");
}

std::optional<Record> Combiner::add(const lora::SoftFrame& soft)
{
    const Record& about = soft.about;
    Header header{{about.integer("sf"), about.integer("fusion"),
                   from_name<lora::CodingRate>(about.text("cr"))},
                  about.integer("length")};
    if (const int interval = about.integer("pilot_interval", 0); interval != 0)
        header.format.pilot_interval = interval;
    header.format.check();
    require(header.length >= 0 && header.length <= header.format.max_payload_bytes() &&
                static_cast<int>(soft.symbols.size()) ==
                    header.superblocks() * header.block().columns,
            "the soft symbols do not fit their 'length', 'fusion' and 'cr'");

    auto sum = std::find_if(sums_.begin(), sums_.end(), [&](const Sum& other) {
        const auto is_same = [&](const char* key) {
            return other.about.number(key, 0) == about.number(key, 0);
        };
        return is_same("sf") && is_same("fusion") && is_same("length") &&
               is_same("pilot_interval") && is_same("freq_hz") &&
               other.about.text("cr") == about.text("cr") &&
               std::abs(other.about.number("time_s", 0) - about.number("time_s", 0)) <= window_s_;
    });
    if (sum == sums_.end()) {
        sums_.resize(std::min(sums_.size(), max_sums));
        sum = sums_.insert(sums_.begin(), {about, lora::SoftSymbols(soft.symbols.size())});
    }
    if (sum->is_decoded)
        return std::nullopt;
    for (std::size_t index = 0; index < soft.symbols.size(); ++index)
        add_soft(sum->symbols[index], soft.symbols[index]);
    sum->receivers += std::clamp(about.integer("receivers", 1), 1, max_receivers);

    const lora::Decoded decoded = decode(header, sum->symbols, decoding_);
    sum->is_decoded = decoded.crc == Crc::ok;
    if (!sum->is_decoded)
        return std::nullopt;
    Record frame{
        {"modem", std::string("sfusion")}, {"payload", decoded.payload}, {"crc", name_of(Crc::ok)}};
    frame.update(sum->about.without({"length", "modem", "payload", "crc"}));
    frame.update({{"repaired", decoded.repaired}, {"receivers", std::int64_t{sum->receivers}}});
    return frame;
}

} // namespace gr::chirphop::sfusion
