// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lr_fhss/settings.h>

#include "settings/table.h"

namespace gr::chirphop::lr_fhss {
namespace {

Format with_data_rate(Format format, const Settings& settings)
{
    if (!settings.has("dr"))
        return format;
    const Format rate = settings.is_text("dr")
                            ? data_rate(settings.text("dr").value_or(""))
                            : data_rate_numbered(settings.integer("dr").value_or(0));
    format.cr = rate.cr;
    format.headers = rate.headers;
    format.grid = rate.grid;
    format.bw_hz = rate.bw_hz;
    return format;
}

} // namespace

Format amended(Format format, const Settings& settings)
{
    format = with_data_rate(format, settings);
    table::read("lr-fhss format", settings, format);
    format.bw_hz = exact_width_hz(format.bw_hz);
    format.check();
    return format;
}

ReceiverConfig amended_acquirer(ReceiverConfig config, const Settings& settings, bool is_alone)
{
    for (Channel& channel : config.channels) {
        Format format;
        format.bw_hz = channel.bw_hz;
        format.sync_word = config.sync_word;
        format = with_data_rate(format, settings);
        if (is_alone)
            table::read("lr-fhss listening", settings, format);
        channel.bw_hz = exact_width_hz(format.bw_hz);
        config.sync_word = format.sync_word;
    }
    table::read("lr-fhss listening", settings, config);
    return config;
}

ReceiverConfig amended(ReceiverConfig config, const Settings& settings, bool is_alone)
{
    config = amended_acquirer(std::move(config), settings, is_alone);
    if (is_alone)
        config.demodulation = settings.choice("demodulation", config.demodulation);
    table::read("lr-fhss strategy", settings, config);
    if (config.design == Design::bukhari)
        settings.note_unused({"demodulation", "interference_removal", "max_drift_hz_s"},
                             "has no effect on the receiver bukhari");
    else
        settings.note_unused({"rounds"}, "counts only with --receiver bukhari");
    return config;
}

Format format_from(const Settings& settings) { return amended(Format{}, settings); }

ReceiverConfig acquirer_from(const Settings& settings, bool is_alone)
{
    return amended_acquirer({}, settings, is_alone);
}

ReceiverConfig receiver_from(const Settings& settings, bool is_alone)
{
    return amended(ReceiverConfig{}, settings, is_alone);
}

} // namespace gr::chirphop::lr_fhss
