// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/packed.h"
#include "dsp/spatial.h"

namespace gr::chirphop::lr_fhss {

/// Turns the antennas into outputs whose noises are independent and of unit power, and back. An
/// interferer from one direction is then gone from all outputs but one. An antenna that is silent,
/// or a copy of others, has no output.
class Whitening
{
public:
    /// The noise's covariance is `scale` times this one.
    Whitening(const dsp::Covariance& covariance, double scale);

    int outputs() const { return static_cast<int>(rows_.size()); }

    /// The weights on the antennas that make one output.
    const dsp::PerAntenna& row(int output) const { return rows_[output]; }

    /// One antenna's noise, with all interference.
    double noise(int antenna) const { return noise_[antenna]; }

    dsp::PerAntenna whiten(const dsp::PerAntenna& antennas) const;
    dsp::PerAntenna restore(const dsp::PerAntenna& outputs) const;
    std::vector<Samples> whiten(const std::vector<Samples>& antennas) const;
    std::vector<Samples> restore(const std::vector<Samples>& outputs) const;

    /// The outputs' mean power, if the antennas have this covariance.
    double level(const dsp::Covariance& covariance) const;

private:
    std::vector<dsp::PerAntenna> rows_;         ///< W, with W R W' = I
    std::vector<dsp::PerAntenna> inverse_rows_; ///< R W'
    std::vector<dsp::Gain> precision_;          ///< the lower triangle of W' W, conjugated
    std::vector<double> noise_;
};

/// The noise of one slot across several antennas, as it depends on frequency. It is measured in the
/// quietest half-channels, which hold no hop: those of the whole band, or of a sector of it where
/// an interferer fills that sector.
class NoiseField
{
public:
    explicit NoiseField(const std::vector<dsp::PackedSamples>& spectra);

    const Whitening& at(int half_channel) const;

    /// A half-channel's power over the noise: that of its strongest output, or if that is more,
    /// their mean, with its excess scaled so that noise scatters as much as on one antenna.
    double level(const std::vector<dsp::PackedSamples>& spectra, int half_channel) const;

private:
    std::vector<Whitening> whitenings_; ///< the whole band's first
    std::vector<std::size_t> sectors_;  ///< each one's place in `whitenings_`
};

/// Each antenna's `count` bins from `first` on, both in whole packs. They are unpacked in
/// `scratch`.
dsp::AntennaRows bins_from(const std::vector<dsp::PackedSamples>& spectra, int first, int count,
                           Samples& scratch);

/// One row of samples: the sum of these, each times its weight.
Samples beam_of(const dsp::PerAntenna& weights, const std::vector<Samples>& antennas);

} // namespace gr::chirphop::lr_fhss
