// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/receiver_setup.h"

#include "blocks/pdu.h"
#include "plans/placement.h"
#include "settings/table.h"

namespace gr::chirphop::blocks {

ReceiverSetup frame_setup(const Listening& listening, std::function<Posts(const Frame&)> to_posts)
{
    if (!to_posts)
        to_posts = [protocols = listening.protocols](const Frame& frame) {
            return Posts{{frame_pdu(record_of(frame, protocols))}};
        };
    return setup_of(
        listening, [](const Listening& own) { return MultiReceiver(own); }, to_posts);
}

Listening placed(Listening base, const Settings& settings)
{
    const double old_center_hz = base.center_hz;
    table::read("stream", settings, base);
    read_reception_settings(base, settings);
    place_channels(base, settings.hertz_list("freq_hz"), old_center_hz);
    return base;
}

Listening placed_for_frames(const Listening& base, const Settings& settings,
                            const char* antennas_keyword)
{
    Listening listening = placed(base, settings);
    table::read(antennas_keyword, settings, listening);
    read_frame_settings(listening, settings);
    return listening;
}

} // namespace gr::chirphop::blocks
