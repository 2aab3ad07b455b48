// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include "dsp/spectrum.h"
#include "gateway/tuning.h"

#include <nlohmann/json.hpp>

namespace gr::chirphop::app {

/// A picture of a recording of any length, with its frames marked. If it is retuned, the picture
/// shows offsets from the centre, and names the centres.
class Spectrogram
{
public:
    Spectrogram(const Tuning& tuning, bool is_retuned);

    /// For the samples and frames that follow.
    void retune(double center_hz);

    void push(const Sample* samples, std::size_t count);
    void mark(const Frame& frame);
    void draw(const std::string& title, const std::string& path);

private:
    void end_column();

    Tuning tuning_;        ///< as the axis shows it
    double origin_hz_ = 0; ///< the frequency that is now at the axis's zero
    std::uint64_t samples_ = 0;
    nlohmann::json captures_ = nlohmann::json::array(); ///< none unless it is retuned
    dsp::Spectrum spectrum_;
    std::vector<std::vector<float>> columns_;
    std::size_t column_samples_; ///< doubles whenever there are too many columns
    std::size_t filled_ = 0;
    nlohmann::json marks_ = nlohmann::json::array();
    std::size_t unmarked_ = 0;
};

} // namespace gr::chirphop::app
