// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/canceller.h"
#include "sfusion/sync/synchroniser.h"

namespace gr::chirphop::sfusion {

/// Follows one frame at one receiver, and combines the repeats of each of its symbols.
class Demodulator
{
public:
    Demodulator(lora::Baseband& signal, const Lock& lock);

    /// Demodulates on to the end of this many superblocks. It tracks on the pilots, and on what the
    /// repeats so far say of each other symbol, together with any `prior`: another copy's soft
    /// values.
    void extend(const Header& header, int superblocks, const lora::SoftSymbols& prior = {});

    /// Takes a decoder's view of the symbols into the track.
    void assume(const std::vector<lora::Decision>& symbols);

    /// Fits the whole track to its symbols, and demodulates again.
    void refit();

    const lora::Track& track() const { return track_; }
    const lora::Baseband& signal() const { return *signal_; }

    /// One for each symbol of each superblock: the sum of its repeats' LLRs. It takes the place of
    /// the sum of magnitudes in Chen et al. (2025), equation 10.
    const lora::SoftSymbols& soft() const { return soft_; }

    /// The same, with the repeats added in phase in groups of `group`. The carrier's phase across a
    /// group is fitted to the symbols as the last refit() took them.
    lora::SoftSymbols soft_in_phase(int group) const;

    // In channel samples.
    double start() const { return track_.front().estimate.start(); }
    double end_of(int chirps) const;

    double cfo_hz() const { return track_.front().estimate.cfo * signal_->model.bin_hz(); }

    /// The powers of the signal, and of the noise within the bandwidth.
    lora::PowerLevels levels() const;

    /// The same at another input, which has the frame on the same track if at all.
    lora::PowerLevels levels_at(lora::Baseband& input) const;

    /// The correlations of an input with the track's chirps, weighted by the roots of their
    /// probabilities.
    Samples chirps_at(const lora::Baseband& input) const;

private:
    std::size_t chirp_of(std::size_t symbol, int repeat) const;
    void fit_amplitude();
    lora::PowerLevels levels_of(const lora::Baseband& input, double power, double bin_noise) const;
    const dsp::Buffer& correlate(lora::Estimate at) const;
    dsp::Sweep fit_carrier(const std::vector<dsp::Buffer>& bins, std::size_t first_chirp) const;

    lora::Baseband* signal_;
    int repeats_;
    int columns_;
    lora::Tracker tracker_;
    lora::Track track_;
    std::size_t first_data_;
    double amplitude_;
    double noise_;
    lora::SoftSymbols soft_;
};

/// The soft symbols of several receivers, added.
lora::SoftSymbols combined(const std::vector<Demodulator>& demodulators);

/// The same for soft_in_phase().
lora::SoftSymbols combined_in_phase(const std::vector<Demodulator>& demodulators, int group);

} // namespace gr::chirphop::sfusion
