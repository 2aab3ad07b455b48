// SPDX-License-Identifier: GPL-3.0-or-later

#include "inspect/echoes.h"

#include "dsp/fft.h"
#include "dsp/ranking.h"

namespace gr::chirphop::inspect {
namespace {

constexpr int block_samples = 1024;
/// The response is taken from this share of the bandwidth, since its edges have little power.
constexpr double used_share = 0.94;
constexpr int reach_chips = 20;
constexpr int steps_a_chip = 8;
/// A path is no weaker than this, since the window's side lobes lie at -31 dB.
constexpr double min_path_db = -25;
constexpr double min_path_over_floor_db = 12;

double hann(double share) { return dsp::squared(std::sin(M_PI * share)); }

/// H(f) = sum(Y conj(X)) / sum(X conj(X)), over windowed blocks of the samples Y and the model X.
std::vector<std::complex<double>> transfer_of(const Samples& samples, const Samples& model)
{
    const dsp::Fft fft(block_samples);
    dsp::Buffer block(block_samples);
    const auto spectrum_at = [&](const Sample* first) {
        for (int index = 0; index < block_samples; ++index)
            block[index] = first[index] * static_cast<float>(hann((index + 0.5) / block_samples));
        dsp::Buffer spectrum(block_samples);
        fft(block, spectrum);
        return spectrum;
    };
    std::vector<std::complex<double>> transfer(block_samples);
    std::vector<double> powers(block_samples, 1e-30);
    for (std::size_t first = 0; first + block_samples <= samples.size();
         first += block_samples / 4) {
        const dsp::Buffer heard = spectrum_at(&samples[first]);
        const dsp::Buffer sent = spectrum_at(&model[first]);
        for (int bin = 0; bin < block_samples; ++bin) {
            transfer[bin] +=
                std::complex<double>(heard[bin]) * std::conj(std::complex<double>(sent[bin]));
            powers[bin] += dsp::power_of(sent[bin]);
        }
    }
    for (int bin = 0; bin < block_samples; ++bin)
        transfer[bin] /= powers[bin];
    return transfer;
}

} // namespace

Record echoes_of(const Cutout& cutout, const Samples& model)
{
    const std::vector<std::complex<double>> transfer = transfer_of(cutout.samples, model);
    const double bins_a_width = block_samples * cutout.place.bw_hz / cutout.rate_hz;
    const auto edge = static_cast<int>(used_share * bins_a_width / 2);
    std::vector<double> powers;
    for (int step = -reach_chips * steps_a_chip; step <= reach_chips * steps_a_chip; ++step) {
        std::complex<double> sum;
        for (int bin = -edge; bin <= edge; ++bin)
            sum += transfer[dsp::wrap(bin, block_samples)] * hann(0.5 + 0.5 * bin / edge) *
                   std::polar(1.0, dsp::two_pi * bin / bins_a_width * step / steps_a_chip);
        powers.push_back(std::norm(sum));
    }
    const int strongest = dsp::index_of_max(powers);
    if (!(powers[strongest] > 0))
        return {};
    const double least = std::max(powers[strongest] * dsp::from_db(min_path_db),
                                  dsp::median(powers) * dsp::from_db(min_path_over_floor_db));
    std::vector<Record> response;
    std::vector<Record> paths;
    for (int index = 1; index + 1 < static_cast<int>(powers.size()); ++index) {
        response.push_back(
            {{"delay_s", to_step((index - strongest) / (steps_a_chip * cutout.place.bw_hz), 1e-8)},
             {"level_db", level_db(powers[index] / powers[strongest])}});
        if (index == strongest || (powers[index] > least &&
                                   powers[index] > std::max(powers[index - 1], powers[index + 1])))
            paths.push_back(response.back());
    }
    Record echoes;
    echoes.set_nested("paths", {std::move(paths)});
    echoes.set_nested("response", {std::move(response)});
    return echoes;
}

} // namespace gr::chirphop::inspect
