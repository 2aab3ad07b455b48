// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/coding/decoder.h"

#include "lora/coding/crc_search.h"
#include "lora/coding/frame_end.h"
#include "lora/coding/long_interleaver.h"
#include "lora/coding/outer_code.h"

#include <cmath>
#include <map>

namespace gr::chirphop::lora {
namespace {

/// Noise alone gives a first block this LLR less than once in e^4 tries.
constexpr double min_header_llr = 4;
/// A frame is good if its error probability is below a limit, which trades false frames against
/// lost ones. These are the limit's range, and its value for a frame with one weak symbol.
constexpr double strictest_error_limit = 1.6e-4;
constexpr double loosest_error_limit = 1e-3;
constexpr double error_limit_scale = 4.5e-4;
/// Those limits allow for this many failed decodings of a frame, and then fall in proportion.
constexpr double free_failures = 3;
/// A frame whose blocks differ by more than this LLR for each symbol has faded or been hit. Noise
/// alone does that to about one frame in a hundred.
constexpr double max_steady_llr_spread = 9;
/// Such a frame has these limits, as counted in simulated Rayleigh fading. The second is for soft
/// values that assume a steady gain, which understate the error probability about ten times.
constexpr double fading_error_limit = 3e-4;
constexpr double unmodelled_fading_error_limit = 1.6e-5;
/// Without a CRC the likelihoods are the only check.
constexpr double max_error_probability_without_crc = 0.03;
/// A good frame has this LLR against noise, to which a CRC adds its bits. The search has looked in
/// many places, and in some of them noise fits a short frame.
constexpr double min_frame_llr = 45;
/// A frame whose likeliest blocks are this unlikely is not worth the search for more.
constexpr double min_probability_to_list = 1e-7;
/// One 20-bit word in 2^9 is a valid header.
constexpr double header_redundancy = 9 * M_LN2;
/// Without a CRC, the LLR of valid blocks may trail that of any symbols by this many nats.
constexpr double max_code_misfit = 1;
/// A header that cannot be read is counted if it is this certain, and has this LLR. Nothing else
/// confirms it, and one in 700 of all first blocks looks like one.
constexpr double min_unreadable_probability = 0.9;
constexpr double min_unreadable_llr = 20;
/// Of a frame of unknown length, at most so many shapes are put to the CRC. One that is less likely
/// than this could not be accepted.
constexpr std::size_t max_shapes = 24;
constexpr double min_shape_probability = 3e-4;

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

/// Beyond the end of the input, every value has an LLR of 0.
bool is_silent(const SoftSymbol& symbol)
{
    return std::all_of(symbol.begin(), symbol.end(), [](float llr) { return llr == 0; });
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
                 const SoftSymbols& symbols, const Header& header, const Provenance& provenance)
{
    const double risk =
        match.error_probability * std::max(1.0, provenance.failures / free_failures);
    if (!is_steady(lists, header.format))
        return provenance.assumes_steady_gain
                   ? risk < unmodelled_fading_error_limit && !provenance.was_doubted_in_fading
                   : risk < fading_error_limit;
    const int count = header.symbols();
    const double weak_symbols = count * std::exp(-uncoded_llr(symbols, header) / count);
    return risk <
           std::clamp(error_limit_scale / weak_symbols, strictest_error_limit, loosest_error_limit);
}

Crc verdict_without_crc(double probability, double llr)
{
    const bool is_likely = probability > 1 - max_error_probability_without_crc;
    return is_likely && llr > min_frame_llr ? Crc::none : Crc::bad;
}

Decoded decode_long_interleaver(const SoftSymbols& symbols, const Header& header)
{
    const SoftNibbles soft = long_deinterleave(header.format, header.length, symbols);
    Decoded decoded;
    decoded.payload = contents_of(header.format, header.length, soft.nibbles).payload;
    decoded.crc = verdict_without_crc(soft.probability, soft.llr);
    decoded.refusal = Refusal::unreliable;
    decoded.llr = soft.llr;
    for (const int value : long_interleave(header.format, soft.nibbles))
        decoded.symbols.push_back({value, soft.probability});
    decoded.symbols.back() = decide(symbols[decoded.symbols.size() - 1]); // it holds the padding
    return decoded;
}

/// A frame of one shape: its blocks, each with what it may have been.
class ListedFrame
{
public:
    /// `listed` holds the blocks that have been listed for other lengths of this format.
    ListedFrame(const SoftSymbols& symbols, const Header& header, Decoding decoding,
                std::vector<BlockList>& listed)
        : header_(header), blocks_(blocks_of(header.format, header.length))
    {
        const Format& format = header.format;
        const SoftSymbol* next = symbols.data();
        probability_ = header.probability;
        for (const Block& block : blocks_) {
            if (listed.size() == lists_.size())
                listed.push_back(
                    list_block(block, next, decoding, probability_ < min_probability_to_list));
            BlockList& choices = lists_.emplace_back(listed[lists_.size()]);
            if (next == symbols.data() && !format.implicit_header)
                keep_header(choices, block, {header.length, format.cr, format.crc});
            first_nibbles_.push_back(static_cast<int>(nibbles_.size()));
            const int useful = nibble_count(format, header.length) - first_nibbles_.back();
            if (useful < block.rows)
                merge_padding(choices, useful);
            block.unpack(choices.choices.front().words, nibbles_);
            probability_ *= choices.choices.front().probability;
            llr_ += choices.llr;
            next += block.columns;
        }
    }

