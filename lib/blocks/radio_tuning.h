// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/tuning.h>

#include <gnuradio/block.h>

#include <functional>
#include <optional>

namespace gr::chirphop::blocks {

/// The rate and the centre of a block's input: the user's, until `rx_rate` and `rx_freq` tags say
/// otherwise. A centre that the user has left unknown stays so.
class RadioTuning
{
public:
    /// Takes the user's settings. A value that has not changed leaves a tag's in force.
    void assume(const Tuning& given);

    /// Returns to the user's settings, for a new input.
    void forget_tags();

    /// Takes the tags of one sample, and returns whether they change the tuning.
    ///
    /// GNU Radio's filters pass tags on as they are, even if they decimate or shift the samples.
    /// Tags that `relate` are therefore taken to describe the radio while the input has the user's
    /// tuning, and later tags scale the rate and move the centre from there.
    bool take(const std::vector<gr::tag_t>& tags, bool relate);

    const Tuning& now() const { return now_; }

    bool has_retunable_radio() const { return last_freq_hz_.has_value(); }

private:
    void take_rate(double rate_hz, bool relate);
    void take_freq(double freq_hz, bool relate);

    Tuning given_;
    Tuning now_;
    double rate_ratio_ = 1; ///< the input's rate over the radio's
    double shift_hz_ = 0;   ///< the input's centre less the radio's
    std::optional<double> last_rate_hz_;
    std::optional<double> last_freq_hz_;
};

/// Whether anything between a running block's first input and its source may alter the samples.
bool has_processed_input(const gr::block& block);

/// Splits the next `count` samples of a block's first input before each one that has a radio's
/// tags. `take` gets each piece's place and length, and the tags of its first sample.
void split_at_radio_tags(
    const gr::block& block, int count,
    const std::function<void(int first, int count, const std::vector<gr::tag_t>& tags)>& take);

} // namespace gr::chirphop::blocks
