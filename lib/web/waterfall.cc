// SPDX-License-Identifier: GPL-3.0-or-later

#include "web/waterfall.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop::web {
namespace {

/// More make the picture smoother, and cost more.
constexpr int blocks_a_row = 12;
constexpr double kept_s = 20;
/// The noise is taken from the last rows: each one's median level, and of those a low quantile,
/// since frames may fill most of the time.
constexpr std::size_t noise_rows = 200;
constexpr double noise_quantile = 0.25;

std::uint8_t level_of(float power)
{
    const double level = (10 * std::log10(power + 1e-30) - Row::floor_dbfs) / Row::step_db;
    return static_cast<std::uint8_t>(std::lround(std::clamp(level, 0.0, 255.0)));
}

std::uint8_t quantile_of(Bytes levels, double share)
{
    const auto place =
        levels.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(levels.size()));
    std::nth_element(levels.begin(), place, levels.end());
    return *place;
}

} // namespace

RowMaker::RowMaker(double rate_hz) : samples_a_row_(rate_hz * Row::duration_s) {}

std::vector<Row> RowMaker::push(std::int64_t first, const Sample* samples, std::size_t count)
{
    std::vector<Row> rows;
    if (next_ < first) { // samples were lost
        block_.clear();
        next_ = first;
    }
    for (const std::int64_t end = first + static_cast<std::int64_t>(count); next_ < end;) {
        const auto taken = std::min<std::int64_t>(
            end - next_, Row::bins - static_cast<std::int64_t>(block_.size()));
        block_.insert(block_.end(), samples + (next_ - first), samples + (next_ - first) + taken);
        next_ += taken;
        if (block_.size() < Row::bins)
            break;
        const auto row = static_cast<std::int64_t>(static_cast<double>(next_) / samples_a_row_);
        if (row != row_ && row_ >= 0) {
            const std::vector<float> powers = spectrum_.take_mean();
            Bytes levels(powers.size());
            std::transform(powers.begin(), powers.end(), levels.begin(), level_of);
            rows.push_back({row_, std::move(levels)});
        }
        row_ = row;
        spectrum_.add_block(block_.data());
        block_.clear();
        next_ += std::max<std::int64_t>(0, std::llround(samples_a_row_ / blocks_a_row) - Row::bins);
    }
    return rows;
}

void Waterfall::add(Row row)
{
    rows_.push_back(std::move(row));
    if (static_cast<double>(rows_.size()) * Row::duration_s > kept_s)
        rows_.pop_front();
}

std::optional<double> Waterfall::noise_dbfs(const ChannelBand& channel, const Tuning& tuning) const
{
    const auto bin_of = [&](double freq_hz) {
        const double place = 0.5 + (freq_hz - tuning.center_hz) / tuning.rate_hz;
        return std::clamp<std::ptrdiff_t>(std::lround(place * Row::bins), 0, Row::bins - 1);
    };
    Bytes medians;
    for (auto row = rows_.rbegin(); row != rows_.rend() && medians.size() < noise_rows; ++row)
        medians.push_back(
            quantile_of({row->levels.begin() + bin_of(channel.freq_hz - channel.bw_hz / 2),
                         row->levels.begin() + bin_of(channel.freq_hz + channel.bw_hz / 2) + 1},
                        0.5));
    const int level = medians.empty() ? 0 : quantile_of(medians, noise_quantile);
    if (level == 0)
        return std::nullopt;
    return Row::floor_dbfs + level * Row::step_db + 10 * std::log10(channel.bw_hz / tuning.rate_hz);
}

} // namespace gr::chirphop::web
