// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/hard_reader.h"

#include "lora/chirp.h"
#include "lora/published/simple_block_decoders.h"

namespace gr::chirphop::lora {
namespace {

/// A known chirp may be read this many bins off.
constexpr double max_known_error = 1.5;

} // namespace

int HardReader::symbols() const
{
    const int plain = symbol_count(format_, length_);
    return plain + (has_parity_ && plain > first_block_symbols ? columns_of(format_.cr) : 0);
}

double HardReader::chips_before(int symbol) const
{
    // The quarter down-chirp is one chip short.
    return (sfd_symbols + extra_chirps(format_) + symbol) * format_.chips() - 1;
}

double HardReader::end() const { return paper_.timing.after(chips_before(symbols())); }

bool HardReader::read_sync_word(int expected)
{
    const int chips = format_.chips();
    bool is_near = true;
    format_.sync_word = 0;
    for (int chirp = -sync_chirps; chirp < 0; ++chirp) {
        const double value = paper_.demodulate(chirp * chips).value;
        const auto error_of = [&](int nibble) {
            return std::abs(std::remainder(value - sync_shift(nibble, chips), chips));
        };
        int nearest = expected >> (chirp == -1 ? 0 : 4) & 0xF;
        for (int nibble = 0; nibble < 16; ++nibble)
            nearest = error_of(nibble) < error_of(nearest) - max_known_error ? nibble : nearest;
        is_near &= error_of(nearest) < max_known_error;
        format_.sync_word = format_.sync_word << 4 | nearest;
    }
    return is_near;
}

void HardReader::demodulate_up_to(int count)
{
    for (auto symbol = static_cast<int>(peaks_.size()); symbol < count; ++symbol) {
        const int stride = block_at(format_, symbol).stride();
        peaks_.push_back(paper_.demodulate(chips_before(symbol)));
        values_.push_back(
            dsp::wrap(dsp::nearest(peaks_.back().value / stride) * stride, format_.chips()));
    }
}

Nibbles HardReader::nibbles_of(const std::vector<int>& values) const
{
    Nibbles nibbles;
    for (std::size_t first = 0; first < values.size(); first += block_at(format_, first).columns)
        for (const std::uint8_t nibble : hamming_decode(block_at(format_, first), &values[first]))
            nibbles.push_back(nibble);
    return nibbles;
}

bool HardReader::read_header()
{
    if (format_.implicit_header)
        return true;
    demodulate_up_to(first_block_symbols);
    const std::optional<HeaderFields> fields = parse_header(nibbles_of(values_));
    if (fields)
        std::tie(length_, format_.cr, format_.crc) =
            std::tie(fields->length, fields->cr, fields->crc);
    return fields.has_value();
}

/// Whether two columns show that the parity block is there, and that the frame is no plain one.
bool HardReader::has_zero_sums() const
{
    std::vector<int> sums(columns_of(format_.cr));
    for (std::size_t symbol = first_block_symbols; symbol < values_.size(); ++symbol)
        sums[symbol % sums.size()] += values_[symbol];
    return std::count_if(sums.begin(), sums.end(),
                         [&](int sum) { return sum % format_.chips() == 0; }) > 1;
}

int HardReader::count_preamble()
{
    const int chips = format_.chips();
    int count = min_preamble;
    while (count < max_counted_preamble &&
           std::abs(std::remainder(paper_.demodulate(-(sync_chirps + count + 1) * chips).value,
                                   chips)) < max_known_error &&
           paper_.timing.sfd > (sync_chirps + count + 0.5) * chips)
        ++count;
    return count;
}

Frame HardReader::read_frame()
{
    demodulate_up_to(symbols());
    format_.preamble = count_preamble();
    format_.ldro = format_.uses_ldro() ? Ldro::on : Ldro::off;
    Contents contents = contents_of(format_, length_, nibbles_of(values_));
    const bool has_passed = format_.crc && contents.syndrome == 0;
    has_parity_ &= symbols() > symbol_count(format_, length_) && (!has_passed || has_zero_sums());
    values_.resize(symbols());
    LoraDetails details{format_, false, 0, values_, has_parity_ ? "sum" : "none"};
    if (has_parity_ && !has_passed) {
        paper_.correct(format_, peaks_, values_);
        contents = contents_of(format_, length_, nibbles_of(values_));
        details.corrected_symbols =
            std::inner_product(values_.begin(), values_.end(), details.symbols.begin(), 0,
                               std::plus<>(), std::not_equal_to<>());
    }

    Frame frame{contents.payload, !format_.crc             ? Crc::none
                                  : contents.syndrome == 0 ? Crc::ok
                                                           : Crc::bad};
    const double start = paper_.timing.after(-(format_.preamble + sync_chirps) * format_.chips());
    const BinLevels levels = levels_of(peaks_);
    frame.time_s = start / format_.bw_hz;
    frame.duration_s = (end() - start) / format_.bw_hz;
    frame.bw_hz = format_.bw_hz;
    frame.cfo_hz = paper_.timing.cfo / format_.symbol_s();
    frame.snr_db = dsp::to_db(levels.signal / levels.noise / format_.chips());
    frame.power_dbfs = dsp::to_db(levels.signal);
    frame.details = std::move(details);
    return frame;
}

} // namespace gr::chirphop::lora
