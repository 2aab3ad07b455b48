// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/candidates.h"

#include "text/text.h"

#include <fmt/format.h>

namespace gr::chirphop::survey {
namespace {

/// The usual bit rates are 1200 times a power of two, or have two digits. A measurement lies within
/// this share of the true one.
constexpr double bit_rate_tolerance = 0.003;
/// The usual modulation indices are 1 and 1/2. A measured deviation is within these shares.
constexpr double deviation_tolerance = 0.03;
constexpr double msk_deviation_tolerance = 0.1;
/// Alternating bits that make a preamble.
constexpr std::size_t min_preamble_bits = 12;
/// Longer sync words are rare, and each bit is another attempt.
constexpr std::size_t max_sync_bits = 32;

/// The first bit that does not alternate, after the first run of those that do.
std::optional<std::size_t> preamble_end(const std::vector<bool>& bits)
{
    std::size_t run = 1;
    for (std::size_t index = 1; index < bits.size(); ++index) {
        if (bits[index] == bits[index - 1] && run >= min_preamble_bits)
            return index;
        run = bits[index] == bits[index - 1] ? 1 : run + 1;
    }
    return std::nullopt;
}

/// A sync word's first bits may go on alternating, so it may end anywhere. The likeliest come
/// first: those whose start is nearest to the preamble's end.
std::vector<std::string> sync_words_in(const std::vector<bool>& bits)
{
    const std::optional<std::size_t> start = preamble_end(bits);
    std::vector<std::string> words;
    for (std::size_t overlap = 0; start && overlap < 8; ++overlap)
        for (std::size_t size = 8; size <= max_sync_bits; size += 8) {
            const std::size_t first = *start - overlap;
            if (first + size > bits.size())
                break;
            std::uint32_t word = 0;
            for (std::size_t index = first; index < first + size; ++index)
                word = word << 1 | (bits[index] ? 1 : 0);
            words.push_back(fmt::format("0x{:0{}x}", word, size / 4));
        }
    return words;
}

/// LoRaWAN's, and then what the SX126x and SX127x offer besides.
std::vector<Options> usual_fsk_framings()
{
    return {{},
            {{"whitening", "off"}},
            {{"whitening-seed", "0x100"}},
            {{"crc-type", "ibm"}, {"whitening", "ibm"}},
            {{"crc-type", "ibm"}, {"whitening", "off"}}};
}

} // namespace

double rounded(double value, int digits)
{
    if (value == 0)
        return 0;
    const double step = std::pow(10, std::floor(std::log10(std::abs(value))) + 1 - digits);
    return step * std::round(value / step);
}

double nominal_bit_rate(double measured)
{
    const double serial = 1200 * std::exp2(std::round(std::log2(measured / 1200)));
    for (const double usual : {serial, rounded(measured, 2)})
        if (std::abs(usual / measured - 1) < bit_rate_tolerance)
            return std::round(usual);
    return std::round(rounded(measured, 4));
}

double nominal_deviation_hz(const Tones& tones)
{
    const double bit_rate = nominal_bit_rate(tones.bit_rate);
    if (std::abs(2 * tones.deviation_hz / bit_rate - 1) < deviation_tolerance)
        return bit_rate / 2;
    if (std::abs(4 * tones.deviation_hz / bit_rate - 1) < msk_deviation_tolerance)
        return bit_rate / 4;
    return rounded(tones.deviation_hz, 2);
}

std::vector<Candidate> chirp_candidates(const std::optional<Signal>& signal, bool has_headers)
{
    const Preamble* preamble = signal ? signal->preamble() : nullptr;
    Options search{{"plan", "auto"}, {"modem", "lora"}};
    std::vector<Candidate> candidates;
    if (signal && preamble != nullptr) {
        const Options shape{{"bw", compact_hertz(preamble->bw_hz)},
                            {"sf", std::to_string(preamble->sf)}};
        search = joined(search, shape);
        candidates.push_back({search, {}}); // its width may be one that is not searched by default
        if (!has_headers)
            candidates.push_back({joined({{"modem", "sfusion"},
                                          {"freq", compact_hertz(std::round(signal->freq_hz()))}},
                                         shape),
                                  {}});
    }

    const Option implicit{"implicit"};
    const Option old_form{"sf6-form", "sx127x"};
    const Option no_crc{"no-crc"};
    const bool may_be_sf6 = preamble == nullptr || preamble->sf == 6;
    const Options sf6_search = joined(search, {{"sf", "6"}});
    if (may_be_sf6)
        candidates.push_back({sf6_search, {implicit, old_form}});
    candidates.push_back({search, {implicit}});
    // With no header and no CRC, a part of any frame of the same form would pass for a whole one.
    if (preamble != nullptr && preamble->hops_hz)
        return candidates;
    if (may_be_sf6)
        candidates.push_back({sf6_search, {implicit, no_crc, old_form}});
    if (!has_headers)
        candidates.push_back({search, {implicit, no_crc}});
    return candidates;
}

std::vector<Candidate> fsk_candidates(const Signal& signal)
{
    const Options place{{"modem", "fsk"}, {"freq", compact_hertz(std::round(signal.freq_hz()))}};
    // The modem reads LoRaWAN's frames at a lower SNR than the measurement needs.
    if (!signal.tones)
        return {{place, {}}};
    const Tones& tones = *signal.tones;
    constexpr double lorawan_bit_rate = 50e3;
    const double bit_rate = nominal_bit_rate(tones.bit_rate);
    Options keying;
    if (bit_rate != lorawan_bit_rate)
        keying.push_back({"bit-rate", fmt::format("{:.0f}", bit_rate)});
    std::vector<Candidate> candidates;
    if (const double deviation_hz = nominal_deviation_hz(tones); 2 * deviation_hz != bit_rate) {
        candidates.push_back({place, keying}); // the default may do, and is one option less
        keying.push_back({"deviation", compact_hertz(deviation_hz)});
    }

    const std::vector<std::string> words = sync_words_in(tones.bits);
    for (const Options& framing : usual_fsk_framings()) {
        candidates.push_back({place, joined(keying, framing)});
        for (const std::string& word : words)
            candidates.push_back({place, joined(joined(keying, {{"sync-word", word}}), framing)});
    }
    return candidates;
}

} // namespace gr::chirphop::survey
