// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/sync/tones.h"

#include "dsp/kernels.h"

namespace gr::chirphop::lora {
namespace {

/// A window is summed in parts before its FFT, which then spans as many bins. At SF11 and SF12 the
/// SFO moves the tone further.
constexpr int parts_of(int sf) { return sf >= 11 ? 32 : 8; }

} // namespace

Tones::Tones(const Baseband& signal, double first_anchor)
    : first_anchor_(first_anchor), symbol_(signal.model.samples()),
      parts_(parts_of(signal.model.sf)), size_(parts_ * resolution)
{
    const int chips = signal.model.chips();
    const int symbol = signal.model.samples();
    const int length = symbol / parts_;
    const dsp::Sweep dechirp = Chirp{chips, 0, -1}.sweep(0, 1.0 / oversampling, false);
    const dsp::Fft fft(size_);
    dsp::Buffer sums(size_);
    dsp::Buffer scratch;
    auto first = static_cast<std::int64_t>(first_anchor);
    for (int window = 0; window < windows; ++window, first += symbol) {
        const Sample* samples = signal.samples.read(first, symbol, scratch);
        for (int part = 0; part < parts_; ++part)
            sums[part] = dsp::kernels().mix_sum(samples + part * length, length,
                                                dechirp.from(part * length)) /
                         static_cast<float>(symbol);
        spectra_[window].resize(size_);
        fft(sums, spectra_[window]);
    }
}

Tones Tones::whitened_sum(const std::vector<Tones>& antennas, const dsp::Whitener& whitener)
{
    Tones sum = antennas.front();
    dsp::Buffer whitened(sum.size_);
    for (int window = 0; window < windows; ++window) {
        dsp::AntennaRows rows;
        for (const Tones& antenna : antennas)
            rows.push_back(antenna.spectra_[window].data());
        std::vector<float> powers(sum.size_);
        for (int output = 0; output < static_cast<int>(rows.size()); ++output) {
            dsp::combine(whitened.data(), whitener.row(output), rows, sum.size_);
            for (int point = 0; point < sum.size_; ++point)
                powers[point] += dsp::power_of(whitened[point]);
        }
        std::transform(powers.begin(), powers.end(), sum.spectra_[window].begin(),
                       [](float power) { return std::sqrt(power); });
    }
    return sum;
}

} // namespace gr::chirphop::lora
