// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/impulse_response.h"

#include "dsp/kernels.h"
#include "dsp/noise_floor.h"

namespace gr::chirphop::lora {
namespace {

/// The share of the other bins' mean power that counts as noise. Below 1, the mean exceeds the
/// floor only when there is interference.
constexpr double interference_share = 0.8;

} // namespace

ImpulseResponse::ImpulseResponse(const dsp::Buffer& bins, const Chirp& chirp, double guess)
{
    const int chips = chirp.chips;
    const int reach = max_delay_of(chips);
    double own = 0;
    for (int delay = -reach; delay <= reach; ++delay) {
        gains[delay + max_delay] = bins[(chirp.value - delay) & (chips - 1)];
        own += dsp::power_of(at(delay));
    }
    // turns_of_delay(), as a sweep over the delay.
    const double sign = -chirp.direction;
    const dsp::Sweep back{0, sign * (0.5 - static_cast<double>(chirp.value) / chips), sign / chips};
    dsp::kernels().mix(gains.data(), gains.data(), taps, back.from(-max_delay));

    std::vector<float> powers(chips);
    const dsp::BinPowers level =
        dsp::measure_bins(powers.data(), bins.data(), chips, static_cast<float>(guess));
    noise = std::max<double>(level.floor, interference_share * (level.mean - own / chips));
}

} // namespace gr::chirphop::lora
