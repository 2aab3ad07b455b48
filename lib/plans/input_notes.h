// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// A request on one particular input, with what the user should know of that.

#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/recording_receiver.h>

namespace gr::chirphop {

/// The recording's centre, or else where the channels make it likeliest; 0 if they are offsets.
double center_of(const Recording& recording, const ListeningRequest& request, const Report& report);

/// What to receive from an input. A plan's or a radio's channels that lie outside it are named and
/// left out; any other's are left for the receivers to refuse.
Listening listening_on(const Tuning& tuning, int antennas, bool is_radio,
                       const ListeningRequest& request, const Report& report);

/// The same for each capture of recordings.
RecordingReceiver::ListeningFor listening_on(const RecordingSet& recordings,
                                             const ListeningRequest& request, const Report& report);

} // namespace gr::chirphop
