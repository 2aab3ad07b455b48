// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/transmitter.h>

#include "dsp/whitening.h"
#include "lora/coding/decoder.h"
#include "lora/stages.h"
#include "sim/channel.h"
#include "test.h"

namespace gr::chirphop::lora {
namespace {

SoftSymbols certain(const std::vector<int>& symbols, const Format& format)
{
    SoftSymbols soft;
    for (const int symbol : symbols)
        soft.push_back(certain_symbol(symbol, format.chips()));
    return soft;
}

Frame decoded(const SoftSymbols& soft, const Format& format, int length,
              Decoding decoding = Decoding::list)
{
    Framing framing{{}, format.ldro, format.sf6_form};
    if (format.implicit_header)
        framing.implicit = {length, format.cr, format.crc, format.long_interleaver};
    return decode_soft_frame({{{"sf", std::int64_t{format.sf}}}, soft}, framing, decoding).value();
}

TEST(crc_whitening_and_header_have_their_published_values)
{
    CHECK_EQUAL(0, payload_crc({}));
    CHECK_EQUAL(0x00A5, payload_crc({0xA5}));
    CHECK_EQUAL(0x1222, payload_crc({1, 2, 3}));
    CHECK_EQUAL(0xBEEF, payload_crc({'1', '2', '3', '4', '5', '6', '7', '8', '9'}));
    CHECK(whiten(Bytes(8)) == Bytes({0xFF, 0xFE, 0xFC, 0xF8, 0xF0, 0xE1, 0xC2, 0x85}));
    // Xu et al. (2022), 4.6.
    CHECK(header_of({0, CodingRate::cr4_5, true}) == Nibbles({0, 0, 3, 0, 0b1100}));
    CHECK(header_of({0, CodingRate::cr4_5, false}) == Nibbles({0, 0, 2, 0, 0b0111}));
    CHECK(!parse_header({0, 0, 2, 0, 0b0110}));
}

TEST(airtime_and_ldro_follow_the_data_sheets)
{
    CHECK_NEAR(0.051456, airtime_s({}, 16), 1e-9);
    CHECK_NEAR(1.318912, airtime_s({12}, 16), 1e-9);
    CHECK_NEAR((8 + 6.25 + 8 + 40) * 32 / 125e3, airtime_s({5}, 17), 1e-9);
    CHECK(!Format({10}).uses_ldro() && Format({11}).uses_ldro() &&
          !Format({12, 500e3}).uses_ldro());
    CHECK(Format({11, 812500}).uses_ldro());
    CHECK_EQUAL(125e3 / 12, exact_bandwidth_hz(10.4e3));
}

TEST(any_format_and_length_round_trips_through_symbols)
{
    sim::Random random(1);
    for (int trial = 0; trial < 300; ++trial) {
        Format format{5 + random.below(6),
                      125e3,
                      static_cast<CodingRate>(random.below(4)),
                      random.below(2) == 0,
                      random.below(2) == 0,
                      random.below(2) == 0 ? Ldro::on : Ldro::off};
        format.sf6_form =
            format.implicit_header && trial % 2 == 0 ? Sf6Form::sx127x : Sf6Form::sx126x;
        format.long_interleaver =
            format.implicit_header && !format.crc && columns_of(format.cr) % 2 == 0;
        const int length = trial < 20 ? trial % 4 : trial < 30 ? 255 : random.below(80);
        const Bytes payload = random.bytes(length);
        const std::vector<int> symbols = encode(format, payload);
        CHECK_EQUAL(symbol_count(format, length), symbols.size());
        const Frame frame =
            decoded(certain(symbols, format), format, length, static_cast<Decoding>(trial % 3));
        CHECK(frame.payload == payload);
        CHECK(frame.crc == (format.crc ? Crc::ok : Crc::none));
    }
}

TEST(block_lists_match_an_exhaustive_search)
{
    sim::Random random(2);
    for (int trial = 0; trial < 40; ++trial) {
        const Block block{5, 3, 5 + trial % 4};
        SoftSymbols soft(block.columns, SoftSymbol(32));
        for (SoftSymbol& symbol : soft)
            for (float& value : symbol)
                value = static_cast<float>(random.uniform(-6, 6));
        double sum = 0;
        std::pair<double, BlockWords> best;
        for (std::uint16_t all = 0; all < 1 << 12; ++all) {
            BlockWords words;
            for (int word = 0; word < 4; ++word)
                words[word] = all >> 3 * word & 7;
            double likelihood = 1;
            for (int column = 0; column < block.columns; ++column)
                likelihood *= std::exp(
                    soft[column][block.symbol_of(block.column_word(words, column), column)]);
            sum += likelihood;
            best = std::max(best, {likelihood, words});
        }
        const BlockList list = list_block(block, soft.data());
        CHECK(list.choices.front().words == best.second);
        CHECK_NEAR(best.first / sum, list.choices.front().probability, 0.01);
        CHECK_NEAR(std::log(sum / 4096), list.llr, 0.02);
    }
}

TEST(at_rate_4_5_an_erased_symbol_is_filled_and_a_wrong_one_is_repaired)
{
    const Format format;
    const Bytes payload = sim::Random(3).bytes(16);
    const std::vector<int> symbols = encode(format, payload);
    for (int place = 8; place < 13; ++place) {
        SoftSymbols soft = certain(symbols, format);
        soft[place].assign(128, 0);
        CHECK(decoded(soft, format, 16, Decoding::block).payload == payload);

        soft[place] = certain_symbol(symbols[place] ^ 0x55, 128);
        soft[place][symbols[place] ^ 0x55] = greatest_soft_value;
        soft[8 + (place + 3) % 5][symbols[8 + (place + 3) % 5]] = greatest_soft_value - 1;
        soft[8 + (place + 4) % 5][symbols[8 + (place + 4) % 5]] = greatest_soft_value - 2;
        const Frame frame = decoded(soft, format, 16);
        CHECK(frame.crc == Crc::ok && frame.payload == payload);
        CHECK(std::get<LoraDetails>(frame.details).repaired);
        CHECK(decoded(soft, format, 16, Decoding::block).crc == Crc::bad);
    }
}

TEST(a_frame_with_a_likely_twin_that_also_passes_the_crc_is_not_good)
{
    const Format format;
    Bytes payload = sim::Random(4).bytes(16);
    SoftSymbols soft = certain(encode(format, payload), format);
    payload.back() ^= 1; // the CRC changes in the same bit
    const std::vector<int> twin = encode(format, payload);
    for (std::size_t index = 0; index < twin.size(); ++index)
        soft[index][twin[index]] = std::max(soft[index][twin[index]], greatest_soft_value - 1);
    CHECK(decoded(soft, format, 16).crc == Crc::bad);
}

TEST(impossible_formats_are_refused)
{
    CHECK_REFUSED("5 to 12", encode({13}, {}));
    CHECK_REFUSED("0 to 255", encode({}, Bytes(256)));
    CHECK_REFUSED("times the bandwidth", transmit({}, {}, 100e3));
    CHECK_REFUSED("0 to 127", modulate({}, {128}, 1e6));
    Format format{6};
    format.sf6_form = Sf6Form::sx127x;
    CHECK_REFUSED("implicit", format.check());
}

} // namespace
} // namespace gr::chirphop::lora
