// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "fsk/signal_model.h"

namespace gr::chirphop::fsk {

/// A place where a marker may start.
struct Candidate {
    std::int64_t sample;
    Preamble preamble;
};

/// The step that always runs. It correlates the marker's symbols with the phase steps
/// x[n + lag] x*[n] / |x[n + lag] x[n]|. A carrier offset turns all of those alike, so one
/// correlation serves for every offset, and its threshold does not depend on the signal's level.
class MarkerSearch
{
public:
    explicit MarkerSearch(double index);

    /// Searches as far as the samples reach, and appends what it finds.
    void advance(const std::deque<dsp::History>& antennas, std::deque<Candidate>& found);

    /// No later candidate starts before this sample.
    std::int64_t oldest_sample() const { return next_ - oversampling; }

    /// The samples after a marker's start that it must have been given to find it.
    static constexpr int reach = 2 * marker_samples + 256;

private:
    void measure_bits(const std::deque<dsp::History>& antennas);
    void correlate(int first_bit, int end_bit, dsp::Buffer& sums) const;
    float variation_at(int start) const;

    int lag_;
    std::vector<float> weights_; ///< for each bit of the marker whose preamble ends in a zero
    std::int64_t next_ = 0;
    Candidate peak_{};
    float peak_score_ = 0; ///< 0 if there is no peak
    dsp::Buffer scratch_, phases_, products_, steps_, bits_, preamble_sums_, sync_sums_;
};

} // namespace gr::chirphop::fsk
