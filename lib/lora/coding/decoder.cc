// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/coding/decoder.h"

#include "lora/coding/crc_search.h"
#include "lora/coding/long_interleaver.h"
#include "lora/coding/outer_code.h"

#include <cmath>

namespace gr::chirphop::lora {
namespace {

/// Noise alone gives a first block this LLR less than once in e^4 tries.
constexpr double min_header_llr = 4;
/// A frame is good if its error probability is below a limit, which trades false frames against
/// lost ones. These are the limit's range, and its value for a frame with one weak symbol.
constexpr double strictest_error_limit = 1.6e-4;
constexpr double loosest_error_limit = 1e-3;
constexpr double error_limit_scale = 4.5e-4;
/// A frame whose blocks differ by more than this LLR for each symbol has faded or been hit. Noise
/// alone does that to about one frame in a hundred.
constexpr double max_steady_llr_spread = 9;
/// Without a CRC the likelihoods are the only check, so they must also clearly show a frame.
constexpr double max_error_probability_without_crc = 0.03;
constexpr double min_llr_without_crc = 45;
/// A frame whose likeliest blocks are this unlikely is not worth the search for more.
constexpr double min_probability_to_list = 1e-7;
/// Log-odds that a transmitter follows the drivers' rule for LDRO.
constexpr double ldro_rule_odds = 2;
/// One 20-bit word in 2^9 is a valid header.
constexpr double header_redundancy = 9 * M_LN2;
/// Without a CRC, the LLR of valid blocks may trail that of any symbols by this many nats.
constexpr double max_code_misfit = 1;
/// With LDRO every symbol is a multiple of this.
constexpr int ldro_stride = 4;

Nibbles nibbles_of(const Block& block, const BlockWords& words)
{
    Nibbles nibbles;
    block.unpack(words, nibbles);
    return nibbles;
}

/// Keeps the choices that start with this header, and returns their share of the probability.
double keep_header(BlockList& list, const Block& block, const HeaderFields& fields)
{
    const BlockWords header = block.pack(header_of(fields).data(), header_nibbles);
    BlockList kept{{}, list.missed * std::exp2(-4 * header_nibbles), list.llr};
    double sum = kept.missed;
    for (const BlockChoice& choice : list.choices)
        if (std::equal(header.begin(), header.end(), choice.words.begin(), [](auto own, auto word) {
                return own == (word & ((1U << header_nibbles) - 1));
            })) {
            kept.choices.push_back(choice);
            sum += choice.probability;
        }
    if (kept.choices.empty()) {
        list = {{{header, 0}}, 1, 0};
        return 0;
    }
    for (BlockChoice& choice : kept.choices)
        choice.probability /= sum;
    kept.missed /= sum;
    kept.llr += std::log(sum) + header_redundancy;
    list = kept;
    return sum;
}

/// The LLR of a frame's symbols against noise, without regard to the code.
double uncoded_llr(const SoftSymbols& symbols, const Header& header)
{
    double llr = 0;
    for (int index = 0; index < header.symbols(); ++index)
        llr += symbol_llr(symbols[index], block_at(header.format, index).stride());
    return llr;
}

bool is_steady(const std::vector<BlockList>& lists, const Format& format)
{
    if (lists.size() == 1)
        return true;
    const auto [weakest, strongest] =
        std::minmax_element(lists.begin() + 1, lists.end(),
                            [](const BlockList& a, const BlockList& b) { return a.llr < b.llr; });
    return strongest->llr - weakest->llr < max_steady_llr_spread * columns_of(format.cr);
}

/// The false frames among those sent are the limit times the share of frames that come near it.
/// That share falls as the SNR rises, so the limit may rise: a constant false alarm rate (CFAR).
/// It does not rise for a frame that fades, whose mean SNR says little of its weakest part.
bool is_reliable(const CrcMatch& match, const std::vector<BlockList>& lists,
                 const SoftSymbols& symbols, const Header& header)
{
    if (match.error_probability < strictest_error_limit)
        return true;
    if (!(match.error_probability < loosest_error_limit) || !is_steady(lists, header.format))
        return false;
    const int count = header.symbols();
    const double weak_symbols = count * std::exp(-uncoded_llr(symbols, header) / count);
    return match.error_probability * weak_symbols < error_limit_scale;
}

Crc verdict_without_crc(double probability, double llr)
{
    const bool is_likely = probability > 1 - max_error_probability_without_crc;
    return is_likely && llr > min_llr_without_crc ? Crc::none : Crc::bad;
}

Decoded decode_long_interleaver(const SoftSymbols& symbols, const Header& header)
{
    const SoftNibbles soft = long_deinterleave(header.format, header.length, symbols);
    Decoded decoded;
    decoded.payload = contents_of(header.format, header.length, soft.nibbles).payload;
    decoded.crc = verdict_without_crc(soft.probability, soft.llr);
    decoded.llr = soft.llr;
    for (const int value : long_interleave(header.format, soft.nibbles))
        decoded.symbols.push_back({value, soft.probability});
    decoded.symbols.back() = decide(symbols[decoded.symbols.size() - 1]); // it holds the padding
    return decoded;
}

} // namespace

std::optional<Header> Decoder::read_header(const SoftSymbols& symbols, int sf, double bw_hz) const
{
    Header header{framing_.format(sf, bw_hz)};
    const Block block = first_block(header.format);
    if (framing_.implicit) {
        header.length = framing_.implicit->length;
        if (header.format.long_interleaver)
            for (int index = 0; index < first_block_symbols; ++index)
                header.llr += symbol_llr(symbols[index], block.stride());
        else
            header.llr = list_block(block, symbols.data(), decoding_).llr;
    } else {
        BlockList blocks = list_block(block, symbols.data(), decoding_);
        std::optional<HeaderFields> fields;
        double valid = blocks.missed * std::exp(-header_redundancy);
        for (const BlockChoice& choice : blocks.choices)
            if (const auto parsed = parse_header(nibbles_of(block, choice.words))) {
                fields = fields.value_or(*parsed);
                valid += choice.probability;
            }
        if (!fields)
            return std::nullopt;
        header.length = fields->length;
        header.format.cr = fields->cr;
        header.format.crc = fields->crc;
        header.probability = keep_header(blocks, block, *fields) / valid;
        header.llr = blocks.llr;
    }
    if (header.llr < min_header_llr)
        return std::nullopt;
    header.extra_blocks = framing_.outer_code ? framing_.outer_code->extra_blocks(header) : 0;
    return header;
}

std::vector<Header> Decoder::ldro_choices(const SoftSymbols& symbols, Header header)
{
    if (header.format.ldro != Ldro::automatic)
        return {header};
    const bool is_expected = header.format.uses_ldro();
    double odds = is_expected ? ldro_rule_odds : -ldro_rule_odds;
    header.format.ldro = Ldro::off; // the shorter frame: these symbols are there in both cases
    const int count = std::min(header.symbols(), static_cast<int>(symbols.size()));
    // No one symbol, which may be another transmitter's, settles it.
    constexpr double min_odds = -4;
    // Log-odds at which the other setting is not tried. Lower saves a decoding, and errs more
    // often.
    constexpr double decisive = 16;
    for (int index = first_block_symbols; index < count && std::abs(odds) < decisive; ++index)
        odds += std::max(min_odds,
                         symbol_llr(symbols[index], ldro_stride) - symbol_llr(symbols[index]));
    // Zeros look like LDRO without it, so they do not overrule the rule for good.
    const bool is_settled = odds <= -decisive || (odds >= decisive && is_expected);
    std::vector<Header> choices(!is_settled && count > first_block_symbols ? 2 : 1, header);
    choices.back().format.ldro = odds > 0 ? Ldro::off : Ldro::on;
    choices.front().format.ldro = odds > 0 ? Ldro::on : Ldro::off;
    return choices;
}

Decoded Decoder::decode(const SoftSymbols& symbols, const Header& header) const
{
    const auto plain =
        framing_.outer_code ? framing_.outer_code->take_off(symbols, header) : std::nullopt;
    if (!plain)
        return decode_plain(symbols, header);
    Decoded decoded = decode_plain(plain->symbols, plain->header);
    // A plain frame has only noise, or another frame, where the extra blocks would be.
    if (decoded.crc == Crc::bad && header.extra_blocks > 0 && header.format.crc &&
        decoding_ != Decoding::hard)
        if (Decoded alone = decode_plain(symbols, header); alone.crc == Crc::ok && !alone.repaired)
            return alone;
    decoded.symbols = plain->sent;
    decoded.outer_code = framing_.outer_code->name();
    return decoded;
}

Decoded Decoder::decode_plain(const SoftSymbols& symbols, const Header& header) const
{
    const Format& format = header.format;
    if (format.long_interleaver)
        return decode_long_interleaver(symbols, header);

    Decoded decoded;
    const std::vector<Block> blocks = blocks_of(format, header.length);
    std::vector<BlockList> lists;
    std::vector<int> first_nibbles;
    Nibbles nibbles;
    double probability = header.probability;
    const SoftSymbol* next = symbols.data();
    for (const Block& block : blocks) {
        BlockList& choices = lists.emplace_back(
            list_block(block, next, decoding_, probability < min_probability_to_list));
        if (next == symbols.data() && !format.implicit_header)
            keep_header(choices, block, {header.length, format.cr, format.crc});
        first_nibbles.push_back(static_cast<int>(nibbles.size()));
        const int useful = nibble_count(format, header.length) - first_nibbles.back();
        if (useful < block.rows)
            merge_padding(choices, useful);
        block.unpack(choices.choices.front().words, nibbles);
        probability *= choices.choices.front().probability;
        decoded.llr += choices.llr;
        next += block.columns;
    }

    const auto with_choice = [&](Nibbles changed, std::size_t block, const BlockWords& words) {
        const Nibbles part = nibbles_of(blocks[block], words);
        std::copy(part.begin(), part.end(), changed.begin() + first_nibbles[block]);
        return changed;
    };
    std::vector<int> chosen(blocks.size());
    if (format.crc) {
        const std::uint16_t syndrome = contents_of(format, header.length, nibbles).syndrome;
        const CrcMatch match = search_by_crc(lists, syndrome, [&](auto block, auto& words) {
            return syndrome ^
                   contents_of(format, header.length, with_choice(nibbles, block, words)).syndrome;
        });
        const bool is_first = match.choices == chosen;
        if (is_reliable(match, lists, symbols, header) &&
            (is_first || decoding_ == Decoding::list)) {
            decoded.crc = Crc::ok;
            decoded.repaired = !is_first;
            chosen = match.choices;
        }
    } else {
        // Real symbols that only happen to start with a valid header do not fit the code.
        const double uncoded = uncoded_llr(symbols, header);
        decoded.crc = verdict_without_crc(
            probability, decoded.llr >= uncoded - max_code_misfit ? decoded.llr : 0);
    }

    for (std::size_t block = 0; block < blocks.size(); ++block) {
        const BlockWords& words = lists[block].choices[chosen[block]].words;
        nibbles = with_choice(std::move(nibbles), block, words);
        append_decisions(blocks[block], lists[block], words, decoded.symbols);
    }
    decoded.payload = contents_of(format, header.length, nibbles).payload;
    return decoded;
}

void describe_contents(Frame& frame, const Header& header, const Decoded& decoded,
                       const SoftSymbols& symbols)
{
    frame.payload = decoded.payload;
    frame.crc = decoded.crc;
    LoraDetails details{header.format, decoded.repaired, 0, {}, decoded.outer_code};
    for (std::size_t index = 0; index < decoded.symbols.size(); ++index) {
        const int stride = block_at(header.format, index).stride();
        const SoftSymbol allowed = thinned(symbols[index], stride);
        details.symbols.push_back(stride *
                                  strongest(allowed.data(), static_cast<int>(allowed.size())));
        details.corrected_symbols += details.symbols.back() != decoded.symbols[index].value ? 1 : 0;
    }
    frame.details = details;
}

} // namespace gr::chirphop::lora
