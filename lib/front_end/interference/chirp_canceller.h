// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/interference.h>

#include "front_end/interference/chirp_slope.h"
#include "front_end/interference/stream.h"
#include "front_end/spectra.h"

namespace gr::chirphop::interference {

/// Subtracts strong chirps that the channel's modem does not want: those of the other direction, of
/// another bandwidth, or of a spreading factor that is not listened to.
///
/// Where the channel's power rises, it measures the slope of what dominates. If that is foreign, it
/// fits a chirp of that slope in short windows and subtracts it, so it needs to decode nothing.
class ChirpCanceller
{
public:
    ChirpCanceller(double rate_hz, const WantedSignal& wanted);

    /// Works on the samples before `ready`. Returns the sample before which it has finished.
    std::int64_t advance(Stream& stream, std::int64_t ready);

    /// The sample before which it has last subtracted a chirp, or met a carrier.
    std::int64_t busy_until() const { return busy_until_; }

    void add_to(Interference& report) const
    {
        report.chirps_s += static_cast<double>(cancelled_) / rate_hz_;
    }

private:
    static constexpr int stretch = SlopeMeter::length;

    /// What dominates a stretch.
    struct Verdict {
        enum class Kind { nothing, wanted, foreign };
        Kind kind = Kind::nothing;
        double slope = 0;
    };

    /// A frame's own direction, and the sample up to which its SFD may still come.
    struct Run {
        Verdict verdict;
        double reverses_until = 0;
    };

    Verdict judge(const Sample* samples);
    Verdict classify(const Slope& slope);
    void note_run(const Verdict& verdict);
    void cancel(Sample* samples, double slope);

    double rate_hz_;
    WantedSignal wanted_;
    double slowest_; ///< the wanted slopes, in cycles a sample squared
    double fastest_;
    SlopeMeter meter_;
    float floor_ = 0;
    std::int64_t next_ = 0;    ///< the first sample that has not been judged
    Verdict before_, current_; ///< of the two stretches before it
    Run run_, earlier_run_;
    std::int64_t foreign_at_ = 0; ///< the last stretch with a foreign slope
    Samples raw_;                 ///< the current stretch, with its margins, as it came
    Samples fits_;
    std::vector<float> weights_;
    std::int64_t cancelled_ = 0;
    std::int64_t busy_until_ = 0;
};

} // namespace gr::chirphop::interference
