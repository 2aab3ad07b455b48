// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/receiver.h>

#include "core/duplicate_filter.h"

namespace gr::chirphop::lora {

/// Finds the LoRa channels in a recording, by listening everywhere for every bandwidth, spreading
/// factor and chirp direction. Only frames that decode count, so it sees below the noise.
class Survey
{
public:
    /// With no bandwidths, it takes the transceivers' from 125 kHz, or a 40th of the rate, up.
    /// Throws std::invalid_argument if that needs too many receivers.
    Survey(double rate_hz, double center_hz, std::vector<double> bandwidths_hz);

    struct Finding {
        Channel channel; ///< at the round frequency nearest to the carriers, with the SFs heard
        std::vector<int> sync_words{};
        int frames = 0;
        double carrier_hz = 0; ///< the frames' mean
        double best_snr_db = -1000;
    };

    const std::vector<double>& bandwidths_hz() const { return bandwidths_hz_; }

    void push(const Sample* samples, std::size_t count);

    /// In order of frequency.
    std::vector<Finding> finish();

private:
    /// Holds frames until their ghosts can be told from them.
    void hold(std::vector<Frame> frames);
    void note_frames_before(std::int64_t sample);
    void note(const Frame& frame);
    double nominal_hz(const Finding& finding) const;

    double rate_hz_;
    double center_hz_;
    std::vector<double> bandwidths_hz_;
    std::vector<MultiReceiver> receivers_;
    std::int64_t samples_ = 0;
    int frames_ = 0;
    DuplicateFilter<> duplicates_;
    std::vector<Finding> findings_;
};

} // namespace gr::chirphop::lora
