// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "sfusion/detect/detector.h"

namespace gr::chirphop::sfusion {

/// A cheap test between detection and synchronisation. Nearly all candidates are weak ones that
/// noise gave, so a weak one must show some sign of the mask that follows a preamble of its length.
class Screen
{
public:
    explicit Screen(const lora::SignalModel& model);

    /// Whether a candidate is worth synchronising to. One on one clock is tested in its Beam.
    bool passes(std::deque<lora::Baseband>& inputs, const Candidate& candidate);

private:
    /// One symbol's time on the data's grid.
    struct Window {

        float scale = 0;              ///< brings the noise in a cell to a power of 1
        dsp::Buffer down;             ///< the down-chirp's cells, so scaled
        std::vector<float> down_llrs; ///< of a down-chirp in each cell
    };

    /// What is assumed of a candidate of one length.
    struct Plan {
        int preamble;
        float snr;     ///< of one chirp
        int end_reach; ///< the preamble may end this many chirps to each side of the candidate's
                       ///< last
        std::vector<float> end_log_priors;
        double sfo_sigma;       ///< in chips a symbol
        double steps_per_sigma; ///< in which timing errors are tried
        std::vector<float> timing_log_priors;
    };

    static Plan plan_for(const lora::SignalModel& model, int preamble);
    double mask_llr(const dsp::SampleSource& samples, const Candidate& candidate);
    void measure_llrs(std::vector<float>& llrs, const dsp::Buffer& cells, float chirps) const;
    void take_windows(const dsp::SampleSource& samples, const Candidate& candidate);
    void make_template(double cfo);
    double down_llr(std::size_t first);
    double chip_llr(const dsp::SampleSource& samples, std::size_t first);
    std::vector<double> pilot_llrs(const dsp::SampleSource& samples);
    std::vector<float> up_chirp_llrs(const dsp::SampleSource& samples, int value,
                                     std::size_t window);

    lora::SignalModel model_;
    lora::Tracker tracker_;
    CellCorrelator correlator_;
    std::vector<lora::Chirp> chip_delimiter_;
    Plan plan_{};                 ///< for the candidate under test
    std::vector<Window> windows_; ///< from the earliest SFD to the end of the latest delimiter
    lora::Estimate first_;        ///< of the first of them
    dsp::Buffer template_;
    // These keep their memory from one candidate to the next.
    std::vector<float> sfd_, in_power_, llrs_;
    dsp::Buffer in_phase_, scratch_;
};

} // namespace gr::chirphop::sfusion
