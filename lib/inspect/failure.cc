// SPDX-License-Identifier: GPL-3.0-or-later

#include "inspect/failure.h"

#include "dsp/maths.h"
#include "dsp/ranking.h"
#include "protocols/entry.h"

#include <fmt/core.h>

namespace gr::chirphop::inspect {
namespace {

/// Changes of level that cost symbols, against the frame's first eighth.
constexpr double burst_db = 4;
constexpr double fade_db = 8;
/// LoRa's threshold at SF7, and its step for each higher one, as in docs/performance.md.
constexpr double sf7_threshold_db = -12;
constexpr double threshold_step_db = -2.8;
/// Up to this far above that, noise alone loses some frames.
constexpr double threshold_margin_db = 2;

struct Change {
    double db;
    double time_s;
};

/// The first place within the frame at which three points in a row lie this far above its start, or
/// below it if `limit_db` is negative.
std::optional<Change> first_change(const std::vector<Record>& trace, double duration_s,
                                   double limit_db)
{
    std::vector<double> start_db;
    int run = 0;
    for (std::size_t index = 0; index < trace.size(); ++index) {
        const double time_s = trace[index].number("time_s");
        if (time_s > 0 && time_s < duration_s / 8)
            start_db.push_back(trace[index].number("power_dbfs"));
        if (time_s < duration_s / 8 || time_s > duration_s || start_db.empty())
            continue;
        const double change_db = trace[index].number("power_dbfs") - dsp::median(start_db);
        run = change_db / limit_db > 1 ? run + 1 : 0;
        if (run == 3)
            return Change{std::abs(change_db), trace[index - 2].number("time_s")};
    }
    return std::nullopt;
}

} // namespace

std::string reason_for_failure(const Frame& frame, bool has_header, const Record& measured)
{
    if (frame.refusal == Refusal::cut_off)
        return "The recording ends before the frame does.";
    if (const auto burst = first_change(protocols::list_in<Record>(measured, "envelope"),
                                        frame.duration_s, burst_db))
        return fmt::format("Another signal raises the channel's power by {:.0f} dB, {:.1f} ms "
                           "after the frame's start.",
                           burst->db, 1e3 * burst->time_s);
    const auto* lora = frame.details_if<LoraDetails>();
    const double threshold_db =
        lora == nullptr ? 0 : sf7_threshold_db + threshold_step_db * (lora->format.sf - 7);
    if (lora != nullptr && frame.snr_db < threshold_db + threshold_margin_db)
        return fmt::format("It is too weak: its SNR is {:.1f} dB, and SF{} needs about {:.0f} dB.",
                           frame.snr_db, lora->format.sf, threshold_db);
    const char* trace = measured.has("matched") ? "matched" : "envelope";
    if (const auto fade =
            first_change(protocols::list_in<Record>(measured, trace), frame.duration_s, -fade_db))
        return fmt::format("Its signal falls by {:.0f} dB, {:.1f} ms after its start. It fades, "
                           "stops early or leaves the channel.",
                           fade->db, 1e3 * fade->time_s);
    if (!has_header)
        return "It is strong and steady, but its first symbols are no header. If it has none, give "
               "--implicit.";
    if (frame.refusal == Refusal::unreliable)
        return "Its payload is too likely to be wrong to be trusted.";
    return lora == nullptr ? "No likely payload passes the CRC."
                           : "It is strong and steady, so it may have been sent with a wrong CRC "
                             "or in another format.";
}

} // namespace gr::chirphop::inspect
