// SPDX-License-Identifier: GPL-3.0-or-later

#include "terminal/spectrogram.h"

#include <gnuradio/chirphop/modem.h>

#include "command.h"
#include "terminal/plot.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace gr::chirphop::app {
namespace {

using nlohmann::json;

constexpr int bins = 512;
constexpr std::size_t max_columns = 2400;
constexpr std::size_t max_frames = 2000;
constexpr std::size_t max_captures = 2000;

json mark_of(const Frame& frame, double origin_hz)
{
    const Record record = record_of(frame);
    const std::string name = record.text("modem");
    const Modem& modem = modem_named(name);
    const std::string mode = modem.mode_of(record);
    json hops = json::array();
    if (modem.hops_of != nullptr)
        for (const HopSpan& hop : modem.hops_of(frame))
            hops.push_back({hop.start_s, hop.end_s, hop.freq_hz - origin_hz});
    return {{"label", fmt::format("{} {:.0f} dB", mode.substr(0, mode.find(' ')), frame.snr_db)},
            {"failed", frame.crc == Crc::bad},
            {"box",
             {frame.time_s, frame.freq_hz - origin_hz + frame.cfo_hz - frame.bw_hz / 2,
              frame.duration_s, frame.bw_hz}},
            {"hops", hops}};
}

} // namespace

Spectrogram::Spectrogram(const Tuning& tuning, bool is_retuned)
    : tuning_{tuning.rate_hz, is_retuned ? 0 : tuning.center_hz}, spectrum_(bins),
      column_samples_(bins)
{
    if (is_retuned)
        retune(tuning.center_hz);
}

void Spectrogram::retune(double center_hz)
{

    if (captures_.size() < max_captures)
        captures_.push_back({{"start_s", static_cast<double>(samples_) / tuning_.rate_hz},
                             {"center_hz", center_hz}});
    origin_hz_ = center_hz;
}

void Spectrogram::push(const Sample* samples, std::size_t count)
{
    samples_ += count;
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
    if (marks_.size() < max_frames)
        marks_.push_back(mark_of(frame, origin_hz_));
    else
        ++unmarked_;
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
         {"frames", marks_},
         {"captures", captures_}},
        path);
}

} // namespace gr::chirphop::app
