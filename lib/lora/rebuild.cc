// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/rebuild.h"

#include <gnuradio/chirphop/lora/transmitter.h>

#include "lora/modulator.h"

namespace gr::chirphop::lora {

RebuiltFrame rebuild(const Frame& frame, const Sampling& sampling)
{
    const auto& details = std::get<LoraDetails>(frame.details);
    // A payload that has lost its parity check no longer gives the symbols that were sent.
    return rebuild_from(
        frame, details.spc == "none" ? encode(details.format, frame.payload) : details.symbols,
        sampling);
}

RebuiltFrame rebuild_from(const Frame& frame, const std::vector<int>& symbols,
                          const Sampling& sampling)
{
    const auto& details = std::get<LoraDetails>(frame.details);
    const std::vector<Chirp> chirps = frame_chirps(details.format, symbols);
    double chips = 0;
    for (const Chirp& chirp : chirps)
        chips += chirp.length;

    // The frame's duration holds the error of the transmitter's clock.
    const double start = sampling.sample_at(frame.time_s);
    return {static_cast<std::int64_t>(std::floor(start)),
            ChirpTrain(chirps, chips / (frame.duration_s * sampling.rate_hz),
                       start - std::floor(start), {details.lag_chips})
                .waveform(),
            frame.freq_hz + frame.cfo_hz - sampling.center_hz};
}

} // namespace gr::chirphop::lora
