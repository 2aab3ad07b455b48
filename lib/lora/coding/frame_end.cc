// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/coding/frame_end.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop::lora {
namespace {

/// Each symbol must earn this LLR to count for the frame, so that silence counts against it.
constexpr double symbol_cost = 1;
/// A frame has ended when the sum of its symbols' LLRs has fallen this far. More rides out longer
/// fades, and delays every frame.
constexpr double end_fall = 24;
/// Log-odds that another signal, and not noise, follows a frame at once.
constexpr double follower_odds = -3.5;
/// Log-odds that a block of the frame has been hit, so that it does not fit the code.
constexpr double hit_odds = -3;
/// Log-odds that a transmitter breaks the drivers' rule for LDRO.
constexpr double other_ldro_odds = -2;
/// A frame of no bytes has a CRC of zeros, which any steady chirp would pass.
constexpr int min_length = 1;

/// ln(e^a + e^b)
double log_add(double a, double b)
{
    return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

/// The format that is expected, then the others that the framing leaves open.
std::vector<Format> formats_for(const Framing& framing, const Format& expected)
{
    std::vector<CodingRate> rates{expected.cr};
    if (framing.implicit && framing.implicit->find_cr)
        rates = {CodingRate::cr4_5, CodingRate::cr4_6, CodingRate::cr4_7, CodingRate::cr4_8};
    std::vector<Ldro> settings{expected.uses_ldro() ? Ldro::on : Ldro::off};
    if (expected.ldro == Ldro::automatic)
        settings.push_back(expected.uses_ldro() ? Ldro::off : Ldro::on);

    std::vector<Format> formats;
    for (const Ldro ldro : settings)
        for (const CodingRate cr : rates) {
            Format& format = formats.emplace_back(expected);
            format.ldro = ldro;
            format.cr = cr;
        }
    return formats;
}

/// What the symbols say without regard to the code.
class Evidence
{
public:
    explicit Evidence(const SoftSymbols& symbols) : symbols_(symbols), sums_(symbols.size() + 1)
    {
        for (std::size_t index = 0; index < symbols.size(); ++index)
            sums_[index + 1] = sums_[index] + symbol_llr(symbols[index]) - symbol_cost;
        peaks_ = sums_;
        for (std::size_t index = symbols.size(); index-- > 0;)
            peaks_[index] = std::max(peaks_[index], peaks_[index + 1]);
    }

    /// The LLR, against noise, that a block of the frame starts at this symbol.
    double for_block(const Block& block, int first) const
    {
        const double coded =
            list_block(block, &symbols_[first], true).llr - block.columns * symbol_cost;
        return log_add(coded, hit_odds + sums_[first + block.columns] - sums_[first]);
    }

    /// The same, that what comes from this symbol on is noise or another signal.
    double for_rest(int first) const
    {
        return log_add(0, follower_odds + peaks_[first] - sums_[first]);
    }

private:
    const SoftSymbols& symbols_;
    std::vector<double> sums_;  ///< of the LLRs before each symbol
    std::vector<double> peaks_; ///< the greatest of those sums from there on
};

} // namespace

EndWatch::EndWatch(const Framing& framing, const Format& format)
{
    for (const Format& each : formats_for(framing, format))
        max_symbols_ = std::max<std::size_t>(max_symbols_, symbol_count(each, max_payload_bytes));
}

bool EndWatch::has_ended(const SoftSymbols& symbols)
{
    for (; seen_ < symbols.size(); ++seen_)
        fall_ = std::max(0.0, fall_ + symbol_cost - symbol_llr(symbols[seen_]));
    return fall_ > end_fall || seen_ >= max_symbols_;
}

std::vector<Header> likely_shapes(const SoftSymbols& symbols, const Framing& framing,
                                  const Format& format)
{
    const Evidence evidence(symbols);
    const std::vector<Format> formats = formats_for(framing, format);
    std::vector<Header> shapes;
    for (const Format& each : formats) {
        const Block block = later_block(each);
        int end = first_block_symbols;
        int nibbles = first_block(each).rows;
        double llr = each.ldro == formats.front().ldro ? 0 : other_ldro_odds;
        for (int length = min_length; length <= max_payload_bytes; ++length) {
            for (; nibbles < nibble_count(each, length) &&
                   end + block.columns <= static_cast<int>(symbols.size());
                 end += block.columns) {
                llr += evidence.for_block(block, end);
                nibbles += block.rows;
            }
            if (nibbles < nibble_count(each, length))
                break;
            // The first block alone is the same in all formats.
            if (end > first_block_symbols || &each == formats.data())
                shapes.push_back({each, length, 0, llr + evidence.for_rest(end)});
        }
    }

    std::stable_sort(shapes.begin(), shapes.end(),
                     [](const Header& a, const Header& b) { return a.llr > b.llr; });
    double sum = 0;
    for (Header& shape : shapes)
        sum += shape.probability = std::exp(shape.llr - shapes.front().llr);
    for (Header& shape : shapes)
        shape.probability /= sum;
    return shapes;
}

} // namespace gr::chirphop::lora
