// SPDX-License-Identifier: GPL-3.0-or-later

#include "core/survey.h"

#include "core/channel_receiver.h"
#include "core/input_check.h"
#include "core/require.h"
#include "lora/ghosts.h"

namespace gr::chirphop::lora {
namespace {

/// Of the bandwidth, between neighbouring channels. Each reaches a quarter of it to both sides.
constexpr double spacing = 0.4;
/// Narrower channels than this share of the rate are searched only on request: they are too many.
constexpr double max_rate_over_bandwidth = 40;
/// Each takes about 3 MB.
constexpr std::size_t max_channels = 1200;
constexpr std::size_t channels_in_a_receiver = 128;
/// Frames whose carriers are closer than this share of the bandwidth are on one channel.
constexpr double same_channel_distance = 0.35;
/// A ghost that decodes does so within this time of its frame. More holds more frames in memory.
constexpr double copies_within_s = 1;
/// The CFO that crystals explain, and the share of the bandwidth that the receiver takes safely.
constexpr double max_crystal_error_hz = 20e3;
constexpr double bandwidth_over_max_cfo = 6;

std::vector<double> usual_bandwidths(double rate_hz, double center_hz)
{
    const std::vector<double> all = center_hz > 2e9
                                        ? std::vector{203e3, 406e3, 812e3, 1625e3}
                                        : std::vector{7.8e3,  10.4e3, 15.6e3, 20.8e3, 31.25e3,
                                                      41.7e3, 62.5e3, 125e3,  250e3,  500e3};
    std::vector<double> fitting;
    for (const double label_hz : all)
        if (const double bw_hz = exact_bandwidth_hz(label_hz);
            bw_hz <= rate_hz && (bw_hz >= 125e3 || bw_hz * max_rate_over_bandwidth >= rate_hz))
            fitting.push_back(bw_hz);
    return fitting;
}

void add_once(std::vector<int>& values, int value)
{
    if (!std::binary_search(values.begin(), values.end(), value))
        values.insert(std::lower_bound(values.begin(), values.end(), value), value);
}

} // namespace

Survey::Survey(double rate_hz, double center_hz, std::vector<double> bandwidths_hz)
    : rate_hz_(rate_hz), center_hz_(center_hz),
      bandwidths_hz_(bandwidths_hz.empty() ? usual_bandwidths(rate_hz, center_hz)
                                           : std::move(bandwidths_hz))
{
    check_input(rate_hz, 1, 0);
    require(!bandwidths_hz_.empty(),
            "a sample rate of {} holds no LoRa channel: give the rate in Hz", hertz(rate_hz));
    std::vector<ReceiverConfig> configs;
    std::size_t total = 0;
    for (const double bw_hz : bandwidths_hz_)
        for (const bool invert_iq : {false, true}) {
            check_channel(rate_hz, center_hz, center_hz, bw_hz);
            const double room_hz = std::max(0.0, rate_hz - bw_hz) / 2;
            const auto reach = static_cast<int>(std::ceil(room_hz / (spacing * bw_hz)));
            for (int step = -reach; step <= reach; ++step, ++total) {
                if (step == -reach || configs.back().channels.size() == channels_in_a_receiver)
                    configs.push_back({rate_hz, center_hz, {}});
                configs.back().channels.push_back({center_hz + room_hz * step / std::max(1, reach),
                                                   bw_hz,
                                                   {5, 6, 7, 8, 9, 10, 11, 12},
                                                   invert_iq});
            }
        }
    require(total <= max_channels,
            "this search needs {} receivers, and the most is {}: give one --bw, or decimate first",
            total, max_channels);
    for (const ReceiverConfig& config : configs) {
        // A survey is in no hurry, so it sorts out the copies of all its receivers by itself.
        Listening listening = listening_for(config, 1);
        listening.modems.front().is_duplicate = nullptr;
        receivers_.emplace_back(listening);
    }
}

void Survey::push(const Sample* samples, std::size_t count)
{
    samples_ += static_cast<std::int64_t>(count);
    for (MultiReceiver& receiver : receivers_)
        hold(receiver.push(samples, count));
    note_frames_before(samples_);
}

void Survey::hold(std::vector<Frame> frames)
{
    const std::int64_t due = samples_ + std::llround(copies_within_s * rate_hz_);
    // Any two may be from different channels, so each gets a number of its own.
    for (Frame& frame : frames)
        duplicates_.add({std::move(frame), frames_++, samples_, due, is_duplicate});
}

void Survey::note_frames_before(std::int64_t sample)
{
    for (const auto& copy : duplicates_.take(sample))
        if (!copy.is_duplicate)
            note(copy.frame);
}

void Survey::note(const Frame& frame)
{
    const Format& format = std::get<LoraDetails>(frame.details).format;
    const double carrier_hz = frame.freq_hz + frame.cfo_hz;
    auto found = std::find_if(findings_.begin(), findings_.end(), [&](const Finding& other) {
        return other.channel.bw_hz == frame.bw_hz && other.channel.invert_iq == format.invert_iq &&
               std::abs(other.carrier_hz - carrier_hz) < same_channel_distance * frame.bw_hz;
    });
    if (found == findings_.end())
        found = findings_.insert(found, {{0, frame.bw_hz, {}, format.invert_iq}});
    found->carrier_hz += (carrier_hz - found->carrier_hz) / ++found->frames;
    found->best_snr_db = std::max(found->best_snr_db, frame.snr_db);
    add_once(found->channel.sfs, format.sf);
    add_once(found->sync_words, format.sync_word);
}

double Survey::nominal_hz(const Finding& finding) const
{
    const double bw_hz = finding.channel.bw_hz;
    const double room_hz = std::max(0.0, rate_hz_ - bw_hz) / 2;
    const double tolerance_hz = std::min(max_crystal_error_hz, bw_hz / bandwidth_over_max_cfo);
    for (const double step_hz : {100e3, 25e3, 1e3})
        if (const double round_hz = step_hz * std::round(finding.carrier_hz / step_hz) + 0.0;
            std::abs(round_hz - finding.carrier_hz) <= tolerance_hz &&
            std::abs(round_hz - center_hz_) <= room_hz)
            return round_hz;
    return std::round(std::clamp(finding.carrier_hz, center_hz_ - room_hz, center_hz_ + room_hz));
}

std::vector<Survey::Finding> Survey::finish()
{
    for (MultiReceiver& receiver : receivers_)
        hold(receiver.finish());
    note_frames_before(INT64_MAX);
    for (Finding& finding : findings_)
        finding.channel.freq_hz = nominal_hz(finding);
    std::stable_sort(findings_.begin(), findings_.end(), [](const Finding& a, const Finding& b) {
        return a.channel.freq_hz < b.channel.freq_hz;
    });
    return findings_;
}

} // namespace gr::chirphop::lora
