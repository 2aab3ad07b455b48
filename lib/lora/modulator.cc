// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/modulator.h"

#include <gnuradio/chirphop/lora/transmitter.h>

#include "base/require.h"
#include "dsp/kernels.h"

#include <memory>

namespace gr::chirphop::lora {

std::vector<Chirp> frame_chirps(const Format& format, const std::vector<int>& symbols)
{
    const int chips = format.chips();
    std::vector<Chirp> chirps(format.preamble, {chips});
    chirps.push_back({chips, sync_shift(format.sync_word >> 4, chips)});
    chirps.push_back({chips, sync_shift(format.sync_word & 0xF, chips)});
    for (const Chirp& chirp : sfd_chirps(format))
        chirps.push_back(chirp);
    for (const int symbol : symbols) {
        require(symbol >= 0 && symbol < chips, "the symbol {} is out of range: SF{} has 0 to {}",
                symbol, format.sf, chips - 1);
        chirps.push_back({chips, symbol});
    }
    if (format.invert_iq)
        for (Chirp& chirp : chirps)
            chirp.direction = -chirp.direction;
    return chirps;
}

Shaping shaping_of(const Format& format)
{
    // 32 us at 125 kHz. The ramps lie within the frame: longer ones take more from its last symbol.
    constexpr double ramp_chips = 4;
    return format.ideal_chirp ? Shaping{} : Shaping{transceiver_lag, ramp_chips};
}

ChirpTrain::ChirpTrain(const std::vector<Chirp>& chirps, double chips_a_sample, double delay,
                       const Shaping& shaping)
    : lag_(shaping.lag_chips, 1 / chips_a_sample),
      ramp_samples_(shaping.ramp_chips / chips_a_sample)
{
    const auto first_sample_from = [&](double time) {
        return static_cast<std::int64_t>(std::ceil(time / chips_a_sample + delay - 1e-6));
    };
    double start = 0;
    double turns = 0;
    for (const Chirp& chirp : chirps) {
        const int fold = std::min(chirp.fold(), chirp.length);
        for (const bool after_fold : {false, true}) {
            const std::int64_t first = first_sample_from(start + (after_fold ? fold : 0));
            const std::int64_t end = first_sample_from(start + (after_fold ? chirp.length : fold));
            const double time = (static_cast<double>(first) - delay) * chips_a_sample - start;
            if (end > first)
                pieces_.push_back(
                    {first, static_cast<int>(end - first),
                     chirp.sweep(time, chips_a_sample, after_fold) + dsp::Sweep{turns}});
        }
        lag_.add(chirp, start / chips_a_sample + delay);
        start += chirp.length;
        turns += chirp.end_turns();
    }
}

void ChirpTrain::render(std::int64_t first, std::size_t count, Sample* out) const
{
    std::fill_n(out, count, Sample{});
    const std::int64_t end = first + static_cast<std::int64_t>(count);
    auto piece = std::partition_point(pieces_.begin(), pieces_.end(), [first](const Piece& each) {
        return each.first + each.count <= first;
    });
    for (; piece != pieces_.end() && piece->first < end; ++piece) {
        const std::int64_t from = std::max(first, piece->first);
        const std::int64_t to = std::min(end, piece->first + piece->count);
        dsp::kernels().sweep(out + (from - first), static_cast<int>(to - from),
                             piece->sweep.from(static_cast<double>(from - piece->first)));
    }
    lag_.apply(out, first, static_cast<int>(count));
    apply_ramps(first, end, out);
}

/// Raised cosines.
void ChirpTrain::apply_ramps(std::int64_t first, std::int64_t end, Sample* out) const
{
    for (int step = 0; step + 0.5 < ramp_samples_; ++step)
        for (const std::int64_t sample : {pieces_.front().first + step, size() - 1 - step})
            if (sample >= first && sample < end)
                out[sample - first] *= static_cast<float>(
                    dsp::squared(std::sin(M_PI / 2 * (step + 0.5) / ramp_samples_)));
}

void check_rate(const Format& format, double rate_hz)
{
    format.check();
    constexpr double max_oversampling = 65536;
    require(rate_hz >= format.bw_hz * (1 - 1e-4) && rate_hz <= max_oversampling * format.bw_hz,
            "a sample rate of {} does not suit a bandwidth of {}: give 1 to {} times the bandwidth",
            hertz(rate_hz), hertz(format.bw_hz), max_oversampling);
}

Waveform ChirpTrain::waveform() &&
{
    const auto train = std::make_shared<const ChirpTrain>(std::move(*this));
    return {train->size(),
            [train](auto first, auto count, Sample* out) { train->render(first, count, out); }};
}

Waveform modulate(const Format& format, const std::vector<int>& symbols, double rate_hz)
{
    check_rate(format, rate_hz);
    return ChirpTrain(frame_chirps(format, symbols), format.bw_hz / rate_hz, 0, shaping_of(format))
        .waveform();
}

Samples transmit(const Format& format, const Bytes& payload, double rate_hz)
{
    return modulate(format, encode(format, payload), rate_hz).samples();
}

} // namespace gr::chirphop::lora
