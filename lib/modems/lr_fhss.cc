// SPDX-License-Identifier: GPL-3.0-or-later

#include "modems/lr_fhss.h"

#include <gnuradio/chirphop/lr_fhss/settings.h>
#include <gnuradio/chirphop/lr_fhss/transmitter.h>

#include "base/require.h"
#include "lr_fhss/gmsk.h"
#include "settings/table.h"
#include "sim/links/lr_fhss.h"

namespace gr::chirphop::lr_fhss {
namespace {

ModemConfig receiver(const Settings& settings, bool is_alone)
{
    if (is_alone && settings.has("bw_hz"))
        settings.note_unused({"dr"}, "has no effect beside --bw: it only sets the width");
    return modem_config(receiver_from(settings, is_alone));
}

ModemConfig searcher(const Settings& settings, bool is_alone)
{
    if (is_alone)
        settings.note_unused({"bw_hz"},
                             "has no effect on a search for LR-FHSS, which hears all widths");
    const ReceiverConfig config = receiver_from(settings, is_alone);
    require(config.design == Design::own,
            "only our own receiver searches: name the channels instead of the plan auto");
    return search_config(config);
}

Transmitter transmitter_for(const Format& format, const std::string& mode)
{
    Transmitter own{mode, format.bw_hz};
    own.frame.crc = Crc::ok;
    own.frame.details = LrFhssDetails{format};
    own.modulate = [format](const Bytes& payload, double rate_hz) {
        check_rate(format, rate_hz);
        return modulate(encode(format, payload), rate_hz);
    };
    own.airtime_s = [format](std::size_t bytes) {
        require(static_cast<int>(bytes) <= format.max_payload_bytes(),
                "this LR-FHSS frame carries at most {} bytes", format.max_payload_bytes());
        return airtime_s(format, bytes);
    };
    return own;
}

Transmitter transmitter(const Settings& settings)
{
    const Format format = format_from(settings);
    return transmitter_for(format, "rate " + name_of(format.cr));
}

std::vector<Transmitter> usual_formats(const Settings& /*settings*/, int payload_bytes)
{
    std::vector<Transmitter> all;
    for (const std::string name : {"DR8", "DR9"})
        if (payload_bytes <= data_rate(name).max_payload_bytes())
            all.push_back(transmitter_for(data_rate(name), name));
    return all;
}

sim::Link link(const Settings& settings, const sim::ChannelModel& channel)
{
    sim::LrFhssLinkConfig config{format_from(settings), settings.integer("length"),
                                 receiver_from(settings), channel};
    config.receiver.antennas =
        settings.integer("antennas")
            .value_or(channel.fading == sim::Fading::etu || channel.fading == sim::Fading::ntn_tdl_d
                          ? 2
                          : 1);
    table::read("air", settings, config.receiver.air);
    sim::Link own = sim::lr_fhss_link(config);
    // Bukhari and Zhang (2023), 7.3: the weakest frames are 3 dB above their thresholds.
    const double usual_weakest_db = config.format.cr == CodingRate::cr1_3 ? -17 : -14;
    own.offer = [=](int frames, std::optional<double> weakest_db, sim::Random& random) {
        return sim::lr_fhss_load(config, frames, weakest_db.value_or(usual_weakest_db), random);
    };
    return own;
}

std::string mode_of(const Record& frame)
{
    return fmt::format("LR-FHSS {:.0f}k {}", frame.number("bw_hz") / 1e3, frame.text("cr"));
}

std::vector<HopSpan> hops_of(const Frame& frame)
{
    const Format& format = std::get<LrFhssDetails>(frame.details).format;
    std::vector<HopSpan> hops;
    if (static_cast<int>(frame.payload.size()) > format.max_payload_bytes())
        return hops;
    double time_s = frame.time_s + lead_in / bit_rate;
    for (const Hop& hop : encode(format, frame.payload)) {
        const double end_s = time_s + static_cast<double>(hop.bits.size()) / bit_rate;
        hops.push_back({time_s, end_s, frame.freq_hz + frame.cfo_hz + hop.offset_hz});
        time_s = end_s;
    }
    return hops;
}

} // namespace

Modem modem()
{
    return {"lr-fhss",
            table::setting_groups("lr-fhss"),
            {"lr-fhss", "137k 868.1M", false, exact_width_hz},
            "antennas",
            receiver,
            transmitter,
            usual_formats,
            link,
            mode_of,
            hops_of,
            searcher,
            {"bukhari"}};
}

} // namespace gr::chirphop::lr_fhss
