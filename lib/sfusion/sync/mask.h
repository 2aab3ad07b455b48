// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "sfusion/coding/coding.h"
#include "sfusion/detect/detector.h"

#include <map>

namespace gr::chirphop::sfusion {

/// Where the SFD and the delimiter start, in chirps after the preamble's last up-chirp.
constexpr int sfd_offset = 3;
constexpr int delimiter_offset = 5;

/// Log-likelihood ratios (LLRs), one for each SFO that a Mask tries.
using LlrBySfo = std::vector<float>;

/// The LLRs of a down-chirp in the even bins and in the odd ones.
using LlrsByParity = std::array<std::vector<float>, 2>;

/// The noise power in one bin, during the seven symbols before the chirp at `last`.
double noise_at(lora::Baseband& signal, const lora::Estimate& last);

/// The known chirps around a candidate (the "mask sequence" of Chen et al. 2025, section 5.1),
/// measured once for all hypotheses. Chirps are numbered from the candidate's last window; data
/// chirps have the number of the window that they start in.
///
/// The preamble leaves two things open: the integer carrier frequency offset (CFO), and enough of
/// the sampling frequency offset (SFO) to matter by the last pilot, `reach` symbols on.
class Mask
{
public:
    /// `model` says how steady the transmitter is taken to be.
    Mask(lora::Baseband& signal, const lora::SignalModel& model, const Candidate& candidate,
         int reach);

    double amplitude() const { return amplitude_; }
    double noise() const { return noise_; }
    double snr() const;

    /// The LLR of an up-chirp of the preamble.
    double preamble(int index);

    /// The LLRs of a chirp on the data's grid.
    const LlrBySfo& data(int index, const lora::Chirp& chirp);

    /// The LLRs of the SFD's two whole down-chirps from `first` on, and of the delimiter's eight if
    /// it is `down`, at any CFO. The SFOs' prior probabilities are included.
    const LlrBySfo& down_chirps(int first, Delimiter delimiter);

    struct Start {
        lora::Estimate estimate; ///< of the first up-chirp
        double amplitude;
        bool has_one_crystal; ///< SFO and CFO are the same in ppm
    };

    /// The likeliest CFO of a frame whose preamble ends with chirp `last`.
    Start start_of(const Format& format, int last, int sfo_index);

private:
    using LlrByCfo = std::vector<float>; ///< for each whole bin from -N/4 up

    void fit(const Candidate& candidate);
    void use_detected_cfo();
    lora::Estimate up_chirp(int index) const { return tracker_.move(last_, index); }
    lora::Estimate on_data_grid(int index) const;
    double residual_sfo(int sfo_index) const { return (sfo_index - sfo_steps_) * sfo_step_; }
    lora::Segments measure(const lora::Chirp& chirp, const lora::Estimate& at);
    double llr(const lora::Segments& segments, double sto, bool is_limited = true) const;
    /// A down-chirp's correlation with each shift, and its LLR there.
    struct DownChirp {
        dsp::Buffer bins; ///< only if they may be added in phase
        LlrsByParity llrs;
    };

    bool may_add_in_phase() const;
    const DownChirp& down_chirp(int index, bool is_data, int third);
    const LlrsByParity& delimiter_in_phase(int first, int third);
    const std::pair<LlrByCfo, double>& cfo_llrs(int first, Delimiter delimiter, int sfo_index);
    std::pair<int, LlrByCfo> one_crystal_cfos(const LlrByCfo& all, int sfo_index) const;
    LlrByCfo coverage(int last, int count);

    lora::Baseband& signal_;
    lora::SignalModel model_;
    int chips_;
    lora::Tracker tracker_;
    double amplitude_ = 0;
    double noise_ = 0;
    double max_energy_ = 0; ///< of a chirp that no other signal has covered
    lora::Estimate last_;
    double detected_cfo_; ///< its fraction is the turn from chirp to chirp
    double middle_ = 0;   ///< the chirp at which the STO is known best
    double sfo_sigma_ = 0;
    double sfo_step_ = 0;
    int sfo_steps_ = 0;
    std::map<int, double> preamble_;
    std::map<std::pair<int, int>, LlrBySfo> data_;
    std::map<std::tuple<int, bool, int>, DownChirp> down_chirp_;
    std::map<std::pair<int, int>, LlrsByParity> delimiter_in_phase_;
    std::map<std::tuple<int, Delimiter, int>, std::pair<LlrByCfo, double>> cfo_llrs_;
    std::map<std::pair<int, Delimiter>, LlrBySfo> down_chirps_;
    std::map<int, LlrByCfo> coverage_;
    dsp::Buffer scratch_;
};

} // namespace gr::chirphop::sfusion
