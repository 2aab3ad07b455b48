// SPDX-License-Identifier: GPL-3.0-or-later

// The FSK modem's configurations from a user's settings. docs/fsk.md lists the keywords.

#pragma once

#include <gnuradio/chirphop/fsk/receiver.h>
#include <gnuradio/chirphop/settings.h>

namespace gr::chirphop::fsk {

CHIRPHOP_API Format format_from(const Settings& settings);

/// With one channel and no input. Unless it `is_alone`, it leaves `crc` and `sync_word` to
/// LoRa.
CHIRPHOP_API ReceiverConfig receiver_from(const Settings& settings, bool is_alone = true);

// These start from a configuration instead of the defaults, and change what the settings name.
CHIRPHOP_API Format amended(Format format, const Settings& settings);
CHIRPHOP_API ReceiverConfig amended(ReceiverConfig config, const Settings& settings,
                                    bool is_alone = true);

} // namespace gr::chirphop::fsk
