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
///
/// A channel is one section. A whole input is many narrow ones, each with its own noise.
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

    /// Sections lie this many narrow channels apart. Each also holds the hops that are within one
    /// more, which may cover its own.
    static constexpr int section_spacing = 48;
    static constexpr double section_reach = section_spacing / 2.0 + 1;

    /// The noise is measured in each slot, and so follows a change of gain. One that has been
    /// dropped has no spectra and no half-channels.
    struct Slot {
        std::vector<dsp::PackedSamples>
            spectra; ///< for each antenna; bin 0 is the lowest frequency
        double noise = 1;
        std::optional<NoiseField> field; ///< only for several antennas
        std::vector<bool> is_changed;    ///< for each half-channel, since it was last searched
    };

    /// Hops may lie up to `reach` from a section's centre. The number of sections is odd.
    Band(double reach, int antennas, int sections = 1);

    /// How many sections cover this far to each side.
    static int sections_for(double reach);
    static int centre_of(int section, int sections)
    {
        return (section - sections / 2) * section_spacing;
    }

    /// The rate that append() needs for that reach.
    static double rate_hz(double reach);

    /// Takes samples until a slot is complete or they run out, and returns how many it took.
    /// There is a row for each antenna of the lowest section, then of the next.
    std::size_t append(const std::vector<Samples>& rows, std::size_t first);

    /// Completes a slot with silence.
    void append_silence();

    std::int64_t first_slot() const { return first_slot_; }
    std::int64_t end_slot() const { return first_slot_ + static_cast<std::int64_t>(slots_.size()); }
    Slot& slot(std::int64_t index, int section) { return slots_[index - first_slot_][section]; }

    int sections() const { return sections_; }
    /// The one whose centre is nearest.
    int section_at(double freq) const;

    /// The time up to which hops can be cut out.
    double end() const { return static_cast<double>(end_slot() * slot_bits); }

    /// In each section.
    int half_channels() const { return 2 * half_bins_ / half_channel_bins; }
    double freq_of_bin(double bin, int section) const
    {
        return centre_of(section, sections_) + (bin - half_bins_) / window_bits;
    }

    /// What lies outside the band or its history reads as silence.
    Strip cut(const Place& place) const;

    /// What cut() does to the antennas there. Null if there is only one.
    const Whitening* whitening_at(const Place& place) const;

    int antennas() const { return antennas_; }

    /// `strip` is shaped as cut() gives it. Slots that are not yet complete are left as they are.
    void subtract(const Place& place, Strip strip);

    void forget_before(double time);

    /// Drops the slots before this one, but for those under the first of these places, up to
    /// `max_kept` slots of a section in all.
    void thin_out(std::int64_t end_slot, const std::vector<Place>& places, int max_kept);

private:
    struct Region;
    Region region_of(const Place& place, int section) const;
    const Slot& slot_at(const Place& place) const;
    void subtract_in(int section, const Place& place, std::vector<Samples> antennas);
    void drop(Slot& slot);
    void transform(dsp::Buffer& window, dsp::PackedSamples& bins) const;
    void complete_slots();
    void complete(Slot& slot, int section);

    int antennas_;
    int sections_;

    int size_;
    int half_bins_;
    dsp::Fft fft_;
    std::vector<dsp::Buffer> windows_;
    int filled_;
    bool has_ended_ = false;
    std::vector<float> ramp_;
    std::vector<dsp::PackedSamples> spares_; ///< the spectra of slots that have gone
    std::deque<std::vector<Slot>> slots_;    ///< by time, then by section
    std::int64_t first_slot_ = 0;
};

/// The mean power in the bins of each half-channel, as noise.
std::vector<float> half_channel_powers(const dsp::PackedSamples& spectrum);

} // namespace gr::chirphop::lr_fhss
