// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/coding/copy_code.h"

#include "base/require.h"
#include "lr_fhss/coding/coding.h"
#include "lr_fhss/coding/turbo.h"

namespace gr::chirphop::lr_fhss {
namespace {

class LrFhssCopyCode : public CopyCode
{
public:
    std::string kind_of(const Frame& copy) const override
    {
        return fmt::format("{:.0f}", copy.bw_hz);
    }

    bool has_same_coding(const Frame& copy, const Frame& other) const override
    {
        return std::get<LrFhssDetails>(copy.details).format.cr ==
               std::get<LrFhssDetails>(other.details).format.cr;
    }

    /// A device draws its offset within the grid anew for each frame.
    double cfo_spread_hz(const Frame& /*copy*/) const override { return INFINITY; }

    std::vector<int> encode(const Frame& /*shape*/, const Bytes& payload) const override
    {
        const Bits coded = payload_code().encode(payload_message(payload));
        return {coded.begin(), coded.end()};
    }

    std::optional<Bytes> decode(const Frame& /*shape*/, const SoftCopy& sum) const override
    {
        SoftBits coded;
        for (const lora::SoftSymbol& bit : sum.symbols)
            coded.push_back(bit[1] - bit[0]);
        const SoftBits message = payload_code().decode(coded).message;
        const auto [payload, holds] = parse_payload(hard_bits(message));
        return holds && is_worth_a_crc(message) ? std::optional(payload) : std::nullopt;
    }

    void complete(Frame& /*copy*/, const Frame& /*shape*/) const override {}

    int read_details(const Record& record, Frame& copy) const override
    {
        Format format;
        format.cr = from_name<CodingRate>(record.text("cr"));
        format.bw_hz = copy.bw_hz;
        format.grid = from_name<Grid>(record.text("grid"));
        format.hopping = record.flag("hopping");
        format.headers = record.integer("headers");
        format.hop_sequence_id = record.integer("hop_sequence_id");
        format.check();
        require(copy.copy->has_header &&
                    static_cast<int>(copy.copy->symbols.size()) ==
                        payload_coded_bits(static_cast<int>(copy.payload.size())),
                "the soft bits do not fit their 'length'");
        copy.details = LrFhssDetails{format};
        return 2;
    }
};

} // namespace

std::shared_ptr<const CopyCode> copy_code() { return std::make_shared<LrFhssCopyCode>(); }

SoftCopy soft_copy_of(const SoftBits& coded)
{
    SoftCopy copy;
    for (const float llr : coded) {
        const float half = std::clamp(llr, -known_llr, known_llr) / 2;
        copy.symbols.push_back({-half, half});
    }
    return copy;
}

} // namespace gr::chirphop::lr_fhss
