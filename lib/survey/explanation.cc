// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/explanation.h"

#include "base/require.h"
#include "survey/candidates.h"

#include <fmt/format.h>

#include <algorithm>

namespace gr::chirphop::survey {
namespace {

/// Above this, the noise that was measured may be the signal's own leakage.
constexpr double max_stated_snr_db = 60;
constexpr double min_stated_width_hz = 1e3;
constexpr std::size_t max_stated_hops = 4;
/// A frame within this of its SF's limit may fail for its SNR alone.
constexpr double weak_margin_db = 3;
/// A signal that lasts less than this share of its frame has ended early.
constexpr double min_present_share = 0.85;

std::string duration_text(double seconds)
{
    return seconds < 1 ? fmt::format("{:g} ms", rounded(1e3 * seconds, 2))
                       : fmt::format("{:g} s", rounded(seconds, 2));
}

/// To a hundredth of the signal's width, or better.
std::string frequency_text(double freq_hz, double width_hz)
{
    const double step_hz = width_hz > 50e3 ? 1e3 : 100;
    return hertz(step_hz * std::round(freq_hz / step_hz) + 0.0);
}

std::string chirps_text(const Chirps& chirps)
{
    const char* direction = chirps.slope_hz_s < 0 ? "inverted " : "";
    if (!chirps.preamble)
        return fmt::format("{}chirps that sweep {} in a millisecond", direction,
                           hertz(rounded(std::abs(chirps.slope_hz_s) / 1e3, 2)));
    return fmt::format(
        "{}chirps of SF{} and {}", direction, chirps.preamble->sf,
        hertz(rounded(chirps.preamble->bw_hz, chirps.preamble->has_standard_width ? 6 : 3)));
}

std::string kind_text(const Signal& signal)
{
    if (signal.chirps)
        return chirps_text(*signal.chirps);
    if (signal.tones)
        return fmt::format("FSK of {:.0f} bit/s with a deviation of {}",
                           nominal_bit_rate(signal.tones->bit_rate),
                           hertz(nominal_deviation_hz(*signal.tones)));
    switch (signal.kind) {
    case Signal::Kind::carrier:
        return signal.is_steady && std::abs(signal.offset_hz) < min_stated_width_hz
                   ? "a plain carrier at the centre, which may be the radio's own DC offset"
                   : "a plain carrier";
    case Signal::Kind::keyed_carrier:
        return "a carrier that is keyed on and off (OOK)";
    case Signal::Kind::hopping_carrier:
        return "a narrow carrier that hops, as in LR-FHSS";
    case Signal::Kind::noise:
        return "like noise";
    default:
        return "of an unknown kind";
    }
}

std::string hops_text(const Signal& signal, const std::vector<double>& hops_hz)
{
    std::vector<std::string> places;
    for (const double offset_hz : hops_hz)
        if (places.size() < max_stated_hops)
            places.push_back(frequency_text(signal.center_hz + offset_hz, signal.width_hz));
    return fmt::format(
        "the transmitter hops within its frame{}{}{}. An SX127x can do that, but such "
        "frames cannot be received: turn its frequency hopping off",
        places.empty() ? "" : ", to ", fmt::join(places, ", "),
        hops_hz.size() > places.size() ? " and more" : "");
}

/// A preamble has told the width already. Of truncated chirps, only a part's place is known.
std::string place_text(const Signal& signal)
{
    const std::string width = signal.width_hz < min_stated_width_hz
                                  ? "less than " + hertz(min_stated_width_hz)
                                  : hertz(rounded(signal.width_hz, 2));
    if (signal.is_truncated())
        return "with " + width + " of it in the input";
    return (signal.preamble() != nullptr ? "at " : width + " wide at ") +
           frequency_text(signal.freq_hz(), signal.width_hz);
}

std::string failed_frames_text(const std::vector<Frame>& failed,
                               const std::optional<Signal>& signal)
{
    const Frame& best =
        *std::max_element(failed.begin(), failed.end(),
                          [](const Frame& a, const Frame& b) { return a.snr_db < b.snr_db; });
    std::string text = fmt::format(
        "{} header(s) were seen, but the CRC failed. The best frame, at {}, has an SNR of {} dB",
        failed.size(), frequency_text(best.freq_hz + best.cfo_hz, best.bw_hz),
        std::lround(best.snr_db));
    if (best.refusal == Refusal::cut_off)
        return text + ", and the input ends before it does";
    const auto* lora = best.details_if<LoraDetails>();
    if (lora == nullptr)
        return text;
    if (signal && signal->preamble() != nullptr &&
        std::abs(best.time_s - signal->start_s) < best.duration_s &&
        signal->duration_s < min_present_share * best.duration_s)
        return text + fmt::format(". It should last {}, but its signal is gone after {}: samples "
                                  "were lost, or the transmitter stopped, or it hops to "
                                  "other frequencies",
                                  duration_text(best.duration_s),
                                  duration_text(signal->duration_s));
    if (best.snr_db > snr_limit_db(lora->format.sf) + weak_margin_db)
        return text + ", which is enough, so something else has damaged it";
    return signal ? text : text + fmt::format(", which is weak for SF{}", lora->format.sf);
}

std::string doubtful_frame_text(const Frame& frame)
{
    const auto* lora = frame.details_if<LoraDetails>();
    const bool is_headerless = lora != nullptr && lora->format.implicit_header;
    const bool is_old_sf6 =
        is_headerless && lora->format.sf == 6 && !lora->format.is_short_sf_form();
    return fmt::format("a frame without {}a CRC was read at {}{}, but nothing confirms it, so it "
                       "may be chance: record more frames",
                       is_headerless ? "a header or " : "",
                       frequency_text(frame.freq_hz + frame.cfo_hz, frame.bw_hz),
                       is_old_sf6 ? ", in the SX127x's form of SF6 (see --sf6-form)" : "");
}

} // namespace

std::string description_of(const Signal& signal)
{
    const std::string level = signal.snr_db > max_stated_snr_db
                                  ? fmt::format("more than {:.0f}", max_stated_snr_db)
                                  : fmt::format("{:.0f}", signal.snr_db);
    return fmt::format("the strongest signal is {}: {} dB above the noise, {}, {}",
                       kind_text(signal), level, place_text(signal),
                       signal.is_steady
                           ? "in all of the " + duration_text(signal.duration_s) + " measured"
                           : fmt::format("for {} from {:.3f} s on",
                                         duration_text(signal.duration_s), signal.start_s));
}

std::optional<std::string> obstacle_in(const Signal& signal, double rate_hz)
{
    const Preamble* preamble = signal.preamble();
    if (preamble == nullptr)
        return std::nullopt;
    const bool fills_input = signal.is_truncated() && std::abs(signal.offset_hz) < rate_hz / 16;
    if (preamble->bw_hz > rate_hz || fills_input)
        return fmt::format("the chirps are wider than the input: record again, at a sample rate of "
                           "{} or more",
                           hertz(rounded(2 * preamble->bw_hz, 3)));
    if (signal.is_truncated())
        return fmt::format("the chirps reach beyond the input's {} edge: tune the radio {}, or "
                           "record a wider band",
                           signal.offset_hz > 0 ? "upper" : "lower",
                           signal.offset_hz > 0 ? "higher" : "lower");
    if (preamble->hops_hz)
        return hops_text(signal, *preamble->hops_hz);
    if (preamble->is_endless)
        return "the chirps are all alike, and no frame follows them: is it a jammer, or a preamble "
               "that never ends?";
    return std::nullopt;
}

std::optional<std::string> failure_in(const Outcome& search, const std::optional<Signal>& signal)
{
    if (!search.doubtful.empty())
        return doubtful_frame_text(search.doubtful.front());
    if (!search.failed.empty())
        return failed_frames_text(search.failed, signal);
    if (search.counters.preambles > 0)
        return fmt::format("{} LoRa preamble(s) were seen, but no valid header",
                           search.counters.preambles);
    if (search.counters.dropped > 0)
        return "the input is full of chirps, but no frame was found in them";
    return std::nullopt;
}

} // namespace gr::chirphop::survey
