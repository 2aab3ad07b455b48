// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// In the receiver, time is counted in bits since the input's start, and frequency in turns a bit
// (narrow channels) from the channel's centre. Noise is the power in one narrow channel, so a
// signal's power over it is the energy of a bit over the noise density. Several antennas
// are whitened, which makes the noise 1.

#include "lr_fhss/noise_field.h"

#include <deque>
#include <optional>

namespace gr::chirphop::lr_fhss {

constexpr int samples_a_bit = 8;

/// Where a hop lies.
struct Place {
    double start;
    int bits;
    double freq;      ///< at its middle
    double drift = 0; ///< turns a bit, a bit

    double middle() const { return start + bits / 2.0; }
    double end() const { return start + bits; }
};

/// One hop, moved to zero frequency, with a few bits on each side.
struct Strip {
    static constexpr int bits_before = 4;
    static constexpr int bits_after = 2;
    static int samples_for(int bits) { return (bits_before + bits + bits_after) * samples_a_bit; }

    int bits = 0;
    double origin = 0;             ///< the sample at which its first bit starts
    std::vector<Samples> antennas; ///< if there are several, the outputs of their Whitening
    double noise = 0;              ///< in each

    double time_at(std::size_t sample) const
    {
        return (static_cast<double>(sample) - origin) / samples_a_bit;
    }
};

/// The last seconds of a channel, as overlapping spectra. Cutting out a hop or subtracting one
/// touches only its own bins, so it costs the same however wide the channel is.
class Band
{
public:
    /// A slot's spectrum covers twice its length, from half a slot before it.
    static constexpr int slot_bits = 64;
    static constexpr int window_bits = 2 * slot_bits;
    /// The band is searched in half-channels: steps of half a narrow channel, or 244 Hz.
    static constexpr int half_channel_bins = window_bits / 2;

    /// A window rises and falls over this share of itself, so that a strong hop stays in its bins.
    static constexpr int taper_ratio = 16;
    /// From a bin's mean power to noise. Each raised-cosine ramp of the window loses 5/8 of its
    /// own.
    static constexpr float noise_per_bin_power = window_bits / (1 - 2 * 0.625F / taper_ratio);
    /// The lower quartile of the half-channels' powers over their mean, in noise alone.
    static constexpr double quartile_over_mean = 0.91;

    /// The noise is measured in each slot, and so follows a change of gain.
    struct Slot {
        std::vector<dsp::Buffer> spectra; ///< for each antenna; bin 0 is the lowest frequency
        double noise = 1;
        std::optional<NoiseField> field; ///< only for several antennas
        std::vector<bool> is_changed;    ///< for each half-channel, since it was last searched
    };

    /// Hops may lie up to `reach` from the centre.
    Band(double reach, int antennas);

    /// The rate that append() needs for that reach.
    static double rate_hz(double reach);

    /// Takes samples until a slot is complete or they run out, and returns how many it took.
    std::size_t append(const std::vector<Samples>& antennas, std::size_t first);

    std::int64_t first_slot() const { return first_slot_; }
    std::int64_t end_slot() const { return first_slot_ + static_cast<std::int64_t>(slots_.size()); }
    Slot& slot(std::int64_t index) { return slots_[index - first_slot_]; }

    /// The time up to which hops can be cut out.
    double end() const { return static_cast<double>(end_slot() * slot_bits); }

    int half_channels() const { return 2 * half_bins_ / half_channel_bins; }
    double freq_of_bin(double bin) const { return (bin - half_bins_) / window_bits; }
    int samples_a_slot() const { return size_ / 2; }

    /// What lies outside the band or its history reads as silence.
    Strip cut(const Place& place) const;

    /// What cut() does to the antennas there. Null if there is only one.
    const Whitening* whitening_at(const Place& place) const;

    int antennas() const { return static_cast<int>(windows_.size()); }

    /// `strip` is shaped as cut() gives it. Slots that are not yet complete are left as they are.
    void subtract(const Place& place, Strip strip);

    void forget_before(double time);

private:
    struct Region;
    Region region_of(const Place& place) const;
    const Slot& slot_at(const Place& place) const;
    void complete_slot();

    int size_;
    int half_bins_;
    dsp::Fft fft_;
    std::vector<dsp::Buffer> windows_;
    int filled_;
    dsp::Buffer tapered_, spectrum_;
    std::deque<Slot> slots_;
    std::int64_t first_slot_ = 0;
};

/// The mean power in the bins of each half-channel, as noise.
std::vector<float> half_channel_powers(const dsp::Buffer& spectrum);

} // namespace gr::chirphop::lr_fhss
