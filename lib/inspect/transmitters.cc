// SPDX-License-Identifier: GPL-3.0-or-later

#include "inspect/transmitters.h"

#include <gnuradio/chirphop/modem.h>

#include "inspect/cutout.h"
#include "protocols/entry.h"

namespace gr::chirphop::inspect {
namespace {

// A frame without an address belongs to a transmitter whose last one was this near to it. A crystal
// moves by about 1 ppm as it warms.
constexpr double same_carrier_hz = 1000;
constexpr double same_power_db = 8;
constexpr std::size_t max_transmitters = 1000;

struct Sender {
    std::string address;
    std::vector<const Record*> frames;
};

/// A relay's frames do not have its own.
std::string address_in(const Record& frame)
{
    const Record* content = protocols::content_of(frame);
    const protocols::Entry* entry = content != nullptr && !content->has("error")
                                        ? protocols::entry_named(content->text("protocol"))
                                        : nullptr;
    const std::optional<protocols::Sender> sender =
        entry != nullptr ? entry->sender_of(*content) : std::nullopt;
    return sender && !sender->is_relayed ? entry->name + " " + sender->id : "";
}

bool is_alike(const Record& frame, const Record& other)
{
    const auto apart = [&](const char* key) {
        return std::abs(frame.number(key) - other.number(key));
    };
    // A channel that was found has no centre, so its frames have their carrier in `freq_hz`.
    const bool is_found = frame.number("cfo_hz") == 0 && other.number("cfo_hz") == 0;
    return frame.text("modem") == other.text("modem") && apart("power_dbfs") < same_power_db &&
           apart(is_found ? "freq_hz" : "cfo_hz") < same_carrier_hz;
}

template <typename Measure>
std::pair<double, double> mean_and_spread(const Sender& sender, Measure measure)
{
    const auto count = static_cast<double>(sender.frames.size());
    double mean = 0;
    for (const Record* frame : sender.frames)
        mean += measure(*frame) / count;
    double squares = 0;
    for (const Record* frame : sender.frames)
        squares += dsp::squared(measure(*frame) - mean);
    return {mean, std::sqrt(squares / std::max(1.0, count - 1))};
}

Record summary_of(const Sender& sender, double seconds)
{
    constexpr double min_carrier_hz = 50e6; // below it, frequencies are offsets
    const Record& first = *sender.frames.front();
    const auto mean_of = [&](const char* key) {
        return mean_and_spread(sender, [&](const Record& frame) { return frame.number(key, 0); })
            .first;
    };
    const auto is_everywhere = [&](auto test) {
        return std::all_of(sender.frames.begin(), sender.frames.end(), test);
    };
    const bool is_found =
        is_everywhere([](const Record* frame) { return frame->number("cfo_hz") == 0; });
    const double spread_hz = mean_and_spread(sender, [&](const Record& frame) {
                                 return frame.number(is_found ? "freq_hz" : "cfo_hz");
                             }).second;
    const auto count = static_cast<std::int64_t>(sender.frames.size());
    Record summary{{"address", sender.address},
                   {"mode", modem_named(first.text("modem")).mode_of(first)},
                   {"freq_hz", first.number("freq_hz")},
                   {"frames", count},
                   {"snr_db", to_step(mean_of("snr_db"), 0.1)},
                   {"cfo_hz", to_step(mean_of("cfo_hz"), 0.1)},
                   {"cfo_spread_hz", to_step(spread_hz, 0.1)},
                   {"duty_cycle", to_step(std::min(1.0, mean_of("duration_s") *
                                                            static_cast<double>(count) / seconds),
                                          1e-6)}};
    if (first.number("freq_hz") > min_carrier_hz && !is_found)
        summary.set("cfo_ppm", to_step(1e6 * mean_of("cfo_hz") / mean_of("freq_hz"), 0.01));
    for (const char* key : {"drift_hz_s", "clock_ppm"})
        if (is_everywhere([&](const Record* frame) { return frame->has(key); }))
            summary.set(key, to_step(mean_of(key), 0.01));
    return summary;
}

} // namespace

std::vector<Record> transmitters_in(const std::vector<Record>& frames, double seconds)
{
    std::vector<Sender> senders;
    for (const Record& frame : frames) {
        if (frame.text("crc") == "bad")
            continue;
        const std::string address = address_in(frame);
        const auto known = std::find_if(senders.begin(), senders.end(), [&](const Sender& each) {
            return each.address == address &&
                   (!address.empty() || is_alike(frame, *each.frames.back()));
        });
        if (known != senders.end())
            known->frames.push_back(&frame);
        else if (senders.size() < max_transmitters)
            senders.push_back({address, {&frame}});
    }
    std::vector<Record> summaries;
    summaries.reserve(senders.size());
    for (const Sender& sender : senders)
        summaries.push_back(summary_of(sender, seconds));
    return summaries;
}

} // namespace gr::chirphop::inspect
