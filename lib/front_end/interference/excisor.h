// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/interference.h>

#include "dsp/fft.h"
#include "front_end/interference/stream.h"
#include "front_end/spectra.h"

#include <array>
#include <memory>

namespace gr::chirphop::interference {

/// Notches out what stays on one frequency: carriers, narrow-band bursts and the hops of LR-FHSS.
///
/// In a short-time spectrum, a bin is taken if its power lasts for some milliseconds at well over
/// the band's mean. A chirp of any strength visits every bin alike, so it never does. The cells of
/// such bins are weighted by their inverse power. It computes nothing unless it is woken.
class Excisor
{
public:
    Excisor(double rate_hz, const WantedSignal& wanted);

    /// Has it look at all the samples before `end` that it has not let go.
    void wake_until(std::int64_t end) { active_until_ = std::max(active_until_, end + 2 * size); }

    /// Works on the samples before `ready`. While it sleeps, it lets go of those before
    /// `unsuspected`. Returns the sample before which it has finished.
    std::int64_t advance(Stream& stream, std::int64_t ready, std::int64_t unsuspected);

    /// The frequencies are offsets from the channel's centre.
    void add_to(Interference& report) const;

private:
    static constexpr int size = 512;
    /// Windows overlap by three quarters, at which their squares add up to a constant.
    static constexpr int overlap = 4;
    static constexpr int hop = size / overlap;
    /// Groups for which a bin's power must last.
    static constexpr int lasting_groups = 4;

    using Powers = std::array<float, size>;

    /// Group g is the four windows that start within the `size` samples from g `size` on.
    struct Group {
        std::int64_t number;
        std::array<dsp::Buffer, overlap> spectra;
        Powers powers; ///< their mean
    };

    void analyse(Stream& stream, std::int64_t number);
    void excise(Stream& stream, std::size_t place);
    void note_removed(const Group& group, const std::array<bool, size>& is_flagged);
    Powers lasting_powers(std::size_t place) const;
    float flag_bins(const Powers& lasting, const Powers& mean,
                    std::array<bool, size>& is_flagged) const;

    double rate_hz_;
    int band_bins_; ///< to each side of the centre
    float flag_ratio_;
    dsp::Fft forward_{size};
    dsp::Fft inverse_{size, dsp::Fft::Direction::inverse};
    dsp::Buffer in_, out_;

    std::int64_t active_until_ = 0;
    std::int64_t next_group_ = 0;
    std::deque<Group> groups_; ///< without a gap
    std::size_t excised_ = 0;  ///< of those

    std::int64_t notched_groups_ = 0;
    std::vector<double> removed_; ///< each bin's energy, fading with time
    std::int64_t removed_until_ = 0;
};

} // namespace gr::chirphop::interference
