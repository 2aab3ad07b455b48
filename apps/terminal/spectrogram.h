// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include "dsp/spectrum.h"
#include "gateway/tuning.h"

#include <nlohmann/json.hpp>

namespace gr::chirphop::app {

/// A picture of a recording of any length, with its frames marked.
class Spectrogram
{
public:
    explicit Spectrogram(const gateway::Tuning& tuning);

    void push(const Sample* samples, std::size_t count);
    void mark(const Frame& frame);
    void draw(const std::string& title, const std::string& path);

private:
    void end_column();

    gateway::Tuning tuning_;
    dsp::Spectrum spectrum_;
    std::vector<std::vector<float>> columns_;
    std::size_t column_samples_; ///< doubles whenever there are too many columns
    std::size_t filled_ = 0;
    nlohmann::json marks_ = nlohmann::json::array();
    std::size_t unmarked_ = 0;
};

} // namespace gr::chirphop::app
