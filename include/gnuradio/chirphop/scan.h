// SPDX-License-Identifier: GPL-3.0-or-later

// Sums up the frames of a search by the channels that they came on.

#pragma once

#include <gnuradio/chirphop/recording_receiver.h>

namespace gr::chirphop {

/// A record for each channel, in order of frequency. Its keys are `modem`, `freq_hz` (the round
/// frequency nearest to the carriers), `carrier_hz` (their mean), `bw_hz`, `invert_iq`, `frames`,
/// `best_snr_db`, and the lists `sf` and `sync_word`.
CHIRPHOP_API std::vector<Record> channels_heard(const std::vector<Frame>& frames,
                                                const Tuning& tuning);

/// The same for recordings, which it reads for as long as `goes_on` says so for the seconds that
/// have been read.
CHIRPHOP_API std::vector<Record> channels_heard(RecordingReceiver& receiver,
                                                const std::function<bool(double)>& goes_on);

} // namespace gr::chirphop
