// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/coding/soft_values.h"
#include "lora/demod/baseband.h"
#include "lora/demod/likelihood.h"
#include "lora/sync/tracker.h"

namespace gr::chirphop::lora {

/// Gives the soft values of the symbol that a Demodulator points at. This class is the matched
/// filter for one path, and the other metrics each replace some of its steps.
class SymbolMetric
{
public:
    SymbolMetric(Baseband& signal, Coherence coherence, const Lock& lock);
    virtual ~SymbolMetric() = default;
    virtual std::unique_ptr<SymbolMetric> clone() const;

    /// From now on, expects chirps of this amplitude. `noise` is the power in one bin.
    void expect(double amplitude, double noise) { likelihood_ = {coherence_, amplitude, noise}; }

    /// Learns the channel from chirps whose values are known, or have been decided.
    virtual void train(const Track& /*track*/) {}

    virtual SoftSymbol soft_values(const Estimate& at);

    /// The value that the tracker is to follow. It is a multiple of `stride`.
    virtual Decision decision(const SoftSymbol& soft, int stride) const;

    /// Learns from the symbol that it was last asked for, which has been decided and measured. Sets
    /// the amplitude and the noise with which that chirp counts in the tracker.
    virtual void learn(TrackedChirp& tracked);

    void follow_amplitude(const TrackedChirp& tracked);

    /// Whether it has found more than one path.
    virtual bool has_echoes() const { return false; }

protected:
    Baseband& signal() const { return *signal_; }
    Likelihood& likelihood() { return likelihood_; }

private:
    Baseband* signal_;
    Coherence coherence_;
    Likelihood likelihood_;
};

/// Owns a metric, and copies it with all that it has learnt.
class OwnedMetric
{
public:
    explicit OwnedMetric(std::unique_ptr<SymbolMetric> metric) : metric_(std::move(metric)) {}
    OwnedMetric(const OwnedMetric& other) : metric_(other.metric_->clone()) {}
    OwnedMetric(OwnedMetric&&) noexcept = default;
    OwnedMetric& operator=(OwnedMetric other) noexcept
    {
        metric_ = std::move(other.metric_);
        return *this;
    }

    SymbolMetric* operator->() const { return metric_.get(); }

private:
    std::unique_ptr<SymbolMetric> metric_;
};

} // namespace gr::chirphop::lora
