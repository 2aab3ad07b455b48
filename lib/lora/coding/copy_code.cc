// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/coding/copy_code.h"

#include <gnuradio/chirphop/lora/transmitter.h>

#include "lora/coding/decoder.h"

#include <fmt/core.h>

namespace gr::chirphop::lora {
namespace {

/// Copies whose CFOs differ by more than this share of the bandwidth have not both been found
/// right.
constexpr double max_cfo_apart = 0.02;

class LoraCopyCode : public CopyCode
{
public:
    std::string kind_of(const Frame& copy) const override
    {
        const Format& format = format_of(copy);
        return fmt::format("sf{}-{:.0f}{}", format.sf, copy.bw_hz,
                           format.invert_iq ? "-inverted" : "");
    }

    bool has_same_coding(const Frame& copy, const Frame& other) const override
    {
        return format_of(copy).cr == format_of(other).cr;
    }

    double cfo_spread_hz(const Frame& copy) const override
    {
        return 0.25 / format_of(copy).symbol_s();
    }

    std::vector<int> encode(const Frame& shape, const Bytes& payload) const override
    {
        Format format = format_of(shape);
        format.preamble = min_preamble; // fewer chirps may have been heard
        return lora::encode(format, payload);
    }

    std::optional<Bytes> decode(const Frame& shape, const SoftCopy& sum) const override
    {
        const Decoded decoded =
            Decoder({}, Decoding::list)
                .decode(sum.symbols, header_of(shape), {sum.failures, sum.assumes_steady_gain});
        return decoded.crc == Crc::ok ? std::optional(decoded.payload) : std::nullopt;
    }

    void complete(Frame& copy, const Frame& shape) const override
    {
        Header header = header_of(shape);
        header.format.preamble = format_of(copy).preamble;
        SoftSymbols own = copy.copy->symbols;
        copy.duration_s +=
            (header.symbols() - static_cast<double>(own.size())) * header.format.symbol_s();
        // A wrong SFD has moved the CFO and the start alike: a chip for each bin.
        const double bins = (shape.cfo_hz - copy.cfo_hz) * header.format.symbol_s();
        if (!copy.copy->has_header &&
            std::abs(shape.cfo_hz - copy.cfo_hz) > max_cfo_apart * copy.bw_hz) {
            copy.duration_s += (header.format.invert_iq ? -bins : bins) / copy.bw_hz;
            copy.cfo_hz = shape.cfo_hz;
        }
        own.resize(header.symbols(), SoftSymbol(header.format.chips()));
        Decoded decoded;
        decoded.payload = copy.payload;
        decoded.crc = Crc::ok;
        decoded.repaired = true;
        for (const int value : encode(shape, copy.payload))
            decoded.symbols.push_back({value, 1});
        describe_contents(copy, header, decoded, own);
    }

    int read_details(const Record& record, Frame& copy) const override
    {
        Format format{record.integer("sf"),
                      copy.bw_hz,
                      from_name<CodingRate>(record.text("cr")),
                      record.flag("implicit_header"),
                      true,
                      record.flag("ldro") ? Ldro::on : Ldro::off,
                      min_preamble,
                      record.integer("sync_word"),
                      record.flag("invert_iq")};
        format.check();
        format.preamble = record.integer("preamble");
        check_length(static_cast<std::int64_t>(copy.payload.size()));
        std::get<LoraDetails>(copy.details).format = format;
        return format.chips();
    }

private:
    static const Format& format_of(const Frame& frame)
    {
        return std::get<LoraDetails>(frame.details).format;
    }
    static Header header_of(const Frame& shape)
    {
        return {format_of(shape), static_cast<int>(shape.payload.size())};
    }
};

} // namespace

std::shared_ptr<const CopyCode> copy_code() { return std::make_shared<LoraCopyCode>(); }

} // namespace gr::chirphop::lora
