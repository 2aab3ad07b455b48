// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lr_fhss/settings.h>

namespace gr::chirphop::lr_fhss {
namespace {

/// Takes what the data rate settles, and then the width and the sync word if they are given.
Format with_channel(Format format, const Settings& settings, bool is_alone)
{
    if (const std::optional<std::string> name = settings.text("dr")) {
        const Format rate = data_rate(*name);
        format.cr = rate.cr;
        format.headers = rate.headers;
        format.grid = rate.grid;
        format.bw_hz = rate.bw_hz;
    }
    if (is_alone) {
        format.bw_hz = exact_width_hz(settings.hertz("bw_hz").value_or(format.bw_hz));
        format.sync_word = settings.word32("sync_word").value_or(format.sync_word);
    }
    return format;
}

} // namespace

Format amended(Format format, const Settings& settings)
{
    format = with_channel(format, settings, true);
    format.cr = settings.choice("cr", format.cr);
    format.headers = settings.integer("headers").value_or(format.headers);
    format.grid = settings.choice("grid", format.grid);
    format.hopping = settings.flag("hopping").value_or(format.hopping);
    format.hop_sequence_id = settings.integer("hop_sequence_id").value_or(format.hop_sequence_id);
    format.device_offset = settings.integer("device_offset").value_or(format.device_offset);
    format.check();
    return format;
}

ReceiverConfig amended_acquirer(ReceiverConfig config, const Settings& settings, bool is_alone)
{
    for (Channel& channel : config.channels) {
        Format format;
        format.bw_hz = channel.bw_hz;
        format.sync_word = config.sync_word;
        format = with_channel(format, settings, is_alone);
        channel.bw_hz = format.bw_hz;
        config.sync_word = format.sync_word;
    }
    return config;
}

ReceiverConfig amended(ReceiverConfig config, const Settings& settings, bool is_alone)
{
    config = amended_acquirer(std::move(config), settings, is_alone);
    if (is_alone)
        config.demodulation = settings.choice("demodulation", config.demodulation);
    config.caed = settings.choice("caed", config.caed);
    config.cancellation = settings.flag("cancellation").value_or(config.cancellation);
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
