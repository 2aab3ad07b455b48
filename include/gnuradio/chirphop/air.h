// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/doppler.h>

#include <optional>

namespace gr::chirphop {

/// What a receiver of any modem allows for on the air.
struct CHIRPHOP_API AirConfig {
    /// Take carriers, clicks, bursts and foreign chirps out of each channel, and follow steps of
    /// gain.
    bool interference_removal = true;
    /// How far a transmitter's carrier may lie from its channel's centre. None: the modem's
    /// default.
    std::optional<double> max_offset_hz{};
    /// How fast that carrier may move. None: the modem's default.
    std::optional<double> max_drift_hz_s{};
    /// The receiving radio's crystal is fast by this many parts per million. Its rate is corrected,
    /// and its tuning too if the centre is known. Frames' times stay on the radio's clock.
    double ppm = 0;
    /// Add up the soft values of frames that have failed, if they are copies of one another.
    bool combining = true;
    /// Also give each such frame with its Frame::copy, for a combiner of several sites.
    bool gives_copies = false;
    /// Keep each channel's last seconds, in which MultiReceiver::look_for() can then search.
    bool takes_cues = false;
    /// It is taken out of the whole input, in frequency and in time. Frames' times stay on the
    /// radio's clock.
    std::shared_ptr<const Doppler> doppler{};
    /// The Unix time of the first sample, which gives the frames theirs. Without one, `doppler`
    /// takes the input as live.
    std::optional<Timestamp> start_time{};

    /// Throws std::invalid_argument, naming the setting and its range.
    void check() const;
};

} // namespace gr::chirphop
