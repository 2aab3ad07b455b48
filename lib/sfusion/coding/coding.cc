// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/coding/coding.h"

#include <gnuradio/chirphop/lora/transmitter.h>
#include <gnuradio/chirphop/sfusion/transmitter.h>

#include "base/require.h"
#include "lora/coding/crc_search.h"
#include "lora/modulator.h"
#include "settings/table.h"
#include "sfusion/published/pilot_insertion.h"

#include <boost/crc.hpp>

namespace gr::chirphop::sfusion {
namespace {

using Bits = std::vector<std::uint8_t>;
using lora::BlockWords;

constexpr int crc_bits = 16;
constexpr int max_length = 63;
constexpr int length_bits = 6;
/// Version 2 has this in place of the fusion, which version 1's receivers refuse.
constexpr unsigned version_2_mark = 7;
/// Each version of the format has its own start value, so that no receiver misreads it.
constexpr std::array<std::uint16_t, 2> crc_starts{0xFFFF, 0xFFFE};
/// The values of the header's five bits of fusion and coding rate. Only one fits a given format.
constexpr int format_field_values = 32;
/// The `chip` delimiter is the first block of a radio that sends as many of these as it holds.
constexpr std::array<std::uint8_t, 10> delimiter_nibbles{0x9, 0x3, 0xE, 0x4, 0x7,
                                                         0xD, 0x2, 0xB, 0x6, 0x8};
/// A frame is good if it is wrong with at most this probability.
constexpr double max_error_probability = 0.002;

void append(Bits& bits, unsigned value, int width)
{
    for (int shift = width - 1; shift >= 0; --shift)
        bits.push_back(value >> shift & 1);
}

unsigned number_in(const Bits& bits, std::size_t first, int width)
{
    return std::accumulate(&bits[first], &bits[first] + width, 0U,
                           [](unsigned sum, unsigned bit) { return sum << 1 | bit; });
}

/// Zero for bits that end in their own CRC.
std::uint16_t crc_of(const Header& header, const Bits& bits)
{
    boost::crc_basic<crc_bits> crc(0x1021, crc_starts[header.format.pilot_interval ? 1 : 0]);
    for (const std::uint8_t bit : bits)
        crc.process_bit(bit != 0);
    return crc.checksum();
}

/// A format in version 1, and then in version 2 with each interval.
std::vector<Format> versions_of(Format format)
{
    format.pilot_interval.reset();
    std::vector<Format> formats{format};
    for (int interval = 1; interval <= max_pilot_interval; interval *= 2)
        formats.emplace_back(format).pilot_interval = interval;
    return formats;
}

/// The bits that superblocks carry, without their pilots.
Bits bits_in(const Header& header, const std::vector<BlockWords>& superblocks)
{
    Bits bits;
    for (std::size_t index = 0; index < superblocks.size(); ++index)
        for (int word = header.has_pilot(static_cast<int>(index)) ? 1 : 0; word < 4; ++word)
            append(bits, superblocks[index][word], header.format.sf);
    return bits;
}

std::vector<BlockWords> superblocks_of(const Header& header, const Bytes& payload)
{
    std::vector<BlockWords> superblocks(header.superblocks());
    Bits bits = header.bits();
    for (const std::uint8_t byte : payload)
        append(bits, byte, 8);
    bits.resize(bits_in(header, superblocks).size() - crc_bits);
    append(bits, crc_of(header, bits), crc_bits);

    const int sf = header.format.sf;
    std::size_t used = 0;
    for (int index = 0; index < header.superblocks(); ++index)
        for (int word = 0; word < 4; ++word) {
            const bool is_pilot = word == 0 && header.has_pilot(index);
            superblocks[index][word] = is_pilot ? header.block().word_of(pilot_symbol(1 << sf), 0)
                                                : number_in(bits, used, sf);
            used += is_pilot ? 0 : sf;
        }
    return superblocks;
}

int transceiver_bytes(const Header& header)
{
    const int sf = header.format.sf;
    return dsp::ceil_div(sf - 2 + header.superblocks() * header.format.repeats() * sf, 2);
}

Header sent_header(const Format& format, int length)
{
    Header header{format, length};
    if (format.link_snr_db)
        header.format.pilot_interval = chen::adaptive_pilot_interval(header, *format.link_snr_db);
    return header;
}

Header checked_header(const Format& format, std::size_t length)
{
    format.check();
    require(static_cast<std::int64_t>(length) <= format.max_payload_bytes(),
            "a payload of {} bytes does not fit: at SF{} with fusion {}, an SFusion frame carries "
            "0 to {}",
            length, format.sf, format.fusion, format.max_payload_bytes());
    return sent_header(format, static_cast<int>(length));
}

/// A superblock's likeliest contents, with its pilot known.
lora::BlockList list_superblock(const Header& header, int index, const lora::SoftSymbols& symbols,
                                lora::Decoding decoding)
{
    const lora::Block block = header.block();
    const auto first = symbols.begin() + static_cast<std::ptrdiff_t>(index) * block.columns;
    lora::SoftSymbols own(first, first + block.columns);
    for (lora::SoftSymbol& symbol : own) {
        const float scale = std::min(1.F, lora::greatest_soft_value /
                                              std::max(1.F, symbol[dsp::index_of_max(symbol)]));
        for (float& value : symbol)
            value = std::max(scale * value, lora::least_soft_value);
    }
    if (!header.has_pilot(index))
        return lora::list_block(block, own.data(), decoding);
    const int chips = 1 << block.sf;
    const float pilot = own.front()[pilot_symbol(chips)];
    own.front() = lora::certain_symbol(pilot_symbol(chips), chips);
    lora::BlockList list = lora::list_block(block, own.data(), decoding);
    list.llr += pilot - lora::greatest_soft_value + std::log(chips);
    return list;
}

} // namespace

void Format::check() const
{
    table::check("sfusion format", *this);
    require(cr != lora::CodingRate::cr4_4, "SFusion's coding rate must be 4/5 to 4/8");
    require(pilot_spacing >= 1, "the pilots' spacing must be 1 block or more");
    const int interval = pilot_interval.value_or(1);
    require(!pilot_interval || !link_snr_db,
            "give either the pilots' interval or the link's SNR, which chooses it");
    require((interval & (interval - 1)) == 0,
            "the pilots' interval must be 1, 2, 4, 8, 16 or 32 superblocks");
    radio().check();
}

int Format::max_payload_bytes() const
{
    int length = max_length;
    while (length >= 0 && transceiver_bytes(sent_header(*this, length)) > lora::max_payload_bytes)
        --length;
    return length;
}

lora::Format Format::radio() const
{
    lora::Format format{sf, bw_hz, cr, true, false, lora::Ldro::off, preamble(), sync_word};
    format.ideal_chirp = ideal_chirp;
    return format;
}

double airtime_s(const Format& format, std::size_t payload_bytes)
{
    return lora::airtime_s(format.radio(),
                           transceiver_bytes(checked_header(format, payload_bytes)));
}

bool Header::has_pilot(int superblock) const
{
    return superblock % format.pilot_interval.value_or(
                            dsp::ceil_div(format.pilot_spacing, format.repeats())) ==
           0;
}

Bits Header::bits() const
{
    Bits bits;
    append(bits, length, length_bits);
    append(bits, format.pilot_interval ? version_2_mark : format.fusion, 3);
    append(bits, static_cast<int>(format.cr), 2);
    if (format.pilot_interval) {
        append(bits, format.fusion, 3);
        append(bits, __builtin_ctz(*format.pilot_interval), 3);
    }
    return bits;
}

std::vector<Header> possible_headers(const Format& format)
{
    std::vector<Header> headers;
    for (const Format& version : versions_of(format))
        for (int length = version.max_payload_bytes(); length >= 0; --length)
            headers.push_back({version, length});
    return headers;
}

std::pair<Bytes, bool> payload_in(const Header& header, const std::vector<BlockWords>& superblocks)
{
    const Bits bits = bits_in(header, superblocks);
    Bytes payload;
    for (std::size_t first = header.bits().size(); static_cast<int>(payload.size()) < header.length;
         first += 8)
        payload.push_back(number_in(bits, first, 8));
    return {payload, superblocks == superblocks_of(header, payload)};
}

std::vector<int> superblock_symbols(const Header& header, const Bytes& payload)
{
    std::vector<int> symbols;
    for (const BlockWords& words : superblocks_of(header, payload))
        header.block().append_symbols(words, symbols);
    return symbols;
}

int Header::superblocks() const
{
    const int needed = static_cast<int>(bits().size()) + 8 * length + crc_bits;
    int count = 0;
    for (int room = 0; room < needed; ++count)
        room += (has_pilot(count) ? 3 : 4) * format.sf;
    return count;
}

Bytes chip_payload(const Format& format, const Bytes& payload)
{
    const Header header = checked_header(format, payload.size());
    lora::Nibbles nibbles(format.sf - 2);
    if (format.delimiter == Delimiter::chip)
        std::copy_n(delimiter_nibbles.begin(), nibbles.size(), nibbles.begin());
    for (const BlockWords& words : superblocks_of(header, payload))
        for (int repeat = 0; repeat < format.repeats(); ++repeat)
            header.block().unpack(words, nibbles);
    nibbles.resize(2 * static_cast<std::size_t>(transceiver_bytes(header)));
    return lora::contents_of(format.radio(), transceiver_bytes(header), nibbles).payload;
}

std::vector<lora::Chirp> delimiter_chirps(const Format& format)
{
    const lora::Block block = lora::first_block(format.radio());
    std::vector<int> symbols;
    block.append_symbols(block.pack(delimiter_nibbles.data(), block.rows), symbols);
    std::vector<lora::Chirp> chirps(symbols.size(), {1 << format.sf, 0, -1});
    for (std::size_t index = 0; format.delimiter == Delimiter::chip && index < symbols.size();
         ++index)
        chirps[index] = {1 << format.sf, symbols[index]};
    return chirps;
}

std::vector<lora::Chirp> frame_chirps(const Format& format, const Bytes& payload)
{
    const std::vector<int> symbols = lora::encode(format.radio(), chip_payload(format, payload));
    std::vector<lora::Chirp> chirps = lora::frame_chirps(format.radio(), symbols);
    const std::vector<lora::Chirp> delimiter = delimiter_chirps(format);
    std::copy(delimiter.begin(), delimiter.end(),
              chirps.end() - static_cast<std::ptrdiff_t>(symbols.size()));
    return chirps;
}

Waveform modulate(const Format& format, const Bytes& payload, double rate_hz)
{
    const std::vector<lora::Chirp> chirps = frame_chirps(format, payload);
    lora::check_rate(format.radio(), rate_hz);
    return lora::ChirpTrain(chirps, format.bw_hz / rate_hz, 0, lora::shaping_of(format.radio()))
        .waveform();
}

std::optional<std::pair<Header, double>>
read_header(const Format& format, const lora::SoftSymbols& symbols, lora::Decoding decoding)
{
    const lora::BlockList list = list_superblock({format}, 0, symbols, decoding);
    const std::vector<Format> versions = versions_of(format);
    for (const lora::BlockChoice& choice : list.choices) {
        const Bits bits = bits_in({format}, {choice.words});
        for (const Format& version : versions) {
            const Header header{version, static_cast<int>(number_in(bits, 0, length_bits))};
            const Bits own = header.bits();
            if (std::equal(own.begin(), own.end(), bits.begin()) &&
                header.length <= version.max_payload_bytes())
                return std::pair(header,
                                 list.llr + std::log(choice.probability * format_field_values));
        }
    }
    return std::nullopt;
}

lora::Decoded decode(const Header& header, const lora::SoftSymbols& symbols,
                     lora::Decoding decoding)
{
    lora::Decoded decoded;
    std::vector<lora::BlockList> lists;
    std::vector<BlockWords> superblocks;
    for (int index = 0; index < header.superblocks(); ++index) {
        lists.push_back(list_superblock(header, index, symbols, decoding));
        superblocks.push_back(lists.back().choices.front().words);
        decoded.llr += lists.back().llr;
    }
    const std::uint16_t syndrome = crc_of(header, bits_in(header, superblocks));
    const lora::CrcMatch selection =
        lora::search_by_crc(lists, syndrome, [&](std::size_t index, const BlockWords& words) {
            std::vector<BlockWords> changed = superblocks;
            changed[index] = words;
            return syndrome ^ crc_of(header, bits_in(header, changed));
        });
    decoded.repaired = selection.choices != std::vector<int>(lists.size());
    const bool holds = selection.error_probability < max_error_probability &&
                       (!decoded.repaired || decoding == lora::Decoding::list);
    for (std::size_t index = 0; index < lists.size(); ++index) {
        superblocks[index] = lists[index].choices[holds ? selection.choices[index] : 0].words;
        lora::append_decisions(header.block(), lists[index], superblocks[index], decoded.symbols);
    }
    bool is_whole = false;
    std::tie(decoded.payload, is_whole) = payload_in(header, superblocks);
    decoded.crc = holds && is_whole ? Crc::ok : Crc::bad;
    decoded.repaired &= decoded.crc == Crc::ok;
    return decoded;
}

} // namespace gr::chirphop::sfusion
