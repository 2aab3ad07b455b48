// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/doppler.h>
#include <gnuradio/chirphop/frame.h>

#include "dsp/rate_trimmer.h"
#include "front_end/front_end.h"

#include <mutex>

namespace gr::chirphop {

/// Takes a transmitter's motion out of the samples, before the front end.
///
/// While its range shrinks at the speed v, all that it sends is faster by the factor 1 + v / c: its
/// carrier, and its symbols. So the input is turned back by the shift of its centre, with a
/// continuous phase, and is resampled by that factor, which also corrects each channel's offset
/// from the centre. The modems then work on the transmitter's clock.
class DopplerRemover
{
public:
    /// `carrier_hz` is the frequency that the shifts are asked for. If it or the centre is 0, and
    /// so unknown, the symbol clock stays as it is.
    DopplerRemover(std::shared_ptr<const Doppler> doppler, const BlockGrid& grid, int antennas,
                   double center_hz, double carrier_hz);

    // One of these gives the Unix time of sample 0, before the first samples and whenever it
    // changes.
    void set_clock(double unix_time_s);
    /// A live input's time is followed slowly, since a backlog makes it jitter.
    void follow_clock(double unix_time_s);

    void push(const std::vector<const Sample*>& antennas, std::size_t count, FrontEnd& front_end);

    /// Delivers the last samples. Any more belong to a new front end, which starts at
    /// `next_sample`.
    void flush(FrontEnd& front_end, std::int64_t next_sample = 0);

    /// Puts a frame back on the radio's clock, and gives it its `doppler_hz`. Any thread may call
    /// it.
    void restore(Frame& frame) const;

private:
    struct Antenna {
        Conditioner conditioner{};
        dsp::RateTrimmer trimmer{1};
        Samples held{};
        Samples corrected{};
    };

    /// A moment on both clocks.
    struct Mark {
        double corrected_s;
        double radio_s;
        double shift_hz;
    };

    void correct_block(FrontEnd& front_end);
    void keep(const Mark& mark);
    Mark mark_at(double corrected_s) const;

    std::shared_ptr<const Doppler> doppler_;
    BlockGrid grid_;
    double center_hz_;
    double carrier_hz_;
    std::vector<Antenna> antennas_;
    double unix_origin_s_ = 0;
    double wanted_origin_s_ = 0;
    std::int64_t next_sample_ = 0;
    double turns_ = 0;    ///< by which that sample is turned back
    double gained_s_ = 0; ///< by which the transmitter's clock is ahead there

    mutable std::mutex mutex_; ///< for the marks
    std::deque<Mark> marks_;
};

} // namespace gr::chirphop
