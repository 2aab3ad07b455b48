// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "fsk/signal_model.h"

namespace gr::chirphop::fsk {

/// A place where a marker may start.
struct Candidate {
    std::int64_t sample;
    Preamble preamble;
    float explained; ///< the share of the bits' variation that the marker explains
};

/// The step that always runs. It correlates the marker's symbols with the phase steps
/// x[n + lag] x*[n] / |x[n + lag] x[n]|. A carrier offset turns all of those alike, so one
/// correlation serves for every offset, and its threshold does not depend on the signal's level.
class MarkerSearch
{
public:
    explicit MarkerSearch(const SignalModel& model);

    /// Searches as far as the samples reach, and appends what it finds.
    void advance(const std::deque<dsp::History>& antennas, std::deque<Candidate>& found);

    /// No later candidate starts before this sample.
    std::int64_t oldest_sample() const { return next_ - 2 * std::int64_t{oversampling_}; }

    /// The samples after a marker's start that it must have been given to find it.
    int reach() const { return static_cast<int>(phases_.size()) + oversampling_; }

private:
    void measure_bits(const std::deque<dsp::History>& antennas);

    /// Of the marker that starts at next_ + start and has this score. 0 if a preamble that goes on
    /// explains more.
    float explained_at(int start, float score) const;

    int oversampling_;
    int lag_;
    int batch_;                  ///< starts that are tried at once
    std::vector<float> weights_; ///< for each bit of the marker whose preamble ends in a zero
    float weight_energy_;
    float min_explained_;
    std::vector<float> step_weights_; ///< a one for each phase step that is summed for a bit
    bool takes_zero_, takes_one_;     ///< the preamble's ends that leave the sync word visible
    std::int64_t next_ = 0;
    Candidate peak_{};
    float peak_score_ = 0; ///< 0 if there is no peak
    dsp::Buffer scratch_, phases_, products_, steps_, bits_, preamble_sums_, sync_sums_;
};

} // namespace gr::chirphop::fsk
