// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/packed_fft.h"

#include <optional>

namespace gr::chirphop::lora {

/// A run of windows in which something like a preamble was seen. Window w is the N chips from
/// chip w N on; a preamble is a tone in the same bin of each, once they are dechirped.
struct Candidate {
    int sf;
    int bin;
    std::int64_t first_window; ///< in which the detector fired
    std::int64_t last_window;
    float power; ///< of the tone, on the scale of the channel's samples
};

/// What all preamble detectors share: dechirping a channel, at one sample a chip, window by window,
/// and joining the peaks that they report into candidates.
class Detector
{
public:
    /// No detector looks further back.
    static constexpr int depth = 8;

    Detector(int sf, int antennas);
    virtual ~Detector() = default;

    int sf() const { return sf_; }

    /// Takes the windows that are complete, and adds the candidates that have ended. There are
    /// chips for each antenna, and their noises are independent.
    void advance(const std::vector<dsp::PackedHistory>& chips, std::vector<Candidate>& found);

    /// Looks again at every preamble that may reach past this chip.
    void rewind(std::int64_t chip);

    /// The preambles that have not ended yet.
    std::vector<Candidate> under_way() const;

    /// The first chip of the preambles that are still being followed.
    std::int64_t oldest_chip() const;

protected:
    struct Peak {
        int bin;
        float strength;              ///< the bin's power over the noise
        float power;                 ///< the bin's own, summed over the antennas
        bool is_interrupted = false; ///< the newest window lacks the tone of the others
    };

    /// Where the dechirped spectrum of a window is to go.
    virtual dsp::PackedSpectrum& spectrum_of(std::int64_t window, int antenna) = 0;
    virtual void find_peaks(std::int64_t window, std::vector<Peak>& peaks) = 0;
    virtual void forget() = 0;

    int size() const { return 1 << sf_; }
    int antennas() const { return antennas_; }
    /// Of any window's bins, in their units.
    float mean_power() const { return fft_.mean_power(); }

private:
    struct Run {
        Candidate candidate;
        float strength = 0;                         ///< of its best peak
        std::optional<std::int64_t> interruption{}; ///< the first window that lacked the tone
    };

    void follow(const Peak& peak);
    /// Adds the run's candidate, if a preamble may have ended. Returns whether the run is over.
    bool report(Run& run, std::vector<Candidate>& found) const;

    int sf_;
    int antennas_;
    const dsp::PackedFft& fft_;
    std::int64_t window_ = 0;
    std::vector<Peak> peaks_;
    std::vector<Run> runs_;
};

} // namespace gr::chirphop::lora
