// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/detect/screen.h"

#include "dsp/kernels.h"
#include "dsp/noise_floor.h"
#include "sfusion/demod/beam.h"
#include "sfusion/sync/mask.h"

namespace gr::chirphop::sfusion {
namespace {

/// What a candidate's score and its mask's LLR must reach together. Lower loses fewer frames, and
/// passes more noise on.
constexpr double min_screened_score = 5;
/// A candidate this clear passes untested. Lower spares more frames that fade, and passes more
/// noise.
constexpr double clear_score = 8;

/// The SNR of one chirp that the LLRs assume, for eight chirps: about the lowest at which such a
/// frame is decoded. It falls by this factor for each doubling of the preamble.
constexpr double short_chirp_snr = 2.5;
constexpr double snr_per_doubling = 0.65;
/// No chirp adds more than this to an LLR, so that no single one decides.
constexpr float max_chirp_llr = 10;
/// The standard deviation of the end of a preamble of W chirps is this times sqrt(W), and it is
/// sought so many of those to each side. Each further end costs two FFTs.
constexpr double end_sigma_scale = 0.5;
constexpr double end_search_sigmas = 2.2;
/// Nats against a `down` delimiter whose phase is not continuous. Less passes more noise.
constexpr float in_power_cost = 1;
/// The standard deviations of a candidate's STO, in chips, and of its SFO, in chips over the
/// preamble. Together they make a timing error that grows from chirp to chirp.
constexpr double sto_sigma = 0.3;
constexpr double sfo_sigma_chips = 0.27;
/// That error is tried out to so many standard deviations, in steps that move the last pilot by at
/// most so many chips.
constexpr double timing_search_sigmas = 2.2;
constexpr double max_timing_step = 0.5;
/// The last pilot comes about this many preambles after the preamble's middle.
constexpr double last_pilot_preambles = 4.5;
/// The log prior that the pilot has fewer repeats than the candidate's length suggests. Such a
/// frame is decoded only if its delimiter is clear.
constexpr double no_pilots_log_prior = -3;

constexpr std::size_t delimiter_length = lora::first_block_symbols;
constexpr std::size_t sfd_windows = delimiter_offset - sfd_offset;
/// The chirps from one repeat of the pilot to the next, at each coding rate.
constexpr std::array<std::size_t, 4> pilot_spacings{5, 6, 7, 8};

/// Gaussian, from -reach to reach, and scaled so that the priors have a mean of 1.
std::vector<float> log_priors(double sigma, int reach)
{
    std::vector<float> priors;
    for (int step = -reach; step <= reach; ++step)
        priors.push_back(static_cast<float>(-dsp::squared(step / sigma) / 2));
    const auto log_mean = static_cast<float>(lora::symbol_llr(priors));
    for (float& prior : priors)
        prior -= log_mean;
    return priors;
}

} // namespace

Screen::Screen(const lora::SignalModel& model)
    : model_(model), tracker_(model, lora::Coherence::symbol), correlator_(model.sf),
      chip_delimiter_(delimiter_chirps({model.sf, 0, {}, model.bw_hz, 0, Delimiter::chip}))
{
}

Screen::Plan Screen::plan_for(const lora::SignalModel& model, int preamble)
{
    const double snr =
        short_chirp_snr * std::pow(snr_per_doubling, std::log2(1.0 * preamble / min_preamble));
    const double end_sigma = end_sigma_scale * std::sqrt(preamble);
    const auto end_reach = static_cast<int>(end_search_sigmas * end_sigma);
    // At a low SF, no crystal is as far off as the detector's estimate could be.
    const double sfo_sigma = std::min(sfo_sigma_chips / preamble, model.sfo_sigma * model.chips());
    const double steps_per_sigma = std::max(
        1.0, std::hypot(sto_sigma, last_pilot_preambles * preamble * sfo_sigma) / max_timing_step);
    return {preamble,
            static_cast<float>(snr),
            end_reach,
            log_priors(end_sigma, end_reach),
            sfo_sigma,
            steps_per_sigma,
            log_priors(steps_per_sigma, static_cast<int>(timing_search_sigmas * steps_per_sigma))};
}

bool Screen::passes(std::deque<lora::Baseband>& inputs, const Candidate& candidate)
{

    if (candidate.score > clear_score)
        return true;
    const double llr = candidate.source < inputs.size()
                           ? mask_llr(inputs[candidate.source].samples, candidate)
                           : mask_llr(Beam(inputs, candidate), candidate);
    return candidate.score + llr > min_screened_score;
}

/// A coarse form of a Mask's score. It takes the detector's estimate as it is, assumes the SNR, and
/// tries only the nearest ends of the preamble. It is the logarithm of the mean, over those ends,
/// of the likelihood ratio of the SFD with either delimiter, times that of the pilots.
double Screen::mask_llr(const dsp::SampleSource& samples, const Candidate& candidate)
{
    plan_ = plan_for(model_, candidate.windows);
    take_windows(samples, candidate);
    make_template(candidate.estimate.cfo);
    const std::vector<double> pilots = pilot_llrs(samples);
    std::vector<float> by_end = plan_.end_log_priors;
    for (std::size_t end = 0; end < by_end.size(); ++end) {
        // The SFD's 2.25 down-chirps fill two windows of the data's grid.
        sfd_ = windows_[end].down_llrs;
        dsp::add_into(sfd_, windows_[end + 1].down_llrs);
        const std::size_t first = end + sfd_windows;
        const double delimiter =
            dsp::log_add(down_llr(first), lora::symbol_llr(sfd_) + chip_llr(samples, first));
        by_end[end] += static_cast<float>(delimiter + pilots[end]);
    }
    return lora::symbol_llr(by_end);
}

/// The LLR, in each cell, of so many chirps that have been added in phase:
/// ln I0(2 sqrt(snr) abs(cell)) - chirps snr.
void Screen::measure_llrs(std::vector<float>& llrs, const dsp::Buffer& cells, float chirps) const
{
    llrs.resize(cells.size());
    dsp::kernels().rician(llrs.data(), cells.data(), static_cast<int>(cells.size()),
                          2 * std::sqrt(plan_.snr), {}, -chirps * plan_.snr,
                          {-chirps * plan_.snr, chirps * max_chirp_llr});
}

void Screen::take_windows(const dsp::SampleSource& samples, const Candidate& candidate)
{
    first_ = tracker_.move(candidate.estimate,
                           sfd_offset - plan_.end_reach + 0.25 - 1.0 / model_.chips());
    windows_.resize(plan_.end_log_priors.size() - 1 + sfd_windows + delimiter_length);
    llrs_.resize(model_.samples());
    float floor = 0;
    lora::Estimate at = first_;
    for (Window& window : windows_) {

        correlator_.take(samples, at);
        correlator_.correlate(window.down, -1);
        floor = dsp::measure_bins(llrs_.data(), window.down.data(), model_.samples(), floor).floor;
        window.scale = std::isnormal(floor) ? 1 / std::sqrt(floor) : 0;
        for (Sample& cell : window.down)
            cell *= window.scale;
        measure_llrs(window.down_llrs, window.down, 1);
        at = tracker_.move(at, 1);
    }
}

/// The LLR of the SFD and the `down` delimiter from window `first` on, at any CFO.
double Screen::down_llr(std::size_t first)
{
    in_phase_ = windows_[first].down;
    in_power_ = windows_[first].down_llrs;
    for (std::size_t index = first + 1; index < first + delimiter_length; ++index) {
        add_shifted(in_phase_, windows_[index].down, 0);
        dsp::add_into(in_power_, windows_[index].down_llrs);
    }
    measure_llrs(llrs_, in_phase_, delimiter_length);
    std::transform(llrs_.begin(), llrs_.end(), in_power_.begin(), llrs_.begin(),
                   [](float a, float b) { return std::max(a, b - in_power_cost); });
    // The SFD's chirps start a quarter of a symbol, less one chip, before their windows.
    add_shifted(llrs_, sfd_, model_.samples() / 4 - lora::oversampling);
    return lora::symbol_llr(llrs_);
}

/// The LLR of the `chip` delimiter from window `first` on.
double Screen::chip_llr(const dsp::SampleSource& samples, std::size_t first)
{
    std::vector<float> by_timing = plan_.timing_log_priors;
    for (std::size_t index = 0; index < delimiter_length; ++index)
        dsp::add_into(by_timing,
                      up_chirp_llrs(samples, chip_delimiter_[index].value, first + index));
    return lora::symbol_llr(by_timing);
}

/// The LLR of the first pilot's repeats, at any coding rate, for each end of the preamble.
std::vector<double> Screen::pilot_llrs(const dsp::SampleSource& samples)
{
    const int pilot = pilot_symbol(model_.chips());
    const auto pilot_repeats = static_cast<std::size_t>(plan_.preamble / 2);
    std::vector<double> llrs(plan_.end_log_priors.size(), no_pilots_log_prior);
    std::vector<std::vector<float>> measured(llrs.size() +
                                             (pilot_repeats - 1) * pilot_spacings.back());
    for (std::size_t end = 0; end < llrs.size(); ++end)
        for (const std::size_t spacing : pilot_spacings) {
            std::vector<float> by_timing = plan_.timing_log_priors;
            for (std::size_t place = end; place < end + pilot_repeats * spacing; place += spacing) {
                if (measured[place].empty())
                    measured[place] =
                        up_chirp_llrs(samples, pilot, sfd_windows + delimiter_length + place);
                dsp::add_into(by_timing, measured[place]);
            }
            llrs[end] = dsp::log_add(llrs[end],
                                     lora::symbol_llr(by_timing) - std::log(pilot_spacings.size()));
        }
    return llrs;
}

/// Two up-chirps on the candidate's carrier. Any other value is a stretch of them, but for its
/// phase.
void Screen::make_template(double cfo)
{
    const int size = model_.samples();
    template_.resize(2 * static_cast<std::size_t>(size));
    for (const int period : {0, 1})
        dsp::kernels().sweep(template_.data() + period * size, size,
                             lora::Chirp{model_.chips()}.sweep(0, 0.5, false) +
                                 dsp::Sweep{period * cfo, cfo / size, 0});
}

/// The LLR of a known up-chirp at each timing error. It is correlated in lora::bands parts, and a
/// delay turns each part in proportion to its frequency. A window beyond those that were taken has
/// the noise of the last of them.
std::vector<float> Screen::up_chirp_llrs(const dsp::SampleSource& samples, int value,
                                         std::size_t window)
{
    const int size = model_.samples();
    const auto symbols = static_cast<double>(window);
    const double start =
        first_.start() + first_.sfo + symbols * (size + lora::oversampling * first_.sfo);
    const std::int64_t first = std::llround(start);
    // The STO is known best in the preamble's middle.
    const double lever = symbols + sfd_offset - plan_.end_reach + plan_.preamble / 2.0;
    const double step = std::hypot(sto_sigma, lever * plan_.sfo_sigma) / plan_.steps_per_sigma;
    dsp::Buffer sums(plan_.timing_log_priors.size());
    const double earliest = (start - static_cast<double>(first)) / lora::oversampling -
                            step * static_cast<double>(sums.size() - 1) / 2;

    const float scale =
        windows_[std::min(window, windows_.size() - 1)].scale / static_cast<float>(size);
    const int width = size / lora::bands;
    for (int time = 0; time < size;) {
        const int place = lora::oversampling * value + time;
        const int count = std::min(size - time, width - place % width);
        Sample part = dsp::kernels().correlate(samples.read(first + time, count, scratch_),
                                               &template_[place], count);
        const double frequency = (place % size + count / 2.0) / size - 0.5; // cycles a chip
        const Sample turn = dsp::phasor(frequency * step);
        part *= scale * dsp::phasor(frequency * earliest);
        for (Sample& sum : sums) {
            sum += part;
            part *= turn;
        }
        time += count;
    }
    std::vector<float> llrs;
    measure_llrs(llrs, sums, 1);
    return llrs;
}

} // namespace gr::chirphop::sfusion
