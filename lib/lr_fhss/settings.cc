// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lr_fhss/settings.h>

namespace gr::chirphop::lr_fhss {
namespace {

/// The data rate's format, with the width and the sync word if they are given.
Format channel_format(const Settings& settings, bool is_alone)
{
    Format format = data_rate(settings.text("dr").value_or("8"));
    if (is_alone) {
        format.bw_hz = exact_width_hz(settings.hertz("bw_hz").value_or(format.bw_hz));
        format.sync_word = settings.word32("sync_word").value_or(format.sync_word);
    }
    return format;
}

} // namespace

Format format_from(const Settings& settings)
{
    Format format = channel_format(settings, true);
    format.cr = settings.choice("cr", format.cr);
    format.headers = settings.integer("headers").value_or(format.headers);
    format.grid = settings.choice("grid", format.grid);
    format.hopping = settings.flag("hopping").value_or(format.hopping);
    format.hop_sequence_id = settings.integer("hop_sequence_id").value_or(format.hop_sequence_id);
    format.device_offset = settings.integer("device_offset").value_or(format.device_offset);
    format.check();
    return format;
}

ReceiverConfig acquirer_from(const Settings& settings, bool is_alone)
{
    const Format format = channel_format(settings, is_alone);
    ReceiverConfig config;
    config.channels = {{0, format.bw_hz}};
    config.sync_word = format.sync_word;
    return config;
}

ReceiverConfig receiver_from(const Settings& settings, bool is_alone)
{
    ReceiverConfig config = acquirer_from(settings, is_alone);
    if (is_alone)
        config.demodulation = settings.choice("demodulation", config.demodulation);
    config.caed = settings.choice("caed", config.caed);
    config.cancellation = settings.flag("cancellation").value_or(config.cancellation);
    return config;
}

} // namespace gr::chirphop::lr_fhss