    const Header& header() const { return header_; }

    CrcMatch search() const
    {
        const std::uint16_t syndrome = contents(nibbles_).syndrome;
        return search_by_crc(lists_, syndrome, [&](auto block, auto& words) {
            return syndrome ^ contents(with_choice(nibbles_, block, words)).syndrome;
        });
    }

    Bytes payload(const CrcMatch& match) const { return result(match.choices, Crc::ok).payload; }

    /// The match if it is reliable, and else the likeliest blocks as a bad frame.
    Decoded judge(const CrcMatch& match, const SoftSymbols& symbols, Decoding decoding,
                  const Provenance& provenance) const
    {
        const bool is_first = match.choices == first_choices();
        if (!is_reliable(match, lists_, symbols, header_, provenance) ||
            llr_ + crc_bits * M_LN2 < min_frame_llr || !(is_first || decoding == Decoding::list)) {
            Decoded refused = result(first_choices(), Crc::bad);
            refused.refusal = contents(nibbles_).syndrome == 0 ? Refusal::unreliable : Refusal::crc;
            refused.has_match = match.probability > 0;
            refused.is_steady = is_steady(lists_, header_.format);
            return refused;
        }
        Decoded decoded = result(match.choices, Crc::ok);
        decoded.repaired = !is_first;
        return decoded;
    }

    Decoded judge_without_crc(const SoftSymbols& symbols) const
    {
        // Real symbols that only happen to start with a valid header do not fit the code.
        const bool fits = llr_ >= uncoded_llr(symbols, header_) - max_code_misfit;
        Decoded decoded =
            result(first_choices(), verdict_without_crc(probability_, fits ? llr_ : 0));
        decoded.refusal = Refusal::unreliable;
        return decoded;
    }

    /// The fewest bytes after which the likeliest blocks hold only zeros.
    int length_without_zeros() const
    {
        const auto last = std::find_if(nibbles_.rbegin(), nibbles_.rend(),
                                       [](int nibble) { return nibble != 0; });
        return static_cast<int>(nibbles_.rend() - last + 1) / 2;
    }

private:
    std::vector<int> first_choices() const { return std::vector<int>(blocks_.size()); }

    Contents contents(const Nibbles& nibbles) const
    {
        return contents_of(header_.format, header_.length, nibbles);
    }

    Nibbles with_choice(Nibbles changed, std::size_t block, const BlockWords& words) const
    {
        const Nibbles part = nibbles_of(blocks_[block], words);
        std::copy(part.begin(), part.end(), changed.begin() + first_nibbles_[block]);
        return changed;
    }

    Decoded result(const std::vector<int>& chosen, Crc crc) const
    {
        Decoded decoded;
        decoded.crc = crc;
        decoded.llr = llr_;
        Nibbles nibbles = nibbles_;
        for (std::size_t block = 0; block < blocks_.size(); ++block) {
            const BlockWords& words = lists_[block].choices[chosen[block]].words;
            nibbles = with_choice(std::move(nibbles), block, words);
            append_decisions(blocks_[block], lists_[block], words, decoded.symbols);
        }
        decoded.payload = contents(nibbles).payload;
        return decoded;
    }

