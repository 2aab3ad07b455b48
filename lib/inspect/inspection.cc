// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/inspect.h>

#include <gnuradio/chirphop/hints.h>

#include "base/require.h"
#include "inspect/carrier.h"
#include "inspect/echoes.h"
#include "inspect/failure.h"
#include "inspect/frame_list.h"
#include "inspect/levels.h"
#include "inspect/transmitters.h"
#include "lora/rebuild.h"
#include "lr_fhss/rebuild.h"
#include "receiver/doppler_removal.h"

namespace gr::chirphop {
namespace inspect {
namespace {

/// Below this, noise hides the foot of a ramp.
constexpr double min_ramp_snr_db = 20;
/// Where there is no frame, so much of the recording is shown.
constexpr double shown_s = 2;

/// On the radio's own scales, on which a crystal's error and a Doppler shift are still there.
Place place_of(const Listed& listed, const Listening& listening)
{
    const Frame& frame = listed.frame;
    const double carrier_hz = frame.freq_hz + frame.cfo_hz + frame.doppler_hz.value_or(0);
    Place place{frame.time_s, frame.time_s + frame.duration_s,
                carrier_hz / (1 + 1e-6 * listening.air.ppm) - listed.center_hz, frame.bw_hz};
    if (listening.air.doppler && frame.unix_time) {
        const double end_hz = listening.air.doppler->shift_hz(
            frame.unix_time->seconds() + frame.duration_s, doppler_carrier_hz(listening));
        place.doppler_hz_s = (end_hz - frame.doppler_hz.value_or(0)) / frame.duration_s;
    }
    return place;
}

CarrierGuess guess_for(const Frame& frame, double symbol_s)
{
    return {symbol_s, frame.snr_db, frame.cfo_hz, frame.drift_hz_s.value_or(0)};
}

std::vector<Record::Value> values_of(const std::vector<int>& symbols)
{
    std::vector<Record::Value> values(symbols.size());
    std::transform(symbols.begin(), symbols.end(), values.begin(),
                   [](int each) { return std::int64_t{each}; });
    return values;
}

Record measure_chirps(const Frame& frame, const LoraDetails& details, const Cutout& cutout,
                      const Sampling& sampling)
{
    const bool is_good = frame.crc != Crc::bad;
    const std::vector<int>& sent = is_good ? details.decoded_symbols : details.symbols;
    const Carrier carrier(cutout, lora::rebuild_from(frame, sent, sampling),
                          guess_for(frame, details.format.symbol_s()));
    Record measured = carrier.report();
    if (is_good && frame.snr_db > 0)
        measured.set("lag_chips", to_step(details.lag_chips, 0.01));
    measured.update(echoes_of(cutout, carrier.model()));
    measured.set_nested("symbols", {values_of(details.symbols)});
    if (is_good)
        measured.set_nested("decoded_symbols", {values_of(sent)});
    return measured;
}

Record measure(const Listed& listed, const Cutout& cutout)
{
    const Frame& frame = listed.frame;
    Record measured{{"clipped_share", to_step(cutout.clipped_share, 1e-4)}};
    measured.set_nested("envelope", {envelope_of(cutout)});
    if (frame.snr_db >= min_ramp_snr_db)
        measured.update(ramps_of(cutout));
    measured.set_nested("spectrum", {spectrum_of(cutout)});
    measured.set_nested("neighbours", {neighbours_of(cutout, frame.snr_db)});
    const Sampling sampling{cutout.rate_hz, frame.freq_hz + frame.cfo_hz, cutout.first_s};
    if (const auto* details = frame.details_if<LoraDetails>();
        details != nullptr && !details->symbols.empty())
        measured.update(measure_chirps(frame, *details, cutout, sampling));
    if (frame.details_if<LrFhssDetails>() != nullptr && frame.crc == Crc::ok)
        measured.update(Carrier(cutout, lr_fhss::rebuild(frame, sampling),
                                guess_for(frame, 1 / lr_fhss::bit_rate))
                            .report());
    return measured;
}

Record report_on(const Listed& listed, const FrameList& list, const std::string& path,
                 const Metadata& given)
{
    const bool is_good = listed.frame.crc != Crc::bad;
    const Record measured = measure(listed, cut_out(path, given, place_of(listed, list.listening)));
    Record report{{"stage", std::string(is_good             ? "decoded"
                                        : listed.has_header ? "payload"
                                                            : "header")},
                  {"number", std::int64_t{&listed - list.frames.data() + 1}}};
    if (!is_good)
        report.set("reason", reason_for_failure(listed.frame, listed.has_header, measured));
    report.set_nested("frame", {listed.record});
    report.update(measured);
    return report;
}

/// Shows the whole input's power and spectrum instead.
Record report_on_nothing(const FrameList& list, const FrameChoice& choice, const std::string& path,
                         const Metadata& given)
{
    constexpr double max_shown_samples = 0x1p23;
    const double span_s = std::min(shown_s, max_shown_samples / list.listening.rate_hz);
    const double start_s = std::max(0.0, choice.time_s.value_or(0) - span_s / 2);
    const Cutout cutout =
        cut_out(path, given,
                {start_s, std::min(list.seconds, start_s + span_s), 0, list.listening.rate_hz});
    const bool has_preamble = list.frames.empty() && list.counters.preambles > 0;
    Record report{
        {"stage", std::string(has_preamble ? "header" : "preamble")},
        {"reason",
         std::string(has_preamble
                         ? "A preamble was found, but no header that can be read follows it."
                         : "No preamble was found on the channels that were given.")},
        {"start_s", start_s}};
    report.set_nested("envelope", {envelope_of(cutout)});
    report.set_nested("spectrum", {spectrum_of(cutout)});
    return report;
}

} // namespace
} // namespace inspect

Record inspect_recording(const std::string& path, const Metadata& given,
                         const ListeningRequest& request, const FrameChoice& choice,
                         const Report& report)
{
    require(!choice.number || !choice.time_s,
            "name the frame by its number or by its time, and not by both");
    const inspect::FrameList list = inspect::list_frames(path, given, request, report);
    require(!choice.time_s || (*choice.time_s >= 0 && *choice.time_s <= list.seconds),
            "the recording lasts {:.3f} s: give a time within it", list.seconds);
    const inspect::Listed* listed = list.find(choice);
    Record all{{"seconds", list.seconds},
               {"frames", static_cast<std::int64_t>(list.frames.size())}};
    all.update(listed != nullptr ? inspect::report_on(*listed, list, path, given)
                                 : inspect::report_on_nothing(list, choice, path, given));

    std::vector<Record> records(list.frames.size());
    std::transform(list.frames.begin(), list.frames.end(), records.begin(),
                   std::mem_fn(&inspect::Listed::record));
    all.set_nested("transmitters", {inspect::transmitters_in(records, list.seconds)});
    if (list.counters.frames == 0) {
        const std::vector<std::string> hints = diagnose(path, given, request);
        all.set_nested("hints", {std::vector<Record::Value>(hints.begin(), hints.end())});
    }
    return all;
}

} // namespace gr::chirphop
