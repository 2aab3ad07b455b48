// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/band_receiver.h>

#include "blocks/stream_sink.h"
#include "plans/placement.h"
#include "settings/table.h"

namespace gr::chirphop {

using namespace blocks;

namespace {

Listening listening_of(Listening listening, const Settings& settings)
{
    if (listening.modems.empty())
        return listening_from_keywords(settings, "auto");
    table::read("stream", settings, listening);
    read_reception_settings(listening, settings);
    read_frame_settings(listening, settings);
    return listening;
}

} // namespace

band_receiver::sptr band_receiver::make(const Listening& base, const KeywordSettings& keywords)
{
    return make_sink_block<band_receiver>(
        "band_receiver", {"frames"}, keywords, [base](const Settings& settings) {
            ReceiverSetup setup = frame_setup(listening_of(base, settings));
            setup.is_plan = base.modems.empty() && settings.hertz_list("freq_hz").empty();
            return setup;
        });
}

} // namespace gr::chirphop
