// SPDX-License-Identifier: GPL-3.0-or-later

#include "modems/fsk.h"

#include <gnuradio/chirphop/fsk/settings.h>
#include <gnuradio/chirphop/fsk/transmitter.h>

#include "base/require.h"
#include "fsk/packet.h"
#include "settings/table.h"
#include "sim/links/fsk.h"

namespace gr::chirphop::fsk {
namespace {

double exact_width_hz(double label_hz)
{
    require(label_hz == Format{}.bw_hz(),
            "an FSK channel of {} is unknown: write 125k, which is LoRaWAN's 50 kbit/s",
            hertz(label_hz));
    return label_hz;
}

void note_foreign(const Settings& settings)
{
    settings.note_unused({"sf", "bw_hz", "cr", "dr"}, "has no effect on FSK");
}

ModemConfig receiver(const Settings& settings, bool is_alone)
{
    ReceiverConfig config = receiver_from(settings, is_alone);
    if (is_alone) {
        note_foreign(settings);
        settings.note_unused({"max_drift_hz_s"}, "has no effect on FSK");
    }
    if (config.format.sync_word.size() == 1 && settings.has("plan")) {
        config.format.sync_word = Format{}.sync_word;
        settings.note_unused({"sync_word"},
                             "of one byte is LoRa's in a plan: for FSK, give the channel's "
                             "frequency instead of a plan");
    }
    return modem_config(config);
}

Transmitter transmitter(const Settings& settings)
{
    note_foreign(settings);
    return transmitter_for(format_from(settings));
}

std::vector<Transmitter> usual_formats(const Settings& /*settings*/, int payload_bytes)
{
    if (payload_bytes > max_payload_bytes)
        return {};
    return {transmitter_for({})};
}

sim::Link link(const Settings& settings, const sim::ChannelModel& channel)
{
    note_foreign(settings);
    settings.note_unused({"max_drift_hz_s"}, "has no effect on FSK");
    sim::FskLinkConfig config{format_from(settings), 0, receiver_from(settings), channel};
    config.length = settings.integer("length").value_or(
        config.format.fixed_length.value_or(sim::FskLinkConfig{}.length));
    config.receiver.antennas = settings.integer("antennas").value_or(1);
    table::read("air", settings, config.receiver.air);
    return sim::fsk_link(config);
}

std::string mode_of(const Record& frame)
{
    return fmt::format("FSK {:g} kbit/s", frame.number("bit_rate") / 1e3);
}

} // namespace

Transmitter transmitter_for(const Format& format)
{
    Transmitter own{fmt::format("{:g} kbit/s", format.bit_rate / 1e3), format.bw_hz(),
                    [format](const Bytes& payload, double rate_hz) {
                        return modulate(format, payload, rate_hz);
                    },
                    [format](std::size_t bytes) { return airtime_s(format, bytes); }};
    own.frame.crc = format.crc ? Crc::ok : Crc::none;
    own.frame.own_keys = keys_of(format);
    return own;
}

Modem modem()
{
    return {"fsk",
            table::setting_groups("fsk"),
            {"fsk", "125k 868.8M", false, exact_width_hz},
            "antennas",
            receiver,
            transmitter,
            usual_formats,
            link,
            mode_of};
}

} // namespace gr::chirphop::fsk
