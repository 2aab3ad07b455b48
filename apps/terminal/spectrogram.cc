// SPDX-License-Identifier: GPL-3.0-or-later

#include "terminal/spectrogram.h"

#include <gnuradio/chirphop/lr_fhss/transmitter.h>

#include "command.h"
#include "lr_fhss/gmsk.h"
#include "terminal/plot.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace gr::chirphop::app {
namespace {

using nlohmann::json;

constexpr int bins = 512;
constexpr std::size_t max_columns = 2400;
constexpr std::size_t max_frames = 2000;

/// Each hop's start, end and frequency.
json hops_of(const Frame& frame, const lr_fhss::Format& format)
{
    json hops = json::array();
    if (static_cast<int>(frame.payload.size()) > format.max_payload_bytes())
        return hops;
    double time_s = frame.time_s + lr_fhss::lead_in / lr_fhss::bit_rate;
    for (const lr_fhss::Hop& hop : lr_fhss::encode(format, frame.payload)) {
        const double end_s = time_s + static_cast<double>(hop.bits.size()) / lr_fhss::bit_rate;
        hops.push_back({time_s, end_s, frame.freq_hz + frame.cfo_hz + hop.offset_hz});
        time_s = end_s;
    }
    return hops;
}

json mark_of(const Frame& frame)
{
    const Record record = record_of(frame);
    const auto* hopping = std::get_if<LrFhssDetails>(&frame.details);
    const std::string mode =
        hopping != nullptr
            ? "LR-FHSS"
            : fmt::format("SF{}", record.integer("sf")) +
                  (record.has("fusion") ? fmt::format("+{}", record.integer("fusion")) : "");
    return {{"label", fmt::format("{} {:.0f} dB", mode, frame.snr_db)},
            {"failed", frame.crc == Crc::bad},
            {"box",
             {frame.time_s, frame.freq_hz + frame.cfo_hz - frame.bw_hz / 2, frame.duration_s,
              frame.bw_hz}},
            {"hops", hopping != nullptr ? hops_of(frame, hopping->format) : json::array()}};
}

} // namespace

Spectrogram::Spectrogram(const gateway::Tuning& tuning)
    : tuning_(tuning), spectrum_(bins), column_samples_(bins)
{
}

void Spectrogram::push(const Sample* samples, std::size_t count)
{
    for (std::size_t done = 0; done < count;) {
        const std::size_t taken = std::min(count - done, column_samples_ - filled_);
        spectrum_.push(samples + done, taken);
        done += taken;
        filled_ += taken;
        if (filled_ == column_samples_)
            end_column();
    }
}

void Spectrogram::end_column()
{
    columns_.push_back(spectrum_.take_mean());
    filled_ = 0;
    if (columns_.size() < max_columns)
        return;
    for (std::size_t index = 0; index < max_columns / 2; ++index)
        for (int bin = 0; bin < bins; ++bin)
            columns_[index][bin] = (columns_[2 * index][bin] + columns_[2 * index + 1][bin]) / 2;
    columns_.resize(max_columns / 2);
    column_samples_ *= 2;
}

void Spectrogram::mark(const Frame& frame)
{
    if (frames_.size() == max_frames) {
        ++unmarked_;
        return;
    }
    if (auto* fused = std::get_if<SfusionDetails>(&frames_.emplace_back(frame).details))
        fused->soft = {};
}

void Spectrogram::draw(const std::string& title, const std::string& path)
{
    if (filled_ >= bins || columns_.empty())
        end_column();
    // A quarter of a decibel is finer than the colours are.
    std::vector<std::vector<int>> quarters;
    for (const std::vector<float>& column : columns_) {
        std::vector<int>& own = quarters.emplace_back();
        for (const float power : column)
            own.push_back(static_cast<int>(std::lround(40 * std::log10(std::max(power, 1e-37F)))));
    }
    json marks = json::array();
    for (const Frame& frame : frames_)
        marks.push_back(mark_of(frame));
    if (unmarked_ > 0)
        say(fmt::format("the picture marks only the first {} frames", max_frames));
    app::draw(
        {{"kind", "spectrogram"},
         {"title", title},
         {"x", "time (s)"},
         {"y", tuning_.center_hz == 0 ? "offset (MHz)" : "frequency (MHz)"},
         {"quarter_db", quarters},
         {"seconds", static_cast<double>(columns_.size() * column_samples_) / tuning_.rate_hz},
         {"band_hz",
          {tuning_.center_hz - tuning_.rate_hz / 2, tuning_.center_hz + tuning_.rate_hz / 2}},
         {"frames", marks}},
        path);
}

} // namespace gr::chirphop::app
