// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/spc/code.h>

#include <gnuradio/chirphop/lora/transmitter.h>

#include "base/require.h"
#include "dsp/maths.h"
#include "lora/coding/outer_code.h"
#include "spc/parity_checks.h"

namespace gr::chirphop::spc {
namespace {

using lora::Block;
using lora::first_block_symbols;
using lora::header_nibbles;

void check(Form form, const lora::Format& format)
{
    format.check();
    require(!format.long_interleaver, "SPC does not work with the long interleaver");
    require(form == Form::sum || (!format.implicit_header && format.crc),
            "SPC's xor form needs an explicit header and a CRC");
}

/// Blocks of data in the `xor` form: they hold the plain frame, and one nibble more at least.
int data_blocks(const lora::Format& format, int length)
{
    const int beyond_first =
        lora::nibble_count(format, length) + 1 - lora::first_block(format).rows;
    return dsp::ceil_div(beyond_first, lora::later_block(format).rows);
}

/// The nibbles, header included, that so many blocks after the first hold.
int nibbles_in(const lora::Format& format, int blocks)
{
    return lora::first_block(format).rows + blocks * lora::later_block(format).rows;
}

int transceiver_length(const lora::Format& format, int length)
{
    return (nibbles_in(format, data_blocks(format, length) + 1) - header_nibbles) / 2;
}

lora::Format without_crc(lora::Format format)
{
    format.crc = false;
    return format;
}

/// Turns the first block of the frame that one header announces into that of another's.
void exchange_header(lora::SoftSymbols& symbols, const lora::Header& from, const lora::Header& to)
{
    const Block block = lora::first_block(from.format);
    const auto words_of = [&](const lora::Header& header) {
        return block.pack(
            lora::header_of({header.length, header.format.cr, header.format.crc}).data(),
            header_nibbles);
    };
    for (int column = 0; column < block.columns; ++column) {
        const unsigned change =
            block.column_word(words_of(from), column) ^ block.column_word(words_of(to), column);
        const lora::SoftSymbol before = symbols[column];
        for (unsigned word = 0; word < 1U << block.rows; ++word)
            symbols[column][block.symbol_of(word ^ change, column)] =
                before[block.symbol_of(word, column)];
    }
}

class Code : public lora::OuterCode
{
public:
    Code(Form form, Decoder decoder) : form_(form), decoder_(decoder) {}

    std::string name() const override { return name_of(form_); }

    int extra_blocks(const lora::Header& header) const override
    {
        return form_ == Form::sum &&
                       lora::symbol_count(header.format, header.length) > first_block_symbols
                   ? 1
                   : 0;
    }

    std::optional<Plain> take_off(const lora::SoftSymbols& symbols,
                                  const lora::Header& header) const override
    {
        const lora::Format& format = header.format;
        const Block block = lora::later_block(format);
        ParityArray array{form_, block, (header.symbols() - first_block_symbols) / block.columns};
        if (array.blocks < 2 || format.long_interleaver)
            return std::nullopt;
        if (form_ == Form::xor_sum) {
            const int missing =
                nibbles_in(format, array.blocks) - lora::nibble_count(format, header.length);
            if (format.crc || format.implicit_header || missing > 1)
                return std::nullopt;
            array.free_bits = missing << (block.rows - 1);
        }

        Plain plain{header, {symbols.begin(), symbols.begin() + header.symbols()}, {}};
        plain.header.extra_blocks = 0;
        (decoder_ == Decoder::iterative ? propagate_beliefs : repair_one_erasure)(
            array, &plain.symbols[first_block_symbols]);
        lora::BlockWords last_data{};
        const lora::SoftSymbol* next = plain.symbols.data();
        for (int index = 0; index <= array.blocks; ++index) {
            const Block own = index == 0 ? lora::first_block(format) : block;
            if (index == array.blocks && form_ == Form::sum) {
                for (int column = 0; column < block.columns; ++column)
                    plain.sent.push_back(lora::decide(next[column], block.stride()));
                break;
            }
            const lora::BlockList list = lora::list_block(own, next);
            lora::append_decisions(own, list, list.choices.front().words, plain.sent);
            last_data = index + 1 == array.blocks ? list.choices.front().words : last_data;
            next += own.columns;
        }

        if (form_ == Form::xor_sum) {
            lora::Nibbles nibbles;
            block.unpack(last_data, nibbles);
            plain.header.format.crc = true;
            const int payload_nibbles = nibbles_in(format, array.blocks - 1) - 1 - nibbles.back() -
                                        lora::nibble_count(plain.header.format, 0);
            plain.header.length = std::max(0, payload_nibbles / 2);
            exchange_header(plain.symbols, header, plain.header);
        }
        return plain;
    }

private:
    Form form_;
    Decoder decoder_;
};

} // namespace

Bytes chip_payload(const lora::Format& format, const Bytes& payload)
{
    check(Form::xor_sum, format);
    int max_length = lora::max_payload_bytes;
    while (transceiver_length(format, max_length) > lora::max_payload_bytes)
        --max_length;
    require(
        payload.size() <= static_cast<std::size_t>(max_length),
        "a payload of {} bytes does not fit: with SPC's xor form at SF{}, a frame carries 0 to {}",
        payload.size(), format.sf, max_length);

    const auto length = static_cast<int>(payload.size());
    const int blocks = data_blocks(format, length);
    const int rows = lora::later_block(format).rows;
    lora::Nibbles nibbles = lora::frame_nibbles(format, payload);
    const int padding = nibbles_in(format, blocks) - 1 - static_cast<int>(nibbles.size());
    nibbles.resize(nibbles_in(format, blocks + 1));
    nibbles[nibbles_in(format, blocks) - 1] = padding;
    for (int block = 0; block < blocks; ++block)
        for (int row = 0; row < rows; ++row)
            nibbles[nibbles_in(format, blocks) + row] ^= nibbles[nibbles_in(format, block) + row];
    return lora::contents_of(without_crc(format), transceiver_length(format, length), nibbles)
        .payload;
}

std::vector<int> encode(Form form, const lora::Format& format, const Bytes& payload)
{
    check(form, format);
    if (form == Form::xor_sum)
        return lora::encode(without_crc(format), chip_payload(format, payload));
    std::vector<int> symbols = lora::encode(format, payload);
    const ParityArray array{form, lora::later_block(format), 0};
    const std::size_t count = symbols.size();
    for (int column = 0; count > first_block_symbols && column < array.block.columns; ++column) {
        unsigned sum = 0;
        for (std::size_t index = first_block_symbols + column; index < count;
             index += array.block.columns)
            sum = array.added(sum, array.term_of(symbols[index], column));
        symbols.push_back(array.symbol_of(array.negated(sum), column));
    }
    return symbols;
}

double airtime_s(Form form, const lora::Format& format, std::size_t payload_bytes)
{
    lora::check_length(static_cast<std::int64_t>(payload_bytes));
    const auto symbols = static_cast<int>(encode(form, format, Bytes(payload_bytes)).size());
    return lora::airtime_s(format, payload_bytes) +
           (symbols - lora::symbol_count(format, static_cast<int>(payload_bytes))) *
               format.symbol_s();
}

std::shared_ptr<const lora::OuterCode> outer_code(Form form, Decoder decoder)
{
    return std::make_shared<Code>(form, decoder);
}

} // namespace gr::chirphop::spc
