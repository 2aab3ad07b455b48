// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/published/packet.h"

#include "lora/published/simple_block_decoders.h"

namespace gr::chirphop::sfusion::chen {
namespace {

/// Equation 4 decides among so many of the fusions and coding rates that equation 3 puts first.
constexpr std::size_t finalists = 6;

/// The excess that a header's three symbols need. In noise, each is the highest of N bins, and so
/// has about sqrt(2 ln N).
double min_header_excess(int sf) { return 2 * std::sqrt(2 * M_LN2 * sf); }

/// Chirp k of a superblock's column: s + c k in the paper.
int chirp_of(const Header& header, int superblock, int column, int k)
{
    const int block = superblock * header.format.repeats() + k;
    return chips_before(lora::first_block_symbols + block * header.block().columns + column,
                        1 << header.format.sf);
}

/// Equation 10, for a superblock's first columns.
std::vector<std::vector<float>> combined(Chirps& chirps, const Header& header,
                                         const Offsets& offsets, int superblock, int columns)
{
    std::vector<std::vector<float>> symbols(columns);
    for (int column = 0; column < columns; ++column)
        for (int k = 0; k < header.format.repeats(); ++k)
            lora::add_magnitudes(
                symbols[column],
                chirps.compensated(chirp_of(header, superblock, column, k), offsets));
    return symbols;
}

/// Equation 4: the sum of a header's symbols. Their bits beyond the header may be any.
double header_sum(const Header& header, const std::vector<std::vector<float>>& symbols)
{
    const lora::Block block = header.block();
    const std::vector<std::uint8_t> bits = header.bits();
    auto next = bits.begin();
    double sum = 0;
    for (int column = 1; column < 4; ++column) {
        unsigned known = 0;
        int open = block.sf;
        for (; open > 0 && next != bits.end(); --open)
            known = known << 1 | *next++;
        float highest = open == block.sf ? symbols[column][dsp::index_of_max(symbols[column])] : 0;
        for (unsigned rest = 0; open < block.sf && rest < 1U << open; ++rest)
            highest =
                std::max(highest, symbols[column][block.symbol_of(known << open | rest, column)]);
        sum += highest;
    }
    return sum;
}

} // namespace

std::vector<int> pilots_of(const Header& header, int superblocks)
{
    std::vector<int> pilots = preamble_pilots(header.format.preamble(), 1 << header.format.sf);
    for (int superblock = 0; superblock < superblocks; ++superblock)
        for (int k = 0; header.has_pilot(superblock) && k < header.format.repeats(); ++k)
            pilots.push_back(chirp_of(header, superblock, 0, k));
    return pilots;
}

std::optional<Header> extract_parameters(Chirps& chirps, const Format& known)
{
    struct Guess {
        Format format;
        Offsets offsets;
        double excess;
    };
    // Equation 3. The pilots drift by several bins, so each guess has its own fit of equation 8.
    std::vector<Guess> guesses;
    for (Format format = known; format.fusion <= max_fusion; ++format.fusion)
        for (int rate = 0; rate < 4 && format.max_payload_bytes() >= 0; ++rate) {
            format.cr = static_cast<lora::CodingRate>(rate);
            const std::vector<int> pilots = pilots_of({format}, 1);
            const auto [offsets, sum] = chirps.fit(pilots);
            guesses.push_back({format, offsets, excess(sum, static_cast<double>(pilots.size()))});
        }
    std::stable_sort(guesses.begin(), guesses.end(),
                     [](const Guess& a, const Guess& b) { return a.excess > b.excess; });
    // With one block, the first pilot says nothing of the coding rate, so those guesses tie.
    guesses.erase(std::remove_if(guesses.begin() + finalists, guesses.end(),
                                 [](const Guess& each) { return each.format.fusion > 1; }),
                  guesses.end());

    std::optional<Header> best;
    double best_excess = min_header_excess(known.sf);
    for (const Guess& guess : guesses) {
        const auto symbols = combined(chirps, {guess.format}, guess.offsets, 0, 4);

        for (const Header& header : possible_headers(guess.format))
            if (const double own = excess(header_sum(header, symbols), 3 * guess.format.repeats());
                own > best_excess) {
                best_excess = own;
                best = header;
            }
    }
    return best;
}

int chips_of(const Header& header) { return chirp_of(header, header.superblocks(), 0, 0); }

Frame decode_packet(Chirps& chirps, const Header& header, lora::Decoding decoding)
{
    const lora::Block block = header.block();
    const int chips = 1 << block.sf;
    const Offsets offsets = chirps.fit(pilots_of(header, header.superblocks())).first;
    std::vector<lora::BlockWords> superblocks;
    double pilot = 0;
    for (int index = 0; index < header.superblocks(); ++index) {
        std::vector<std::vector<float>> symbols =
            combined(chirps, header, offsets, index, block.columns);
        if (index == 0)
            pilot =
                symbols.front()[pilot_symbol(chips)] / static_cast<double>(header.format.repeats());
        if (header.has_pilot(index))
            symbols.front()[pilot_symbol(chips)] +=
                2 * symbols.front()[dsp::index_of_max(symbols.front())];
        const auto decode = decoding == lora::Decoding::hard ? lora::decode_block_hard
                                                             : lora::decode_block_opportunistically;
        superblocks.push_back(decode(block, symbols.data()).choices.front().words);
    }
    const auto [payload, holds] = payload_in(header, superblocks);
    Frame frame{payload, holds ? Crc::ok : Crc::bad};
    // The mean magnitude of a tone in noise is near sqrt(Es/N0 4 / pi + 1) times that of the noise.
    constexpr double least_es_n0 = 0.1;
    const double es_n0 = std::max(least_es_n0, (pilot * pilot - 1) * M_PI / 4);
    frame.snr_db = dsp::to_db(es_n0 / chips);
    frame.power_dbfs = dsp::to_db(es_n0 * dsp::squared<double>(chirps.noise()) * 4 / M_PI);
    frame.details = SfusionDetails{header.format};
    return frame;
}

} // namespace gr::chirphop::sfusion::chen
