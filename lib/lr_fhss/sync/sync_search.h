// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lr_fhss/band.h"

#include <list>

namespace gr::chirphop::lr_fhss {

/// A place where a header block may lie: to a quarter of a bit, and to 4 Hz.
struct HeaderCandidate {
    Place place;
    double score; ///< the sync word's energy over the noise and interference on it
};

/// Finds sync words. Half-channels are screened by their power over a header's length (compare
/// Bukhari and Zhang 2023, section 5.3.1). Those that pass are correlated with the sync word at
/// every time and frequency, and at a few drifts if their range is wide.
class SyncSearch
{
public:
    /// It looks only between these frequencies, and for drifts up to this size.
    SyncSearch(std::uint32_t sync_word, double lowest, double highest, double max_drift);

    /// Searches the half-channels of a slot that have changed. A header whose sync word starts in
    /// the slot's part of the band ends before the next slot does.
    std::vector<HeaderCandidate> search(Band& band, std::int64_t index, int section);

    /// Tells that a frame has been found in this range, which may therefore be crowded.
    void note_channel(double centre, double width);
    void forget_channels() { found_.clear(); }

private:
    struct FoundChannel {
        double lowest;
        double highest;
    };

    /// The matched filter for a sync word that drifts.
    struct SyncFilter {
        double drift;
        dsp::Buffer response;
    };

    bool is_in_found_channel(double freq) const;
    HeaderCandidate search_half_channel(const Band& band, const Band::Slot& slot, int section,
                                        int half_channel, double floor);
    dsp::AntennaRows whitened(const Band::Slot& slot, int half_channel);
    /// The powers of the correlation at the first `count` starts.
    void correlate(const Sample* lowest_bin, const dsp::Buffer& filter, float* powers, int count);

    double lowest_;
    double highest_;
    std::list<FoundChannel> found_; ///< the one heard last comes last
    dsp::Fft inverse_;
    std::vector<SyncFilter> sync_filters_;
    dsp::Buffer power_filter_, times_;
    Samples unpacked_;
    std::vector<float> own_powers_;
    std::vector<Samples> outputs_;
};

} // namespace gr::chirphop::lr_fhss
