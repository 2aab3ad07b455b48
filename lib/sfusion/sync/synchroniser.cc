// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/sync/synchroniser.h"

namespace gr::chirphop::sfusion {
namespace {

constexpr int delimiter_length = lora::first_block_symbols;
/// The LLR that SFD, delimiter and pilots must reach. It is lowered by the candidate's score, up to
/// the bonus. A lower limit passes more noise on to the header's decoder.
constexpr double min_mask_score = 7;
constexpr double max_preamble_bonus = 12;
/// Runners-up may lag by this many nats, or by the LLRs of so many chirps, since data can equal the
/// pilot by chance. This many are kept. Each costs a try at the header.
constexpr double runner_up_margin = 13;
constexpr double runner_up_chirps = 3.5;
constexpr std::size_t max_locks = 16;
/// The chirps from one repeat of a pilot to the next, at coding rate 4/8.
constexpr int max_columns = 8;
/// Windows that are awaited beyond the last pilot, for the SFD's quarter chirp and the STO.
constexpr int spare_windows = 2;
/// The preamble's end is sought this many chirps beyond half the candidate's length, to each side.
constexpr int end_slack = 3;
/// An end is followed up if it lags the best by less than this many nats and two chirps' SNR.
constexpr double min_end_margin = 4;
/// A Follower tries this many peaks. More find weaker preambles, at one Mask each.
constexpr std::size_t followed_peaks = 6;
/// Its lock must start within this many symbols, which allows for inputs that are not aligned.
constexpr double same_start_symbols = 1.3;
/// It takes a lock whose preamble and mask score this much together, and looks no further after a
/// clear one. A lower limit adds more weak inputs, and more noise.
constexpr double min_follower_score = -3;
constexpr double clear_follower_score = 10;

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
            dsp::add_into(delimiter, mask.data(delimiter_start + index, chirps[index]));
    }
    for (int rate = 0; rate < 4; ++rate) {
        Hypothesis own = base;
        own.format.cr = static_cast<lora::CodingRate>(rate);
        if (known != nullptr && known->cr != own.format.cr)
            continue;
        LlrBySfo scores = delimiter;
        for (int repeat = 0; repeat < own.format.repeats(); ++repeat)
            dsp::add_into(scores, mask.data(delimiter_start + delimiter_length +
                                                repeat * lora::columns_of(own.format.cr),
                                            {chips, pilot_symbol(chips)}));
        own.sfo_index = dsp::index_of_max(scores);
        own.mask_score = lora::symbol_llr(scores);
        own.score += own.mask_score;
        all.push_back(own);
    }
}

Mask mask_of(lora::Baseband& signal, const lora::SignalModel& model, const Candidate& candidate)
{
    return {signal, model, candidate,
            delimiter_offset + delimiter_length +
                max_columns * std::min(candidate.windows / 2, 1 << max_fusion)};
}

double preamble_score(Mask& mask, const Format& format, int last)
{
    double score = 0;
    for (int index = 0; index < format.preamble(); ++index)
        score += mask.preamble(last - index);
    return score;
}

Lock lock_of(Mask& mask, const lora::SignalModel& model, const Hypothesis& hypothesis)
{
    const Mask::Start start =
        mask.start_of(hypothesis.format, hypothesis.last, hypothesis.sfo_index);
    Lock lock{hypothesis.format, model,        start.estimate,
              start.amplitude,   mask.noise(), hypothesis.mask_score};
    if (start.has_one_crystal)
        lock.model.sfo_sigma = one_crystal_sfo_sigma;
    return lock;
}

/// Where the last up-chirp of the preamble starts, in windows.
double last_chirp_of(const Lock& lock)
{
    return lock.estimate.start() / lock.model.samples() + lock.format.preamble() - 1;
}

} // namespace

int windows_to_synchronise(const Candidate& candidate)
{
    return end_reach(candidate) + delimiter_offset + spare_windows + delimiter_length +
           (max_columns << fusion_limit(candidate));
}

std::vector<Lock> synchronise(lora::Baseband& signal, const lora::SignalModel& model,
                              const Candidate& candidate)
{
    Mask mask = mask_of(signal, model, candidate);
    if (!(mask.noise() > 0))
        return {};
    std::vector<Hypothesis> ends;
    for (int last = -end_reach(candidate); last <= end_reach(candidate); ++last)
        for (int fusion = 0; fusion <= fusion_limit(candidate); ++fusion) {
            Hypothesis end{{model.sf, fusion, {}, model.bw_hz}, last};
            end.score = preamble_score(mask, end.format, last);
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
                add_hypotheses(mask, end, nullptr, all);
        }
    std::stable_sort(all.begin(), all.end());

    std::vector<Lock> locks;
    const double min_score = min_mask_score - std::clamp(candidate.score, 0.0, max_preamble_bonus);
    const double margin = std::max(runner_up_margin, runner_up_chirps * mask.snr());
    for (const Hypothesis& each : all) {
        if (!(each.mask_score > min_score) || each.score < all.front().score - margin ||
            locks.size() == max_locks)
            break;
        locks.push_back(lock_of(mask, model, each));
    }
    return locks;
}

Follower::Follower(lora::Baseband& signal, const lora::SignalModel& model, const Lock& lead)
    : signal_(signal), model_(model),
      candidates_(search_preamble(signal, std::llround(last_chirp_of(lead)), lead.format.preamble(),
                                  followed_peaks))
{
}

std::optional<Lock> Follower::follow(const Lock& lead)
{
    const auto locks = locks_for(lead, clear_follower_score);
    const auto best = std::max_element(locks.begin(), locks.end(),
                                       [](auto& a, auto& b) { return a.first < b.first; });
    return best == locks.end() ? std::nullopt : std::optional(best->second);
}

std::vector<std::pair<double, Lock>> Follower::locks_for(const Lock& lead, double enough_score)
{
    std::vector<std::pair<double, Lock>> locks;
    for (std::size_t index = 0;
         index < candidates_.size() && (locks.empty() || locks.back().first < enough_score);
         ++index) {
        const Candidate& candidate = candidates_[index];
        if (index == masks_.size())
            masks_.push_back(mask_of(signal_, model_, candidate));
        Mask& mask = masks_[index];
        if (!(mask.noise() > 0))
            continue;

        const double last = last_chirp_of(lead) - candidate.estimate.start() / model_.samples();
        std::vector<Hypothesis> all;
        for (int end = static_cast<int>(std::ceil(last - same_start_symbols));
             end <= last + same_start_symbols; ++end)
            add_hypotheses(mask, {lead.format, end, preamble_score(mask, lead.format, end)},
                           &lead.format, all);
        const Hypothesis& likeliest = *std::min_element(all.begin(), all.end());
        if (const double score = candidate.score + likeliest.mask_score; score > min_follower_score)
            locks.emplace_back(score, lock_of(mask, model_, likeliest));
    }
    return locks;
}

} // namespace gr::chirphop::sfusion
