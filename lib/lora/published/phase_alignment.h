// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/config.h>

#include "lora/demod/symbol_metric.h"

namespace gr::chirphop::lora {

/// One height for each pair of points in the two halves of a spectrum: their sum at the best of 16
/// phases if `is_fine`, and otherwise the sum of their magnitudes.
std::vector<float> merged_parts(const dsp::Buffer& spectrum, bool is_fine);

/// Xu et al. (2022), 3.1: the parts of a chirp before and after the fold give separate peaks, which
/// are merged at the best of 16 phases (FPA) or by magnitude (CPA): fine-grained and coarse-grained
/// phase alignment.
class PhaseAlignment : public SymbolMetric
{
public:
    /// `config.demodulation` is `fpa` or `cpa`.
    PhaseAlignment(Baseband& signal, const Lock& lock, const DemodulatorConfig& config)
        : SymbolMetric(signal, Coherence::piece, lock), config_(config)
    {
    }

    std::unique_ptr<SymbolMetric> clone() const override;
    SoftSymbol soft_values(const Estimate& at) override;

    /// The merged height of each of the N values, as real numbers.
    const dsp::Buffer& heights(const Estimate& at);

private:
    DemodulatorConfig config_;
    dsp::Buffer window_, spectrum_, bins_;
};

} // namespace gr::chirphop::lora
