// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/recording_receiver.h>

namespace gr::chirphop {

/// Sums up the frames of a search by the channels that they came on.
class Survey
{
public:
    struct Finding {
        std::string modem;
        ChannelSpec channel; ///< at the round frequency nearest to the carriers, with the SFs heard
        std::vector<int> sync_words{};
        int frames = 0;
        double carrier_hz = 0; ///< the frames' mean
        double best_snr_db = -INFINITY;
        double start_s = 0; ///< of its first frame
        double end_s = 0;
    };

    /// Takes frames of an input of this rate and centre. Only the good ones count.
    void note(const std::vector<Frame>& frames, double rate_hz, double center_hz);

    /// In order of frequency.
    std::vector<Finding> findings() const;

private:
    std::vector<Finding> findings_;
};

/// Reads on for as long as `goes_on` says so for the seconds that have been read, and then
/// finishes.
std::vector<Survey::Finding> survey_of(RecordingReceiver& receiver,
                                       const std::function<bool(double)>& goes_on);

} // namespace gr::chirphop
