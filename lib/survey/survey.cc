// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/survey.h"

#include <algorithm>

namespace gr::chirphop {
namespace {

/// Frames whose carriers are closer than this share of the bandwidth are on one channel.
constexpr double same_channel_distance = 0.35;
/// A carrier is rounded by no more than crystals explain, nor by more than the share of the
/// bandwidth that a receiver takes safely.
constexpr double max_crystal_error_hz = 20e3;
constexpr double bandwidth_over_max_cfo = 6;

void add_once(std::vector<int>& values, int value)
{
    if (!std::binary_search(values.begin(), values.end(), value))
        values.insert(std::lower_bound(values.begin(), values.end(), value), value);
}

/// The roundest frequency near the carrier at which the channel still fits into the input.
double nominal_hz(const Survey::Finding& finding, double rate_hz, double center_hz)
{
    const double bw_hz = finding.channel.bw_hz;
    const double room_hz = std::max(0.0, rate_hz - bw_hz) / 2;
    const double tolerance_hz = std::min(max_crystal_error_hz, bw_hz / bandwidth_over_max_cfo);
    for (const double step_hz : {100e3, 25e3, 1e3})
        if (const double round_hz = step_hz * std::round(finding.carrier_hz / step_hz) + 0.0;
            std::abs(round_hz - finding.carrier_hz) <= tolerance_hz &&
            std::abs(round_hz - center_hz) <= room_hz)
            return round_hz;
    return std::round(std::clamp(finding.carrier_hz, center_hz - room_hz, center_hz + room_hz));
}

} // namespace

void Survey::note(const std::vector<Frame>& frames, double rate_hz, double center_hz)
{
    for (const Frame& frame : frames) {
        if (frame.crc == Crc::bad)
            continue;
        const Record record = record_of(frame);
        const Finding own{frame.modem(), {0, frame.bw_hz, {}, record.flag("invert_iq", false)}};
        const double carrier_hz = frame.freq_hz + frame.cfo_hz;
        auto found = std::find_if(findings_.begin(), findings_.end(), [&](const Finding& other) {
            return other.modem == own.modem && other.channel.bw_hz == frame.bw_hz &&
                   other.channel.invert_iq == own.channel.invert_iq &&
                   std::abs(other.carrier_hz - carrier_hz) < same_channel_distance * frame.bw_hz;
        });
        if (found == findings_.end()) {
            found = findings_.insert(found, own);
            found->start_s = frame.time_s;
            found->end_s = frame.time_s + frame.duration_s;
        }
        found->carrier_hz += (carrier_hz - found->carrier_hz) / ++found->frames;
        found->channel.freq_hz = nominal_hz(*found, rate_hz, center_hz);
        found->best_snr_db = std::max(found->best_snr_db, frame.snr_db);
        if (record.has("sf"))
            add_once(found->channel.sfs, record.integer("sf"));
        if (record.has("sync_word"))
            add_once(found->sync_words, record.integer("sync_word"));
    }
}

std::vector<Survey::Finding> Survey::findings() const
{
    std::vector<Finding> sorted = findings_;
    std::stable_sort(sorted.begin(), sorted.end(), [](const Finding& a, const Finding& b) {
        return a.channel.freq_hz < b.channel.freq_hz;
    });
    return sorted;
}

} // namespace gr::chirphop