    Header header_;
    std::vector<Block> blocks_;
    std::vector<BlockList> lists_;
    std::vector<int> first_nibbles_; ///< of each block
    Nibbles nibbles_;                ///< of the likeliest blocks
    double probability_;             ///< of those, and of the header
    double llr_ = 0;
};

/// Each shape, of probability w, has its best match p and that match's rivals r. The one with the
/// greatest w p is wrong with the probability 1 - w p / sum(w (p + r)).
Reading choose_by_crc(const SoftSymbols& symbols, const std::vector<Header>& shapes,
                      Decoding decoding, const Provenance& provenance)
{
    std::map<std::pair<CodingRate, Ldro>, std::vector<BlockList>> listed;
    std::vector<ListedFrame> frames;
    std::vector<CrcMatch> matches;
    double passing = 0;
    std::size_t best = 0;
    for (const Header& shape : shapes) {
        if (!frames.empty() &&
            (frames.size() == max_shapes || shape.probability < min_shape_probability)) {
            passing += shape.probability * unsearched_rivals();
            continue;
        }
        frames.emplace_back(symbols, shape, decoding, listed[{shape.format.cr, shape.format.ldro}]);
        CrcMatch& match = matches.emplace_back(frames.back().search());
        passing += shape.probability * (match.probability + match.rivals);
        match.probability *= shape.probability;
        best = match.probability > matches[best].probability ? matches.size() - 1 : best;
    }
    CrcMatch& match = matches[best];
    // A short frame may give the same bytes in several formats, which are then no rivals.
    const Bytes payload = match.probability > 0 ? frames[best].payload(match) : Bytes{};
    double agreeing = 0;
    for (std::size_t index = 0; index < frames.size(); ++index)
        if (matches[index].probability > 0 && frames[index].payload(matches[index]) == payload)
            agreeing += matches[index].probability;
    match.error_probability = 1 - agreeing / passing;
    if (Decoded decoded = frames[best].judge(match, symbols, decoding, provenance);
        decoded.crc == Crc::ok)
        return {frames[best].header(), std::move(decoded)};
    return {shapes.front(), frames.front().judge({}, symbols, decoding, provenance)};
}

/// Several lengths end with the same block. This takes the longest, less the zeros that may pad it.
Reading choose_by_end(const SoftSymbols& symbols, const std::vector<Header>& shapes,
                      Decoding decoding)
{
    Header header = shapes.front();
    header.probability = 0;
    header.is_length_estimated = true;
    const int shortest = header.length;
    for (const Header& shape : shapes)
        if (shape.format.cr == header.format.cr && shape.format.ldro == header.format.ldro &&
            shape.symbols() == header.symbols()) {
            header.probability += shape.probability;
            header.length = std::max(header.length, shape.length);
        }
    std::vector<BlockList> listed;
    const ListedFrame frame(symbols, header, decoding, listed);
    Decoded decoded = frame.judge_without_crc(symbols);
    header.length = std::clamp(frame.length_without_zeros(), shortest, header.length);
    decoded.payload.resize(header.length);
    return {header, std::move(decoded)};
}

} // namespace

std::optional<Header> Decoder::read_header(const SoftSymbols& symbols, int sf, double bw_hz,
                                           bool shallow) const
{
    Header header{framing_.format(sf, bw_hz)};
    const Block block = first_block(header.format);
    if (framing_.implicit) {
        header.length = framing_.implicit->length;
        if (header.format.long_interleaver)
            for (int index = 0; index < first_block_symbols; ++index)
                header.llr += symbol_llr(symbols[index], block.stride());
        else
            header.llr = list_block(block, symbols.data(), decoding_, shallow).llr;
    } else {
        BlockList blocks = list_block(block, symbols.data(), decoding_, shallow);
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

bool Decoder::has_unreadable_header(const SoftSymbols& symbols, int sf, double bw_hz) const
{
    if (framing_.implicit)
        return false;
    const Block block = first_block(framing_.format(sf, bw_hz));
    const BlockList list = list_block(block, symbols.data(), true);
    const BlockChoice& best = list.choices.front();
    return best.probability > min_unreadable_probability && list.llr > min_unreadable_llr &&
           announces_long_interleaver(nibbles_of(block, best.words));
}

std::vector<Header> Decoder::ldro_choices(const SoftSymbols& symbols, Header header)
{
    if (header.format.ldro != Ldro::automatic)
        return {header};
    const bool is_expected = header.format.uses_ldro();
    double odds = 0;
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
    const auto with_ldro = [&](bool is_on) {
        header.format.ldro = is_on ? Ldro::on : Ldro::off;
        return header;
    };
    // Zeros and padding look like LDRO without it, and the CRC of a few bytes may pass either way.
    // So they never overrule the rule for good, nor come before it.
    if (odds <= -decisive)
        return {with_ldro(false)};
    if (count <= first_block_symbols || (odds >= decisive && is_expected))
        return {with_ldro(is_expected)};
    return {with_ldro(is_expected), with_ldro(!is_expected)};
}

Decoded Decoder::decode(const SoftSymbols& symbols, const Header& header,
                        const Provenance& provenance) const
{
    const auto plain =
        framing_.outer_code ? framing_.outer_code->take_off(symbols, header) : std::nullopt;
    if (!plain)
        return decode_plain(symbols, header, provenance);
    Decoded decoded = decode_plain(plain->symbols, plain->header, provenance);
    // A plain frame has only noise, or another frame, where the extra blocks would be.
    if (decoded.crc == Crc::bad && header.extra_blocks > 0 && header.format.crc &&
        decoding_ != Decoding::hard)
        if (Decoded alone = decode_plain(symbols, header, provenance);
            alone.crc == Crc::ok && !alone.repaired)
            return alone;
    decoded.symbols = plain->sent;
    decoded.outer_code = framing_.outer_code->name();
    return decoded;
}

Decoded Decoder::decode_plain(const SoftSymbols& symbols, const Header& header,
                              const Provenance& provenance) const
{
    const Format& format = header.format;
    if (format.long_interleaver)
        return decode_long_interleaver(symbols, header);

    std::vector<BlockList> listed;
    const ListedFrame frame(symbols, header, decoding_, listed);
    return format.crc ? frame.judge(frame.search(), symbols, decoding_, provenance)
                      : frame.judge_without_crc(symbols);
}

Reading Decoder::decode_any_length(const SoftSymbols& symbols, const Format& format,
                                   const Provenance& provenance) const
{
    const std::vector<Header> shapes = likely_shapes(symbols, framing_, format);
    if (shapes.empty())
        return {{format}, {}};
    return format.crc ? choose_by_crc(symbols, shapes, decoding_, provenance)
                      : choose_by_end(symbols, shapes, decoding_);
}

Refusal refusal_of(const Decoded& decoded, const SoftSymbols& symbols)
{
    const bool ends_in_silence =
        !decoded.symbols.empty() && is_silent(symbols[decoded.symbols.size() - 1]);
    return ends_in_silence ? Refusal::cut_off : decoded.refusal;
}

HardDecisions hard_decisions(const Header& header, const Decoded& decoded,
                             const SoftSymbols& symbols)
{
    HardDecisions hard;
    for (std::size_t index = 0; index < decoded.symbols.size(); ++index) {
        const int stride = block_at(header.format, index).stride();
        const SoftSymbol allowed = thinned(symbols[index], stride);
        hard.values.push_back(stride * strongest(allowed.data(), static_cast<int>(allowed.size())));
        hard.corrected += hard.values.back() != decoded.symbols[index].value ? 1 : 0;
    }
    return hard;
}

void describe_contents(Frame& frame, const Header& header, const Decoded& decoded,
                       const SoftSymbols& symbols)
{
    frame.payload = decoded.payload;
    frame.crc = decoded.crc;
    frame.refusal = refusal_of(decoded, symbols);
    HardDecisions hard = hard_decisions(header, decoded, symbols);
    LoraDetails details{header.format,          decoded.repaired,   hard.corrected,
                        std::move(hard.values), decoded.outer_code, header.is_length_estimated};
    for (const Decision& symbol : decoded.symbols)
        details.decoded_symbols.push_back(symbol.value);
    frame.details = std::move(details);
}

} // namespace gr::chirphop::lora
