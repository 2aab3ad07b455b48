// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/noise_field.h"

#include "dsp/maths.h"
#include "lr_fhss/band.h"

namespace gr::chirphop::lr_fhss {
namespace {

/// Rounds of picking the quiet half-channels and whitening by them. A wide interferer hides the
/// hops in the first round.
constexpr int rounds = 3;
/// Half-channels in a sector. Fewer null a narrower interferer, and take more hops for one.
constexpr int sector_size = 16;
/// The share of a sector that counts as quiet. More sees an interferer that fills less of it,
/// and lets more hops into the measurement.
constexpr double quiet_sector_share = 0.5;
/// A sector has its own whitening if mismatch() exceeds this: for two antennas, if the noise in one
/// direction is 9 dB above that in another. Less takes the hops of a busy band for interferers.
constexpr double max_mismatch = 2.5;

std::vector<Samples> multiply(const std::vector<dsp::PerAntenna>& matrix,
                              const std::vector<Samples>& rows)
{
    std::vector<Samples> product;
    product.reserve(matrix.size());
    for (const dsp::PerAntenna& weights : matrix)
        product.push_back(beam_of(weights, rows));
    return product;
}

dsp::PerAntenna multiply(const std::vector<dsp::PerAntenna>& matrix, const dsp::PerAntenna& values)
{
    dsp::PerAntenna product;
    for (const dsp::PerAntenna& weights : matrix)
        product.push_back(dsp::combine(weights, values));
    return product;
}

void add_half_channel(dsp::Covariance& covariance, const std::vector<dsp::PackedSamples>& spectra,
                      int half_channel)
{
    thread_local Samples scratch;
    covariance.add(bins_from(spectra, half_channel * Band::half_channel_bins,
                             Band::half_channel_bins, scratch),
                   Band::half_channel_bins);
}

dsp::Covariance covariance_in(const std::vector<dsp::PackedSamples>& spectra, int half_channel)
{
    dsp::Covariance covariance(static_cast<int>(spectra.size()));
    add_half_channel(covariance, spectra, half_channel);
    return covariance;
}

/// The covariance of the `count` half-channels from `first` to `end` that have the lowest levels.
dsp::Covariance quietest(const std::vector<dsp::PackedSamples>& spectra,
                         const std::vector<float>& levels, int first, int end, int count)
{
    const float limit =
        dsp::nth_smallest(std::vector(levels.begin() + first, levels.begin() + end), count - 1);
    dsp::Covariance covariance(static_cast<int>(spectra.size()));
    for (int half_channel = first; half_channel < end; ++half_channel)
        if (levels[half_channel] <= limit)
            add_half_channel(covariance, spectra, half_channel);
    return covariance;
}

/// tr(A^-1 B) tr(B^-1 A) / outputs^2, which is 1 if the covariances differ only in scale.
double mismatch(const dsp::Covariance& a, const dsp::Covariance& b)
{
    return Whitening(a, 1).level(b) * Whitening(b, 1).level(a);
}

} // namespace

Whitening::Whitening(const dsp::Covariance& covariance, double scale)
    : inverse_rows_(covariance.antennas())
{
    const int antennas = covariance.antennas();
    const dsp::Whitener whitener(covariance);
    for (int output = 0; output < antennas; ++output)
        if (scale > 0 && dsp::energy_of(whitener.row(output)) > 0)
            for (dsp::Gain& weight : rows_.emplace_back(whitener.row(output)))
                weight /= std::sqrt(scale);
    if (rows_.empty()) // silence on all antennas is one silent output
        rows_.emplace_back(antennas);

    for (const dsp::PerAntenna& weights : rows_) {
        const dsp::PerAntenna column = covariance.correlations(weights);
        for (int antenna = 0; antenna < antennas; ++antenna)
            inverse_rows_[antenna].push_back(scale * column[antenna]);
    }
    for (int antenna = 0; antenna < antennas; ++antenna) {
        noise_.push_back(scale * covariance.at(antenna, antenna).real());
        for (int other = 0; other <= antenna; ++other) {
            dsp::Gain& sum = precision_.emplace_back();
            for (const dsp::PerAntenna& weights : rows_)
                sum += weights[antenna] * std::conj(weights[other]);
        }
    }
}

dsp::PerAntenna Whitening::whiten(const dsp::PerAntenna& antennas) const
{
    return multiply(rows_, antennas);
}

dsp::PerAntenna Whitening::restore(const dsp::PerAntenna& outputs) const
{
    return multiply(inverse_rows_, outputs);
}

std::vector<Samples> Whitening::whiten(const std::vector<Samples>& antennas) const
{
    return multiply(rows_, antennas);
}

std::vector<Samples> Whitening::restore(const std::vector<Samples>& outputs) const
{
    return multiply(inverse_rows_, outputs);
}

double Whitening::level(const dsp::Covariance& covariance) const
{
    double sum = 0;
    auto weight = precision_.begin();
    for (int antenna = 0; antenna < covariance.antennas(); ++antenna)
        for (int other = 0; other <= antenna; ++other, ++weight)
            sum += (other == antenna ? 1 : 2) * (*weight * covariance.at(antenna, other)).real();
    return sum / outputs();
}

NoiseField::NoiseField(const std::vector<dsp::PackedSamples>& spectra)
{
    const int count = spectra.front().size() / Band::half_channel_bins;
    std::vector<dsp::Covariance> covariances;
    covariances.reserve(count);
    for (int half_channel = 0; half_channel < count; ++half_channel)
        covariances.push_back(covariance_in(spectra, half_channel));

    std::vector<float> levels(count); // all equal, so that the first round takes the whole band
    dsp::Covariance wide = covariances.front();
    int outputs = 1;
    for (int round = 0; round < rounds; ++round) {
        wide = quietest(spectra, levels, 0, count, count / 4);
        const Whitening whitening(wide, 1);
        outputs = whitening.outputs();
        for (int half_channel = 0; half_channel < count; ++half_channel)
            levels[half_channel] = static_cast<float>(whitening.level(covariances[half_channel]));
    }
    // The mean of several outputs scatters less than one antenna's power.
    const double scale =
        Band::noise_per_bin_power / (1 - (1 - Band::quartile_over_mean) / std::sqrt(outputs));
    whitenings_.emplace_back(wide, scale * dsp::nth_smallest(levels, count / 4));

    const int sectors = std::max(1, count / sector_size);
    for (int sector = 0; sector < sectors; ++sector) {
        const int first = sector * sector_size;
        const int end = sector + 1 == sectors ? count : first + sector_size;
        const dsp::Covariance own =
            quietest(spectra, levels, first, end, dsp::nearest(quiet_sector_share * (end - first)));
        const bool differs = mismatch(wide, own) > max_mismatch;
        sectors_.push_back(differs ? whitenings_.size() : 0);
        if (differs)
            whitenings_.emplace_back(own, scale);
    }
}

const Whitening& NoiseField::at(int half_channel) const
{
    return whitenings_[sectors_[std::clamp(half_channel / sector_size, 0,
                                           static_cast<int>(sectors_.size()) - 1)]];
}

double NoiseField::level(const std::vector<dsp::PackedSamples>& spectra, int half_channel) const
{
    const Whitening& whitening = at(half_channel);
    const dsp::Covariance covariance = covariance_in(spectra, half_channel);
    const double mean = Band::noise_per_bin_power * whitening.level(covariance);
    double level = 1 + (mean - 1) * std::sqrt(whitening.outputs());
    for (int output = 0; output < whitening.outputs(); ++output)
        level =
            std::max(level, Band::noise_per_bin_power * covariance.power(whitening.row(output)));
    return level;
}

dsp::AntennaRows bins_from(const std::vector<dsp::PackedSamples>& spectra, int first, int count,
                           Samples& scratch)
{
    scratch.resize(spectra.size() * count);
    dsp::AntennaRows rows;
    for (const dsp::PackedSamples& spectrum : spectra) {
        Sample* row = &scratch[rows.size() * count];
        spectrum.read(first, row, count);
        rows.push_back(row);
    }
    return rows;
}

Samples beam_of(const dsp::PerAntenna& weights, const std::vector<Samples>& antennas)
{
    dsp::AntennaRows rows;
    for (const Samples& samples : antennas)
        rows.push_back(samples.data());
    Samples beam(antennas.front().size());
    dsp::combine(beam.data(), weights, rows, static_cast<int>(beam.size()));
    return beam;
}

} // namespace gr::chirphop::lr_fhss
