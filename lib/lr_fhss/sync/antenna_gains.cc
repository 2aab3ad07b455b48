// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/sync/antenna_gains.h"

#include "dsp/maths.h"

namespace gr::chirphop::lr_fhss {
namespace {

/// A power that is lost in its measurement's error is reported as this share of that error.
constexpr double min_share_of_error = 0.1;
constexpr double max_snr = 1e9;
/// What is reported of an antenna that gives only zeros.
constexpr AntennaReport silent{-99, -200, 0};

} // namespace

void AntennaGains::add(const Whitening& whitening, const Samples& output_gains, double precision)
{
    const dsp::PerAntenna outputs(output_gains.begin(), output_gains.end());
    const dsp::PerAntenna gains = whitening.restore(outputs);
    antennas_.resize(gains.size());

    // The carrier's phase is new on every hop, so each is turned to agree with those before it.
    const dsp::PerAntenna expected = whitening.whiten(steering());
    dsp::Gain agreement;
    for (std::size_t output = 0; output < outputs.size(); ++output)
        agreement += expected[output] * std::conj(outputs[output]);
    const dsp::Gain turn = std::polar(1.0, std::arg(agreement));

    // One weight for all antennas keeps an interferer's share of the error in its own direction.
    // The geometric mean of their noises does not depend on which has the largest scale.
    double log_noise = 0;
    int live = 0;
    for (int antenna = 0; antenna < static_cast<int>(gains.size()); ++antenna)
        if (whitening.noise(antenna) > 0) {
            log_noise += std::log(whitening.noise(antenna));
            ++live;
        }
    if (live == 0 || !(precision > 0))
        return;
    const double weight = precision * std::exp(-log_noise / live);
    for (int antenna = 0; antenna < static_cast<int>(gains.size()); ++antenna) {
        Sums& sums = antennas_[antenna];
        sums.gain += weight * turn * gains[antenna];
        sums.against_first += weight * gains[antenna] * std::conj(gains.front());
        sums.power += weight * std::norm(gains[antenna]);
        sums.error += weight * whitening.noise(antenna) / precision;
        sums.noise += weight * whitening.noise(antenna);
    }
    weight_ += weight;
}

dsp::PerAntenna AntennaGains::steering() const
{
    dsp::PerAntenna gains;
    for (const Sums& sums : antennas_)
        gains.push_back(weight_ > 0 ? sums.gain / weight_ : 0);
    return gains;
}

std::vector<AntennaReport> AntennaGains::reports(double channels) const
{
    std::vector<AntennaReport> all;
    for (const Sums& sums : antennas_) {
        const double power = std::max(sums.power - sums.error, min_share_of_error * sums.error);
        all.push_back(
            power > 0 ? AntennaReport{dsp::to_db(std::min(power / sums.noise / channels, max_snr)),
                                      dsp::to_db(power / weight_),
                                      std::arg(sums.against_first) / dsp::two_pi * 360}
                      : silent);
    }
    return all;
}

} // namespace gr::chirphop::lr_fhss
