// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/config.h>

#include "lora/demod/fading.h"
#include "lora/demod/symbol_metric.h"
#include "lora/demod/sync_word.h"

namespace gr::chirphop::lora {

/// What a demodulator allows for between transmitter and receiver.
enum class Propagation {
    direct,   ///< one path, whose gain changes slowly if at all
    multipath ///< several, which may fade: the soft values come from a Rake
};

/// Follows one frame from its preamble on. A Tracker says where each symbol lies, a SymbolMetric
/// gives its soft values, and the decided symbol then corrects both.
class Demodulator
{
public:
    /// `config.demodulation` is not `automatic`. `format` settles the SFD's form.
    Demodulator(Baseband& signal, const Lock& lock, const Format& format,
                const DemodulatorConfig& config, Propagation propagation = Propagation::direct);

    /// Demodulates on until there are `symbols` data symbols, tracking on its own decisions.
    /// The soft values of another copy of the frame, as a `prior`, help with those decisions.
    void extend(int symbols, const SoftSymbols& prior = {});

    /// Fits the whole track to a decoder's view of the symbols, which ends the frame.
    void refit(const std::vector<Decision>& symbols);

    /// Makes the soft values again, on the refitted track.
    void demodulate_again();

    /// Extends the track back to the start of the preamble, as far as the samples go.
    void find_preamble_start();

    /// Measures the transmitter's lag on a strong frame, and fits the track again with it. It
    /// follows refit() with the right symbols.
    void measure_lag();

    /// The channel sample at which a frame of this many data symbols ends.
    double end_of(int symbols) const;

    /// The likeliest sync word; but `expected` if it is not much less likely.
    int sync_word(std::optional<int> expected) const { return sync_word_in(sync_, expected); }

    bool is_tracking() const { return !tracker_.is_frozen(); }
    bool fades() const { return fading_.has_value(); }
    bool has_rake() const { return propagation_ == Propagation::multipath; }
    bool has_echoes() const { return metric_->has_echoes(); }
    double lag() const { return lag_; }
    int preamble() const { return preamble_; }
    Coherence coherence() const { return tracker_.coherence(); }
    const SoftSymbols& soft() const { return soft_; }
    const Track& track() const { return track_; }
    const TrackedChirp& sfd() const { return track_[preamble_ + sync_.size()]; }

private:
    void fit_preamble(const Lock& lock, const Format& format);
    void smooth(const dsp::SampleSource& samples);
    Estimate next_estimate() const;

    Baseband* signal_;
    Propagation propagation_;
    Tracker tracker_;
    OwnedMetric metric_;
    std::optional<Fading> fading_;
    Track track_;
    double lag_ = 0; ///< in chips
    int preamble_;
    int first_block_stride_; ///< between the values that the first block uses
    SyncSymbols sync_;
    SoftSymbols soft_;
};

} // namespace gr::chirphop::lora
