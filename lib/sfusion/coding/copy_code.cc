// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/coding/copy_code.h"

#include "base/require.h"
#include "sfusion/coding/coding.h"

namespace gr::chirphop::sfusion {
namespace {

class SfusionCopyCode : public CopyCode
{
public:
    explicit SfusionCopyCode(lora::Decoding decoding) : decoding_(decoding) {}

    std::string kind_of(const Frame& copy) const override
    {
        return fmt::format("sf{}-{:.0f}", header_of(copy).format.sf, copy.bw_hz);
    }

    bool has_same_coding(const Frame& copy, const Frame& other) const override
    {
        return header_of(copy).bits() == header_of(other).bits();
    }

    double cfo_spread_hz(const Frame& copy) const override
    {
        return 0.25 / header_of(copy).format.radio().symbol_s();
    }

    std::vector<int> encode(const Frame& shape, const Bytes& payload) const override
    {
        return superblock_symbols(header_of(shape), payload);
    }

    std::optional<Bytes> decode(const Frame& shape, const SoftCopy& sum) const override
    {
        const lora::Decoded decoded = sfusion::decode(header_of(shape), sum.symbols, decoding_);
        return decoded.crc == Crc::ok ? std::optional(decoded.payload) : std::nullopt;
    }

    void complete(Frame& copy, const Frame& shape) const override
    {
        auto& details = std::get<SfusionDetails>(copy.details);
        details.format = header_of(shape).format;
        details.soft = copy.copy->symbols;
        const Header header = header_of(shape);
        details.repaired =
            sfusion::decode(header, details.soft, lora::Decoding::block).payload != copy.payload;
    }

    int read_details(const Record& record, Frame& copy) const override
    {
        SfusionDetails details;
        Format& format = details.format;
        format = {record.integer("sf"), record.integer("fusion"),
                  from_name<lora::CodingRate>(record.text("cr"))};
        format.bw_hz = record.number("bw_hz", format.bw_hz);
        format.delimiter =
            from_name<Delimiter>(record.text("delimiter", name_of(format.delimiter)));
        if (record.has("pilot_interval"))
            format.pilot_interval = record.integer("pilot_interval");
        format.check();
        details.receivers = record.integer("receivers", 1);
        copy.details = details;
        const Header header = header_of(copy);
        require(header.length <= format.max_payload_bytes() && copy.copy->has_header &&
                    static_cast<int>(copy.copy->symbols.size()) ==
                        header.superblocks() * header.block().columns,
                "the soft symbols do not fit their 'length', 'fusion' and 'cr'");
        return 1 << format.sf;
    }

private:
    static Header header_of(const Frame& shape)
    {
        return {std::get<SfusionDetails>(shape.details).format,
                static_cast<int>(shape.payload.size())};
    }

    lora::Decoding decoding_;
};

} // namespace

std::shared_ptr<const CopyCode> copy_code(lora::Decoding decoding)
{
    return std::make_shared<SfusionCopyCode>(decoding);
}

} // namespace gr::chirphop::sfusion
