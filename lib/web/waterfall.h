// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>
#include <gnuradio/chirphop/tuning.h>

#include "dsp/spectrum.h"

#include <deque>
#include <functional>

namespace gr::chirphop::web {

/// The power spectrum of a short time.
struct Row {
    static constexpr int bins = 512;
    static constexpr double duration_s = 0.02;
    /// A level is this many decibels above floor_dbfs. White noise has its whole power in each bin.
    static constexpr double step_db = 0.625;
    static constexpr double floor_dbfs = -130;

    std::int64_t index; ///< it starts at this times duration_s
    Bytes levels;       ///< from the lowest frequency up
};

/// Makes rows from a sample of the input, so its cost does not grow with the rate.
class RowMaker
{
public:
    explicit RowMaker(double rate_hz);

    /// Returns the rows that these samples end.
    std::vector<Row> push(std::int64_t first, const Sample* samples, std::size_t count);

private:
    double samples_a_row_;
    dsp::Spectrum spectrum_{Row::bins};
    std::int64_t next_ = 0; ///< the first sample that is still wanted
    Samples block_;
    std::int64_t row_ = -1; ///< that the spectrum is summing
};

/// The latest rows.
class Waterfall
{
public:
    void add(Row row);

    const std::deque<Row>& rows() const { return rows_; }

    /// The noise within a channel, in the last seconds. Nothing before any row, or without a
    /// signal.
    std::optional<double> noise_dbfs(const ChannelBand& channel, const Tuning& tuning) const;

private:
    std::deque<Row> rows_;
};

} // namespace gr::chirphop::web
