// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/synchroniser.h"

#include "sfusion/mask.h"

namespace gr::chirphop::sfusion {
namespace {

constexpr int delimiter_length = lora::first_block_symbols;
/// The LLR that SFD, delimiter and pilots must reach. It is lowered by the candidate's score, up to
/// the bonus. A lower limit passes more noise on to the header's decoder.
constexpr double min_mask_score = 7;
constexpr double max_preamble_bonus = 12;
/// Runners-up may lag by this many nats, and this many are kept. Each costs a try at the header.
constexpr double runner_up_margin = 13;
constexpr std::size_t max_locks = 16;
/// The chirps from one repeat of a pilot to the next, at coding rate 4/8.
constexpr int max_columns = 8;
/// Windows that are awaited beyond the last pilot, for the SFD's quarter chirp and the STO.
constexpr int spare_windows = 2;
/// The preamble's end is sought this many chirps beyond half the candidate's length, to each side.
constexpr int end_slack = 3;
/// An end is followed up if it lags the best by less than this many nats and two chirps' SNR.
constexpr double min_end_margin = 4;

/// A preamble is found as one of half its length at worst.
int fusion_limit(const Candidate& candidate)
{
    return std::min(max_fusion, __builtin_ctz(candidate.windows));
}

int end_reach(const Candidate& candidate) { return end_slack + candidate.windows / 2; }

struct Hypothesis {
    Format format;
    int last; ///< the preamble's last up-chirp
    double score = 0;
    double mask_score = 0; ///< the part of the score that follows the preamble
    int sfo_index = 0;

    bool operator<(const Hypothesis& other) const { return score > other.score; }
};

/// Adds every coding rate for one end of the preamble, delimiter and fusion. With L the sum of the
/// LLRs of SFD, delimiter and pilots at one SFO, mask_score = ln(mean over the SFOs of exp(L)).
void add_hypotheses(Mask& mask, const Hypothesis& base, const Format* known,
                    std::vector<Hypothesis>& all)
{
    const int chips = 1 << base.format.sf;
    const int delimiter_start = base.last + delimiter_offset;
    LlrBySfo delimiter = mask.down_chirps(base.last + sfd_offset, base.format.delimiter);
    if (base.format.delimiter == Delimiter::chip) {
        const std::vector<lora::Chirp> chirps = delimiter_chirps(base.format);
        for (int index = 0; index < delimiter_length; ++index)
            add_soft(delimiter, mask.data(delimiter_start + index, chirps[index]));
    }
    for (int rate = 0; rate < 4; ++rate) {
        Hypothesis own = base;
        own.format.cr = static_cast<lora::CodingRate>(rate);
        if (known != nullptr && known->cr != own.format.cr)
            continue;
        LlrBySfo scores = delimiter;
        for (int repeat = 0; repeat < own.format.repeats(); ++repeat)
            add_soft(scores, mask.data(delimiter_start + delimiter_length +
                                           repeat * lora::columns_of(own.format.cr),
                                       {chips, pilot_symbol(chips)}));
        own.sfo_index = dsp::index_of_max(scores);
        own.mask_score = lora::symbol_llr(scores);
        own.score += own.mask_score;
        all.push_back(own);
    }
}

} // namespace

int windows_to_synchronise(const Candidate& candidate)
{
    return end_reach(candidate) + delimiter_offset + spare_windows + delimiter_length +
           (max_columns << fusion_limit(candidate));
}

std::vector<Lock> synchronise(lora::Baseband& signal, const lora::SignalModel& model,
                              const Candidate& candidate, const Format* known)
{
    Mask mask(signal, model, candidate,
              delimiter_offset + delimiter_length +
                  max_columns * std::min(candidate.windows / 2, 1 << max_fusion));
    if (!(mask.noise() > 0))
        return {};
    std::vector<Hypothesis> ends;
    for (int last = -end_reach(candidate); last <= end_reach(candidate); ++last)
        for (int fusion = 0; fusion <= fusion_limit(candidate); ++fusion) {
            Hypothesis end{{model.sf, fusion, {}, model.bw_hz}, last};
            for (int index = 0; index < end.format.preamble(); ++index)
                end.score += mask.preamble(last - index);
            if (known == nullptr || known->fusion == fusion)
                ends.push_back(end);
        }
    std::stable_sort(ends.begin(), ends.end());

    std::vector<Hypothesis> all;
    // A sync word of zeros makes the preamble two chirps longer.
    const double end_margin = min_end_margin + 2 * mask.snr();
    for (Hypothesis end : ends)
        for (const Delimiter delimiter : {Delimiter::down, Delimiter::chip}) {
            end.format.delimiter = delimiter;
            if (end.score >= ends.front().score - end_margin)
                add_hypotheses(mask, end, known, all);
        }
    std::stable_sort(all.begin(), all.end());

    std::vector<Lock> locks;
    const double min_score = min_mask_score - std::clamp(candidate.score, 0.0, max_preamble_bonus);
    for (const Hypothesis& each : all) {
        if (!(each.mask_score > min_score) || each.score < all.front().score - runner_up_margin ||
            locks.size() == max_locks)
            break;
        const Mask::Start start = mask.start_of(each.format, each.last, each.sfo_index);
        locks.push_back(
            {each.format, model, start.estimate, start.amplitude, mask.noise(), each.mask_score});
        if (start.has_one_crystal)
            locks.back().model.sfo_sigma = one_crystal_sfo_sigma;
    }
    return locks;
}

} // namespace gr::chirphop::sfusion
