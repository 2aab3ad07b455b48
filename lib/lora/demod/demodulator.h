// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/config.h>

#include "lora/coding/soft_values.h"
#include "lora/demod/baseband.h"
#include "lora/demod/correlator.h"
#include "lora/demod/likelihood.h"
#include "lora/demod/rake.h"
#include "lora/sync/tracker.h"

namespace gr::chirphop::lora {

/// What a demodulator allows for between transmitter and receiver.
enum class Propagation {
    direct,   ///< one path, whose gain changes slowly if at all
    multipath ///< several, which may fade: the soft values come from a Rake
};

/// Follows one frame from its preamble on, and gives the soft values of its data symbols.
class Demodulator
{
public:
    /// `config.demodulation` is not `automatic`. `format` settles the SFD's form.
    Demodulator(Baseband& signal, const Lock& lock, const Format& format,
                const DemodulatorConfig& config, Propagation propagation = Propagation::direct);

    /// Demodulates on until there are `symbols` data symbols, tracking on its own decisions.
    void extend(int symbols);

    /// Fits the whole track to a decoder's view of the symbols, which ends the frame.
    void refit(const std::vector<Decision>& symbols);

    /// Makes the soft values again, on the refitted track.
    void demodulate_again();

    /// If a frame that was read as fading turns out to be steady, fits its track again with a
    /// continuous phase, which places it more exactly. It follows refit().
    void tie_phases();

    /// Extends the track back to the start of the preamble, as far as the samples go.
    void find_preamble_start();

    /// The channel sample at which a frame of this many data symbols ends.
    double end_of(int symbols) const;

    /// The likeliest sync word; but `expected` if it is not much less likely.
    int sync_word(std::optional<int> expected) const;

    /// Whether the data symbols of a strong frame sink to near the noise somewhere.
    bool has_deep_fade() const;

    bool is_tracking() const { return !fixed_; }
    bool fades() const { return fades_; }
    bool has_rake() const { return rake_.has_value(); }
    bool has_echoes() const { return rake_ && rake_->has_echoes(); }
    int preamble() const { return preamble_; }
    Coherence coherence() const { return coherence_; }
    const SoftSymbols& soft() const { return soft_; }
    const Track& track() const { return track_; }
    const TrackedChirp& sfd() const { return track_[preamble_ + sync_.size()]; }

private:
    void fit_preamble(const Lock& lock, const Format& format);
    SoftSymbol soft_values(const Estimate& at);
    SoftSymbol voted_values(const Estimate& at);
    Estimate measure(TrackedChirp& tracked);
    void smooth();
    void allow_for_fading();
    void train_rake();
    Rake::Pilot pilot_of(const TrackedChirp& tracked, const AntennaBins& bins) const;
    double time_of(const Estimate& at) const { return at.anchor / signal_->model.samples(); }
    void extend_directly(const Estimate& predicted);
    void extend_with_rake(const Estimate& predicted);
    int next_stride() const;

    Baseband* signal_;
    DemodulatorConfig config_;
    Coherence coherence_;
    bool fixed_;
    bool fades_; ///< each chirp has an amplitude and a phase of its own
    bool expects_ldro_;
    std::vector<std::pair<double, double>> voters_;
    Tracker tracker_;
    Likelihood likelihood_;
    std::optional<Rake> rake_;
    Track track_;
    double max_amplitude_ = 0; ///< with which a fading chirp counts in the tracker
    int preamble_;
    int data_stride_; ///< between the values that the first block uses
    std::array<SoftSymbol, 2> sync_;
    SoftSymbols soft_;
    dsp::Buffer scratch_;
};

} // namespace gr::chirphop::lora
