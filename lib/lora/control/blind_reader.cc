// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/control/blind_reader.h"

namespace gr::chirphop::lora {
namespace {

/// The signal is seen wherever the symbols' LLRs add up to this, and it has ended after so many
/// symbols without that. Waiting longer bridges longer fades, and gives the copy later.
constexpr double min_rise = 4;
constexpr int max_quiet_symbols = 16;
/// More than the longest frame has.
constexpr int max_blind_symbols = 900;

/// The header has a stronger code than the rest, so it has most likely been lost in a fade.
Demodulator blind_demodulator(AntennaArray& array, const Lock& lock, const Format& format)
{
    array.steer(lock.steering);
    return {array.beam(), lock, format, {Demodulation::noncoherent}, Propagation::multipath};
}

} // namespace

BlindReader::BlindReader(AntennaArray& array, const Lock& lock, const Format& format)
    : array_(&array), steering_(lock.steering), format_(format),
      demodulator_(blind_demodulator(array, lock, format))
{
    demodulator_.extend(first_block_symbols);
}

DecodeAttempt BlindReader::attempt() const
{
    DecodeAttempt attempt{demodulator_, {format_}, {}};
    for (const SoftSymbol& symbol : demodulator_.soft())
        attempt.decoded.symbols.push_back(decide(symbol));
    return attempt;
}

bool BlindReader::advance(bool is_final)
{
    array_->steer(steering_);
    for (auto count = static_cast<int>(demodulator_.soft().size()) + 1;
         quiet_symbols_ < max_quiet_symbols && count <= max_blind_symbols; ++count) {
        if (demodulator_.end_of(count + 1) > static_cast<double>(array_->beam().samples.end()))
            return is_final;
        demodulator_.extend(count);
        rise_ = std::max(0.0, rise_ + symbol_llr(demodulator_.soft().back()));
        ++quiet_symbols_;
        if (rise_ > min_rise)
            rise_ = quiet_symbols_ = 0;
    }
    return true;
}

} // namespace gr::chirphop::lora
